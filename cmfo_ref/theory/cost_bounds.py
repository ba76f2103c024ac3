"""The complexity S, and the bounds that Theorems 2.4 and 3.1 and Proposition 4.1 draw from it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from cmfo_ref.core.costs import Cost
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.irrational import logarithm
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.numbers import Enclosure, Real, non_negative, positive
from cmfo_ref.core.partitions import Partition
from cmfo_ref.theory.layers import PackedLayer
from cmfo_ref.theory.packing import packing_ratio

LOWER_BETA = Fraction(16)
"""The β of Theorem 3.1."""

GUARD_DIGITS = 30


def complexity(packed: Iterable[PackedLayer], beta: Real, cost: Cost) -> Enclosure:
    """S_{β,L}(f, ε): the sum over the layers of N(layer, scale/L)·c(β·scale)."""
    factor = positive(beta, "beta")
    low = high = Fraction(0)
    for layer, packing in packed:
        if packing.high:
            price = non_negative(cost(factor * layer.scale()), "a cost")
            low += packing.low * price
            high += packing.high * price
    return Enclosure(low, high)


def upper_beta(partition: Partition) -> Fraction:
    """δ/3, the β of Theorem 2.4."""
    return partition.shrink / 3


def upper_constant(partition: Partition, dimension: int) -> Fraction:
    """a = K·(1 + 6R/ν)^d. The paper's other case, ν ≥ 3R, cannot arise (spec/errata.md)."""
    if not partition.separation:
        raise InputError("the cost bound needs a partition with a separation ν (Assumption 2.2)")
    return partition.arity * packing_ratio(partition.separation, 3 * partition.diameter, dimension)


def upper_cost_bound(
    packed: Iterable[PackedLayer], partition: Partition, dimension: int, lipschitz: Real, cost: Cost
) -> Enclosure:
    """Enclose a·S_{δ/3,L} + c(LR). c.MF-DOO costs at most the high end in every environment.

    With a `SampleCost` this is the bound of Proposition 4.1.
    """
    constant = upper_constant(partition, dimension)
    first = cost(positive(lipschitz, "lipschitz") * partition.diameter)
    low, high = complexity(packed, upper_beta(partition), cost)
    return Enclosure(constant * low + first, constant * high + first)


def lower_constant(dimension: int, lipschitz: Real, steepness: Real, layers: int) -> Fraction:
    """((1 − Lip(f)/L)/65)^d / (1 + m_ε), where `layers` = 1 + m_ε counts X_ε too.

    `steepness` is Lip(f), or any number above it.
    """
    slack = 1 - non_negative(steepness, "steepness") / positive(lipschitz, "lipschitz")
    return (max(slack, Fraction(0)) / 65) ** dimension / layers


def lower_cost_bound(
    packed: Sequence[PackedLayer], dimension: int, lipschitz: Real, steepness: Real, cost: Cost
) -> Enclosure:
    """Enclose the bound of Theorem 3.1, from all the `dyadic_layers`.

    If X is connected and ε < ε₀/2, every certified algorithm pays at least the low end when it is
    answered exactly.
    """
    constant = lower_constant(dimension, lipschitz, steepness, len(packed))
    low, high = complexity(packed, LOWER_BETA, cost)
    return Enclosure(constant * low, constant * high)


@dataclass(frozen=True)
class SampleCost:
    """c_γ of Section 4, with its depth h(α) held at 0 beyond α = LR (spec/errata.md).

    The value before the ceiling is rounded up, in about the 30th decimal place.
    """

    noise: Noise
    partition: Partition
    lipschitz: Fraction

    def __call__(self, alpha: Fraction) -> Fraction:
        return Fraction(_samples(self.noise, self.partition, self.lipschitz, alpha))


def _samples(noise: Noise, partition: Partition, lipschitz: Fraction, alpha: Fraction) -> int:
    factor = 2 * noise.variance / alpha**2
    digits = GUARD_DIGITS + math.ceil(factor * partition.shrink.denominator).bit_length()
    ratio = max(lipschitz * partition.diameter / alpha, Fraction(1))
    depth = logarithm(ratio, digits).high / logarithm(1 / partition.shrink, digits).low
    weight = logarithm(2 * (depth + 1) * (depth + 2) / noise.gamma, digits).high
    return math.ceil(factor * (weight + depth * logarithm(Fraction(partition.arity), digits).high))
