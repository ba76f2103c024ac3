"""Assumption 2.2 cannot be met on a domain with an isolated point, and Theorem 2.4 needs it."""

from collections.abc import Sequence
from fractions import Fraction

from cmfo_ref.core.costs import PowerCost
from cmfo_ref.core.domains import BoxUnion, Domain
from cmfo_ref.core.irrational import floor_log2
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.lessons.model import Chain, Line, Scenario, Step, exactly
from cmfo_ref.lessons.pictures import repairs as pictures
from cmfo_ref.lessons.typeset import number, raised
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.protocol import Round
from cmfo_ref.theory import (
    PiecewiseLinear,
    dyadic_layers,
    noiseless,
    pack_line_layers,
    play,
    upper_cost_bound,
)

ENDS = BoxUnion([[(0, 0)], [(1, 1)]])
_VALLEY = PiecewiseLinear([(0, 0), ("1/2", "-1/2"), (1, 0)])
_CELLS = DyadicPartition(_VALLEY.domain)
"""Its R, δ and ν are those that the paper would use for any domain that spans [0, 1]."""
_BITS = range(2, 31, 2)
_ENOUGH = 1000
_TOPIC = "Theorem 2.4"


def scenarios() -> list[Scenario]:
    return [
        Scenario(
            "interval",
            "On an interval",
            r"Certify a V-shaped $f$ on $[0, 1]$, with $L = 1$ and each query costing 1. "
            r"Each step asks for a smaller $\varepsilon$.",
            _steps(_VALLEY.domain),
            _TOPIC,
        ),
        Scenario(
            "two-points",
            "On two points",
            r"The same, but only the two ends belong to the domain. The cells are still the "
            r"halves of $[0, 1]$, and $R$, $\delta$ and the separation $\nu$ (nu) are those of the "
            "interval.",
            _steps(ENDS),
            _TOPIC,
        ),
    ]


def question() -> dict[str, object]:
    epsilon = Fraction(1, 2 ** _BITS[-1])
    bound = _bound(ENDS, epsilon)
    return {"bits": _BITS[-1], "queries": len(_run(ENDS, epsilon)), "bound": bound}


def _run(domain: Domain, epsilon: Fraction) -> list[Round]:
    search = Doo(DyadicPartition(domain), 1)
    return play(search, noiseless(_VALLEY), epsilon=epsilon, max_queries=_ENOUGH)


def _bound(domain: Domain, epsilon: Fraction) -> Fraction:
    packed = pack_line_layers(_VALLEY.knots, domain, 1, dyadic_layers(1, epsilon))
    return exactly(upper_cost_bound(packed, _CELLS, 1, 1, PowerCost(0)))


def _steps(domain: Domain) -> list[Step]:
    runs = [_run(domain, Fraction(1, 2**bits)) for bits in _BITS]
    bills = [
        pictures.Bill(bits, len(rounds), _bound(domain, Fraction(1, 2**bits)))
        for bits, rounds in zip(_BITS, runs, strict=True)
    ]
    return [_step(rounds, bills, index) for index, rounds in enumerate(runs)]


def _step(rounds: Sequence[Round], bills: Sequence[pictures.Bill], index: int) -> Step:
    bill, last = bills[index], rounds[-1]
    assert _CELLS.separation is not None
    depth = floor_log2(1 / last.alpha)
    nearest = min(abs(last.x[0] - each.x[0]) for each in rounds[:-1])
    apart = Chain(
        "Assumption 2.2: queries stay apart",
        [
            Line("", r"\nu \delta^h", _CELLS.separation * _CELLS.shrink**depth),
            Line("≤", r"\min_s \|x_t - x_s\|", nearest, "The last query is far from the others."),
        ],
    )
    cheap = Chain(
        "Theorem 2.4",
        [
            Line("", r"\text{cost}", bill.cost),
            Line("≤", "c(LR) + aS", bill.bound, "The queries are apart, so $S$ can count them."),
        ],
    )
    story = (
        rf"Certifying $\varepsilon = 2^{{-{bill.bits}}}$ takes {bill.cost} queries, down to depth "
        f"$h$ = {depth}, at {number(len({each.x for each in rounds}))} different points."
    )
    plots = [pictures.descent(rounds, _BITS[-1] + 3), pictures.cost_and_bound(bills, index)]
    return Step(f"ε = 2{raised(-bill.bits)}", story, plots, [apart, cheap], _end(apart, cheap))


def _end(apart: Chain, cheap: Chain) -> str:
    if apart.holds():
        return "Each query is at a new point. The bound grows with the cost, and stays above it."
    if cheap.holds():
        return "The same points are queried over and over. The cost grows, and the bound does not."
    return "The cost has passed the bound, as it would pass any constant."
