"""What the objective is asked for a query, and what that costs."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from cmfo_ref.core.costs import Cost, Levels
from cmfo_ref.core.numbers import approximate, non_negative
from cmfo_ref.search.protocol import Query


class Order(NamedTuple):
    """A query with its price."""

    query: Query
    accuracy: Fraction
    """The query's α or, with levels, that of the cheapest level that serves it."""
    cost: Fraction


class Prices:
    def __init__(self, cost: Cost) -> None:
        self._cost = cost
        self._terms = cache(self._look_up)
        self._last: Order | None = None

    def order(self, query: Query) -> Order:
        """Raises `AccuracyError` if no level serves the query."""
        if query.samples is not None:
            return Order(query, query.alpha, Fraction(query.samples))
        last = self._last
        if last and last.query.alpha is query.alpha:  # spares the slow hash of a Fraction
            return Order(query, last.accuracy, last.cost)
        self._last = Order(query, *self._terms(query.alpha))
        return self._last

    def of(self, alpha: Fraction) -> Fraction:
        """c(α) as an exact number, whatever the user's function returns."""
        return self._terms(alpha)[1]

    def _look_up(self, alpha: Fraction) -> tuple[Fraction, Fraction]:
        if isinstance(self._cost, Levels):
            return self._cost.serving(alpha)
        return alpha, non_negative(self._cost(alpha), f"the cost at alpha = {approximate(alpha)}")
