"""The proof of Theorem 3.1, run as an attack on an algorithm that stops too cheaply."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.domains import Box
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.norms import difference
from cmfo_ref.core.numbers import Point, Real, non_negative, positive
from cmfo_ref.core.observations import Observation
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.protocol import Query, Round, Search
from cmfo_ref.theory import formulas
from cmfo_ref.theory.functions import KnownFunction, inside
from cmfo_ref.theory.game import play
from cmfo_ref.theory.geometry import diameter, reach
from cmfo_ref.theory.layers import dyadic_layers
from cmfo_ref.theory.perturbations import Bumped, Dented, admissible
from cmfo_ref.theory.spheres import point_at_distance


class Fooled(NamedTuple):
    """Evidence that a search's last certificate is wrong."""

    rounds: list[Round]
    function: Bumped | Dented
    """An L-Lipschitz function that could have given the same answers."""
    rival: Point
    error: Fraction
    """The function is higher at `rival` than at the recommendation by this, or more. Above ε."""


def attack(
    search: Search, f: KnownFunction, lipschitz: Real, epsilon: Real, *, max_queries: int
) -> Fooled | None:
    """Answer `search` exactly from f until it claims ξ ≤ ε, then build a function that fools it.

    If X is connected and ε < L·diam(X)/2, this succeeds against every search that stopped below
    the cost bound of Theorem 3.1, for any cost. None says only that these two constructions fail:
    `worst_case` decides whether a claim is justified. A search that makes no such claim within
    `max_queries` is an `InputError`.
    """
    bound, target = admissible(lipschitz, f), positive(epsilon, "epsilon")
    largest_gap = bound * diameter(f.domain, f.norm).high
    scales = [layer.up_to for layer in dyadic_layers(largest_gap, target)]
    rounds = _answered_exactly(search, f, target, max_queries)
    if not rounds or rounds[-1].certificate > target:
        raise InputError(f"the search claimed no ξ ≤ ε in {len(rounds)} queries; raise max_queries")
    candidates = [_dents(f, bound, rounds)]
    if f.steepness < bound:
        candidates += [_bumps(f, bound, rounds, scale) for scale in scales]
    for candidate in candidates:
        for function, rival in candidate:
            error = function(rival).low - function(rounds[-1].recommendation).high
            if error > target:
                return Fooled(rounds, function, rival, error)
    return None


def _answered_exactly(
    search: Search, f: KnownFunction, epsilon: Fraction, max_queries: int
) -> list[Round]:
    """The run as it was asked and answered, in exact numbers, whatever the search reports."""
    rows: list[Observation] = []

    def answer(query: Query) -> Fraction:
        x = inside(f.domain, query.x)
        rows.append(Observation(x, f(x), non_negative(query.alpha, "alpha")))
        return rows[-1].y

    rounds = play(search, answer, max_queries=max_queries, epsilon=epsilon)
    return [
        each._replace(x=x, y=y, alpha=alpha, recommendation=inside(f.domain, each.recommendation))
        for each, (x, y, alpha) in zip(rounds, rows, strict=False)
    ]


def _dents(
    f: KnownFunction, lipschitz: Fraction, rounds: list[Round]
) -> Iterator[tuple[Bumped | Dented, Point]]:
    """The proof's first case (Lemma 3.4): no query was as fine as ε."""
    point = rounds[-1].recommendation
    half = lipschitz * diameter(f.domain, f.norm).low / 2
    margin = min(half, *(each.alpha for each in rounds))
    if rival := point_at_distance(f.domain, f.norm, point, margin / lipschitz):
        yield Dented(f, lipschitz, point, margin), rival


def _bumps(
    f: KnownFunction, lipschitz: Fraction, rounds: list[Round], scale: Fraction
) -> Iterator[tuple[Bumped | Dented, Point]]:
    """The second case: some nearly optimal point is far from every query finer than 8·scale.

    The proof finds it in a largest packing, by counting. If `_unguarded` finds none, each guard
    answers for at most (37L/(L − Lip(f)))^d of the points that S counts, by Lemma C.2. As 37 < 65,
    the search has then paid the theorem's bound.
    """
    height = formulas.BUMP_HEIGHT * scale
    radius = height / (lipschitz - f.steepness)
    guards = [each.x for each in rounds if each.alpha < height]
    if centre := _unguarded(f, lipschitz, scale, guards, radius):
        function = Bumped(f, lipschitz, centre, scale, rounds[-1].recommendation)
        if rival := centre if function.up else _unguarded(f, lipschitz, scale, [centre], radius):
            yield function, rival


def _unguarded(
    f: KnownFunction,
    lipschitz: Fraction,
    scale: Fraction,
    guards: Sequence[Point],
    radius: Fraction,
) -> Point | None:
    """A 2·scale-optimal point that is `radius` or more from every guard.

    If there is none, every scale-optimal point is within radius + scale/L of a guard. Allowing
    twice the scale keeps the search finite, and still leaves an error of 2·scale.
    """
    partition = DyadicPartition(f.domain, f.norm)
    cells = [partition.root()]
    for cell in cells:
        if cell.point is None:
            continue
        gap = f.maximum - f(cell.point)
        offsets = [difference(cell.point, guard) for guard in guards]
        if gap <= 2 * scale and all(f.norm.compare(offset, radius) >= 0 for offset in offsets):
            return cell.point
        across = partition.diameter * partition.shrink**cell.depth
        box = Box(span[:2] for span in partition.region(cell))
        if (
            lipschitz * across > scale
            and gap - f.steepness * across <= scale
            and all(f.norm.compare(reach(guard, box), radius) >= 0 for guard in guards)
        ):
            cells.extend(partition.children(cell))
    return None
