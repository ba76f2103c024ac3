"""Collecting a run's doubts, notes and further assumptions, and refusing a strict run in doubt."""

import time
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from cmfo_ref.core.caveats import NO_CAVEATS, Caveats, LostRun, refusal
from cmfo_ref.core.errors import AccuracyError, EvaluationError, InputError
from cmfo_ref.core.numbers import Point, approximate
from cmfo_ref.formats.journals.reader import Journal
from cmfo_ref.formats.logs.log import FAILED, NOT_FINITE, Log
from cmfo_ref.formats.logs.questions import handed_on, is_failed_query, weighed, weighed_in_a_run
from cmfo_ref.objectives.answers import Answer
from cmfo_ref.objectives.command import Command
from cmfo_ref.objectives.function_prints import function_fingerprint
from cmfo_ref.objectives.printing import FEW_DIGITS, DigitTally
from cmfo_ref.problems.prices import Order
from cmfo_ref.problems.problem import Problem
from cmfo_ref.run.changes import CHANGED, SAME_FUNCTION, from_earlier, merged, state_of
from cmfo_ref.run.evaluators import Evaluator
from cmfo_ref.run.result import Result, Status

if TYPE_CHECKING:
    from cmfo_ref.formats.journals.writer import JournalWriter

ANSWERS_TO_JUDGE_DIGITS = 16
"""A later answer may show more digits, so a strict run waits for so many before it gives up."""

_NO_SPREAD = Caveats(
    doubts=(
        "f gave the same value every time that it was called at a point, so its samples may not "
        "be fresh. Make its random generator once, outside f, and start a new journal. If f has "
        "no noise, leave out noise",
    )
)
_MEND_PROGRAM = (
    'Print every digit, as the format "%.17e" does. Or, under [objective], state an accuracy that '
    "covers the rounding, or set exact = true if nothing is rounded"
)
_MEND_FUNCTION = "Return the value with all its digits, or as a Fraction if nothing is rounded"


class Watch:
    """Whatever it learns goes into the journal with the next line, and at last into the result."""

    def __init__(self, problem: Problem, strict: bool, known: Log | None = None) -> None:
        """`known` holds the rows to start from, and brings caveats of its own."""
        self._problem, self._spec = problem, problem.objective
        self._on_a_limit = problem.limit is not None
        self._strict = strict or self._on_a_limit
        self.caveats = NO_CAVEATS
        self._asked = NO_CAVEATS
        """What the lost runs mean for this very question. The journal may be asked others."""
        self._tally = DigitTally()
        self._writer: JournalWriter | None = None
        self._function: object = None
        self._prints: dict[str, str] = {}
        self._spreads: set[bool] = set()
        self._answered = False
        self._started = time.time()
        if known is not None:
            found = weighed(replace(known, doubts=[], notes=[]), problem)
            self._asked = Caveats(tuple(found.doubts), tuple(found.notes))
            given = handed_on(known, problem)
            self.add(replace(given, doubts=tuple(map(_of_given, given.doubts))))

    def add(self, caveats: Caveats) -> None:
        """Take in what is known before anything is paid. Raises `InputError` if strict."""
        self._merge(caveats)
        if self.refuses():
            raise self._refusal()

    def follow(self, function: object) -> None:
        """Take the fingerprints of a function that was given in Python, for a journal to keep."""
        self._function, self._prints = function, function_fingerprint(function)
        self._merge(Caveats(sources=self._prints))

    def take_up(self, past: Journal, writer: "JournalWriter | None", same_objective: bool) -> None:
        """Go on from what the journal holds. `same_objective` vouches for any change of files."""
        now, paid = self.caveats, past.evaluations()
        kept = Caveats(lost_runs=past.caveats.lost_runs)
        self.caveats = past.caveats if paid or past.given else kept
        if paid:
            self.caveats = from_earlier(self.caveats, now)
        else:
            self.caveats = replace(self.caveats, sources={})
        self._merge(now)
        if paid and self._prints and self._on_a_limit:
            self._merge(SAME_FUNCTION)
        if same_objective and self._drop(CHANGED):
            vouched = "the changes to the objective's files between evaluations left f as it was"
            self._merge(Caveats(assumptions=(vouched,)))
        if self._spec and self._spec.exact:
            self._drop(FEW_DIGITS)
        if self._doubts(FEW_DIGITS):  # the coming answers may yet dispel it
            for row in paid:
                self._tally.need(Decimal(approximate(row.y)), row.alpha)
        if not (now.lost_runs or now.doubts_on_a_limit):  # else the starting log has been weighed
            given = tuple(run for run in self.caveats.lost_runs if not is_failed_query(run))
            self._asked |= weighed_in_a_run(replace(self.caveats, lost_runs=given), self._problem)
        if self.refuses():
            raise self._refusal()
        self._writer = writer
        if self.caveats != past.caveats:
            self._record()

    def heed(self, answer: Answer, order: Order, evaluate: Evaluator) -> Fraction:
        """Take in what an answer shows, and give its value."""
        before = self.caveats
        self._merge(answer.caveats)
        if self.caveats.lost_runs:
            self._forget_failure(order.query.x)
        if answer.printed:
            self._tally.add(answer.printed, order.accuracy)
            self._drop(FEW_DIGITS)
            mend = _MEND_PROGRAM if isinstance(evaluate, Command) else _MEND_FUNCTION
            if doubt := self._tally.doubt(mend):
                self._merge(Caveats(doubts=(doubt,)))
        if answer.spread is not None:
            self._spreads.add(answer.spread)
        if not self._answered:
            self._forget_state()
            if isinstance(evaluate, Command):
                self._forget_outputs(evaluate)
        self._answered = True
        if self.caveats is not before and self.caveats != before:
            self._record()
        return answer.value

    def heed_failure(self, error: EvaluationError, order: Order) -> None:
        """Remember a query that f gave no value for, until it answers at that point."""
        if not isinstance(error, AccuracyError):
            x, reason = order.query.x, NOT_FINITE if error.infinite else FAILED
            place = f"the evaluation at {self._problem.name_point(x)}"
            self._merge(Caveats(lost_runs=(LostRun(reason, place, error.infinite, x),)))
            self._record()

    def refuses(self) -> bool:
        """Whether it is already certain that there will be no verdict."""
        count = len(self.caveats.doubts) + len(self._asked.doubts)
        if not (self._strict and count):
            return False
        open_ = self._tally.count < ANSWERS_TO_JUDGE_DIGITS and self._doubts(FEW_DIGITS)
        return count > bool(open_)

    def finish(self, evaluate: Evaluator | None = None) -> None:
        """After the last evaluation. Raises `InputError` if the run is strict and in doubt."""
        before = self.caveats
        self._forget_state()
        if self._spreads == {False}:
            self._merge(_NO_SPREAD)
        if isinstance(evaluate, Command):
            now = evaluate.sources()
            if not self._answered:
                self._forget_outputs(evaluate)
            self._merge(Caveats(sources={k: now[k] for k in self.caveats.sources if k in now}))
        if self.caveats != before:
            self._record()
        if self._strict and self.caveats.doubts:
            raise self._refusal()

    def stamp(self, result: Result) -> Result:
        """Raises `InputError` if the run is strict, and a failure puts its yes in doubt."""
        if result.status is not Status.FAILED:
            failures = tuple(filter(is_failed_query, self.caveats.lost_runs))
            self._asked |= weighed_in_a_run(Caveats(lost_runs=failures), self._problem)
        if self._strict and self._asked.doubts and (result.certified or result.holds):
            raise self._refusal()
        own = Caveats(tuple(result.doubts), tuple(result.notes), tuple(result.further_assumptions))
        every = own | self.caveats | self._asked
        return replace(
            result, doubts=every.doubts, notes=every.notes, further_assumptions=every.assumptions
        )

    def _merge(self, new: Caveats) -> None:
        if new:
            self.caveats = merged(self.caveats, new)

    def _forget_outputs(self, command: Command) -> None:
        """A file that the first evaluation writes is the program's output, and no part of it."""
        now = command.sources(untouched_since=self._started)
        kept = {name: old for name, old in self.caveats.sources.items() if now.get(name) == old}
        self.caveats = replace(self.caveats, sources=kept)

    def _forget_state(self) -> None:
        if self._prints:
            self.caveats |= state_of(self._function, self._prints)

    def _forget_failure(self, x: Point) -> None:
        lost = self.caveats.lost_runs
        kept = tuple(run for run in lost if not (is_failed_query(run) and run.x == x))
        if len(kept) < len(lost):
            self.caveats = replace(self.caveats, lost_runs=kept)

    def _doubts(self, opening: str) -> list[str]:
        return [doubt for doubt in self.caveats.doubts if doubt.startswith(opening)]

    def _drop(self, opening: str) -> bool:
        if dropped := self._doubts(opening):
            kept = tuple(doubt for doubt in self.caveats.doubts if doubt not in dropped)
            self.caveats = replace(self.caveats, doubts=kept)
        return bool(dropped)

    def _record(self) -> None:
        if self._writer:
            self._writer.attach(self.caveats)

    def _refusal(self) -> InputError:
        kept = "\nThe journal keeps what was paid for, and the doubt with it." * bool(self._writer)
        doubts = (self.caveats | self._asked).doubts
        return InputError(f"{refusal(doubts, on_a_limit=self._on_a_limit)}{kept}")


def _of_given(doubt: str) -> str:
    """This run's answers cannot dispel a doubt about the digits of another's."""
    return f"in the run that made the given rows, {doubt}" if FEW_DIGITS in doubt else doubt
