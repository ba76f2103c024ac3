"""A list of cases, played against one process."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from cmfo_ref.conformance.environment import Case
from cmfo_ref.conformance.messages import Fault
from cmfo_ref.conformance.play import Failure, Outcome, play
from cmfo_ref.conformance.players import Implementation, Player, launch
from cmfo_ref.conformance.standard import Standard

_GRAVITY = ("unsound", "deviates", "broken")
_ROUNDS_AFTER_A_FAILURE = 400


@dataclass
class Tally:
    outcomes: list[Outcome] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)

    def worst(self) -> Failure | None:
        """The gravest failure, and of those the smallest."""
        return min(self.failures, key=lambda f: (_GRAVITY.index(f.status), size(f)), default=None)


def size(failure: Failure) -> tuple[int, int]:
    return failure.case.rounds, failure.case.dimension


@dataclass(frozen=True)
class Bench:
    """An implementation, and the standard to hold it to."""

    implementation: Implementation
    standard: Standard
    timeout: float

    def run(self, cases: Sequence[Case]) -> Tally:
        """A deviation does not end the run: later cases may show that the program is unsound."""
        tally = Tally()
        played: list[Case] = []
        with launch(self.implementation, self.standard.in_doubles, self.timeout) as player:
            for case in cases:
                if tally.failures:
                    case = replace(case, rounds=min(case.rounds, _ROUNDS_AFTER_A_FAILURE))
                outcome = play(player, case, self.standard)
                tally.outcomes.append(outcome)
                if failure := outcome.failure:
                    tally.failures.append(replace(failure, before=tuple(played)))
                    if outcome.fatal or failure.status == "unsound":
                        break
                played.append(case)
            if not tally.failures and (failure := _finish(player, played)):
                tally.failures.append(failure)
        return tally

    def again(self, before: Sequence[Case], case: Case, *, to_the_end: bool) -> Failure | None:
        """How `case` fails in a fresh process that first plays `before`.

        The end of input is judged only if asked for, since it may cost a whole timeout.
        """
        with launch(self.implementation, self.standard.in_doubles, self.timeout) as player:
            for earlier in before:
                if play(player, earlier, self.standard).fatal:
                    return None
            if failure := play(player, case, self.standard).failure:
                return replace(failure, before=tuple(before))
            return _finish(player, [*before, case]) if to_the_end else None


def _finish(player: Player, played: Sequence[Case]) -> Failure | None:
    *before, case = played
    try:
        player.finish()
    except Fault as fault:
        return Failure("broken", fault.rule, 0, fault.message, case, (), before=tuple(before))
    return None
