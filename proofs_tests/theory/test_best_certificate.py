from fractions import Fraction as F
from itertools import product
from random import Random

import pytest

from cmfo_ref.core.domains import Ball, Box, BoxUnion
from cmfo_ref.core.norms import L1, L2, SUP, per_variable
from cmfo_ref.core.observations import Observation
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.protocol import Query
from cmfo_ref.theory import Adaptive, Envelopes, PiecewiseLinear, noiseless, play, worst_case
from proofs_tests.support.errors import refused

LINE, SQUARE = Box([(0, 1)]), Box([(0, 1), (0, 1)])
ORIGIN = [Observation((0, 0), 5, 1)]
CORNERS = [Observation(corner, 0, 0) for corner in product([0, 1], repeat=2)]


def test_err_along_a_run():
    f = PiecewiseLinear([(0, "2/3"), ("1/3", 1), (1, "1/3")])
    rounds = play(Doo(DyadicPartition(LINE), 1), noiseless(f), max_queries=8)
    errors = [worst_case(rounds[: r.t], r.recommendation, LINE, SUP, 1).error for r in rounds]
    expected = map(F, ["1/2", "3/4", "3/4", "19/24", "5/8", "5/8", "3/8", "5/16"])
    assert errors == [(value, value) for value in expected]


def test_the_envelopes_and_the_worst_function():
    rows = [Observation((0,), 5, 1), Observation((4,), 3, 0)]
    error, rival, g = worst_case(rows, [3], Box([(0, 4)]), SUP, 2)
    assert (error, rival) == ((F(11, 2), F(11, 2)), (F(1, 4),))
    assert (g.envelopes.upper((1.0,)), g.envelopes.lower((1,))) == ((8, 8), (2, 2))
    assert [g((place,)) for place in (0, 1.0, 3)] == [(6, 6), (5, 5), (1, 1)]
    assert {type(end) for end in (*g((1.0,)), *g.envelopes.upper((1.0,)))} == {F}


def test_irrational_values_are_enclosed():
    g = worst_case(ORIGIN, (1, 1), SQUARE, L2, 1, work=1).function
    for (low, high), shift in (g.envelopes.upper((1, 1)), 6), (g((0, 1)), 5), (g((1, 1)), 4):
        near, far = sorted(abs(end - shift) for end in (low, high))
        assert low < high
        assert near**2 < 2 < far**2
    low, high = g.gap((0, 1))
    assert 1 - 1e-15 < low < 1 < high < 1 + 1e-15


def test_the_maximum_can_lie_where_two_cones_meet():
    rows = [Observation((2,), 1, 1), Observation((9,), 5, 2), Observation((1,), -1, 0)]
    assert worst_case(rows, [1], Box([(1, 9)]), SUP, 3)[:2] == ((16, 16), (F(19, 3),))


@pytest.mark.parametrize("seed", range(12))
def test_the_exact_answer_is_the_highest_point_of_a_fine_enough_grid(seed):
    # With whole data and L = 2, the maximum is at multiples of 1/4.
    draw = Random(seed).randint
    box = Box([(1, 4), (-2, 0)])
    environment = Adaptive(SUP, 2, [draw(0, 1) * 2 - 1 for _ in range(4)])
    *places, point = [(F(draw(1, 4)), F(draw(-2, 0))) for _ in range(5)]
    for place in places:
        environment(Query(place, F(draw(0, 1))))
    error, rival, g = worst_case(environment.observations, point, box, SUP, 2, work=1)
    grid = product(range(4, 17), range(-8, 1))
    assert error == g.gap(rival) == max(g.gap((F(a, 4), F(b, 4))) for a, b in grid)
    assert box.contains(rival)


@pytest.mark.parametrize(
    ("domain", "norm", "error"),
    [
        (BoxUnion([[(0, 1)], [(3, 7)], [(2, 2)]]), L2, 14),
        (Ball([1], 2, L1), per_variable([3]), 18),
        (Ball([1, 0], 2, SUP), SUP, 6),
        (Box([(0, 0), (0, 0)]), L1, 0),
        (LINE, per_variable([0]), 0),
    ],
)
def test_it_is_exact_with_no_work_where_balls_are_cubes(domain, norm, error):
    origin = (0,) * domain.hull().dimension()
    found = worst_case([Observation(origin, 1, 1)], origin, domain, norm, 2, work=1)
    assert found.error == found.function.gap(found.rival) == (error, error)


def test_a_constant_function_has_no_error():
    assert worst_case(ORIGIN, (1, 1), SQUARE, L1, 0)[:2] == ((0, 0), (1, 1))


@pytest.mark.parametrize(
    ("rows", "point", "domain", "norm", "square"),
    [
        (CORNERS, (0, 0), SQUARE, L2, 2),
        (CORNERS[:3], (0, 0), SQUARE, L1, 4),
        (ORIGIN, (0, 0), Ball([0, 0], 1), L1, 8),
        (ORIGIN, ("1/3", 0), Ball([0, 0], 1, L1), SUP, F(64, 9)),
    ],
)
def test_elsewhere_it_is_enclosed_to_the_tolerance(rows, point, domain, norm, square):
    (low, high), rival, g = worst_case(rows, point, domain, norm, 2, tolerance="1/5")
    assert low**2 <= square <= high**2
    assert high - low <= F(1, 5)
    assert g.gap(rival).low == low
    assert domain.contains(rival)


def test_the_default_tolerance_is_a_thousandth_and_less_work_widens_the_enclosure():
    arguments = ORIGIN, (0, 0), SQUARE, L1, 1
    assert worst_case(*arguments).error == (2 - F(1, 1024), 2)
    assert worst_case(*arguments, work=1).error == (1, 2)
    assert worst_case(CORNERS[:1], ("1/2", "1/2"), SQUARE, L2, 1, work=1).error.low == 0


def test_a_box_is_bounded_by_the_lowest_cone_at_its_farthest_corner():
    # The value at the box's centre and the Lipschitz bound alone would give 4 + 2√13.
    box = Box([(0, 4), (-3, 3)])
    assert worst_case(ORIGIN, (0, 0), box, L2, 2, work=1).error == (4, 10)


def one(x=(0,), y=0, alpha=0):
    return [Observation(x, y, alpha)]


REFUSED = [
    (lambda: Envelopes([], SUP, 1), "give at least one observation"),
    (lambda: Envelopes(one(), SUP, -1), "lipschitz must be 0 or more, not -1"),
    (lambda: Envelopes(one(alpha=-1), SUP, 1), "alpha must be 0 or more, not -1"),
    (lambda: Envelopes(one(y=None), SUP, 1), "y: expected a number, got NoneType"),
    (
        lambda: Envelopes(one() + one((9,)) + one((1,), 2), SUP, 1),
        "no L-Lipschitz function fits both observations 1 and 3",
    ),
    (
        lambda: Envelopes(one() + ORIGIN, SUP, 1),
        "a point has 2 coordinates, and observation 1 has 1",
    ),
    (lambda: worst_case(one((2,)), [0], LINE, SUP, 1), "the point (2) is outside the domain"),
    (lambda: worst_case(one(), [3], LINE, SUP, 1), "the point (3) is outside the domain"),
    (
        lambda: worst_case(one(), [0], LINE, per_variable([1, 1]), 1),
        "the norm has 2 constants for 1 variables",
    ),
    (
        lambda: worst_case(ORIGIN, [0, 0], SQUARE, L1, 1, tolerance=-1),
        "tolerance must be 0 or more, not -1",
    ),
]


@pytest.mark.parametrize(("make", "message"), REFUSED)
def test_bad_input_is_refused(make, message):
    with refused(message):
        make()
