from fractions import Fraction as F

import pytest

from cmfo_ref.core.domains import Box, BoxUnion
from cmfo_ref.core.errors import InputError
from cmfo_ref.theory.layers import (
    Layer,
    dyadic_layers,
    layers_between,
    line_layer,
    pack_line_layers,
)

# Gaps: 4 at x = 1, 0 at x = 3, a plateau at 2 on [4, 6], and 3 at x = 8.
KNOTS = [(F(x), F(y)) for x, y in [(3, 5), (1, 1), (4, 3), (6, 3), (8, 2)]]
LINE = Box([(1, 8)])


def test_dyadic_layers():
    assert dyadic_layers(8, 1) == [(4, 8), (2, 4), (1, 2), (None, 1)]
    assert dyadic_layers(8, 3) == [(4, 8), (3, 4), (None, 3)]
    assert dyadic_layers(8, 7) == [(7, 8), (None, 7)]
    assert [layer.scale() for layer in layers_between([9, 5, 2])] == [5, 2, 2]


def test_a_layer_is_open_below_and_closed_above():
    assert [Layer(1, 3).holds(gap) for gap in range(5)] == [False, False, True, True, False]
    assert [Layer(None, 1).holds(gap) for gap in range(3)] == [True, True, False]
    assert [Layer(1, 3).misses(gap, gap + 1) for gap in range(5)] == [1, 0, 0, 0, 1]


@pytest.mark.parametrize(
    ("domain", "layer", "expected"),
    [
        (LINE, Layer(None, 1), [(F(5, 2), 3), (3, F(7, 2))]),
        (LINE, Layer(1, 2), [(2, F(5, 2)), (F(7, 2), 4), (4, 6), (6, 6)]),
        (LINE, Layer(2, 4), [(1, 2), (6, 8)]),
        (LINE, Layer(4, 8), []),
        # The maximum is that over the domain, here 3.
        (BoxUnion([[(1, 1)], [(5, 7)]]), Layer(None, F(1, 4)), [(5, 6), (6, F(13, 2))]),
        (BoxUnion([[(1, 1)], [(5, 7)]]), Layer(1, 2), [(1, 1)]),
    ],
)
def test_line_layer(domain, layer, expected):
    assert line_layer(KNOTS, domain, layer) == expected


def test_pack_line_layers():
    layers = dyadic_layers(8, 1)
    counts = [(0, 0), (3, 3), (6, 6), (2, 2)]
    assert pack_line_layers(KNOTS, LINE, 2, layers) == list(zip(layers, counts, strict=True))


def test_two_knots_are_enough():
    assert line_layer([(F(0), F(1)), (F(2), F(5))], Box([(0, 2)]), Layer(None, 2)) == [(1, 2)]


@pytest.mark.parametrize(
    ("knots", "domain"),
    [
        (KNOTS, Box([(0, 8)])),
        (KNOTS, Box([(1, 9)])),
        (KNOTS, Box([(1, 8), (1, 8)])),
        (KNOTS[:1], Box([(3, 3)])),
        ([*KNOTS, (F(3), F(0))], LINE),
    ],
)
def test_bad_knots(knots, domain):
    with pytest.raises(InputError, match=r"^give a domain of one variable, and distinct .* it$"):
        line_layer(knots, domain, Layer(None, 1))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dyadic_layers(2, 2), r"^epsilon 2 must be below L·diam\(X\) = 2; at .*optimal$"),
        (lambda: dyadic_layers(2, 0), "^epsilon must be above 0"),
        (lambda: dyadic_layers("wide", 1), r"^L·diam\(X\): "),
        (lambda: layers_between([1]), "^give two or more scales, each below the one before$"),
        (lambda: layers_between([2, 1, 1]), "two or more scales"),
        (lambda: layers_between([1, 0]), "^a scale must be above 0"),
        (lambda: pack_line_layers(KNOTS, LINE, 0, []), "^lipschitz must be above 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
