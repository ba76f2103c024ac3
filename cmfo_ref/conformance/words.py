"""Numbers and points in a sentence."""

from fractions import Fraction

from cmfo_ref.core.numbers import Point, approximate, to_text


def number(value: Fraction) -> str:
    """Exactly, since two numbers in a report may differ in their last digit only."""
    fraction = to_text(value)
    if len(fraction) <= 12:
        return fraction
    decimal = approximate(value, 20)
    if Fraction(decimal) == value:
        return decimal
    return fraction if len(fraction) <= 100 else f"about {decimal}"


def point(x: Point) -> str:
    return number(x[0]) if len(x) == 1 else f"({', '.join(map(number, x))})"
