"""A proof (spec/proof-file.md), and its form as a JSON object."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from cmfo_ref.audit.geometry.progress import Entry
from cmfo_ref.core.numbers import Point, to_text
from cmfo_ref.core.observations import Observation
from cmfo_ref.run.problems.problem import Problem

FORMAT = "cmfo-proof"
VERSION = 1
POINT_LEAF = "point"

KEYS = {
    "cover": ("point", "guarantee", "guarantee_row", "tree"),
    "refutation": ("point", "rival", "value_at_point", "value_at_rival"),
    "inconsistent": ("pair",),
}
"""The further keys of each kind."""


@dataclass(frozen=True, kw_only=True)
class Proof:
    """A proof file's contents, in the user's sense. What its kind lacks is None."""

    kind: str
    problem: Problem
    rows: Sequence[Observation] = field(repr=False)
    gamma: Fraction | None = None
    claim: Fraction | None = None
    point: Point | None = None
    guarantee: Fraction | None = None
    guarantee_row: int | None = None
    tree: Sequence[Entry] | None = field(default=None, repr=False)
    """In preorder: a cut (axis, at), a row's index, or None for the point's ball."""
    rival: Point | None = None
    value_at_point: Fraction | None = None
    value_at_rival: Fraction | None = None
    pair: tuple[int, int] | None = None

    def leaves(self) -> Iterator[tuple[Point, Point, int | None]]:
        """The boxes of a valid cover, as their lowest and highest corners, each with its row."""
        boxes = [(self.problem.box().lows, self.problem.box().highs)]
        for entry in self.tree or ():
            lows, highs = boxes.pop()
            if isinstance(entry, tuple):
                axis, at = entry
                boxes.append(((*lows[:axis], at, *lows[axis + 1 :]), highs))
                boxes.append((lows, (*highs[:axis], at, *highs[axis + 1 :])))
            else:
                yield lows, highs, entry

    def to_json(self) -> dict[str, Any]:
        problem = self.problem
        bounds = zip(problem.names, problem.box().bounds(), strict=True)
        data = {
            "format": FORMAT,
            "version": VERSION,
            "kind": self.kind,
            "sense": problem.sense,
            "variables": [
                {"name": name, "low": to_text(low), "high": to_text(high)}
                for name, (low, high) in bounds
            ],
            "norm": problem.norm.kind,
            "weights": _plain(problem.norm.weights),
            "lipschitz": to_text(problem.lipschitz),
            "gamma": _plain(self.gamma),
            "claim": _plain(self.claim),
        }
        data |= {key: _plain(getattr(self, key)) for key in KEYS[self.kind] if key != "tree"}
        if self.tree is not None:
            data["tree"] = [POINT_LEAF if entry is None else _plain(entry) for entry in self.tree]
        data["observations"] = [
            {"x": list(map(to_text, x)), "y": to_text(y), "alpha": to_text(alpha)}
            for x, y, alpha in self.rows
        ]
        return data


def _plain(value: object) -> Any:
    if isinstance(value, tuple):
        return list(map(_plain, value))
    return to_text(value) if isinstance(value, Fraction) else value


def gamma_of(problem: Problem) -> Fraction | None:
    return problem.noise.gamma if problem.noise else None
