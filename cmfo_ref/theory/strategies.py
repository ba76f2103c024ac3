"""Hypothesis strategies for testing a certified search. They need `cmfo-ref[strategies]`.

All numbers lie on coarse grids, so that ties and bounds met exactly are common.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from hypothesis import strategies as st

from cmfo_ref.core.domains import Ball, Box, BoxUnion, Domain, Span
from cmfo_ref.core.norms import L1, L2, SUP, Norm, per_variable
from cmfo_ref.core.numbers import Point, Real
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.theory import environments as answers
from cmfo_ref.theory.environments import Environment
from cmfo_ref.theory.functions import Cones, KnownFunction, PiecewiseLinear, Separable
from cmfo_ref.theory.noises import gaussian_noise, two_point_noise, uniform_noise

__all__ = [
    "Game",
    "adaptive_environments",
    "boxes",
    "domains",
    "environments",
    "functions",
    "games",
    "noises",
    "norms",
    "piecewise_linear",
    "points",
]


def _among(values: str) -> st.SearchStrategy[Fraction]:
    return st.sampled_from([Fraction(value) for value in values.split()])


_PLACES = _among("0 -1 1/2 1/3 2")
_SIDES = _among("1 1/2 2 3/4 1/3")
_SLOPES = _among("1 0 1/2 2")
_HEIGHTS = _among("0 1/4 -1/4 1/16 1")
_SHARES = _among("0 1 1/2 1/4 3/4 1/3 1/8 7/8")
_SLACKS = _among("0 1 1/8 3")
_OFFSETS = st.lists(_among("-1 1 0 1/2 -1/2"), min_size=1)
_SEEDS = st.integers(min_value=0)


def norms(dimension: int) -> st.SearchStrategy[Norm]:
    """The sup, l1 and l2 norms, and positive per-variable constants."""
    weighted = st.tuples(*[_SIDES] * dimension).map(per_variable)
    return st.one_of(st.just(SUP), st.just(L1), st.just(L2), weighted)


def boxes(dimension: int) -> st.SearchStrategy[Box]:
    """Boxes with no side of length 0."""
    sides = st.builds(lambda low, side: (low, low + side), _PLACES, _SIDES)
    return st.tuples(*[sides] * dimension).map(Box)


def domains(dimension: int, *, connected: bool = False) -> st.SearchStrategy[Domain]:
    """Boxes, balls and unions of boxes. Unless `connected`, a union may have isolated points."""
    centres = st.tuples(*[_PLACES] * dimension)
    balls = st.builds(Ball, centres, _SIDES, st.sampled_from([L1, L2, SUP]))
    if connected:
        return boxes(dimension) | balls | _chains(dimension)
    dots = centres.map(lambda point: Box((value, value) for value in point))
    unions = st.tuples(boxes(dimension), boxes(dimension) | dots).map(BoxUnion)
    return boxes(dimension) | balls | unions


@st.composite
def _chains(draw: st.DrawFn, dimension: int) -> BoxUnion:
    """Two boxes, of which the second starts in the first."""
    first = draw(boxes(dimension))
    return BoxUnion([first, [(low, low + draw(_SIDES)) for low in draw(points(first))]])


@st.composite
def points(draw: st.DrawFn, domain: Domain) -> Point:
    """Points of the domain, often on its boundary."""
    hull = draw(st.sampled_from(domain.boxes)) if isinstance(domain, BoxUnion) else domain.hull()
    point = tuple(low + draw(_SHARES) * (high - low) for low, high in hull.bounds())
    if domain.contains(point):
        return point
    towards = zip(point, hull.centre(), strict=True)
    found = domain.point_in(tuple(Span(min(pair), max(pair), True) for pair in towards))
    found = found or domain.point_in(tuple(Span(*side, True) for side in hull.bounds()))
    assert found is not None
    return found


@st.composite
def piecewise_linear(draw: st.DrawFn) -> PiecewiseLinear:
    """Functions of one variable with up to five pieces, plateaus and tied peaks included."""
    piece = st.tuples(_SIDES, _SLOPES, st.sampled_from([1, -1]))
    pieces = draw(st.lists(piece, min_size=1, max_size=5))
    places = accumulate((width for width, _, _ in pieces), initial=draw(_PLACES))
    rises = (width * slope * sign for width, slope, sign in pieces)
    return PiecewiseLinear(zip(places, accumulate(rises, initial=draw(_HEIGHTS)), strict=True))


@st.composite
def functions(
    draw: st.DrawFn,
    dimensions: Sequence[int] = (1, 2, 3),
    *,
    connected: bool = False,
    boxes_only: bool = False,
) -> KnownFunction:
    """Piecewise-linear and cone-built functions, in every norm, on `domains` or `boxes`."""
    dimension = draw(st.sampled_from(dimensions))
    norm = draw(norms(dimension))
    if draw(st.sampled_from([Cones, Cones, Separable])) is Separable:
        parts = [draw(piecewise_linear()) for _ in range(dimension)]
        return parts[0] if dimension == 1 and not norm.weights else Separable(parts, norm)
    domain = draw(boxes(dimension) if boxes_only else domains(dimension, connected=connected))
    cone = st.tuples(points(domain), _HEIGHTS, _SLOPES)
    return Cones(domain, draw(st.lists(cone, min_size=1, max_size=3)), norm)


def environments(f: KnownFunction) -> st.SearchStrategy[Environment]:
    """A new environment for f, of any kind."""
    plain = [answers.noiseless, answers.always_high, answers.always_low]
    kinds = st.sampled_from([answers.deceptive, answers.collaborative, *plain])
    return st.one_of(
        st.builds(answers.scripted, st.just(f), _OFFSETS),
        kinds.map(lambda kind: kind(f)),
        st.builds(answers.seeded_random, st.just(f), _SEEDS),
    )


def adaptive_environments(norm: Norm, lipschitz: Real) -> st.SearchStrategy[answers.Adaptive]:
    """A new environment that fixes no f. Judge the search by `worst_case`."""
    return st.builds(answers.Adaptive, st.just(norm), st.just(lipschitz), _OFFSETS)


def noises(f: KnownFunction, variance: Real) -> st.SearchStrategy[Environment]:
    """A new seeded environment for f with Gaussian, uniform or two-point noise."""
    kinds = st.sampled_from([two_point_noise, gaussian_noise, uniform_noise])
    return st.builds(lambda kind, seed: kind(f, variance, seed), kinds, _SEEDS)


class Game(NamedTuple):
    """A function, a bound L > 0 that is at least Lip(f), and an environment to be used once."""

    f: KnownFunction
    lipschitz: Fraction
    environment: Environment

    def partition(self) -> DyadicPartition:
        """The standard tree of cells on f's domain."""
        return DyadicPartition(self.f.domain, self.f.norm)


@st.composite
def games(draw: st.DrawFn, among: st.SearchStrategy[KnownFunction] | None = None) -> Game:
    """Games on the functions `among`, by default all `functions`. Often L = Lip(f)."""
    f = draw(functions() if among is None else among)
    return Game(f, f.steepness + draw(_SLACKS) or Fraction(1), draw(environments(f)))
