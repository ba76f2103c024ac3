"""Interval arithmetic with rational ends: exact where it can be, and else rounded outward.

Unlike a ball, an interval can end exactly at 0, so it can show that `sqrt(x - 1/3)` is defined on
[1/3, 1]. An operation that returns is defined on the whole of its arguments.
"""

from collections.abc import Callable

from flint import arb, fmpq

from cmfo_ref.core.numbers import MAX_DIGITS
from cmfo_ref.formulas import balls
from cmfo_ref.formulas.tape import Span

Interval = tuple[fmpq, fmpq]

ZERO, ONE = fmpq(0), fmpq(1)
HUGE = arb(10**MAX_DIGITS)
TOO_LARGE = f"passes 1e{MAX_DIGITS}, which is the limit"
_TINY = arb((1, -16384))


class Trouble(ArithmeticError):
    """A step has no enclosure. If `certain`, it is undefined at every point."""

    def __init__(self, cause: str, certain: bool = False) -> None:
        self.cause = cause
        self.certain = certain
        self.span: Span = (0, 0)


def below(value: balls.Value) -> fmpq:
    """A rational of bounded size that is at most the value."""
    if isinstance(value, fmpq):
        return value
    end = value.lower()
    if not abs(end) <= HUGE:
        raise Trouble(TOO_LARGE)
    if abs(end) < _TINY:
        return ZERO if end >= 0 else -_TINY.fmpq()
    return end.fmpq()


def above(value: balls.Value) -> fmpq:
    return -below(-value)


def around(value: balls.Value) -> Interval:
    return below(value), above(value)


def hull(a: Interval, b: Interval) -> Interval:
    return min(a[0], b[0]), max(a[1], b[1])


def absolute(a: Interval) -> Interval:
    return max(a[0], -a[1], ZERO), max(-a[0], a[1])


def _multiply(a: Interval, b: Interval) -> Interval:
    if a[0] >= ZERO:
        return b[0] * a[b[0] < ZERO], b[1] * a[b[1] > ZERO]
    if b[0] >= ZERO:
        return a[0] * b[1], a[1] * b[a[1] > ZERO]
    products = a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]
    return min(products), max(products)


def square(a: Interval) -> Interval:
    low, high = absolute(a)
    return low * low, high * high


def _reciprocal(a: Interval) -> Interval:
    if a[0] <= ZERO <= a[1]:
        raise Trouble("divides by zero", certain=a[0] == a[1])
    return ONE / a[1], ONE / a[0]


def _power(base: Interval, exponent: Interval) -> Interval:
    least, most = exponent
    if least == most and least.q == 1:
        return _whole_power(base, least)
    if base[0] < ZERO:
        certain = base[1] < ZERO and least.ceil() > most
        raise Trouble("takes a fractional power of a negative number", certain)
    if base[0] == ZERO and least < ZERO:
        raise Trouble("divides by zero", certain=base[1] == ZERO and most < ZERO)
    # The power is monotone in each argument, so its extremes are at corners.
    exponents = [least] if least == most else [least, most]
    corners = [_size_power(b, e) for b in base for e in exponents]
    return min(low for low, _ in corners), max(high for _, high in corners)


def continuous_power(base: Interval, exponent: Interval) -> Interval:
    """A power that also keeps clear of 0**0, where a**b jumps unless b stays 0."""
    result = _power(base, exponent)
    if base[0] == ZERO == exponent[0] < exponent[1]:
        raise Trouble("meets 0^0, where a power jumps,")
    return result


def _whole_power(base: Interval, exponent: fmpq) -> Interval:
    if exponent < ZERO:
        base, exponent = _reciprocal(base), -exponent
    low, high = base if exponent.p % 2 else absolute(base)
    first, last = _size_power(abs(low), exponent), _size_power(abs(high), exponent)
    return first[0] if low >= ZERO else -first[1], last[1] if high >= ZERO else -last[0]


def _size_power(base: fmpq, exponent: fmpq) -> Interval:
    """For base ≥ 0, where the power is defined."""
    try:
        value = balls.power(base, exponent)
    except ArithmeticError:
        raise Trouble(TOO_LARGE) from None
    return max(below(value), ZERO), above(value)


def _square_root(a: Interval) -> Interval:
    if a[0] < ZERO:
        raise Trouble("takes the square root of a negative number", certain=a[1] < ZERO)
    return below(balls.square_root(a[0])), above(balls.square_root(a[1]))


def _logarithm(a: Interval) -> Interval:
    if a[0] <= ZERO:
        raise Trouble("takes the logarithm of 0 or less", certain=a[1] <= ZERO)
    return below(arb(a[0]).log()), above(arb(a[1]).log())


def _exponential(a: Interval) -> Interval:
    return max(below(arb(a[0]).exp()), ZERO), above(arb(a[1]).exp())


def _half_turns(a: Interval, offset: float) -> tuple[int, int]:
    """The first and last k for which (k + offset)·π may lie in the interval."""
    low, high = (arb(end) / arb.pi() - offset for end in a)
    return int(below(low).ceil()), int(above(high).floor())


def _wave(a: Interval, function: Callable[[arb], arb], offset: float) -> Interval:
    """For a function that is (−1)^k at (k + offset)·π, and monotone in between."""
    first, last = _half_turns(a, offset)
    if first < last:
        return -ONE, ONE
    low, high = hull(around(function(arb(a[0]))), around(function(arb(a[1]))))
    if first == last:
        low, high = (-ONE, high) if first % 2 else (low, ONE)
    return max(low, -ONE), min(high, ONE)


def _tangent(a: Interval) -> Interval:
    first, last = _half_turns(a, 0.5)
    low, high = arb(a[0]).tan(), arb(a[1]).tan()
    if first <= last or not (low.is_finite() and high.is_finite()):
        raise Trouble("meets a pole of tan")
    return below(low), above(high)


def _at_ends(
    function: Callable[[arb], arb], a: Interval, within: Interval | None = None
) -> Interval:
    """For a monotone function. The ends are rounded outward, but not beyond `within`."""
    low, high = arb(a[0]).lower(), arb(a[1]).upper()
    if within is not None:
        low, high = max(low, arb(within[0])), min(high, arb(within[1]))
    return hull(around(function(low)), around(function(high)))


def _arc(a: Interval, function: Callable[[arb], arb]) -> Interval:
    if a[0] < -ONE or a[1] > ONE:
        raise Trouble("gets a number outside [-1, 1]", certain=a[0] > ONE or a[1] < -ONE)
    return _at_ends(function, a, (-ONE, ONE))


def _hyperbolic_cosine(a: Interval) -> Interval:
    low, high = _at_ends(arb.cosh, absolute(a))
    return max(low, ONE), high


def _hyperbolic_tangent(a: Interval) -> Interval:
    low, high = _at_ends(arb.tanh, a)
    return max(low, -ONE), min(high, ONE)


def _inverse_hyperbolic_cosine(a: Interval) -> Interval:
    if a[0] < ONE:
        raise Trouble("gets a number below 1", certain=a[1] < ONE)
    low = max(arb(a[0]).lower(), arb(1))
    return max(below(low.acosh()), ZERO), above(arb(a[1]).upper().acosh())


def _inverse_hyperbolic_tangent(a: Interval) -> Interval:
    if not (arb(a[0]) > -1 and arb(a[1]) < 1):
        raise Trouble("gets a number of size 1 or more", certain=a[0] >= ONE or a[1] <= -ONE)
    return _at_ends(arb.atanh, a)


OPERATIONS: dict[str, Callable[..., Interval]] = {
    "pi": lambda: around(arb.pi()),
    "e": lambda: around(arb.const_e()),
    "+": lambda a, b: (a[0] + b[0], a[1] + b[1]),
    "-": lambda a, b: (a[0] - b[1], a[1] - b[0]),
    "*": _multiply,
    "/": lambda a, b: _multiply(a, _reciprocal(b)),
    "**": _power,
    "min": lambda a, b: (min(a[0], b[0]), min(a[1], b[1])),
    "max": lambda a, b: (max(a[0], b[0]), max(a[1], b[1])),
    "negate": lambda a: (-a[1], -a[0]),
    "abs": absolute,
    "sqrt": _square_root,
    "sin": lambda a: _wave(a, arb.sin, 0.5),
    "cos": lambda a: _wave(a, arb.cos, 0),
    "tan": _tangent,
    "exp": _exponential,
    "log": _logarithm,
    "asin": lambda a: _arc(a, arb.asin),
    "acos": lambda a: _arc(a, arb.acos),
    "atan": lambda a: _at_ends(arb.atan, a),
    "sinh": lambda a: _at_ends(arb.sinh, a),
    "cosh": _hyperbolic_cosine,
    "tanh": _hyperbolic_tangent,
    "asinh": lambda a: _at_ends(arb.asinh, a),
    "acosh": _inverse_hyperbolic_cosine,
    "atanh": _inverse_hyperbolic_tangent,
}
