"""What one evaluation gives."""

from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.caveats import NO_CAVEATS, Caveats
from cmfo_ref.objectives.printing import Printed

ONLY_A_MEAN = Caveats(
    assumptions=(
        "where the objective gave one number for a batch, that is the mean of as many fresh "
        "samples as were asked for (they were not seen, so their count is not checked)",
    )
)
EXACT_VALUES = "every answer of f(x) was exact, up to float rounding (if not, state an accuracy)"
"""What is assumed of f(x), in place of the accuracy that it cannot be told."""


class Answer(NamedTuple):
    """It travels back from a worker, so all that the evaluation showed must be in it."""

    value: Fraction
    """Exact, and in the user's sense."""
    caveats: Caveats = NO_CAVEATS
    printed: tuple[Printed, ...] = ()
    """The shape of the decimals that the value was read from, if they may have been rounded."""
    spread: bool | None = None
    """Whether repeated calls at the point gave different values. None if that tells nothing."""
