"""One case, played against one program."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from cmfo_ref.conformance import messages
from cmfo_ref.conformance.environment import Case, Environment
from cmfo_ref.conformance.follower import Follower
from cmfo_ref.conformance.messages import Fault, Reply
from cmfo_ref.conformance.players import Player
from cmfo_ref.conformance.soundness import Fooling, Soundness
from cmfo_ref.conformance.standard import Slack, Standard
from cmfo_ref.conformance.words import number, point
from cmfo_ref.core.numbers import Point, round_down, round_up
from cmfo_ref.core.observations import Observation
from cmfo_ref.search.protocol import Query

AUDITED_ROUNDS = 150
"""How many rounds of a case are held to err_τ, from the start or from the first broken rule."""


@dataclass(frozen=True)
class Failure:
    """What went wrong, and all that it takes to see it again."""

    status: str
    """`unsound`, `deviates` or `broken`."""
    rule: str
    round: int
    """0 if the program failed only at the end of its input."""
    message: str
    case: Case
    """Cut off at the reply that failed."""
    transcript: tuple[tuple[Fraction | None, Reply | None], ...]
    """Each y (None for `start`), and the reply to it if one could be read."""
    fooling: Fooling | None = None
    deviation: "Failure | None" = None
    """For an unsound certificate, the first rule that was broken on the way to it."""
    before: tuple[Case, ...] = ()
    """Cases that the same process must have played first."""


@dataclass
class Outcome:
    failure: Failure | None = None
    fatal: bool = False
    """The program broke the protocol, and cannot be asked anything more."""
    depth: int = 0
    shortfall: Fraction = Fraction(0)
    rows: list[Observation] = field(default_factory=list)


def play(player: Player, case: Case, standard: Standard) -> Outcome:
    return _Game(player, case, standard).run()


class _Game:
    """While a program keeps the rules its certificates are valid (Lemma 2.3). From its first
    deviation on, or throughout if only soundness counts, each is held to err_τ instead."""

    def __init__(self, player: Player, case: Case, standard: Standard) -> None:
        self._player, self._case, self._standard = player, case, standard
        self._environment = Environment(case, standard)
        self._slack = Slack(case.setup, standard.tolerance)
        self._follower = Follower(case.setup, self._slack, standard.strict)
        self._following = not standard.soundness_only
        self._soundness = Soundness(case.setup)
        self._last_round = case.rounds if self._following else min(case.rounds, AUDITED_ROUNDS)
        self._transcript: list[tuple[Fraction | None, Reply | None]] = []
        self._outcome = Outcome()
        self._rows = self._outcome.rows

    def run(self) -> Outcome:
        outcome = self._outcome
        try:
            query = self._turn(None)
            while query is not None and len(self._rows) < self._last_round:
                row = self._environment.observe(query.x, query.alpha)
                self._rows.append(row)
                self._slack.note(row.y)
                if self._following:
                    self._follower.answered(row.y)
                query = self._turn(row.y)
        except Fault as fault:
            outcome.fatal = True
            outcome.failure = outcome.failure or self._failure("broken", fault)
        outcome.depth = self._follower.depth
        outcome.shortfall = max(self._follower.shortfall, self._soundness.shortfall)
        return outcome

    def _turn(self, y: Fraction | None) -> Query | None:
        """Send one message, judge the reply, and return the query to answer, if any."""
        self._transcript.append((y, None))
        reply = self._read(
            self._player.start(self._case.setup) if y is None else self._player.observe(y)
        )
        self._transcript[-1] = y, reply
        if self._following:
            try:
                query = self._follower.check(reply)
                return query if self._follower.can_go_on(self._standard.in_doubles) else None
            except Fault as fault:
                self._require_range(reply)
                self._outcome.failure = self._failure("deviates", fault)
                self._following = False
                self._last_round = min(self._last_round, len(self._rows) + AUDITED_ROUNDS)
        self._require_range(reply)
        if self._is_unsound(reply) or not reply.query:
            return None
        return reply.query._replace(x=self._clamped(reply.query.x))

    def _read(self, fields: Mapping[str, Any]) -> Reply:
        may_stop = self._standard.soundness_only
        reply = messages.read_reply(
            fields, self._case.setup, first=not self._rows, may_stop=may_stop
        )
        if query := reply.query:
            t = len(self._rows) + 1
            if query.alpha < 0:
                raise Fault("range", f"α cannot be negative, but is {number(query.alpha)}.", t)
            if query.samples is not None and query.samples < 1:
                samples = number(Fraction(query.samples))
                raise Fault("range", f"A batch needs a sample or more, but has {samples}.", t)
        return reply

    def _require_range(self, reply: Reply) -> None:
        t = len(self._rows)
        if (x := reply.recommendation) and not self._slack.near(x, self._clamped(x)):
            named = point(x, self._clamped(x))
            raise Fault("range", f"The program recommends {named}, outside the box.", t)
        if (query := reply.query) and not self._slack.near(query.x, self._clamped(query.x)):
            asked = point(query.x, self._clamped(query.x))
            raise Fault("range", f"The program asks for {asked}, outside the box.", t + 1)

    def _clamped(self, x: Point) -> Point:
        bounds = self._case.setup.bounds
        return tuple(min(max(value, a), b) for value, (a, b) in zip(x, bounds, strict=True))

    def _is_unsound(self, reply: Reply) -> bool:
        if reply.recommendation is None or reply.certificate is None:
            return False
        p = self._clamped(reply.recommendation)
        fooling = self._soundness.fool(self._rows, p, reply.certificate, self._slack.value)
        if fooling is None:
            return False
        fault = Fault(
            "soundness",
            f"The program certifies {point(p)} to within "
            f"{number(reply.certificate, fooling.error, round_up)}. But a function that fits "
            f"every answer is higher at {point(fooling.rival, p)} than there, by "
            f"{number(fooling.error, reply.certificate, round_down)}.",
        )
        failure = self._failure("unsound", fault)
        self._outcome.failure = replace(failure, fooling=fooling, deviation=self._outcome.failure)
        return True

    def _failure(self, status: str, fault: Fault) -> Failure:
        played = len(self._rows)
        case = replace(self._case, rounds=played)
        round = fault.round or max(played, 1)
        return Failure(status, fault.rule, round, fault.message, case, tuple(self._transcript))
