"""Likely causes of a failure that lie outside the algorithm."""

from collections.abc import Iterator
from fractions import Fraction

from cmfo_ref.conformance.follower import Follower
from cmfo_ref.conformance.messages import Fault
from cmfo_ref.conformance.play import Failure
from cmfo_ref.conformance.standard import Slack, Standard

_SINGLE_PRECISION = Fraction(1, 10**6)


def hints(failure: Failure, standard: Standard, repeated: bool) -> Iterator[str]:
    if not repeated:
        yield "It did not fail again in a new process, so a replay may pass."
    elif failure.before and failure.rule != "hang":
        yield "It fails only after an earlier case. Does `start` reset all the state?"
    if failure.rule == "crash" and failure.round == 1 and not standard.in_doubles:
        yield "Numbers were sent as exact fractions. A program in floats needs a tolerance."
    elif failure.status != "broken" and _could_be_rounding(failure.deviation or failure, standard):
        advice = "a larger tolerance" if standard.in_doubles else "a tolerance, such as 1e-12"
        yield f"The first miss is small enough to be rounding. If it is, give {advice}."


def _could_be_rounding(failure: Failure, standard: Standard) -> bool:
    """Whether the same replies would keep the rules under a generous tolerance."""
    if standard.soundness_only:
        return False
    slack = Slack(failure.case.setup, _SINGLE_PRECISION)
    follower = Follower(failure.case.setup, slack, standard.strict)
    try:
        for y, reply in failure.transcript:
            assert reply is not None
            if y is not None:
                slack.note(y)
                follower.answered(y)
            follower.check(reply)
    except Fault:
        return False
    return True
