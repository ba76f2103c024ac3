"""A lower bound on the queries that c.MF-DOO needs for a formula, found without running it.

Let v = L·R/2^h for a cell at depth h. The search asks for its centre c to within v, and gives it
the upper bound y + 2v. It stops only when no leaf's bound is more than ε above its best y − v. No
cell is expanded unless 3v > ε, so every v is above ε/6, and that best is below max f − ε/6.
So the search expands every cell that it makes with

    f(c) + 2v > max f + 5ε/6,

at K queries each. Where f ≥ m on a whole cell, this counts all its descendants down to some depth
at once. The argument does not need L to be right.

It takes y for f(c). A formula's answers are computed with 128 bits or more and rounded to 2⁻⁶⁴·v,
so they lie in the enclosures used here, which have 53 bits, up to the margin that `_SPREAD` leaves.
"""

import heapq
from collections.abc import Iterator
from fractions import Fraction
from itertools import count, product
from math import inf

from flint import fmpq

from cmfo_ref.formulas.branching.arithmetics import BITS, FastArithmetic
from cmfo_ref.formulas.branching.bounding import Bounder
from cmfo_ref.formulas.float_intervals import Floats, add, around, multiply, outside, subtract
from cmfo_ref.formulas.precision import at_precision
from cmfo_ref.formulas.ranges import Sides

_SPREAD = 2 - Fraction(1, 1024)


class DooFloor:
    """For the function that `bounder` maximises, whose maximum is at most `top`.

    `variation` is L·R, and `axes` are those that c.MF-DOO halves.
    """

    def __init__(
        self,
        bounder: Bounder,
        top: Fraction,
        variation: Fraction,
        axes: tuple[int, ...],
        epsilon: Fraction,
    ) -> None:
        self._fast: FastArithmetic = bounder.fast
        self._root, self._wide = bounder.root.sides, bounder.root.wide
        self._variation, self._axes, self._epsilon = variation, axes, epsilon
        self._arity: int = 2 ** len(axes)
        self._level = top + 5 * epsilon / 6

    def queries(self, enough: int, max_cells: int) -> int:
        """The bound. The work ends once it passes `enough`, cannot, or took `max_cells` cells."""
        if self._variation <= self._epsilon:
            return 1
        return at_precision(BITS, lambda _: self._refine(enough, max_cells), None)

    def _refine(self, enough: int, cells_left: int) -> int:
        """Always look closer at the cell whose count is least certain."""
        order = count()
        least, most = self._expansions(self._root, 0)
        heap = [(least - most, next(order), least, most, 0, self._root)]
        while heap and self._arity * least < enough <= self._arity * most:
            if (cells_left := cells_left - self._arity) < 0:
                break
            _, _, fewest, at_most, depth, sides = heapq.heappop(heap)
            least, most = least - fewest, most - at_most
            centre = self._fast.range_on([around((low + high) / 2) for low, high in sides])
            if centre is None or not self._descendants(centre[0], depth):
                continue
            least, most = least + 1, most + 1
            for child in self._children(sides):
                fewest, at_most = self._expansions(child, depth + 1)
                least, most = least + fewest, most + at_most
                if fewest < at_most:
                    entry = fewest - at_most, next(order), fewest, at_most, depth + 1, child
                    heapq.heappush(heap, entry)
        return 1 + self._arity * least

    def _children(self, sides: Sides) -> Iterator[Sides]:
        choices: list[tuple[tuple[fmpq, fmpq], ...]] = [(side,) for side in sides]
        for axis in self._axes:
            low, high = sides[axis]
            choices[axis] = (low, (low + high) / 2), ((low + high) / 2, high)
        return product(*choices)

    def _expansions(self, sides: Sides, depth: int) -> tuple[int, int]:
        """How many cells the rule counts in this one, itself included: at least, and at most."""
        low, high = self._enclose(sides)
        return self._descendants(low, depth), self._descendants(high, depth)

    def _descendants(self, value: float, depth: int) -> int:
        """That count, if f had this value all over the cell."""
        if value == -inf:
            return 0
        # Beyond the maximum, a value is only the slack of an enclosure.
        gap = max(self._level - Fraction(min(value, 1e308)), 5 * self._epsilon / 6)
        ratio = _SPREAD * self._variation / (gap * 2**depth)
        levels = (-(-ratio.numerator // ratio.denominator) - 1).bit_length()  # j with 2^j < ratio
        return int((self._arity**levels - 1) // (self._arity - 1))

    def _enclose(self, sides: Sides) -> Floats:
        """The plain range, cut down by the mean-value form."""
        floats = list(map(outside, sides))
        if (plain := self._fast.range_on(floats)) is None:
            return -inf, inf
        slopes = self._fast.slopes()
        centre = [around((low + high) / 2) for low, high in sides]
        if len(slopes) < len(self._wide) or (total := self._fast.range_on(centre)) is None:
            return plain
        for axis, slope in slopes.items():
            total = add(total, multiply(slope, subtract(floats[axis], centre[axis])))
        return max(plain[0], total[0]), min(plain[1], total[1])
