from fractions import Fraction as F
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmfo_ref import InputError, Observation, theory
from cmfo_ref.core.domains import Ball, Box
from cmfo_ref.core.norms import L1, L2, SUP, per_variable
from cmfo_ref.theory import Cones, PiecewiseLinear, Separable, strategies
from cmfo_ref.theory.functions import rational_length
from proofs_tests.support.errors import refused

SQUARE = Box([(0, 1), (0, 1)])
TENT = PiecewiseLinear([(3, -5), (-1, 0), (0, 3), (2, -1)])
RAMP = PiecewiseLinear([(1, 0), (2, 3)])


def test_a_piecewise_linear_function_joins_its_knots_in_order():
    places = -1, "-1/2", 0, 0.5, 2, "5/2", 3
    assert [TENT((place,)) for place in places] == [0, F(3, 2), 3, 2, -1, -3, -5]
    assert (TENT.domain, TENT.norm) == (Box([(-1, 3)]), SUP)
    assert (TENT.maximiser, TENT.maximum, TENT.steepness) == ((0,), 3, 4)


@pytest.mark.parametrize("half", [0.5, "0.5", "1/2", F(1, 2), np.float64(0.5), np.array([0.5])])
def test_in_one_variable_a_number_alone_is_a_point(half):
    assert TENT(half) == 2
    assert Cones(TENT.domain, [(half, 1, 1)]).maximiser == (F(1, 2),)
    assert theory.point_at_distance(TENT.domain, SUP, half, 2) == (F(5, 2),)
    assert theory.Dented(TENT, 4, half, 1)(half) == (1, 1)
    assert theory.Bumped(TENT, 5, half, "1/8", half)(half) == (1, 1)
    error, _, g = theory.worst_case([Observation(half, 2, 1)], half, TENT.domain, SUP, 4)
    assert (error, g(half), g.envelopes.upper(half)) == ((10, 10), (1, 1), (3, 3))


def test_a_point_is_not_read_from_the_digits_of_a_number_or_from_a_set():
    f = Separable([TENT, RAMP])
    with pytest.raises(InputError, match=r"\(12\) is outside the domain, of dimension 2"):
        f("12")
    with pytest.raises(InputError, match="give a list"):
        f({2, 1})


@pytest.mark.parametrize(
    ("norm", "steepness"), [(SUP, 7), (L1, 4), (L2, 5), (per_variable([8, "1/2"]), 6)]
)
def test_a_separable_function_adds_its_parts(norm, steepness):
    f = Separable([TENT, RAMP], norm)
    assert (f.domain, f.norm, f.steepness) == (Box([(-1, 3), (1, 2)]), norm, steepness)
    assert (f.maximiser, f.maximum, f((2, 1.5))) == ((0, 2), 6, F(1, 2))


def test_cones_give_the_highest():
    f = Cones(SQUARE, [((1, 1), 1, 4), ((0, 0), 2, 3), ((1, 0), "-1/2", 0)], L1)
    places = (0, 0), ("1/4", "1/4"), (1, 0.875), (1, 0)
    assert [f(place) for place in places] == [2, F(1, 2), F(1, 2), F(-1, 2)]
    assert (f.domain, f.norm, f.maximiser, f.maximum, f.steepness) == (SQUARE, L1, (0, 0), 2, 4)


@pytest.mark.parametrize(("height", "steepness"), [(-2, 1), (-1, 1), ("-0.99", 9)])
def test_a_buried_cone_adds_no_steepness(height, steepness):
    assert Cones(SQUARE, [((0, 0), 0, 1), ((1, 1), height, 9)]).steepness == steepness


def test_the_default_norm_is_sup():
    assert Cones(SQUARE, [((0, 0), 0, 1)]).norm == Separable([RAMP]).norm == SUP


@pytest.mark.parametrize(
    ("vector", "length"),
    [((-2,), 2), ((10, 1), 10), ((4, -3), 5), ((5, 5), 7), ((-6, 1, 8), 10), ((0, 1, 9), 9)],
)
def test_the_faceted_length_is_the_longest_shadow(vector, length):
    assert rational_length(L2, tuple(map(F, vector))) == length


@given(st.data())
def test_the_stated_maximum_and_steepness_are_true(data):
    f = data.draw(strategies.functions())
    places = [f.maximiser, *data.draw(st.lists(strategies.points(f.domain), min_size=3))]
    assert max(map(f, places)) == f(f.maximiser) == f.maximum
    for u, v in combinations(places, 2):
        assert abs(f(u) - f(v)) <= f.steepness * f.norm.distance(u, v).high


def test_a_failing_example_prints_its_function():
    ramp = f"PiecewiseLinear({[(F(1), F(0)), (F(2), F(3))]})"
    assert repr(RAMP) == ramp
    assert repr(Separable([RAMP], L1)) == f"Separable(({ramp},), {L1})"
    f = Cones(SQUARE, [((0, 0), 2, 3)])
    assert repr(f) == f"Cones({SQUARE}, {f.cones}, {SUP})"


KNOTS = "give two or more knots, each at an x of its own"
NOT_A_NUMBER = ": expected a number, got NoneType"
REFUSED = [
    (lambda: PiecewiseLinear([(0, 0)]), KNOTS),
    (lambda: PiecewiseLinear([(0, 0), (1, 1), (1, 2)]), KNOTS),
    (lambda: PiecewiseLinear([(None, 0)]), "a knot's x" + NOT_A_NUMBER),
    (lambda: PiecewiseLinear([(0, None)]), "a knot's y" + NOT_A_NUMBER),
    (lambda: TENT((None,)), "a coordinate" + NOT_A_NUMBER),
    (lambda: TENT((4,)), "the point (4) is outside the domain"),
    (lambda: Separable([RAMP])((1, 1)), "the point (1, 1) is outside the domain, of dimension 1"),
    (lambda: Separable([RAMP], per_variable([1, 2])), "the norm has 2 constants for 1 variables"),
    (
        lambda: Separable([RAMP], per_variable([0])),
        "a variable whose constant is 0 needs a constant part",
    ),
    (lambda: Cones(SQUARE, []), "give at least one cone"),
    (lambda: Cones(SQUARE, [], per_variable([1])), "the norm has 1 constants for 2 variables"),
    (lambda: Cones(Ball([0, 0], 1), [((1, 1), 0, 1)]), "the point (1, 1) is outside the domain"),
    (lambda: Cones(SQUARE, [((0, 0), 0, 1)])((0, 2)), "the point (0, 2) is outside the domain"),
    (lambda: Cones(SQUARE, [((0, 0), None, 1)]), "a height" + NOT_A_NUMBER),
    (lambda: Cones(SQUARE, [((0, 0), 0, -1)]), "a slope must be 0 or more, not -1"),
]


@pytest.mark.parametrize(("make", "message"), REFUSED)
def test_bad_input_is_refused(make, message):
    with refused(message):
        make()
