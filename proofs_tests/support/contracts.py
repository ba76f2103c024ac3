"""Contracts checked by CrossHair.

It is limited by a count of paths and never by a clock, so that the outcome does not depend on the
machine's load. Anything but one clear verdict is an error.
"""

import math
from fractions import Fraction

from crosshair.core_and_libs import AnalysisKind, MessageType, analyze_function, run_checkables
from crosshair.options import AnalysisOptionSet

MAX_PATHS = 20_000


def confirmed(contract):
    """True if the docstring's one `post:` holds on every path, False if some input breaks it."""
    options = AnalysisOptionSet(
        analysis_kind=[AnalysisKind.PEP316],
        per_condition_timeout=math.inf,
        per_path_timeout=math.inf,
        max_uninteresting_iterations=0,
        max_iterations=MAX_PATHS,
        report_all=True,
    )
    messages = run_checkables(analyze_function(contract, options))
    states = [message.state for message in messages]
    if states not in ([MessageType.CONFIRMED], [MessageType.POST_FAIL]):
        raise RuntimeError(f"CrossHair gave no verdict: {[each.message for each in messages]}")
    return states == [MessageType.CONFIRMED]


class Whole:
    """One of CrossHair's integers, able to meet the whole `Fraction`s of a search.

    On a `Fraction` or a float with a symbolic value, CrossHair confirms nothing.
    """

    def __init__(self, value):
        self.value = value

    def __add__(self, other):
        return Whole(self.value + integer(other))

    def __sub__(self, other):
        return Whole(self.value - integer(other))

    def __neg__(self):
        return Whole(-self.value)

    def __eq__(self, other):
        return bool(self.value == integer(other))

    def __lt__(self, other):
        return bool(self.value < integer(other))

    def __float__(self):
        """All alike, so that a float which only speeds up an exact comparison decides nothing."""
        return 0.0


def integer(number):
    """The integer in a `Whole` or in a whole `Fraction`."""
    if isinstance(number, Whole):
        return number.value
    if not isinstance(number, Fraction) or number.denominator != 1:
        raise TypeError(f"{number!r} is not whole; scale the problem up")
    return number.numerator
