"""Numbers and points in a sentence."""

from collections.abc import Callable
from fractions import Fraction

from cmfo_ref.core.numbers import Point, approximate, digits_to_tell_apart, short


def number(
    value: Fraction,
    beside: Fraction | None = None,
    rounded: Callable[[Fraction, int], str] = approximate,
) -> str:
    """Short, but with the digits that tell it from a number that it stands `beside`."""
    digits = digits_to_tell_apart(value, value if beside is None else beside)
    text = short(value, lambda long: rounded(long, digits))
    if Fraction(text) == value:
        return text
    return f"about {rounded(value, digits)}"


def point(x: Point, beside: Point | None = None) -> str:
    parts = list(map(number, x, beside or x))
    return parts[0] if len(x) == 1 else f"({', '.join(parts)})"
