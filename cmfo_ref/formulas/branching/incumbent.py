"""The best point that a search has met, and the level that it sets for the boxes."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import inf

from flint import fmpq

from cmfo_ref.formulas.balls import rational
from cmfo_ref.formulas.branching.arithmetics import FineArithmetic, Number
from cmfo_ref.formulas.branching.decimals import down_to, ten_below
from cmfo_ref.formulas.float_intervals import around
from cmfo_ref.formulas.ranges import Sides

_MOST_DIGITS = 40


class Incumbent:
    """The level is the limit, if there is one, and else the best value plus ε."""

    def __init__(
        self, fine: FineArithmetic, inside: Sides, epsilon: Fraction, limit: Fraction | None
    ) -> None:
        self._fine, self._inside = fine, inside
        self._epsilon, self._limit = epsilon, limit
        self.found: tuple[Sequence[fmpq], Number] | None = None
        """A point, and a number that f is at least there. One pair, so Ctrl-C cannot part them."""
        self.value: Number = -inf
        self._plus_epsilon: Number = -inf
        self._level: Number = -inf
        self._level_in_floats = -inf
        if limit is not None:
            self._set_level(limit)

    def settles(self, upper: Number) -> bool:
        """Whether a piece with that bound needs no more work."""
        return upper <= (self._level_in_floats if type(upper) is float else self._level)

    def is_within_epsilon(self, upper: Number) -> bool:
        return upper <= self._plus_epsilon

    def offer(self, point: Sequence[fmpq], at_least: Number) -> None:
        if at_least <= self.value:
            return
        moved = self._within(point)
        if moved != point and (at_least := self._value_at(moved)) <= self.value:
            return
        self.found, self.value = (moved, at_least), at_least
        self._plus_epsilon = Fraction(at_least) + self._epsilon
        if self._limit is None:
            self._set_level(self._plus_epsilon)

    def roundings(self) -> Iterator[tuple[Sequence[fmpq], Number]]:
        """The best point to ever more digits, and last as it is. Each comes with its value."""
        assert self.found is not None
        point, value = self.found
        units = [
            100 * ten_below(high - low) if low < high else fmpq(1) for low, high in self._inside
        ]
        for _ in range(_MOST_DIGITS):
            units = [unit / 10 for unit in units]
            near = [down_to(x + unit / 2, unit) for x, unit in zip(point, units, strict=True)]
            if (rounded := self._within(near)) == point:
                break
            yield rounded, self._value_at(rounded)
        yield point, max(value, self._value_at(point))

    def _within(self, point: Sequence[fmpq]) -> list[fmpq]:
        return [min(max(x, low), high) for x, (low, high) in zip(point, self._inside, strict=True)]

    def _value_at(self, point: Sequence[fmpq]) -> Number:
        value = self._fine.range_on([(x, x) for x in point])
        return -inf if value is None else self._fine.number(value[0])

    def _set_level(self, level: Fraction) -> None:
        self._level, self._level_in_floats = level, around(rational(level))[0]
