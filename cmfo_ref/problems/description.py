"""The user's own words for a problem. Reports quote them, and no verdict depends on them."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Description:
    """Each part is free text, and empty if it was not given."""

    title: str = ""
    quantity: str = ""
    """What f measures, such as "least gap"."""
    unit: str = ""
    """The unit of f."""
    units: tuple[str, ...] = ()
    """The unit of each variable, if any has one."""
    justification: str = ""
    """Why the Lipschitz or curvature bound holds."""

    def __bool__(self) -> bool:
        return self != Description()

    def unit_of(self, axis: int) -> str:
        return self.units[axis] if self.units else ""
