"""Sub-Gaussian noise (Section 4): how the risk γ is shared out, and the samples that it takes."""

from dataclasses import dataclass
from fractions import Fraction

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.irrational import ceil_times_logarithm
from cmfo_ref.core.numbers import Real, approximate, exact, positive


@dataclass(frozen=True)
class Noise:
    """Independent `variance`-sub-Gaussian errors (v), and the risk of a wrong certificate (γ)."""

    variance: Fraction
    gamma: Fraction

    def __init__(self, variance: Real, gamma: Real) -> None:
        object.__setattr__(self, "variance", positive(variance, "variance"))
        object.__setattr__(self, "gamma", exact(gamma, "gamma"))
        if not 0 < self.gamma < 1:
            raise InputError(
                f"gamma must lie strictly between 0 and 1, not {approximate(self.gamma)}"
            )


def node_risk(gamma: Fraction, arity: int, depth: int) -> Fraction:
    """γ_{h,i}: one node's share of γ. The shares of the whole tree sum to γ."""
    nodes: int = arity**depth
    return gamma / ((depth + 1) * (depth + 2) * nodes)


def batch_size(variance: Fraction, alpha: Fraction, risk: Fraction) -> int:
    """m_t = ⌈2v/α² · ln(2/risk)⌉: so many samples miss by α with probability at most `risk`."""
    return ceil_times_logarithm(2 * variance / alpha**2, 2 / risk)
