"""Writing a query as decimal text for a program, without losing track of what is rounded."""

from decimal import Decimal
from fractions import Fraction

from cmfo_ref.core.domains import Box
from cmfo_ref.core.norms import Norm
from cmfo_ref.core.numbers import Point

_SHIFT_SHARE = Fraction(1, 2**20)
"""The part of α that rounding x may use up."""


def is_decimal(number: Fraction) -> bool:
    """Whether its decimal expansion ends."""
    return pow(10, number.denominator.bit_length(), number.denominator) == 0


def decimal_text(number: Fraction) -> str:
    """The exact expansion, without an exponent, of a number for which it ends."""
    places = number.denominator.bit_length()
    sign, digits, _ = Decimal(number.numerator * 10**places // number.denominator).as_tuple()
    return format(Decimal((sign, digits, -places)), "f").rstrip("0").rstrip(".")


def nearby_decimals(
    x: Point, alpha: Fraction, box: Box, norm: Norm, lipschitz: Fraction
) -> tuple[Point, Fraction]:
    """A decimal point x′ of the box, and an accuracy α′ with α′ + L‖x − x′‖ ≤ α.

    A value within α′ of f(x′) is then within α of f(x). Fixed variables must be decimals.
    """
    if all(map(is_decimal, x)):
        return x, alpha
    step = Fraction(1, 10**17)
    while True:
        moved = tuple(_inside(x[axis], step, *side) for axis, side in enumerate(box.bounds()))
        shift = lipschitz * norm.distance(x, moved).high
        if box.contains(moved) and shift <= alpha * _SHIFT_SHARE:
            return moved, alpha - shift
        step *= step


def _inside(value: Fraction, step: Fraction, low: Fraction, high: Fraction) -> Fraction:
    """Round towards the middle of the side."""
    if is_decimal(value):
        return value
    return (value // step + (2 * value < low + high)) * step
