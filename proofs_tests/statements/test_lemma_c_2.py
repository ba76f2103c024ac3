"""Lemma C.2: N(E, r₁) ≤ (1 + 2r₂/r₁)^d · N(E, r₂) for 0 < r₁ < r₂.

The proof thins an r₁-packing down to an r₂-packing, and bounds by volume how many points each
survivor stands for. That volume adds over disjoint balls is assumed.
"""

from fractions import Fraction as F
from itertools import product

import pytest
import sympy
from hypothesis import given, target
from hypothesis import strategies as st

from cmfo_ref.core.domains import Ball, Box, BoxUnion
from cmfo_ref.core.norms import L1, L2, SUP, difference, per_variable
from cmfo_ref.theory.packing import pack_intervals, packing_ratio, separated
from cmfo_ref.theory.paving import packing_number

RADII = st.lists(st.fractions(F(1, 4), 3, max_denominator=8), min_size=2, max_size=2, unique=True)


def plain_ratio(small, large, dimension):
    return (large / small) ** dimension


def without_the_power(small, large, dimension):
    return packing_ratio(small, large, 1)


def is_the_ratio_of_volumes(ratio):
    small, large, unit_ball = sympy.symbols("r1 r2 V", positive=True)
    dimension = sympy.Symbol("d", integer=True, positive=True)
    outer, inner = (unit_ball * radius**dimension for radius in (large + small / 2, small / 2))
    logarithm = sympy.log(sympy.factor(ratio(small, large, dimension) * inner / outer))
    return sympy.simplify(sympy.expand_log(logarithm)) == 0


def test_the_shipped_factor_is_the_ratio_of_volumes_in_every_dimension():
    assert is_the_ratio_of_volumes(packing_ratio)


@pytest.mark.parametrize("ratio", [plain_ratio, without_the_power])
def test_control_a_smaller_factor_is_not(ratio):
    assert not is_the_ratio_of_volumes(ratio)


def crowding(points, norm, small, large, ratio=packing_ratio):
    """Run the proof on a finite set. Returns the fullest r₂-ball, as a share of the factor."""
    fine = separated(points, norm, small)
    coarse = separated(fine, norm, large)
    balls = [{x for x in fine if norm.compare(difference(x, y), large) <= 0} for y in coarse]
    assert set().union(*balls) == set(fine)
    return max(map(len, balls)) / ratio(small, large, len(fine[0]))


@st.composite
def spaces(draw):
    dimension = draw(st.integers(1, 3))
    weights = draw(st.lists(st.integers(1, 3), min_size=dimension, max_size=dimension))
    return dimension, draw(st.sampled_from([SUP, L1, L2, per_variable(weights)]))


@given(spaces(), RADII, st.randoms(use_true_random=True))
def test_no_ball_holds_more_than_the_factor(space, radii, random):
    (dimension, norm), (small, large) = space, sorted(radii)
    # The tightest sets are lattices with a step just over r₁, thinned from their centre.
    reach = {1: 12, 2: 2, 3: 1}[dimension]
    steps = [small * F(101, 100) / norm.weight(axis) for axis in range(dimension)]
    points = list(product(*([n * step for n in range(-reach, reach + 1)] for step in steps)))
    random.shuffle(points)
    share = crowding([(F(0),) * dimension, *points], norm, small, large)
    target(float(share))
    assert share <= 1


@pytest.mark.parametrize("dimension", [1, 2])
def test_control_a_lattice_nearly_meets_the_factor_and_breaks_a_smaller_one(dimension):
    points = list(product([F(n) for n in (0, -2, -1, 1, 2)], repeat=dimension))
    assert F(98, 100) < crowding(points, SUP, F(99, 100), F(2)) <= 1
    assert crowding(points, SUP, F(99, 100), F(2), plain_ratio) > 1


@given(st.lists(st.tuples(st.integers(0, 40), st.integers(0, 12)), min_size=1, max_size=5), RADII)
def test_exact_packing_numbers_on_a_line(pieces, radii):
    intervals = [(F(start, 4), F(start + length, 4)) for start, length in pieces]
    small, large = sorted(radii)
    fine, coarse = pack_intervals(intervals, small), pack_intervals(intervals, large)
    target(float(fine / (coarse * packing_ratio(small, large, 1))))
    assert coarse <= fine <= packing_ratio(small, large, 1) * coarse


@given(spaces(), RADII, st.data())
def test_enclosed_packing_numbers_of_every_kind_of_domain(space, radii, data):
    (dimension, norm), (small, large) = space, sorted(radii)
    side = st.lists(st.integers(0, 4), min_size=2, max_size=2).map(sorted)
    boxes = st.lists(side, min_size=dimension, max_size=dimension).map(Box)
    balls = st.builds(Ball, st.just([0] * dimension), st.integers(1, 2), st.sampled_from([L1, L2]))
    domain = data.draw(boxes | balls | st.lists(boxes, min_size=2, max_size=3).map(BoxUnion))
    fine, coarse = (packing_number(domain, norm, radius, work=80) for radius in (small, large))
    assert fine.low <= packing_ratio(small, large, dimension) * coarse.high
    assert coarse.low <= fine.high
