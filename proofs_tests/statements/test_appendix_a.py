"""Appendix A: how S depends on β, L and the norm, and its rates on the examples."""

from fractions import Fraction as F
from functools import cache

import pytest
from hypothesis import given, target
from hypothesis import strategies as st

from cmfo_ref.core.costs import PowerCost
from cmfo_ref.core.domains import Ball, Box
from cmfo_ref.core.norms import L1, L2, SUP, per_variable
from cmfo_ref.core.numbers import Enclosure
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.doo import Doo
from cmfo_ref.theory import (
    Cones,
    Landscape,
    PiecewiseLinear,
    complexity,
    diameter,
    dyadic_layers,
    noiseless,
    packing_number,
    play,
)
from proofs_tests.support.layers import EPSILONS, FLAT, PEAK, dome, exact_layers, unit_lines

COUNT = PowerCost(0)


def enclosed_layers(f, domain, norm, lipschitz, epsilon, maximum, work, enclose=None):
    layers = dyadic_layers(lipschitz * diameter(domain, norm).high, epsilon)
    return Landscape(f, domain, norm, lipschitz, enclose).pack(layers, maximum, work)


def spread(sums, rate):
    """How far S(ε)/rate(ε) may vary over the given ε."""
    return max(s.high / rate(e) for e, s in sums.items()) / min(
        s.low / rate(e) for e, s in sums.items()
    )


@given(unit_lines(), EPSILONS, st.integers(0, 3), st.fractions(F(1, 8), 16, max_denominator=8))
def test_halving_beta_costs_at_most_the_doubling_constant(f, epsilon, power, beta):
    def cost(alpha):
        return 1 + alpha**-power

    packed = exact_layers(f, epsilon)
    before, after = (complexity(packed, factor, cost).low for factor in (beta, beta / 2))
    assert before <= after <= 2**power * before


@given(unit_lines(), EPSILONS)
def test_doubling_the_lipschitz_bound_adds_one_empty_layer(f, epsilon):
    (_, new), *others = exact_layers(f, epsilon, 2)
    assert new == (0, 0)
    for (layer, packing), (same, doubled) in zip(exact_layers(f, epsilon), others, strict=True):
        assert layer == same
        assert packing.low <= doubled.low <= 5 * packing.low


def growth_with_lipschitz(f, epsilon, ratio, cost, doubling):
    """S at L′ = ratio·L over S at L, as a share of 3·D·(1 + 4L′/L)^d.

    A layer for L meets at most three for L′, whose scales are within a factor 2 of its own.
    """
    before, after = (complexity(exact_layers(f, epsilon, L), 1, cost).low for L in (1, ratio))
    return after / (3 * doubling * (1 + 4 * ratio) * before)


@given(unit_lines(), EPSILONS, st.fractions(1, 20, max_denominator=8), st.integers(0, 3))
def test_a_larger_lipschitz_bound_costs_its_ratio_if_the_cost_is_doubling(f, eps, ratio, power):
    share = growth_with_lipschitz(f, eps, ratio, PowerCost(power), 2**power)
    target(float(share))
    assert share <= 1


def test_control_without_a_doubling_cost_it_does_not():
    f = PiecewiseLinear([(0, 0), (F(5, 512), F(-5, 512)), (1, F(-5, 512))])
    assert growth_with_lipschitz(f, F(1, 256), F(3, 2), lambda a: F(a < F(1, 128)), 2) > 1


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_rescaling_the_norm_and_l_together_changes_nothing(dimension):
    cube = Box([(0, 1)] * dimension)
    f = Cones(cube, [([F(1, 3)] * dimension, 0, 1)], L1)
    plain, scaled, lopsided = (
        enclosed_layers(f, cube, per_variable([weight] * dimension), L, F(1, 3), F(0), 150)
        for weight, L in [(1, 1), (8, F(1, 8)), (8, 1)]
    )
    assert plain == scaled != lopsided


@cache
def example_1(dimension, norm, round_domain):
    domain = Ball([0] * dimension, 1) if round_domain else Box([(-1, 1)] * dimension)
    sums = {}
    for epsilon in F(1, 4), F(1, 64), F(1, 4096):
        *others, optimal = enclosed_layers(
            lambda x: 0, domain, norm, 2, epsilon, F(0), 300, lambda box: Enclosure(0, 0)
        )
        assert all(packing == (0, 0) for _, packing in others)
        low, high = packing_number(domain, norm, epsilon / 2, work=100)
        assert max(low, optimal.packing.low) <= min(high, optimal.packing.high)
        sums[epsilon] = complexity([*others, optimal], 1, PowerCost(2))
    return sums


@pytest.mark.parametrize(
    ("dimension", "norm", "round_domain", "allowed"),
    [
        (1, SUP, False, 1),
        (2, SUP, False, 1),
        (3, SUP, False, 1),
        (2, L1, False, 2),
        (3, L1, False, 7),
        (3, L2, False, 6),
        (2, SUP, True, 3),
        (2, L2, True, 5),
    ],
)
def test_example_1_a_constant_costs_the_whole_domain(dimension, norm, round_domain, allowed):
    sums = example_1(dimension, norm, round_domain)
    assert spread(sums, lambda epsilon: epsilon ** -(dimension + 2)) <= allowed


def test_control_example_1_rejects_a_rate_one_power_lower():
    assert spread(example_1(2, L2, True), lambda epsilon: epsilon**-3) > 1000


@pytest.mark.parametrize(
    ("dimension", "norm", "shape", "lipschitz", "most"),
    [(1, SUP, SUP, 1, 6), (2, SUP, L1, 2, 150), (2, L1, SUP, 1, 150), (2, L2, L2, 1, 100)],
)
def test_example_2_a_peak_has_few_points_in_each_layer(dimension, norm, shape, lipschitz, most):
    ball = Ball([0] * dimension, 1, norm)
    f = Cones(ball, [([0] * dimension, 1, 1)], shape)
    landscape = Landscape(f, ball, norm, lipschitz)
    for epsilon in F(1, 8), F(1, 2**16):
        for _, packing in landscape.pack(dyadic_layers(2 * lipschitz, epsilon)[-2:], F(1), 3000):
            assert 1 <= packing.low <= packing.high <= most


@pytest.mark.parametrize("bits", [2, 10, 60])
def test_example_2_exactly_on_a_line(bits):
    epsilon = F(1, 2**bits)
    packed = exact_layers(PEAK, epsilon)
    # Both ends of the rate are met: the logarithm by a constant cost, c(ε) alone by a power.
    assert complexity(packed, 1, COUNT).low == 2 * bits + 2
    assert complexity(packed, 1, PowerCost(1)).low == 6 / epsilon - 4


def test_example_2_in_three_dimensions():
    for epsilon in F(1, 8), F(1, 2**8):
        for _, packing in dome(3, 1).pack(dyadic_layers(2, epsilon)[-2:], F(0), 6000):
            assert 8 <= packing.low <= packing.high <= 6**3


@cache
def rounded_peak(dimension, power):
    """S for f = −‖x‖^ν on [−1, 1]^d and c = 1, at ε = 2^(−ν·j)."""
    sums = {}
    for j in (2, 5) if dimension == 1 else (1, 3):
        epsilon = F(1, 2 ** (power * j))
        packed = dome(dimension, power).pack(dyadic_layers(2 * power, epsilon), F(0), 6000)
        sums[epsilon] = complexity(packed, 1, COUNT)
    return sums


@pytest.mark.parametrize(("dimension", "power"), [(1, 2), (1, 3), (2, 2)])
def test_remark_a_rounded_peak_lies_between_the_examples(dimension, power):
    exponent = dimension * (1 - 1 / power)
    assert spread(rounded_peak(dimension, power), lambda epsilon: epsilon**-exponent) < 3


@pytest.mark.parametrize("exponent", [0, 1])
def test_control_a_rounded_peak_has_the_rate_of_neither_example(exponent):
    assert spread(rounded_peak(1, 2), lambda epsilon: epsilon**-exponent) > 3


def test_remark_a_plateau_looks_like_a_peak_until_epsilon_is_below_its_width():
    wide = 2**12
    f = PiecewiseLinear([(-wide, 2 - wide), (-1, 1), (1, 1), (wide, 2 - wide)])
    for bits in range(1, 12):
        coarse, fine = (
            complexity(exact_layers(f, F(2) ** power), 1, COUNT).low for power in (bits, -bits)
        )
        assert coarse <= 2 * (14 - bits)
        assert 2 * 2**bits <= fine <= 2 * 2**bits + 2 * (14 + bits)


@pytest.mark.parametrize("bits", [2, 4, 6])
def test_real_runs_follow_the_rates_of_both_examples(bits):
    def queries(f):
        search = Doo(DyadicPartition(f.domain), 1)
        return len(play(search, noiseless(f), epsilon=F(1, 2**bits), max_queries=1000))

    assert queries(FLAT) == 8 * 2**bits - 1
    assert queries(PEAK) <= 12 * (bits + 2)
