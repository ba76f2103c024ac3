"""Which rows enter a log, and what must be said of those that do not."""

import struct
from collections.abc import Iterator
from fractions import Fraction

from cmfo_ref.core.numbers import Point, approximate, round_up
from cmfo_ref.core.observations import Observation
from cmfo_ref.formats.logs import log as reasons
from cmfo_ref.formats.logs.log import Log
from cmfo_ref.problems.problem import Problem

ROUNDING = Fraction(1, 2**46)
"""How far a number may miss a bound, relative to the variable's larger bound. It covers the 15
digits that a spreadsheet keeps, and the error of a grid that was summed in double precision."""

_FAILURES = (reasons.FAILED, reasons.MARKED, reasons.NOT_FINITE, reasons.EMPTY)
_NO_VALUE_OF_F = (reasons.SUMMARY, reasons.PRUNED, reasons.UNFINISHED)
_NEAR = Fraction(1, 20)
"""A test this close to the box, as a part of each range, may have been meant to lie in it."""


class Admission:
    """Fills a log. Call `close` after the last row."""

    def __init__(self, problem: Problem, log: Log) -> None:
        self._problem, self._log = problem, log
        self._bounds = [
            (*low.as_integer_ratio(), *high.as_integer_ratio())
            for low, high in problem.box().bounds()
        ]
        self._moved: list[tuple[str, Fraction]] = []
        self._failed: list[str] = []
        self._beyond_near_the_box = False
        self._beyond: dict[str, list[tuple[str, Fraction]]] = {}

    def add(self, row: Observation, place: str) -> None:
        """Keep the row if it is in the box, or misses it only by rounding."""
        if not self._inside(row.x):
            if (moved := onto_box(row, self._problem)) is None:
                self.leave_out(reasons.OUTSIDE, place, row.y)
                self._beyond_near_the_box |= self.is_beyond(row.y) and self._is_near(row.x)
                return
            self._moved.append((place, moved.alpha - row.alpha))
            row = moved
        self._log.rows.append(row)
        self._log.places.append(place)

    def leave_out(self, reason: str, place: str | None, y: Fraction | None = None) -> None:
        """Count a row. It has no `place` if it stands for no run, like a plan's unfilled row."""
        self._log.skip(reason)
        if self._problem.limit is None or place is None:
            return
        if reason in _FAILURES:
            self._failed.append(place)
        if y is not None and self.is_beyond(y):
            self._beyond.setdefault(reason, []).append((place, y))

    def is_beyond(self, y: Fraction) -> bool:
        limit = self._problem.limit
        return limit is not None and self._problem.oriented(y - limit) > 0

    def close(self) -> None:
        self._log.notes += self._notes()
        if self._moved:
            self._explain_moves()

    def take_counterevidence(self) -> list[str]:
        """The runs beyond the limit that were left out. `close` then makes no note of them."""
        harmless = [*_NO_VALUE_OF_F, *([] if self._beyond_near_the_box else [reasons.OUTSIDE])]
        runs = [reason for reason in self._beyond if reason not in harmless]
        return [_beyond(reason, self._beyond.pop(reason)) for reason in runs]

    def _notes(self) -> Iterator[str]:
        yield from (_beyond(reason, rows) for reason, rows in self._beyond.items())
        if self._failed:
            yield (
                f"{self._failed[0]} is a run that failed or has no value"
                f"{_likewise(len(self._failed))}: the verdict takes f to be defined there, and "
                "to obey its bounds, so check that the failure was not itself a violation"
            )

    def _explain_moves(self) -> None:
        count, widest = len(self._moved), max(widening for _, widening in self._moved)
        sign = f"{self._moved[0][0]} misses a bound of the box only by rounding{_likewise(count)}"
        if self._problem.lipschitz is None:
            self._log.assumptions.append(f"{sign}, and f has the same value on that bound")
        else:
            self._log.notes.append(
                f"{sign}: it was moved onto the bound, and its accuracy was widened by L times "
                f"the distance, which is at most {round_up(widest, 2)}"
            )

    def _is_near(self, point: Point) -> bool:
        pairs = zip(point, self._problem.box().bounds(), strict=True)
        return all(max(low - at, at - high) <= _NEAR * (high - low) for at, (low, high) in pairs)

    def _inside(self, point: Point) -> bool:
        """`box.contains` for many points: comparing whole numbers is much quicker."""
        for value, (low, low_bottom, high, high_bottom) in zip(point, self._bounds, strict=True):
            top, bottom = value.as_integer_ratio()
            if top * low_bottom < low * bottom or top * high_bottom > high * bottom:
                return False
        return True


def onto_box(row: Observation, problem: Problem) -> Observation | None:
    """The row at the nearest point p of the box, or None if it misses by more than rounding.

    If L holds as far as x, then |y − f(p)| ≤ |y − f(x)| + |f(x) − f(p)| ≤ α + L‖x − p‖. Without L
    nothing bounds the difference, so α stays, and the caller must state the assumption.
    """
    nearest = []
    for value, (low, high) in zip(row.x, problem.box().bounds(), strict=True):
        inside = min(max(value, low), high)
        if abs(value - inside) > ROUNDING * max(-low, high) and not _is_single(value, inside):
            return None
        nearest.append(inside)
    point = tuple(nearest)
    widening = (problem.lipschitz or 0) * problem.norm.distance(row.x, point).high
    return Observation(point, row.y, row.alpha + widening)


def _is_single(value: Fraction, bound: Fraction) -> bool:
    """Whether the value is the bound in single precision, as 0.30000001192092896 is 0.3."""
    try:
        (single,) = struct.unpack("<f", struct.pack("<f", float(bound)))
        return bool(float(value) == single)
    except OverflowError:
        return False


def _beyond(reason: str, rows: list[tuple[str, Fraction]]) -> str:
    place, y = rows[0]
    return (
        f"{place} was left out ({reason}), but its value {approximate(y)} is beyond the "
        f"limit{_likewise(len(rows))}"
    )


def _likewise(count: int) -> str:
    return f" (and likewise {count - 1:,} more)" if count > 1 else ""
