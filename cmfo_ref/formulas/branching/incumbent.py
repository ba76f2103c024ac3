"""The best point that a search has met, and the level that it sets for the boxes."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf

from flint import fmpq

from cmfo_ref.core.numbers import Enclosure
from cmfo_ref.formulas.balls import fraction, rational
from cmfo_ref.formulas.branching.arithmetics import FineArithmetic, Number
from cmfo_ref.formulas.float_intervals import around
from cmfo_ref.formulas.ranges import Sides


class Incumbent:
    """The level is the limit, if there is one, and else the best value plus ε."""

    def __init__(
        self, fine: FineArithmetic, inside: Sides, epsilon: Fraction, limit: Fraction | None
    ) -> None:
        self._fine, self.inside = fine, inside
        self.epsilon, self.limit = epsilon, limit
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
        moved = self.within(point)
        if moved != point:
            if (there := self.value_at(moved)) is None or there.low <= self.value:
                return
            at_least = there.low
        self.found, self.value = (moved, at_least), at_least
        self._plus_epsilon = Fraction(at_least) + self.epsilon
        if self.limit is None:
            self._set_level(self._plus_epsilon)

    def within(self, point: Sequence[fmpq]) -> list[fmpq]:
        """The nearest point that is known to lie in the true box."""
        return [min(max(x, low), high) for x, (low, high) in zip(point, self.inside, strict=True)]

    def value_at(self, point: Sequence[fmpq]) -> Enclosure | None:
        value = self._fine.range_on([(x, x) for x in point])
        return None if value is None else Enclosure(*map(fraction, value))

    def _set_level(self, level: Fraction) -> None:
        self._level, self._level_in_floats = level, around(rational(level))[0]
