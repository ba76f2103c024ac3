"""Rational enclosures of the few irrational values that the algorithms need."""

import math
from decimal import Context
from fractions import Fraction

from cmfo_ref.core.numbers import Enclosure


def square_root(number: Fraction, bits: int = 64) -> Enclosure:
    """Enclose √number to a relative 2^-bits. A rational root comes out exactly."""
    # √(n/d) = √(n·d·4^bits) / (d·2^bits), and the radicand is an integer.
    radicand = number.numerator * number.denominator * 4**bits
    scale = number.denominator * 2**bits
    floor = math.isqrt(radicand)
    ceiling = floor if floor * floor == radicand else floor + 1
    return Enclosure(Fraction(floor, scale), Fraction(ceiling, scale))


def root_up(number: Fraction, degree: int) -> Fraction:
    """The least value with 64 significant bits whose `degree`-th power is at least `number` > 0."""
    unit = Fraction(2) ** (floor_log2(number) // degree - 63)
    target = math.ceil(number / unit**degree)
    mantissa = 0  # grows bit by bit into the largest integer whose power is below the target
    for bit in reversed(range(64)):
        if (mantissa + 2**bit) ** degree < target:
            mantissa += 2**bit
    return (mantissa + 1) * unit


def floor_log2(number: Fraction) -> int:
    """The k with 2^k ≤ number < 2^(k+1)."""
    guess = number.numerator.bit_length() - number.denominator.bit_length()
    return guess if Fraction(2) ** guess <= number else guess - 1


def logarithm(number: Fraction, digits: int = 30) -> Enclosure:
    """Enclose ln(number), for number > 0, working with that many significant digits."""
    if number == 1:
        return Enclosure(Fraction(0), Fraction(0))
    top = _integer_logarithm(number.numerator, digits)
    bottom = _integer_logarithm(number.denominator, digits)
    return Enclosure(top.low - bottom.high, top.high - bottom.low)


def _integer_logarithm(number: int, digits: int) -> Enclosure:
    if number == 1:
        return Enclosure(Fraction(0), Fraction(0))
    # Decimal's ln rounds to nearest whatever the rounding mode, so step one unit each way.
    context = Context(prec=digits)
    nearest = context.ln(number)
    return Enclosure(Fraction(context.next_minus(nearest)), Fraction(context.next_plus(nearest)))


def ceil_times_logarithm(factor: Fraction, number: Fraction) -> int:
    """The true ⌈factor · ln(number)⌉, for factor > 0 and number > 0."""
    # The logarithm of a rational other than 1 is irrational. So the product is no integer, and a
    # narrow enough enclosure has the same ceiling at both ends.
    digits = 20
    while True:
        low, high = (math.ceil(factor * end) for end in logarithm(number, digits))
        if low == high:
            return low
        digits *= 2
