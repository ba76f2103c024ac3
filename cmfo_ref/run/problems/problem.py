"""A problem: everything that a certificate rests on, and what it costs to find out."""

from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from cmfo_ref.core.costs import Cost, PowerCost
from cmfo_ref.core.domains import Box, Domain
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.norms import Norm
from cmfo_ref.core.numbers import Point, non_negative, positive, readable

ALGORITHMS = {"doo": "c.MF-DOO", "stoo": "c.MF-StoOO", "sharp": "sharp"}
"""Each with its name in prose."""


@dataclass(frozen=True, kw_only=True)
class ObjectiveSpec:
    """The `[objective]` table. It only names the objective: reading it runs nothing."""

    expression: str | None = None
    python: str | None = None
    command: tuple[str, ...] | None = None
    timeout: Fraction | None = None
    """Seconds that one run of the command may take."""
    exact: bool = False
    """The command computes without floating point, so its answers need no guard."""
    folder: Path = field(default=Path(), compare=False)
    """What relative paths start from."""

    def identity(self) -> str | tuple[str, ...] | None:
        """What says which function this is."""
        return self.expression or self.python or self.command


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Optimise a function with |f(u) − f(v)| ≤ `lipschitz`·‖u − v‖ over `domain`."""

    names: tuple[str, ...]
    domain: Domain
    norm: Norm
    lipschitz: Fraction
    sense: str = "max"
    epsilon: Fraction | None = None
    algorithm: str | None = None
    """None leaves the choice to `chosen_algorithm`."""
    objective: ObjectiveSpec | None = None
    cost: Cost = field(default_factory=PowerCost)
    noise: Noise | None = None
    derived: bool = field(default=False, compare=False)
    """The Lipschitz bound was derived from the formula, not given."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "lipschitz", non_negative(self.lipschitz, "lipschitz"))
        if self.epsilon is not None:
            object.__setattr__(self, "epsilon", positive(self.epsilon, "epsilon"))
        dimension = self.domain.hull().dimension()
        if len(self.names) != dimension or len(set(self.names)) != dimension:
            raise InputError(f"{dimension} variables need {dimension} different names")
        for name in self.names:
            if not isinstance(name, str) or not name.strip() or not name.isprintable():
                raise InputError(f"variables: the name {name!r} is empty or not printable text")
        if self.norm.weights is not None and len(self.norm.weights) != dimension:
            count = len(self.norm.weights)
            raise InputError(f"lipschitz: {count} constants for {dimension} variables")
        if self.sense not in ("max", "min"):
            raise InputError(f'sense must be "max" or "min", not {self.sense!r}')
        if self.algorithm not in (None, *ALGORITHMS):
            raise InputError(f'algorithm must be "doo", "stoo" or "sharp", not {self.algorithm!r}')
        if not isinstance(self.noise, Noise | None):
            raise InputError("noise must be given as Noise(variance, gamma)")
        if self.noise is None and self.algorithm == "stoo":
            raise InputError("algorithm stoo needs [noise], with variance and gamma")
        if self.noise is not None and self.algorithm == "doo":
            raise InputError("algorithm doo makes no allowance for [noise]; use stoo or sharp")
        if self.noise is not None and self.cost != PowerCost():
            raise InputError("under [noise] the cost counts samples; remove [cost]")

    def chosen_algorithm(self) -> str:
        return self.algorithm or ("stoo" if self.noise else "doo")

    def box(self) -> Box:
        """The domain, for the jobs that take boxes only."""
        if not isinstance(self.domain, Box):
            raise InputError("sharp, journals, audits and proofs need a box as the domain")
        return self.domain

    def name_point(self, point: Point) -> str:
        """A point for people, exactly."""
        pairs = zip(self.names, point, strict=True)
        return ", ".join(f"{name} = {readable(value)}" for name, value in pairs)

    def oriented(self, y: Fraction) -> Fraction:
        """Turn a value in the user's sense into one to maximise, or back."""
        return y if self.sense == "max" else -y
