"""Helpers for tests of the parts of sharp."""

from fractions import Fraction

from cmfo_ref.core.domains import Box
from cmfo_ref.core.norms import SUP
from cmfo_ref.search.sharp.grid import Grid
from cmfo_ref.search.units import UNITS_PER_ROOM


def unit_grid(sides, norm=SUP):
    """A grid whose unit and steps are all 1."""
    box = Box((0, side) for side in sides)
    return Grid(box, norm, Fraction(1), Fraction(UNITS_PER_ROOM * len(sides)))


def leaves(cell):
    return [leaf for half in cell.halves for leaf in leaves(half)] or [cell]
