"""What a reader of a verdict must know besides its numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field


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

    def __bool__(self) -> bool:
        return bool(self.doubts or self.notes or self.assumptions or self.sources)

    def __or__(self, other: "Caveats") -> "Caveats":
        if not other:
            return self
        return Caveats(
            tuple(dict.fromkeys(self.doubts + other.doubts)),
            tuple(dict.fromkeys(self.notes + other.notes)),
            tuple(dict.fromkeys(self.assumptions + other.assumptions)),
            {**self.sources, **other.sources},
        )


NO_CAVEATS = Caveats()
