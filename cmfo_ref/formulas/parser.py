"""From text to a tape, by the shunting-yard method. Precedence is Python's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import parse_number
from cmfo_ref.formulas.tape import Recorder, Span, Step, Tape, extract
from cmfo_ref.formulas.tokens import (
    CONSTANTS,
    FUNCTIONS,
    Token,
    check_names,
    fault,
    tokens,
    unknown_name,
)

MAX_STEPS = 50_000

_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "negate": 3, "**": 4}


class _Operand(NamedTuple):
    place: int
    span: Span


@dataclass
class _Pending:
    """An operator that waits for its right side, or an open bracket (`(` or a function)."""

    operation: str
    token: Token
    arguments: int = 1


def parse(text: str, names: Sequence[str]) -> Tape:
    """Read a formula in the named variables, or raise `InputError`."""
    check_names(names)
    if not isinstance(text, str) or not text.strip():
        raise InputError('expression: is empty or not text; give a formula like "1 - abs(x)"')
    return _Parser(text, names).parse()


class _Parser:
    def __init__(self, text: str, names: Sequence[str]) -> None:
        self._text = text
        self._axes = {name: axis for axis, name in enumerate(names)}
        self._tokens = tokens(text)
        self._recorder = Recorder()
        self._operands: list[_Operand] = []
        self._pending: list[_Pending] = []

    def parse(self) -> Tape:
        value_due = True
        for token in self._tokens:
            value_due = self._take_value(token) if value_due else self._take_operator(token)
        return extract(self._recorder.steps, self._operands[0].place)

    def _take_value(self, token: Token) -> bool:
        """Take a token where a value is due, and say whether one is still due."""
        if token.text in FUNCTIONS:
            if next(self._tokens).text != "(":
                raise self._fault(token, f"{token.text} needs brackets, as in {token.text}(...)")
            self._pending.append(_Pending(token.text, token))
        elif token.text in ("(", "-"):
            self._pending.append(_Pending("(" if token.text == "(" else "negate", token))
        elif token.text != "+":
            self._push(self._leaf(token))
            return False
        return True

    def _leaf(self, token: Token) -> Step:
        span = (token.start, token.end)
        if token.kind == "number":
            try:
                return Step("number", span=span, number=parse_number(token.text))
            except InputError as error:
                raise self._fault(token, str(error).removeprefix("number: ")) from None
        if token.text in CONSTANTS:
            return Step(token.text, span=span)
        if token.text in self._axes:
            return Step("variable", span=span, axis=self._axes[token.text])
        if token.kind == "name":
            raise self._fault(token, unknown_name(token.text, list(self._axes)))
        where = f"before {token.text!r}" if token.text else "at the end"
        raise self._fault(token, f"a number, a name or a bracket is missing {where}")

    def _take_operator(self, token: Token) -> bool:
        """Take a token that follows a value, and say whether a value is due next."""
        if token.kind in ("number", "name") or token.text == "(":
            cause = f"an operator is missing before {token.text[:40]!r}; write a product with *"
            raise self._fault(token, cause)
        if token.text in _BINDING:
            # ** groups from the right, so it lets an earlier ** wait.
            self._apply_down_to(_BINDING[token.text] + (token.text == "**"))
            self._pending.append(_Pending(token.text, token))
            return True
        self._apply_down_to(1)
        if token.text == ",":
            if not self._pending or self._pending[-1].operation not in ("min", "max"):
                cause = "only min and max take several arguments; write a decimal with a point"
                raise self._fault(token, cause)
            self._pending[-1].arguments += 1
            return True
        if token.text == ")":
            self._close(token)
        elif self._pending:
            raise self._fault(self._pending[-1].token, "this bracket is never closed; add a )")
        return False

    def _close(self, token: Token) -> None:
        if not self._pending:
            raise self._fault(token, "this ) closes nothing; remove it or add a (")
        bracket = self._pending.pop()
        span = (bracket.token.start, token.end)
        if bracket.operation == "(":
            self._operands[-1] = self._operands[-1]._replace(span=span)
        elif bracket.operation not in ("min", "max"):
            self._apply(bracket.operation, 1, span)
        elif bracket.arguments == 1:
            raise self._fault(bracket.token, f"{bracket.operation} needs two or more arguments")
        for _ in range(bracket.arguments - 1):
            self._apply(bracket.operation, 2, span)

    def _apply_down_to(self, binding: int) -> None:
        while self._pending and _BINDING.get(self._pending[-1].operation, 0) >= binding:
            pending, end = self._pending.pop(), self._operands[-1].span[1]
            if pending.operation == "negate":
                self._apply("negate", 1, (pending.token.start, end))
            else:
                self._apply(pending.operation, 2, (self._operands[-2].span[0], end))

    def _apply(self, operation: str, count: int, span: Span) -> None:
        arguments = tuple(operand.place for operand in self._operands[-count:])
        del self._operands[-count:]
        self._push(Step(operation, arguments, span))

    def _push(self, step: Step) -> None:
        self._operands.append(_Operand(self._recorder.record(step), step.span))
        if len(self._recorder.steps) > MAX_STEPS:
            raise InputError(f"expression: has more than {MAX_STEPS:,} steps, which is the limit")

    def _fault(self, token: Token, cause: str) -> InputError:
        return fault(self._text, token, cause)
