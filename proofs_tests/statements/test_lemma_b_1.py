"""Lemma B.1: on a connected X, exact answers leave err_τ ≥ min(the finest α, ε₀/2)."""

from fractions import Fraction

import pytest
import z3
from hypothesis import given, settings, target
from hypothesis import strategies as st

from cmfo_ref.core.domains import BoxUnion
from cmfo_ref.core.observations import Observation
from cmfo_ref.theory import (
    Cones,
    Dented,
    PiecewiseLinear,
    formulas,
    noiseless,
    play,
    point_at_distance,
    strategies,
    worst_case,
)
from proofs_tests.support.algorithms import WORK, contests, largest_gap
from proofs_tests.support.contracts import confirmed
from proofs_tests.support.evidence import check_fits, check_lipschitz
from proofs_tests.support.metric import L, distance, function, lipschitz, metric, points, within
from proofs_tests.support.profile import scaled
from proofs_tests.support.smt import prove, refute
from proofs_tests.support.symbolic import term

margin = z3.Real("margin")
x, z, p = points("x z p")
f = function("f")
SETTING = [L >= 0, margin >= 0, metric(x, z, p), lipschitz(f, x, z, p)]
ROUNDING = 1 - Fraction(1, 2**59)
"""What an irrational distance may lose."""


def g(x):
    return term(formulas.dented_value, f(x), f(p), margin, L, distance(x, p))


def claims(share):
    """With `share` = 1: g is L-Lipschitz, fits any answer at α ≥ margin, and leaves that error."""
    yield lipschitz(g, x, z, constant=share * L)
    yield within(g(x), f(x), share * margin)
    yield z3.Implies(L * distance(x, p) == margin, share * (g(x) - g(p)) >= margin)


def the_dent_fits_and_fools(at_x: int, at_p: int, margin: int, apart: int) -> bool:
    """With L = 3.

    pre: margin >= 0 and abs(at_x - at_p) <= 3 * apart
    post: _
    """
    value = formulas.dented_value(at_x, at_p, margin, 3, apart)
    error = value - formulas.dented_value(at_p, at_p, margin, 3, 0)
    return abs(value - at_x) <= margin and (3 * apart != margin or error >= margin)


def check_the_bound(rows, point, f, bound):
    """By the closed form, then by the proof's function. Returns the lemma's bound over err_τ."""
    margin = min(largest_gap(f, bound) / 2, *(row.alpha for row in rows))
    error = worst_case(rows, point, f.domain, f.norm, bound, work=WORK).error.high
    assert error >= margin, "err_τ is smaller"
    g = Dented(f, bound, point, margin)
    rival = point_at_distance(f.domain, f.norm, point, margin / bound * ROUNDING)
    check_fits(g, rows)
    check_lipschitz(g, [point, rival, *(row.x for row in rows)], f.norm, bound)
    assert g(rival).low - g(point).high >= margin * ROUNDING**2
    return margin / error


@st.composite
def exact_logs(draw, among):
    """Any queries and any recommendation, so any algorithm."""
    f, bound, _ = draw(strategies.games(among))
    alphas = st.sampled_from([Fraction(1, 4), Fraction(1, 16), Fraction(1), Fraction(50)])
    places = draw(st.lists(strategies.points(f.domain), min_size=1, max_size=5))
    rows = [Observation(place, f(place), draw(alphas)) for place in places]
    return rows, draw(strategies.points(f.domain)), f, bound


def test_the_shipped_function_in_any_norm_and_dimension():
    for claim in claims(1):
        prove(SETTING, claim)


def test_the_formula_meets_its_contract_on_all_paths():
    assert confirmed(the_dent_fits_and_fools)


@settings(max_examples=scaled(60, 1000))
@given(exact_logs(strategies.functions(connected=True)))
def test_any_queries_in_all_norms_and_connected_domains(log):
    target(float(check_the_bound(*log)))


@given(contests(strategies.games(strategies.functions(connected=True))), st.integers(1, 6))
def test_the_runs_of_five_algorithms(contest, queries):
    (f, bound, _), algorithm, epsilon = contest
    rounds = play(algorithm(f, bound, epsilon), noiseless(f), max_queries=queries)
    target(float(check_the_bound(rounds, rounds[-1].recommendation, f, bound)))


@pytest.mark.parametrize(("alpha", "place"), [(Fraction(1, 4), 0), (Fraction(9), Fraction(1, 2))])
def test_both_terms_of_the_minimum_can_be_met_exactly(alpha, place):
    slope = PiecewiseLinear([(0, 0), (1, -1)])
    rows = [Observation((at,), -at, alpha) for at in map(Fraction, (0, "1/4", 1))]
    assert check_the_bound(rows, (Fraction(place),), slope, Fraction(1)) == 1


def test_control_no_constant_can_be_sharpened():
    for claim in claims(z3.Q(999, 1000)):
        refute(SETTING, claim)


def test_control_a_dent_that_raises_nothing_does_not_fool(monkeypatch):
    def lowered(at_x, at_point, margin, lipschitz, distance):
        return formulas.worst_value(at_x, at_point - margin, lipschitz, distance)

    monkeypatch.setattr(formulas, "dented_value", lowered)
    refute(SETTING, z3.And(*claims(1)))
    assert not confirmed(the_dent_fits_and_fools)


def test_control_it_fails_on_a_disconnected_domain():
    slope = Cones(BoxUnion([[(0, 0)], [(Fraction(3, 4), 1)]]), [([0], 0, 1)])
    rows = [Observation((at,), -at, Fraction(1, 4)) for at in map(Fraction, (0, "3/4", 1))]
    with pytest.raises(AssertionError, match="err_τ is smaller"):
        check_the_bound(rows, (Fraction(0),), slope, Fraction(1))
