"""Every certificate and verdict of smooth is valid: against adversaries, and to the checker."""

from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cmfo_ref import maximize, minimize, per_variable, prove
from cmfo_ref.core import bounds
from cmfo_ref.search.protocol import Query
from cmfo_ref.search.smooth import Smooth, mesh, sides
from proofs_tests.search.adversaries import (
    COSTS,
    EPSILONS,
    MARGINS,
    ORDERS,
    SIGNS,
    check_verdict_on_a_limit,
    in_any_order,
)
from proofs_tests.search.smooth.domes import games
from proofs_tests.support.controls import rejects
from proofs_tests.support.profile import scaled
from proofs_tests.support.runs import checked

QUERIES = scaled(40, 300)
FAULTS = {
    "a top without alpha": (bounds, "upper_bound", lambda y, alpha, variation: y + variation),
    "a lower bound without alpha": (bounds, "lower_bound", lambda y, alpha: y),
    "a bulge of half the size": (sides, "bulge", lambda m, width: m * width * width / 4),
    "the higher end as the bound": (mesh, "whole_segment_bound", lambda a, b, c: max(a, b)),
    "a cone without its rise": (mesh.Mesh, "_diagonal_rise", lambda self, widths: 0),
    "waiting leaves forgotten": (
        Smooth,
        "_upper",
        lambda self: -self._leaves[0][0] if self._leaves else self._waiting[0].upper,
    ),
}


def check_certificates(game, epsilon, cost, order, with_slopes):
    f, environment = game
    options = {"norm": per_variable(f.slopes()), "lipschitz": 1} if with_slopes else {}
    search = Smooth(f.box, f.curvature, epsilon, cost=cost, **options)
    answers = in_any_order(search, environment, order, QUERIES)
    rounds = list(filter(None, answers))
    for each in rounds:
        assert f.maximum - f(each.recommendation) <= each.certificate, "wrong certificate"
        assert each.lower <= f(each.recommendation) <= f.maximum <= each.upper, "wrong bounds"
    assert len(answers) == QUERIES or search.standing().certificate <= epsilon, "stopped early"
    assert all(a.certificate >= b.certificate for a, b in pairwise(rounds)), "it rose"


CASES = games(), EPSILONS, COSTS, ORDERS, st.booleans()


@settings(max_examples=scaled(100, 3000))
@given(*CASES)
def test_certificates_are_valid_against_adversaries(game, epsilon, cost, order, with_slopes):
    check_certificates(game, epsilon, cost, order, with_slopes)


@pytest.mark.parametrize("fault", FAULTS)
def test_control_an_unsound_search_is_caught(monkeypatch, fault):
    monkeypatch.setattr(*FAULTS[fault])
    rejects(check_certificates, *CASES, match="wrong|rose")


def arguments(game, sign, with_slopes):
    f, environment = game
    options = {"curvature": f.curvature, "lipschitz": f.slopes() if with_slopes else None}
    return lambda x, alpha: sign * environment(Query(x, alpha)), options | {"max_queries": QUERIES}


@given(games(), EPSILONS, COSTS, SIGNS, st.booleans())
def test_the_checker_accepts_the_proof_of_each_run(game, epsilon, cost, sign, with_slopes):
    objective, options = arguments(game, sign, with_slopes)
    run = maximize if sign > 0 else minimize
    result = run(objective, game[0].box, epsilon=epsilon, cost=cost, **options)
    assert result.optimum.low <= sign * game[0].maximum <= result.optimum.high
    assert checked(result) == "proved"


def check_limit(game, margin, cost, sign, with_slopes):
    f, (objective, options) = game[0], arguments(game, sign, with_slopes)
    options["at_most" if sign > 0 else "at_least"] = sign * (f.maximum + margin)
    result = prove(objective, f.box, cost=cost, **options)
    check_verdict_on_a_limit(result, f, margin)


LIMITS = games(), MARGINS, COSTS, SIGNS, st.booleans()


@settings(max_examples=scaled(60, 3000))
@given(*LIMITS)
def test_no_verdict_on_a_limit_is_false(game, margin, cost, sign, with_slopes):
    check_limit(game, margin, cost, sign, with_slopes)


def test_control_an_unsound_search_gives_a_false_verdict(monkeypatch):
    monkeypatch.setattr(*FAULTS["the higher end as the bound"])
    rejects(check_limit, *LIMITS, match="a false")
