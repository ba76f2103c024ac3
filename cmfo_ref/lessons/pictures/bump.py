"""Lesson 3's pictures: the sites, and the bump that hides at one of them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.numbers import Point
from cmfo_ref.lessons.pictures import common
from cmfo_ref.lessons.pictures.plot import Plot
from cmfo_ref.search.protocol import Round
from cmfo_ref.theory import PiecewiseLinear

_HEIGHTS = (Fraction(-17, 100), Fraction(15, 100))


class Sites(NamedTuple):
    centres: Sequence[Point]
    watched: Sequence[Point]
    radius: Fraction


class Attack(NamedTuple):
    function: PiecewiseLinear
    up: bool
    rival: Point
    tightest: Round
    """The answer that the function comes closest to missing."""


def exact_answers(f: PiecewiseLinear, rounds: Sequence[Round]) -> Plot:
    plot = common.over_unit("A rippled function and its answers", _HEIGHTS, size="medium")
    common.draw_answers(plot, rounds, mark_newest=False)
    plot.curve("truth", f.knots, "$f$")
    common.draw_recommendation(plot, rounds[-1], f(rounds[-1].recommendation))
    return plot


def hiding(
    f: PiecewiseLinear, rounds: Sequence[Round], sites: Sites, attack: Attack | None
) -> Plot:
    last = rounds[-1]
    plot = common.over_unit(f"Where a bump can hide after round {last.t}", _HEIGHTS)
    for (x,) in sites.centres:
        watched = (x,) in sites.watched
        span = x - sites.radius, x + sites.radius
        plot.boxes("shade" if watched else "chosen", [(span, _HEIGHTS)])
        plot.label((x, _HEIGHTS[1]), "watched" if watched else "open")
    common.draw_answers(plot, rounds)
    plot.curve("truth", f.knots, "$f$")
    if attack is None:
        common.draw_recommendation(plot, last, f(last.recommendation))
    else:
        _draw_attack(plot, last, attack)
    return plot


def _draw_attack(plot: Plot, last: Round, attack: Attack) -> None:
    g, up, rival, tightest = attack
    plot.curve("rival", g.knots, "$g = f + h$" if up else "$g = f - h$")
    at_p, at_z, at_tightest = map(g, (last.recommendation, rival, tightest.x))
    common.draw_recommendation(plot, last, at_p)
    plot.markers("witness", "diamond", [(rival[0], at_z)], "a better point $z$")
    plot.bracket(at_p, at_z, "loss")
    if abs(at_tightest - tightest.y) > tightest.alpha:
        plot.markers("fault", "cross", [(tightest.x[0], at_tightest)], "$g$ misses this bar")
