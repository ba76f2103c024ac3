"""The union bound of sharp and smooth: each query takes a small part of what is left of γ."""

from fractions import Fraction
from functools import cache, partial

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.irrational import floor_log2
from cmfo_ref.core.noise import Noise, batch_size
from cmfo_ref.core.numbers import Real, approximate, non_negative

FIRST_SHARE = Fraction(1, 256)
TYPICAL_SHARE = Fraction(1, 4096)


def share(left: Fraction) -> Fraction:
    """The part of γ for the next query, when the part `left` ≤ 1 remains. It is below `left`.

    The k-th share is about k^(-4/3), and a power of two keeps the exact sum short.
    """
    return Fraction(2) ** floor_log2(left**4 * FIRST_SHARE)


class RiskBudget:
    """Hands out risks whose sum, with `risk_spent`, stays below γ for ever."""

    def __init__(self, noise: Noise, risk_spent: Real, known_rows: int) -> None:
        spent = non_negative(risk_spent, "risk_spent")
        if known_rows and not spent:
            raise InputError(
                "risk_spent: under noise, known rows need the shares of gamma that they used"
            )
        if spent >= noise.gamma:
            raise InputError(
                f"risk_spent: the known rows used {approximate(spent)}, which leaves nothing "
                f"of gamma = {approximate(noise.gamma)}; start a new run"
            )
        self._gamma = noise.gamma
        self._left = 1 - spent / noise.gamma
        self._batch_size = cache(partial(batch_size, noise.variance))

    def draw(self, alpha: Fraction) -> tuple[int, Fraction]:
        """The samples and the risk for one more query."""
        part = share(self._left)
        self._left -= part
        risk = part * self._gamma
        return self._batch_size(alpha, risk), risk

    def typical_cost(self, alpha: Fraction) -> Fraction:
        """The samples that α takes in mid-run."""
        return Fraction(self._batch_size(alpha, self._gamma * TYPICAL_SHARE))
