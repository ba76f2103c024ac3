from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cmfo_ref.core.domains import Ball, Box, BoxUnion
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.norms import L1, SUP, per_variable
from cmfo_ref.core.numbers import Enclosure
from cmfo_ref.theory.landscape import Landscape
from cmfo_ref.theory.layers import Layer, dyadic_layers, pack_line_layers
from proofs_tests.support.profile import scaled

UNIT = Box([(0, 1)])
SQUARE = Box([(0, 1), (0, 1)])


def first(x):
    return x[0]


def range_of_first(box):
    return Enclosure(box.lows[0], box.highs[0])


def counts(packed):
    return [packing for _, packing in packed]


@pytest.mark.parametrize(
    ("tolerance", "work", "expected", "examined"),
    [
        (F(0), 1, (F(1, 2), F(3, 2)), 1),
        (F(0), 2, (F(1, 2), F(3, 2)), 1),
        (F(0), 3, (F(3, 4), F(5, 4)), 3),
        (F(1, 4), 99, (F(7, 8), F(9, 8)), 5),
    ],
)
def test_maximum_stops_at_the_tolerance_or_the_work_limit(tolerance, work, expected, examined):
    landscape = Landscape(first, UNIT, SUP, 2)
    for calls in 1, 2:
        assert landscape.maximum(tolerance, work) == expected
        assert landscape.examined == calls * examined


def test_maximum_halves_the_side_that_is_longest_in_the_norm():
    asked = []
    norm = per_variable([3, 1, 1])
    Landscape(lambda x: asked.append(x) or 0, Box([(2, 4), (0, 4), (0, 0)]), norm, 1).maximum(0, 5)
    assert asked[:3] == [(3, 2, 0), (F(5, 2), 2, 0), (F(7, 2), 2, 0)]
    assert asked[3:] == [(F(7, 2), 1, 0), (F(7, 2), 3, 0)]


def test_maximum_asks_only_inside_the_domain():
    ends = BoxUnion([[(0, 0)], [(1, 1)]])
    value = {(0,): Enclosure(F(1), F(2)), (1,): Enclosure(F(2), F(3))}.__getitem__
    assert Landscape(value, ends, SUP, 1).maximum(F(9, 8)) == (2, F(25, 8))


def test_a_range_enclosure_narrows_and_may_decline():
    assert Landscape(first, UNIT, SUP, 8, range_of_first).maximum(F(0), 1) == (F(1, 2), 1)
    assert Landscape(first, UNIT, SUP, 8, lambda box: None).maximum(F(0), 1) == (F(1, 2), F(9, 2))


def test_a_slope_on_a_line():
    landscape = Landscape(first, UNIT, SUP, 3, range_of_first)
    packed = landscape.pack(dyadic_layers(1, F(1, 5)), F(1))
    # The true numbers are 3, 3, 1 and 3.
    assert counts(packed) == [(3, 3), (3, 4), (1, 1), (3, 4)]
    assert [layer for layer, _ in packed] == dyadic_layers(1, F(1, 5))


def test_a_slope_on_a_square():
    landscape = Landscape(first, SQUARE, SUP, 1, range_of_first)
    packed = landscape.pack(dyadic_layers(1, F(1, 4)), F(1))
    assert counts(packed) == [(2, 2), (4, 8), (4, 8)]


def test_an_uncertain_maximum_widens_both_ends():
    landscape = Landscape(first, UNIT, SUP, 10, range_of_first)
    maximum = Enclosure(F(97, 100), F(103, 100))
    assert counts(landscape.pack([Layer(F(1, 4), F(1, 2))], maximum)) == [(8, 13)]


def test_points_outside_the_domain_do_not_count():
    flat = Landscape(lambda x: 0, Ball([0, 0], 1, L1), SUP, 1, lambda box: Enclosure(0, 0))
    assert counts(flat.pack(dyadic_layers(F(4, 5), F(2, 5)), F(0))) == [(0, 0), (13, 21)]


def test_work_is_shared_between_the_layers_and_passed_on():
    landscape = Landscape(first, UNIT, SUP, 1)
    empty, full = Layer(F(2), F(4)), Layer(F(1, 1000), F(1, 3))
    landscape.pack([full, empty, empty], F(1), 30)
    assert landscape.examined == 12
    landscape.pack([empty, full, empty], F(1), 31)
    assert landscape.examined == 12 + 17


def test_without_work_only_the_maximiser_is_known():
    packed = Landscape(first, UNIT, SUP, 1).pack(dyadic_layers(1, F(1, 2)), F(1), 0)
    assert counts(packed) == [(0, 2), (1, 2)]


@settings(max_examples=scaled(15, 500))
@given(st.lists(st.integers(-2, 2), min_size=1, max_size=5), st.integers(1, 7), st.integers(0, 200))
def test_the_enclosure_holds_the_exact_numbers(slopes, eighths, work):
    knots = [(F(n), F(sum(slopes[:n]))) for n in range(len(slopes) + 1)]
    domain = Box([(0, len(slopes))])

    def value(x):
        piece = min(int(x[0]), len(slopes) - 1)
        return knots[piece][1] + slopes[piece] * (x[0] - piece)

    layers = dyadic_layers(2 * len(slopes), F(eighths, 8))
    landscape = Landscape(value, domain, SUP, 2)
    enclosed = counts(landscape.pack(layers, landscape.maximum(F(1, 100), 50), work))
    exact = counts(pack_line_layers(knots, domain, 2, layers))
    assert all(a.low <= b.low <= a.high for a, b in zip(enclosed, exact, strict=True))


def test_lipschitz_must_be_positive():
    with pytest.raises(InputError, match=r"^lipschitz must be above 0"):
        Landscape(first, UNIT, SUP, 0)
