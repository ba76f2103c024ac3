"""What the pictures of a verdict are drawn from. All values of f are in the user's sense."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.numbers import Point
from cmfo_ref.core.observations import Observation
from cmfo_ref.formats.proofs.contents import Proof
from cmfo_ref.problems.problem import Problem


class Tiling(NamedTuple):
    """Boxes that make up X."""

    name: str
    boxes: Callable[[], Iterable[tuple[Point, Point, object]]]
    """Lists their lowest and highest corners, which only a picture in two variables needs."""


class Spending(NamedTuple):
    """What a run paid, in `unit`."""

    unit: str
    payments: Sequence[tuple[Fraction, Fraction]]
    """(α, cost) of each evaluation: those that became rounds, then the rest."""
    certificates: Sequence[Fraction]
    """That of each round."""
    confirmed: bool
    """Whether each round's certificate was computed here, and not just read."""


@dataclass(frozen=True, kw_only=True)
class Scene:
    """The evaluations, and what is drawn over them."""

    problem: Problem
    rows: Sequence[Observation]
    point: Point | None = None
    certificate: Fraction | None = None
    """A bound on the point's error that has been shown to hold."""
    refuted: Fraction | None = None
    """A bound on it that has been shown not to."""
    witness: Sequence[Observation] = ()
    """Exact values at the point and at a rival that fit every row."""
    clash: tuple[int, ...] | None = None
    """The indices of rows that contradict each other."""
    tiling: Tiling | None = None
    spending: Spending | None = None

    def free_axes(self) -> list[int]:
        """The variables that are not fixed, or the first if all are."""
        sides = self.problem.domain.hull().sides()
        return [axis for axis, side in enumerate(sides) if side] or [0]


def proof_scene(proof: Proof) -> Scene:
    """What a valid proof shows."""
    scene = Scene(problem=proof.problem, rows=proof.rows, point=proof.point)
    if proof.tree is not None:
        return replace(scene, certificate=proof.claim, tiling=Tiling("The cover", proof.leaves))
    if proof.row is not None:
        return replace(scene, point=proof.rows[proof.row].x)
    if clash := proof.pair or proof.triple:
        return replace(scene, point=None, clash=clash)
    ends = (proof.point, proof.value_at_point), (proof.rival, proof.value_at_rival)
    witness = [Observation(x, y, Fraction(0)) for x, y in ends if x is not None and y is not None]
    return replace(scene, refuted=proof.claim, witness=witness)
