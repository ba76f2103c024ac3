"""The entries of a formula proof's tree (spec/formula-proof.md)."""

from dataclasses import dataclass
from fractions import Fraction

CENTRE_STEPS = 16


@dataclass(frozen=True, slots=True)
class Range:
    """A leaf where the formula's plain range stays within the level."""


@dataclass(frozen=True, slots=True)
class Centre:
    """A leaf where the mean-value form does."""

    steps: tuple[int, ...]
    """How many sixteenths of each side lie below the centre."""


@dataclass(frozen=True, slots=True)
class Uphill:
    """A leaf that holds no maximum, since f rises through it towards another box."""

    axis: int
    sign: int
    """1 if the way up is towards the high end, and −1 if towards the low end."""


@dataclass(frozen=True, slots=True)
class Face:
    """Shrinks a box to a face towards which f never falls. One subtree follows."""

    signs: tuple[int, ...]
    """For each axis: 1 for the high end, −1 for the low end, and 0 to keep the side."""


FormulaEntry = tuple[int, Fraction] | Range | Centre | Uphill | Face
"""The pair is a cut, (axis, at)."""
