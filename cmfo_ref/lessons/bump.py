"""Lesson 3: hiding a bump with f ± h (Theorem 3.1)."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.costs import PowerCost
from cmfo_ref.core.norms import SUP
from cmfo_ref.core.numbers import Point
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.lessons.model import Chain, Lesson, Line, Scenario, Step, exactly, summed
from cmfo_ref.lessons.pictures import bump as pictures
from cmfo_ref.lessons.typeset import number
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.protocol import Round
from cmfo_ref.theory import Bumped, PiecewiseLinear, formulas, scripted

_XS = ("0", "0.1", "0.22", "0.34", "0.46", "0.58", "0.72", "0.86", "1")
_THOUSANDTHS = (-24, -4, -28, -4, -24, 0, -28, -7, -28)
RIPPLES = PiecewiseLinear((x, Fraction(n, 1000)) for x, n in zip(_XS, _THOUSANDTHS, strict=True))
EPSILON = Fraction(1, 100)
LIPSCHITZ = Fraction(1)
COST = PowerCost(2)
HEIGHT = formulas.BUMP_HEIGHT * EPSILON
SITES: list[Point] = [(x,) for x, y in RIPPLES.knots if RIPPLES.maximum - y <= EPSILON]
"""The hilltops. They are ε-optimal, and too far apart for their bumps to overlap."""
_RADIUS = Bumped(RIPPLES, LIPSCHITZ, SITES[0], EPSILON, SITES[0]).radius
_QUESTION_ROUND = 15


class World(NamedTuple):
    key: str
    label: str
    note: str
    lipschitz: Fraction = LIPSCHITZ
    offsets: Sequence[int] = (0,)


_HONEST = World(
    "honest",
    "All hypotheses hold",
    f"Every answer is exact, and $L$ = {number(LIPSCHITZ)} is well above the steepest slope of "
    f"$f$, which is {number(RIPPLES.steepness)}.",
)
_TIGHT = Fraction(1, 2)
_SMALL_L = World(
    "small-l",
    "$L$ is too small for the bump",
    f"The same bump, but now only slopes up to $L$ = {number(_TIGHT)} are allowed.",
    lipschitz=_TIGHT,
)
_INEXACT = World(
    "inexact",
    "The answers are not exact",
    r"The proof counts on $y = f(x)$. This environment errs by $+\alpha$ and $-\alpha$ in turn, "
    "which puts $f$ at the very end of each error bar.",
    offsets=(1, -1),
)


def lesson() -> Lesson:
    rounds = _run(_HONEST)
    asked = rounds[:_QUESTION_ROUND]
    scenarios = [_scenario(world) for world in (_HONEST, _SMALL_L, _INEXACT)]
    return Lesson(
        "bump",
        "Hiding a bump",
        "Theorem 3.1",
        "Why no algorithm that knows only the slope, however clever, can certify cheaply.",
        scenarios,
        scenarios[0].address(_QUESTION_ROUND),
        {
            "lipschitz": LIPSCHITZ,
            "epsilon": EPSILON,
            "asked": asked[-1],
            "error": RIPPLES.maximum - RIPPLES(asked[-1].recommendation),
            "sites": len(SITES),
            "least_cost": len(SITES) * COST(HEIGHT),
            "opening": pictures.exact_answers(RIPPLES, asked),
        },
    )


def _run(world: World) -> list[Round]:
    """c.MF-DOO, until it has left no site unwatched."""
    search = Doo(DyadicPartition(RIPPLES.domain), world.lipschitz)
    environment = scripted(RIPPLES, world.offsets)
    rounds: list[Round] = []
    while len(_watched(rounds)) < len(SITES):
        rounds.append(search.tell(environment(search.ask())))
    return rounds


def _watched(rounds: Sequence[Round]) -> list[Point]:
    """The sites near which some query was as fine as the bump is high."""
    fine = [each.x for each in rounds if each.alpha <= HEIGHT]
    return [site for site in SITES if any(SUP.distance(x, site).low <= _RADIUS for x in fine)]


def _scenario(world: World) -> Scenario:
    rounds = _run(world)
    steps = [_step(world, rounds[:t]) for t in range(1, len(rounds) + 1)]
    return Scenario(world.key, world.label, world.note, steps)


def _step(world: World, rounds: Sequence[Round]) -> Step:
    watched, last = _watched(rounds), rounds[-1]
    sites = pictures.Sites(SITES, watched, _RADIUS)
    story = (
        f"Round {last.t} asks at {number(last.x[0])}, to within {number(last.alpha)}. "
        f"Sites watched: {len(watched)} of {len(SITES)}."
    )
    bill = _bill(rounds, len(watched))
    if len(watched) == len(SITES):
        outcome = (
            "Every site is watched, so this attack is over. No algorithm gets here for less than "
            f"{number(bill.lines[0].value)}."
        )
        plot = pictures.hiding(RIPPLES, rounds, sites, None)
        return Step(f"Round {last.t}", story, [plot], [bill], outcome)
    open_sites = (site for site in SITES if site not in watched)
    site = min(open_sites, key=lambda site: SUP.distance(site, last.recommendation))
    g = Bumped(RIPPLES, LIPSCHITZ, site, EPSILON, last.recommendation)
    rival = site if g.up else next(other for other in SITES if other != site)
    tightest = max(rounds, key=lambda each: abs(exactly(g(each.x)) - each.y) / each.alpha)
    story += (
        " No open site has $p$ near its middle, so the adversary raises one: $g = f + h$."
        if g.up
        else " An open site has $p$ near its middle, so the adversary sinks it: $g = f - h$."
    )
    chains = [_slope(g, world), _fit(g, tightest), _harm(g, rival, last.recommendation), bill]
    plot = pictures.hiding(
        RIPPLES, rounds, sites, pictures.Attack(_outline(g), g.up, rival, tightest)
    )
    return Step(f"Round {last.t}", story, [plot], chains, _outcome(*chains[:2]))


def _outline(g: Bumped) -> PiecewiseLinear:
    (centre,) = g.centre
    corners = {centre - g.radius, centre + g.radius, *(x for x, _ in RIPPLES.knots)}
    return PiecewiseLinear((x, exactly(g((x,)))) for x in corners)


def _slope(g: Bumped, world: World) -> Chain:
    slopes = f"{number(RIPPLES.steepness)} + {number(HEIGHT / g.radius)}"
    reason = rf"At most $\mathrm{{Lip}}(f) + \mathrm{{Lip}}(h) = {slopes}$."
    lines = [
        Line("", r"\mathrm{Lip}(g)", _outline(g).steepness, reason),
        Line("≤", "L", world.lipschitz),
    ]
    return Chain("$g$ is not too steep", lines)


def _fit(g: Bumped, row: Round) -> Chain:
    lines = [
        Line("", r"\lvert g(x_s) - y_s \rvert", abs(exactly(g(row.x)) - row.y)),
        Line("≤", r"\alpha_s", row.alpha),
    ]
    return Chain(f"$g$ fits every answer; the tightest is $s$ = {row.t}", lines)


def _harm(g: Bumped, rival: Point, point: Point) -> Chain:
    from_f = RIPPLES(rival) - RIPPLES(point)
    from_h = exactly(g(rival)) - exactly(g(point)) - from_f
    reason = r"$f$ gives at least $-\varepsilon$, and $h$ at least $4\varepsilon$."
    lines = [
        Line("", r"3\varepsilon", 3 * EPSILON),
        summed("≤", "g(z) - g(p)", (from_f, from_h), reason),
    ]
    return Chain("$g$ makes $p$ a bad choice", lines)


def _bill(rounds: Sequence[Round], watched: int) -> Chain:
    lines = [
        Line("", r"\text{sites watched} \times c(8\varepsilon)", watched * COST(HEIGHT)),
        Line("≤", r"\text{cost so far}", sum((COST(each.alpha) for each in rounds), Fraction(0))),
    ]
    return Chain("Watching is dear", lines)


def _outcome(slope: Chain, fit: Chain) -> str:
    if not slope.holds():
        return "The attack fails: $g$ is steeper than $L$, so no certificate has to cover it."
    if not fit.holds():
        return "The attack fails: $g$ misses an error bar, so these answers rule it out."
    return (
        "The truth could be $g$. An algorithm that stopped here and claimed "
        rf"$\varepsilon$ = {number(EPSILON)} would be fooled."
    )
