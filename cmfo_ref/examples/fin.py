"""A straight cooling fin of fixed cross-section: how long and thin should it be?

A fin of length ℓ and thickness A/ℓ stands on a wall that is θ warmer than the air. With s the
distance from the wall over ℓ, its excess temperature is θ·u(s), where

    u″ = μ²u,   u(0) = 1,   u′(1) = 0,   μ² = 2hℓ³/(kA).

docs/reference/examples.md proves three facts about the heat q that it sheds, with q₁ = 2hθℓ:

- n ≥ μ linear elements overestimate q, by at most μ²q₁/(8n²);
- rounding down to a grid at each of the n nodes lowers the result by at most n grid steps;
- |dq/dℓ| ≤ 2hθ, which is 5 W/m for each millimetre.

The mesh errs upward and the rounding downward, so each may use the whole of α.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

CONDUCTIVITY = 200  # k, in W/(m·K): aluminium
TRANSFER = 50  # h, in W/(m²·K): forced air
EXCESS = 50  # θ, in K
SECTION = Fraction(1, 10_000)  # A, in m²


def heat(x: Sequence[Fraction], alpha: Fraction) -> Fraction:
    """The heat shed by a fin x[0] millimetres long, in W per metre of width, to within α."""
    length = Fraction(x[0], 1000)
    n = elements(length, alpha)
    conduction = n * CONDUCTIVITY * SECTION * EXCESS / length**2
    loss = _ideal_heat(length) / n
    diagonal, coupling_squared = conduction + loss / 3, (conduction - loss / 6) ** 2
    grid = Fraction(1, 2 ** math.ceil(n / alpha).bit_length())  # n·grid ≤ α
    shed = Fraction(0)
    for _ in range(n):  # from the tip to the wall
        shed = (diagonal - coupling_squared / (diagonal + shed)) // grid * grid
    return shed


def elements(length: Fraction, alpha: Fraction) -> int:
    """The least n with n ≥ μ and μ²q₁/(8n²) ≤ α, for a length in metres."""
    mu_squared = 2 * TRANSFER * length**3 / (CONDUCTIVITY * SECTION)
    least_square = max(mu_squared, mu_squared * _ideal_heat(length) / (8 * alpha))
    return math.isqrt(math.ceil(least_square) - 1) + 1


def _ideal_heat(length: Fraction) -> Fraction:
    """q₁: what the fin would shed if all of it were as warm as the wall."""
    return 2 * TRANSFER * EXCESS * length
