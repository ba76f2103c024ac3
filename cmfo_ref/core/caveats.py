"""What a reader of a verdict must know besides its numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import Point


class LostRun(NamedTuple):
    """A run of f that gave no usable row. What that means depends on what is asked."""

    reason: str
    place: str
    y: Fraction | float | None = None
    """A float only if it is infinite."""
    x: Point | None = None
    """Given for a test just outside the box, and for a failed query that may be asked again."""
    waived: bool = False
    """The user has confirmed that its value is none of f's."""


@dataclass(frozen=True)
class Caveats:
    """Sentences that go with a verdict. `|` joins two sets of them, without repeats."""

    doubts: tuple[str, ...] = ()
    """Signs that the verdict may be about another function. Each says how to settle it."""
    notes: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    """What the verdict rests on, beyond what the problem states."""
    sources: Mapping[str, str] = field(default_factory=dict)
    """The SHA-256 of each file that is known to make up the objective."""
    doubts_on_a_limit: tuple[str, ...] = ()
    """Further doubts, should a limit be judged."""
    lost_runs: tuple[LostRun, ...] = ()

    def __bool__(self) -> bool:
        return any(vars(self).values())

    def __or__(self, other: "Caveats") -> "Caveats":
        if not other:
            return self
        return Caveats(
            tuple(dict.fromkeys(self.doubts + other.doubts)),
            tuple(dict.fromkeys(self.notes + other.notes)),
            tuple(dict.fromkeys(self.assumptions + other.assumptions)),
            {**self.sources, **other.sources},
            tuple(dict.fromkeys(self.doubts_on_a_limit + other.doubts_on_a_limit)),
            _joined(self.lost_runs + other.lost_runs),
        )


def _joined(runs: tuple[LostRun, ...]) -> tuple[LostRun, ...]:
    """Each run once. One that was ever waived stays so."""
    waived = {run._replace(waived=False): run for run in runs if run.waived}
    return tuple(dict.fromkeys(waived.get(run, run) for run in runs))


NO_CAVEATS = Caveats()


def refusal(doubts: Iterable[str], *, on_a_limit: bool) -> InputError:
    """What a strict run or audit gives in place of a verdict."""
    why = "a verdict on a limit" if on_a_limit else "--strict"
    listed = "".join(f"\n  - {doubt}" for doubt in doubts)
    return InputError(f"no verdict, since {why} allows no doubt:{listed}")
