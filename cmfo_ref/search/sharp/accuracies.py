"""Which accuracy to buy. Nothing here bears on the validity of a certificate."""

from bisect import bisect_right
from fractions import Fraction
from functools import cache

from cmfo_ref.core.costs import Cost, Levels
from cmfo_ref.search.sharp.grid import Grid

RUNGS = (100, 125, 160, 200, 250, 320, 400, 500, 640, 800)
"""A decade of accuracies. Their inverses are finite decimals too, so costs add up to short sums."""
NEGLIGIBLE = 256
"""No accuracy finer than about this part of ε is worth having."""


def reachable_epsilon(levels: Levels) -> Fraction:
    """Sharp can certify any ε above this with those levels: twice the finest accuracy."""
    return 2 * levels.finest()


class Accuracies:
    """The accuracies on offer. They are `Fraction`s, while heights count in the grid's units."""

    def __init__(self, cost: Cost, grid: Grid) -> None:
        self._grid = grid
        self._levels = cost if isinstance(cost, Levels) else None
        self._negligible = grid.room // NEGLIGIBLE
        self.price = cache(cost)
        self._best_value = cache(self._compare)
        self.finest = self.within(0)

    def within(self, height: int) -> Fraction:
        """The cheapest accuracy of at most `height`, or the finest if there is none."""
        if self._levels is None:
            return _rung(max(height, self._negligible)) * self._grid.unit
        return self._levels.serving(max(height * self._grid.unit, self._levels.finest())).accuracy

    def best_value(self, gap: int, wanted: int) -> Fraction:
        """The accuracy that rules out the most volume for its price, at a point `gap` below the
        target, when a radius beyond `wanted` is of no use."""
        gap = _rung(max(gap, self._negligible))
        return self._best_value(gap, _rung(min(max(wanted, self._negligible), gap)))

    def _compare(self, gap: int, wanted: int) -> Fraction:
        def price_per_volume(alpha: Fraction) -> tuple[Fraction, Fraction]:
            radius = min(gap - self._grid.down(alpha), wanted)
            return self.price(alpha) / radius ** len(self._grid.axes), alpha

        offers = {self.within(gap * part // 20) for part in range(CAP)}
        useful = [alpha for alpha in offers if self._grid.down(alpha) < gap]
        return min(useful, key=price_per_volume, default=self.finest)


CAP = 17


def _rung(height: int) -> int:
    """The highest rung of the ladder that is at most `height` ≥ 100."""
    scale = 1
    while height >= 1000 * scale:
        scale *= 10
    return RUNGS[bisect_right(RUNGS, height // scale) - 1] * scale
