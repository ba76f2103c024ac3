"""The quick way to a formula's value at a point: exact rationals where possible, else balls.

This gives up whenever a step might be undefined. Interval arithmetic then finds out why.
"""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from flint import arb, ctx, fmpq

from cmfo_ref.formulas.names import OF_ONE
from cmfo_ref.formulas.tape import Step, Tape

Value = fmpq | arb


def rational(number: Fraction) -> fmpq:
    return fmpq(number.numerator, number.denominator)


def fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def exact_bits() -> int:
    """The size past which a rational gives way to a ball, at the current precision."""
    return int(2048 + 2 * ctx.prec)


def power(base: Any, exponent: Any) -> Value:
    """base**exponent. Raises `ArithmeticError` unless that is certainly defined."""
    whole = type(exponent) is fmpq and exponent.q == 1
    if type(base) is type(exponent) is fmpq:
        root = base if whole else _rational_root(base, exponent.q)
        if root is not None and root.height_bits() * abs(exponent.p) <= exact_bits():
            result: fmpq = root ** int(exponent.p)
            return result
    if whole or base > 0:
        return _finite(arb(base) ** arb(exponent.p if whole else exponent))
    if base == 0 and exponent > 0:
        return fmpq(0)
    raise ArithmeticError


def square_root(value: Value) -> Value:
    root = _rational_root(value, 2) if isinstance(value, fmpq) else None
    return _finite(arb(value).sqrt()) if root is None else root


def _rational_root(number: Any, degree: Any) -> fmpq | None:
    if number < 0 or degree > number.height_bits() + 1:
        return None
    root = fmpq(number.p.root(int(degree)), number.q.root(int(degree)))
    return root if root ** int(degree) == number else None


def _finite(value: arb) -> arb:
    # Checked at every step that can fail, since a later one (0·x, x**0) could hide it.
    if not value.is_finite():
        raise ArithmeticError
    return value


def _divide(top: Any, bottom: Any) -> Value:
    result = top / bottom
    return result if type(result) is fmpq else _finite(result)


def _minimum(a: Any, b: Any) -> Any:
    # A comparison of balls is true only if it holds for all their points.
    return a if a <= b else b if b <= a else arb(a).min(arb(b))


def _maximum(a: Any, b: Any) -> Any:
    return a if a >= b else b if b >= a else arb(a).max(arb(b))


def _checked(function: str) -> Callable[[Value], arb]:
    method = getattr(arb, function)
    return lambda value: _finite(method(arb(value)))


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "**": power,
    "min": _minimum,
    "max": _maximum,
    "negate": operator.neg,
    "abs": abs,
    "sqrt": square_root,
    "sin": lambda value: arb(value).sin(),
    "cos": lambda value: arb(value).cos(),
    **{name: _checked(name) for name in OF_ONE if name not in ("abs", "sqrt", "sin", "cos")},
}

_Instruction = tuple[int, Callable[..., Any], int, int | None]


class BallProgram:
    """A tape made ready for the current precision, with its constant parts worked out."""

    def __init__(self, tape: Tape) -> None:
        self._exact_bits = exact_bits()
        self._constants: list[Any] = [_constant(step) for step in tape]
        self._inputs = [(n, step.axis) for n, step in enumerate(tape) if step.axis >= 0]
        self._instructions: list[_Instruction] = []
        for place, step in enumerate(tape):
            if step.arguments:
                first, second = step.arguments[0], (*step.arguments, None)[1]
                instruction = (place, _OPERATIONS[step.operation], first, second)
                constant = all(self._constants[a] is not None for a in step.arguments)
                if not (constant and self._run([instruction], self._constants)):
                    self._instructions.append(instruction)

    def __call__(self, x: Sequence[fmpq]) -> Value | None:
        """The value, or None if some step might be undefined."""
        values = self._constants.copy()
        for place, axis in self._inputs:
            values[place] = x[axis]
        return values[-1] if self._run(self._instructions, values) else None

    def _run(self, instructions: list[_Instruction], values: list[Any]) -> bool:
        limit = self._exact_bits
        try:
            for place, operation, a, b in instructions:
                value = operation(values[a]) if b is None else operation(values[a], values[b])
                if type(value) is fmpq and value.height_bits() > limit:
                    value = arb(value)
                values[place] = value
        except ArithmeticError:
            return False
        return True


def _constant(step: Step) -> Value | None:
    if step.operation == "number":
        return rational(step.number)
    if step.operation == "pi":
        return arb.pi()
    return arb.const_e() if step.operation == "e" else None
