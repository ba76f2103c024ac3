"""What a certified search asks, and what it says after each answer."""

from fractions import Fraction
from typing import NamedTuple, Protocol

from cmfo_ref.core.numbers import Point, Real


class Query(NamedTuple):
    """A request for f(x) to within α."""

    x: Point
    alpha: Fraction
    samples: int | None = None
    """Under noise, m_t: the answer is the mean of this many fresh samples."""
    risk: Fraction | None = None
    """Under noise, the share of γ spent on the chance that this mean misses by more than α."""
    parent: int | None = None
    """The number t of an earlier round close by, to compare the answer with."""


class Round(NamedTuple):
    """One query, its answer and the search's final outputs for that round."""

    t: int
    x: Point
    y: Fraction
    alpha: Fraction
    recommendation: Point
    certificate: Fraction
    """ξ_t ≥ max f − f(recommendation). A negative one proves that an assumption is broken."""
    lower: Fraction
    """At most f(recommendation), and so at most max f."""
    upper: Fraction
    """At least max f."""
    samples: int | None = None
    risk: Fraction | None = None


class SearchFinished(Exception):
    """Raised by `ask` and `tell` when no further evaluation could improve the certificate."""


class Search(Protocol):
    """A certified algorithm in the sense of Section 1.1."""

    def ask(self) -> Query:
        """The next query. It stays the same until `tell` answers it."""

    def tell(self, y: Real) -> Round:
        """Answer the query. A value that is refused leaves the search as it was."""
