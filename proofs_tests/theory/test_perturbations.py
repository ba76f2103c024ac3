from fractions import Fraction as F

import pytest

from cmfo_ref.core.domains import Box
from cmfo_ref.core.norms import L2
from cmfo_ref.theory import Bumped, Cones, Dented, PiecewiseLinear
from proofs_tests.support.errors import refused

RAMP = PiecewiseLinear([(0, 0), (20, 20)])
FLOOR = Cones(Box([(0, 2), (0, 2)]), [((0, 0), 0, 0)], L2)


def values(g, *places):
    enclosures = [g((place,)) for place in places]
    assert all(type(low) is F and low == high for low, high in enclosures)
    return [low for low, _ in enclosures]


@pytest.mark.parametrize(
    ("recommendation", "up", "expected"), [(13, False, [-14, 1, 16]), (14, True, [34, 25, 16])]
)
def test_the_bump_goes_down_under_a_near_recommendation_and_else_up(recommendation, up, expected):
    g = Bumped(RAMP, 5, [10], 3, [recommendation])
    assert (g.f, g.centre, g.scale, g.radius, g.up) == (RAMP, (10,), 3, 6, up)
    assert values(g, 10, 13.0, 16) == expected


def test_the_dent_is_a_margin_below_at_the_point_and_a_margin_above_far_from_it():
    g = Dented(RAMP, 3, [10], 2)
    assert (g.f, g.lipschitz, g.point, g.margin) == (RAMP, 3, (10,), 2)
    assert values(g, 0, 10, 11.0, 20) == [2, 8, 11, 22]
    assert values(Dented(RAMP, 1, [10], 0), 0, 20) == [0, 20]


def test_irrational_values_are_enclosed():
    down, up = (Bumped(FLOOR, 1, (0, 0), "1/4", p) for p in [(0, 0), (2, 2)])
    for g, sign, shift in (down, 1, 2), (up, -1, 2), (Dented(FLOOR, 1, (0, 0), 1), 1, 1):
        low, high = g((1, 1))
        assert 0 < high - low < 1e-18
        near, far = sorted(sign * end + shift for end in (low, high))
        assert near**2 < 2 < far**2


OUTSIDE = "the point (21) is outside the domain"
REFUSED = [
    (lambda: Bumped(RAMP, 1, [0], 1, [0]), "L − Lip(f) must be above 0, not 0"),
    (lambda: Bumped(RAMP, None, [0], 1, [0]), "lipschitz: expected a number, got NoneType"),
    (lambda: Bumped(RAMP, 2, [0], 0, [0]), "scale must be above 0, not 0"),
    (lambda: Bumped(RAMP, 2, [21], 1, [0]), OUTSIDE),
    (lambda: Bumped(RAMP, 2, [0], 1, [21]), OUTSIDE),
    (lambda: Dented(RAMP, 2, [21], 1), OUTSIDE),
    (lambda: Dented(RAMP, 2, [0], -1), "margin must be 0 or more, not -1"),
    (lambda: Dented(RAMP, "1/2", [0], 1), "lipschitz must be at least Lip(f) = 1"),
    (lambda: Dented(FLOOR, 0, [0, 0], 1), "lipschitz must be above 0, not 0"),
]


@pytest.mark.parametrize(("make", "message"), REFUSED)
def test_bad_input_is_refused(make, message):
    with refused(message):
        make()
