"""S is an integral, up to constants (Sections 2 and 4). The paper leaves the constants out.

With Δ = max f − f(x), V the volume of the unit ball, and ρ as in Section 4's condition on X, let

    I(b) = L^d/V · ∫ c(b·(Δ + ε)) / (Δ + ε)^d dx.        Then  I(β) ≤ S_{β,L} ≤ 5·7^d/ρ · I(β/4).

From below: the balls of radius ε_k/L about a largest packing cover its layer, where Δ + ε ≥ ε_k.
From above: the balls of half that radius are disjoint, and each has a share ρ of its volume in X.
In them Δ + ε ≤ 3.5·ε_k, and no point is in the balls of more than five layers.
"""

import math
from fractions import Fraction as F
from itertools import pairwise

import pytest
import z3
from hypothesis import given, target
from hypothesis import strategies as st

from cmfo_ref.core.costs import PowerCost
from cmfo_ref.core.domains import BoxUnion
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.numbers import Enclosure
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.stoo import Stoo
from cmfo_ref.theory import Layer, complexity, dyadic_layers, gaussian_noise, play
from cmfo_ref.theory.layers import line_layer
from proofs_tests.support.layers import EPSILONS, FLAT, PEAK, dome, exact_layers, unit_lines
from proofs_tests.support.smt import prove, refute
from proofs_tests.support.symbolic import term

BETA = F(1, 6)
POWERS = st.integers(0, 2).map(PowerCost)
STEPS = st.fractions(F(1, 512), F(1, 4), max_denominator=512).map(lambda s: lambda a: F(a <= s))


def near_a_layer(factor):
    """A point's gap is within half a scale of one in the layer. Is Δ + ε ≤ factor·scale?"""
    epsilon, scale, up_to, centre, gap = z3.Reals("epsilon scale up_to centre gap")
    in_layer = term(lambda a, b, x: Layer(a, b).holds(x), scale, up_to, centre)
    in_optimal = z3.And(scale == epsilon, term(lambda b, x: Layer(None, b).holds(x), scale, centre))
    hypotheses = [epsilon > 0, epsilon <= scale, up_to <= 2 * scale, centre >= 0]
    hypotheses += [z3.Or(in_layer, in_optimal), 2 * z3.Abs(gap - centre) <= scale]
    return hypotheses, z3.And(centre + epsilon >= scale, gap + epsilon <= factor * scale)


def test_near_a_layer_the_gap_is_comparable_to_its_scale():
    prove(*near_a_layer(z3.Q(7, 2)))


def test_control_the_factor_cannot_be_smaller():
    refute(*near_a_layer(z3.Q(349, 100)))


def most_layers_near_a_gap(epsilon):
    """The overlap is highest at the upper end of some widened layer."""
    layers = dyadic_layers(1, epsilon)
    return max(
        sum(not other.misses(gap - other.scale() / 2, gap + other.scale() / 2) for other in layers)
        for gap in (layer.up_to + layer.scale() / 2 for layer in layers)
    )


@given(st.fractions(F(1, 10**6), F(1, 2), max_denominator=10**6))
def test_no_point_is_near_more_than_five_layers(epsilon):
    assert 2 <= most_layers_near_a_gap(epsilon) <= 5


def integral(volume, layers, dimension, lipschitz, b, cost):
    """Enclose I(b), given the volume of {Δ ≤ t}. The sup norm's V is 2^d."""
    epsilon = layers[-1].up_to
    # The integrand falls with Δ. Each slice of gaps changes Δ + ε by at most an eighth.
    gaps = {F(0), *(layer.up_to for layer in layers)}
    for layer in layers:
        start = layer.above or F(0)
        gaps |= {start + (layer.up_to - start) * n / 8 for n in range(8)}
    heights = {gap: cost(b * (gap + epsilon)) / (gap + epsilon) ** dimension for gap in gaps}
    volumes = {gap: volume(gap) for gap in gaps}
    low = high = volumes[0] * heights[0]
    for near, far in pairwise(sorted(gaps)):
        low += (volumes[far] - volumes[near]) * heights[far]
        high += (volumes[far] - volumes[near]) * heights[near]
    return Enclosure(*(end * (F(lipschitz) / 2) ** dimension for end in (low, high)))


def lengths(f, domain=None):
    def length(gap):
        pieces = line_layer(f.knots, domain or f.domain, Layer(None, gap))
        return sum(high - low for low, high in pieces)

    return length


def check(packed, volume, dimension, lipschitz, cost, stretch=1):
    """Both inequalities, with ρ = 2^-d as on a cube. Returns I(β)/S."""
    layers, sums = [layer for layer, _ in packed], complexity(packed, BETA, cost)
    below, above = (
        integral(volume, layers, dimension, lipschitz, b, cost) for b in (BETA, BETA / 4)
    )
    assert stretch * below.high <= sums.low, "from below"
    assert sums.high <= 5 * 14**dimension * above.low, "from above"
    return below.high / sums.low if sums.low else 0


@given(unit_lines(), EPSILONS, st.integers(1, 3), POWERS | STEPS)
def test_on_a_line_s_lies_between_the_integrals(f, share, lipschitz, cost):
    packed = exact_layers(f, share * lipschitz / 2, lipschitz)
    target(float(check(packed, lengths(f), 1, lipschitz, cost)))


@pytest.mark.parametrize(("dimension", "bits"), [(2, 1), (2, 8), (3, 2)])
def test_in_more_dimensions_too(dimension, bits):
    packed = dome(dimension, 1).pack(dyadic_layers(2, F(1, 2**bits)), F(0), 4000)
    for power in 0, 2:
        check(packed, lambda gap: (2 * min(gap, 1)) ** dimension, dimension, 1, PowerCost(power))


def test_control_a_constant_meets_the_lower_side_up_to_a_factor_2():
    packed = exact_layers(FLAT, F(1, 64))
    assert check(packed, lengths(FLAT), 1, 1, PowerCost(2)) == F(1, 2)
    with pytest.raises(AssertionError, match="from below"):
        check(packed, lengths(FLAT), 1, 1, PowerCost(2), stretch=F(201, 100))


def test_control_a_domain_with_little_volume_breaks_the_upper_side():
    sliver = BoxUnion([[(0, 0)], [(F(9999, 10_000), 1)]])
    with pytest.raises(AssertionError, match="from above"):
        check(exact_layers(FLAT, F(1, 8), domain=sliver), lengths(FLAT, sliver), 1, 1, PowerCost(0))


def samples_over_integral(f, all_bits, power):
    """How far samples/(ln(1/ε)·∫ (Δ + ε)^-(1 + power)) varies in real runs of c.MF-StoOO."""
    ratios = []
    for bits in all_bits:
        epsilon, search = F(1, 2**bits), Stoo(DyadicPartition(f.domain), 1, Noise(1, F(1, 20)))
        rounds = play(search, gaussian_noise(f, 1, seed=bits), epsilon=epsilon, max_queries=5000)
        assert rounds[-1].certificate <= epsilon
        layers = [layer for layer, _ in exact_layers(f, epsilon)]
        size = integral(lengths(f), layers, 1, 1, 1, PowerCost(power)).high
        ratios.append(sum(round_.samples for round_ in rounds) / (size * math.log(1 / epsilon)))
    return max(ratios) / min(ratios)


@pytest.mark.parametrize(("f", "all_bits"), [(FLAT, [4, 6, 8]), (PEAK, [6, 12, 24])])
def test_the_samples_of_real_runs_follow_the_conjectured_integral(f, all_bits):
    assert samples_over_integral(f, all_bits, power=2) < 3


@pytest.mark.parametrize("power", [1, 3])
def test_control_they_follow_no_other_exponent(power):
    assert samples_over_integral(PEAK, [6, 12, 24], power) > 10_000
