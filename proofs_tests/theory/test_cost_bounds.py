from fractions import Fraction as F
from types import SimpleNamespace

import pytest
import sympy

from cmfo_ref.core.costs import Levels, PowerCost
from cmfo_ref.core.domains import Ball, Box
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.theory.cost_bounds import (
    SampleCost,
    complexity,
    lower_constant,
    lower_cost_bound,
    upper_constant,
    upper_cost_bound,
)
from cmfo_ref.theory.layers import Layer, PackedLayer
from cmfo_ref.theory.packing import Count

PACKED = [
    PackedLayer(Layer(F(1, 2), F(1)), Count(1, 2)),
    PackedLayer(Layer(None, F(1, 4)), Count(3, 5)),
]
LINE = DyadicPartition(Box([(0, 1)]))
SQUARE = DyadicPartition(Box([(0, 2), (0, 2)]))
INVERSE = PowerCost(1)


def test_complexity():
    assert complexity(PACKED, 2, INVERSE) == (7, 12)


def test_an_empty_layer_is_not_priced():
    empty = PackedLayer(Layer(F(1, 100), F(1)), Count(0, 0))
    assert complexity([empty, *PACKED], 1, Levels([("1/4", 3)])) == (12, 21)


def test_upper_constant():
    assert upper_constant(LINE, 1) == 2 * 13
    assert upper_constant(SQUARE, 2) == 4 * 13**2


def test_upper_cost_bound():
    assert upper_cost_bound(PACKED, SQUARE, 2, 4, INVERSE) == (
        676 * 84 + F(1, 8),
        676 * 144 + F(1, 8),
    )


def test_lower_constant():
    assert lower_constant(2, 4, 1, 5) == F(3, 260) ** 2 / 5
    assert lower_constant(2, 4, 5, 5) == 0


def test_lower_cost_bound():
    assert lower_cost_bound(PACKED, 1, 2, 1, INVERSE) == (F(7, 8) / 260, F(12, 8) / 260)


def test_sample_cost_is_the_batch_size_at_each_depth():
    cost = SampleCost(Noise(1, "1/20"), LINE, F(1))
    assert [cost(F(1, 2**depth)) for depth in range(6)] == [9, 50, 242, 1122, 5050, 22308]


@pytest.mark.parametrize("alpha", [F(100), F(7), F(5), F(1, 7), F(1, 10**40)])
def test_sample_cost_between_and_beyond_the_depths(alpha):
    partition = SimpleNamespace(diameter=F(2), shrink=F(2, 5), arity=3)
    depth = sympy.log(max(6 / alpha, F(1))) / sympy.log(F(5, 2))
    real = 2 * 50 / alpha**2 * sympy.log(2 * (depth + 1) * (depth + 2) * 3**depth * 10)
    assert SampleCost(Noise(50, "0.1"), partition, F(3))(alpha) == int(real.evalf(150)) + 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: complexity(PACKED, 0, INVERSE), "^beta must be above 0"),
        (lambda: complexity(PACKED, 1, lambda alpha: -1), "^a cost must be 0 or more"),
        (lambda: upper_constant(DyadicPartition(Ball([0, 0], 1)), 2), r"^the .*Assumption 2"),
        (lambda: upper_cost_bound(PACKED, LINE, 1, 0, INVERSE), "^lipschitz must be above 0"),
        (lambda: lower_constant(1, 0, 0, 2), "^lipschitz must be above 0"),
        (lambda: lower_constant(1, 1, -1, 2), "^steepness must be 0 or more"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
