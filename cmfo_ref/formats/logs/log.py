"""The rows that an audit rests on, where each came from, and what was left out."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from cmfo_ref.core.domains import Box
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import Point, exact, non_negative
from cmfo_ref.core.observations import Observation
from cmfo_ref.files.inputs import Input

FAILED = "failed"
PRUNED = "pruned"
UNFINISHED = "unfinished"
EMPTY = "empty"
NOT_FINITE = "not finite"
OUTSIDE = "outside the box"
CUT_SHORT = "cut short"
COMMENTED = "commented out"


@dataclass
class Log:
    """Evaluations in the user's sense."""

    rows: list[Observation] = field(default_factory=list, repr=False)
    places: list[str] = field(default_factory=list, repr=False)
    """Where each row stands in its source, such as "line 7"."""
    skipped: dict[str, int] = field(default_factory=dict)
    """How many rows were left out, by reason."""
    mapping: Mapping[str, str] = field(default_factory=dict)
    """Where each variable, the value, the accuracy and the status were read from."""
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    """Signs that the rows may not be what they are taken for. Each says how to settle it."""
    assumptions: list[str] = field(default_factory=list)
    """What the rows rest on, by their source's own account."""
    inputs: list[Input] = field(default_factory=list, repr=False)
    """The files that the rows were read from."""

    def place(self, index: int) -> str:
        return self.places[index]

    def add(self, row: Observation, place: str, inside: Callable[[Point], bool]) -> None:
        """Keep the row if it is in the box."""
        if inside(row.x):
            self.rows.append(row)
            self.places.append(place)
        else:
            self.skip(OUTSIDE)

    def skip(self, reason: str) -> None:
        self.skipped[reason] = self.skipped.get(reason, 0) + 1

    def left_out(self) -> str:
        return ", ".join(f"{count:,} {reason}" for reason, count in self.skipped.items())

    def require_rows(self) -> None:
        if not self.rows:
            why = f"; left out: {self.left_out()}" if self.skipped else ""
            raise InputError(f"there is no usable row{why}")


def admitted(rows: Log | Iterable[Any], box: Box) -> Log:
    """The rows as exact numbers, without those that are not finite or not in the box."""
    if isinstance(rows, Log):
        log = Log(skipped=dict(rows.skipped), mapping=rows.mapping, notes=rows.notes)
        log.doubts, log.inputs, log.assumptions = rows.doubts, rows.inputs, rows.assumptions
        placed: Iterable[tuple[Any, str]] = zip(rows.rows, rows.places, strict=True)
    else:
        log, placed = Log(), ((row, f"row {number}") for number, row in enumerate(rows, 1))
    inside, dimension = membership(box), box.dimension()
    for row, place in placed:
        try:
            found = _observation(row, dimension)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        if isinstance(found, str):
            log.skip(found)
        else:
            log.add(found, place, inside)
    log.require_rows()
    return log


def membership(box: Box) -> Callable[[Point], bool]:
    """`box.contains` for many points: comparing whole numbers is much quicker."""
    bounds = [(*low.as_integer_ratio(), *high.as_integer_ratio()) for low, high in box.bounds()]

    def inside(point: Point) -> bool:
        for value, (low, low_bottom, high, high_bottom) in zip(point, bounds, strict=True):
            top, bottom = value.as_integer_ratio()
            if top * low_bottom < low * bottom or top * high_bottom > high * bottom:
                return False
        return True

    return inside


def is_array(value: object) -> bool:
    many = hasattr(value, "__iter__") and getattr(value, "ndim", 1) > 0
    return many and not isinstance(value, str | bytes)


def coordinates(point: Any, dimension: int, what: str) -> list[Any]:
    """A point's entries. In one dimension a bare number will do."""
    entries = list(point) if is_array(point) else [point]
    if len(entries) != dimension:
        raise InputError(f"{what} needs {dimension} numbers, one per variable, not {len(entries)}")
    return entries


def _observation(row: Any, dimension: int) -> Observation | str:
    """The row, or the reason to leave it out."""
    try:
        x, y, alpha = (row.x, row.y, row.alpha) if hasattr(row, "alpha") else row
    except (TypeError, ValueError):
        raise InputError("expected (x, y, alpha); for an exact value give alpha = 0") from None
    x = coordinates(x, dimension, "x")
    try:
        point = tuple([exact(value, "x") for value in x])
        return Observation(point, exact(y, "y"), non_negative(alpha, "alpha"))
    except InputError:
        if y is None or any(value is None for value in x):
            return EMPTY
        if any(map(_not_finite, [*x, y, alpha])):
            return NOT_FINITE
        raise


def _not_finite(value: Any) -> bool:
    if isinstance(value, Decimal):
        return not value.is_finite()
    floating = isinstance(value, float) or getattr(getattr(value, "dtype", 0), "kind", "") == "f"
    return floating and not math.isfinite(value)
