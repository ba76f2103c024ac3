"""Proofs of our own runs. The search has already done the work, so they never run out of it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Protocol

from cmfo_ref.core.cover import Cover, Entry, preorder
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import Point
from cmfo_ref.core.observations import Observation
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.evidence.envelope.cones import ErrorCones
from cmfo_ref.evidence.envelope.summit import find_summit
from cmfo_ref.evidence.pairs.consistency import Contradiction
from cmfo_ref.evidence.scaling import Scaled
from cmfo_ref.evidence.work import DEFAULT_WORK, Work
from cmfo_ref.formats.proofs.contents import Proof, gamma_of
from cmfo_ref.formats.proofs.formula_proofs import FormulaProof
from cmfo_ref.problems.problem import Problem
from cmfo_ref.search.protocol import Round


class FinishedRun(Protocol):
    """What a proof needs of a `Result`."""

    @property
    def problem(self) -> Problem: ...
    @property
    def point(self) -> Point | None: ...
    @property
    def certificate(self) -> Fraction | None: ...
    @property
    def rounds(self) -> Sequence[Round]: ...
    @property
    def cover(self) -> Cover: ...
    @property
    def contradiction(self) -> Contradiction | None: ...
    @property
    def formula_proof(self) -> FormulaProof | None: ...
    def observations(self) -> list[Observation]: ...


def prove_run(result: FinishedRun) -> dict[str, Any]:
    """The contents of a proof file: of the run's certificate, or of its contradiction."""
    if result.formula_proof is not None:
        return result.formula_proof.to_json()
    problem, rows = result.problem, result.observations()
    problem.box()
    if result.contradiction:
        pair, gamma = result.contradiction[:2], gamma_of(problem)
        return Proof(
            kind="inconsistent", problem=problem, rows=rows, gamma=gamma, pair=pair
        ).to_json()
    if result.point is None or result.certificate is None:
        raise InputError("the run evaluated nothing, so there is nothing to prove")
    if problem.chosen_algorithm() != "sharp":
        return partition_proof(problem, rows, result.rounds).to_json()
    whole = problem.slope() * problem.norm.length(problem.box().sides()).high
    if result.cover is not None or result.certificate >= whole:
        tree = list(preorder(result.cover))
        return _cover(problem, rows, result.point, result.certificate, tree).to_json()
    # An interrupted search keeps no tree.
    return _found_again(problem, rows, result.point, result.certificate).to_json()


def _found_again(problem: Problem, rows: list[Observation], point: Point, claim: Fraction) -> Proof:
    box, upright = problem.box(), [Observation(x, problem.oriented(y), a) for x, y, a in rows]
    scaled = Scaled(upright, problem.norm, problem.slope(), [box.lows, box.highs, point])
    cones = ErrorCones(scaled, box, point)
    summit = find_summit(cones, claim, Fraction(1), Work(DEFAULT_WORK))
    if summit.above.high > claim * scaled.scale:
        raise InputError("the run was cut short, and its proof was not found again; resume it")
    proof = _cover(problem, rows, point, claim, list(summit.shortest_proof(claim).entries()))
    guarantee = problem.oriented(Fraction(cones.base, scaled.scale))
    return replace(proof, guarantee=guarantee, guarantee_row=cones.guarantee_row)


def partition_proof(problem: Problem, rows: list[Observation], rounds: Sequence[Round]) -> Proof:
    """Lemma 2.3 for the last of c.MF-DOO's rounds, which must be the first of the `rows`.

    No leaf of its tree has a higher upper bound than the selected one, and a leaf's own row gives
    that bound. The cell whose expansion is not finished is such a leaf too.
    """
    last = rounds[-1]
    tree: list[Entry] = [None] if len(rounds) == 1 else list(_partition(problem, rounds))
    return _cover(problem, rows, last.recommendation, last.certificate, tree)


def _partition(problem: Problem, rounds: Sequence[Round]) -> Iterator[Entry]:
    """After the root, the rounds come in blocks of K siblings, in the order of a proof's leaves."""
    axes = DyadicPartition(problem.domain, problem.norm).axes
    arity, blocks = 2 ** len(axes), {}
    for start in range(1, len(rounds) - arity + 1, arity):
        corners = zip(rounds[start].x, rounds[start + arity - 1].x, strict=True)
        blocks[tuple((low + high) / 2 for low, high in corners)] = start
    # A task is a range of siblings, with their parent's centre and the next axis to cut.
    tasks: list[tuple[int, Point, int]] = [(0, (), len(axes))]
    while tasks:
        start, centre, cuts = tasks.pop()
        if cuts < len(axes):
            yield axes[cuts], centre[axes[cuts]]
            tasks += [(start + (arity >> cuts + 1), centre, cuts + 1), (start, centre, cuts + 1)]
        elif (block := blocks.get(rounds[start].x)) is not None:
            tasks.append((block, rounds[start].x, 0))
        else:
            yield start


def _cover(
    problem: Problem, rows: list[Observation], point: Point, claim: Fraction, tree: list[Entry]
) -> Proof:
    guarantee, row = max(
        (problem.oriented(y) - alpha, row) for row, (x, y, alpha) in enumerate(rows) if x == point
    )
    proof = Proof(kind="cover", problem=problem, rows=rows, gamma=gamma_of(problem), claim=claim)
    return replace(
        proof, point=point, guarantee=problem.oriented(guarantee), guarantee_row=row, tree=tree
    )
