"""A tree of axis-parallel cuts whose leaves name the observation that bounds f on them."""

from fractions import Fraction
from typing import NamedTuple


class Cut(NamedTuple):
    """Splits a closed box at `x[axis] = at` into two closed boxes."""

    axis: int
    at: Fraction
    below: "Cover"
    above: "Cover"


Cover = Cut | int | None
"""A cut, or a leaf: an observation's index from 0, or None for the recommended point's ball."""
