"""Lemma B.1 needs a connected domain."""

from collections.abc import Sequence
from fractions import Fraction

from cmfo_ref.core.domains import Domain
from cmfo_ref.core.norms import SUP
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.lessons.errata.separation import ENDS
from cmfo_ref.lessons.model import Chain, Line, Scenario, Step, exactly
from cmfo_ref.lessons.pictures import repairs as pictures
from cmfo_ref.lessons.typeset import number
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.protocol import Round
from cmfo_ref.theory import (
    Dented,
    PiecewiseLinear,
    diameter,
    is_connected,
    noiseless,
    play,
    point_at_distance,
    worst_case,
)

_SLOPE = PiecewiseLinear([(0, 0), (1, -1)])
_ROUNDS = 7
_TOPIC = "Lemma B.1"
_CLAIM = r"The lemma: with exact answers, no certificate can beat the finest accuracy asked."


def scenarios() -> list[Scenario]:
    return [
        Scenario(
            "connected",
            "Connected",
            rf"{_CLAIM} Here $f(x) = {{-x}}$ on $[0, 1]$, and $L = 1$.",
            _steps(_SLOPE.domain),
            _TOPIC,
        ),
        Scenario(
            "disconnected",
            "With a gap",
            f"{_CLAIM} It does not say that the domain is connected, so take just the two ends.",
            _steps(ENDS),
            _TOPIC,
        ),
    ]


def _steps(domain: Domain) -> list[Step]:
    rounds = play(Doo(DyadicPartition(domain), 1), noiseless(_SLOPE), max_queries=_ROUNDS)
    return [_step(domain, rounds[:t]) for t in range(1, len(rounds) + 1)]


def _step(domain: Domain, rounds: Sequence[Round]) -> Step:
    point = rounds[-1].recommendation
    margin = min(exactly(diameter(domain, SUP)) / 2, *(each.alpha for each in rounds))
    g = Dented(_SLOPE, 1, point, margin)
    wanted = point_at_distance(_SLOPE.domain, SUP, point, margin)
    assert wanted is not None
    ends = (Fraction(0),), (Fraction(1),)
    rival = wanted if domain.contains(wanted) else max(ends, key=g)
    lines = [
        Line(
            "",
            r"m = \min(\alpha_1, \dots, \alpha_\tau, L \, \mathrm{diam}/2)",
            margin,
            r"The margin that all the answers leave. $\mathrm{diam}$ is the domain's diameter.",
        ),
        Line(
            "≤",
            "g(z) - g(p)",
            exactly(g(rival)) - exactly(g(point)),
            "Some $z$ in the domain is at distance $m/L$ from $p$ (Lemma C.1).",
        ),
        Line(
            "≤",
            r"\mathrm{err}_\tau",
            worst_case(rounds, point, domain, SUP, 1).error,
            "$g$ is within $m$ of $f$, so it fits every answer.",
        ),
    ]
    chain = Chain("Lemma B.1", lines)
    story = (
        f"The proof makes $g$ by denting $f$ at $p$ = {number(point[0])}, by $m$ = "
        f"{number(margin)}. It looks for a better point at {number(wanted[0])}."
    )
    plot = pictures.dent(_SLOPE, g, rounds, rival, gap=not is_connected(domain))
    return Step(f"Round {len(rounds)}", story, [plot], [chain], _outcome(chain))


def _outcome(chain: Chain) -> str:
    margin, _, best = (line.value for line in chain.lines)
    if chain.holds():
        return f"The dent fits the answers, so no certificate below {number(margin)} is justified."
    if best == (0, 0):
        return "That point is in the gap. The answers prove $p$ optimal, and the lemma is false."
    return "That point is in the gap, so the proof fails. The lemma's claim is still true here."
