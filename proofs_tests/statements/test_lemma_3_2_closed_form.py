"""The err_τ of Lemma 3.2 is the maximum over x of min(u(x) − l(p), L‖x − p‖).

By induction on the rows, u and l are Lipschitz and enclose just the functions that fit. No such
function does worse than the shipped g, and g is one of them.
"""

from fractions import Fraction
from itertools import combinations

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from cmfo_ref.core.domains import Ball
from cmfo_ref.core.norms import L2
from cmfo_ref.search.protocol import Query
from cmfo_ref.theory import formulas, strategies, worst_case
from proofs_tests.support.contracts import confirmed
from proofs_tests.support.controls import rejects
from proofs_tests.support.evidence import check_fits, check_lipschitz
from proofs_tests.support.metric import (
    L,
    distance,
    distance_in,
    function,
    in_domain,
    lipschitz,
    metric,
    points,
    within,
)
from proofs_tests.support.profile import scaled
from proofs_tests.support.smt import prove, refute, satisfiable, solver
from proofs_tests.support.symbolic import lift, term

x, z, p, at = points("x z p at")
y, alpha = z3.Reals("y alpha")
f, upper, lower = function("f"), function("upper"), function("lower")
ENVELOPES = [formulas.upper_envelope, formulas.lower_envelope]


def envelopes(first):
    """u and l after the row (at, y, α). Earlier rows, if any, gave `upper` and `lower`."""

    def grown(envelope, old, x):
        row = y, alpha, distance(x, at)
        return term(envelope, [row] if first else [(old(x), 0, 0), row], L)

    return (
        lambda x: grown(formulas.upper_envelope, upper, x),
        lambda x: grown(formulas.lower_envelope, lower, x),
    )


def between(g, high, low, *among):
    return z3.And([z3.And(low(x) <= g(x), g(x) <= high(x)) for x in among])


def worst(x):
    return term(formulas.worst_value, upper(x), lower(p), L, distance(x, p))


def nothing_is_worse():
    hypotheses = [metric(x, p), lipschitz(f, x, p), between(f, upper, lower, x, p)]
    return hypotheses, f(x) - f(p) <= worst(x) - lower(p)


def the_worst_function_fits():
    shapes = [lipschitz(upper, x, z), lipschitz(lower, x, p), between(f, upper, lower, x, p)]
    claim = z3.And(lipschitz(worst, x, z), between(worst, upper, lower, x), worst(p) == lower(p))
    return [L >= 0, metric(x, z, p), *shapes], claim


@pytest.mark.parametrize("envelope", ENVELOPES)
def test_the_envelope_of_earlier_rows_can_stand_for_them(envelope):
    *earlier, last = (z3.Reals(f"y{s} alpha{s} distance{s}") for s in range(4))
    folded = term(envelope, [(term(envelope, earlier, L), 0, 0), last], L)
    prove([], term(envelope, [*earlier, last], L) == folded)


@pytest.mark.parametrize("first", [True, False], ids=["first row", "one more row"])
def test_the_envelopes_are_lipschitz_and_enclose_just_what_fits(first):
    high, low = envelopes(first)
    space = [L >= 0, metric(x, z, at)]
    for new, old in (high, upper), (low, lower):
        prove([*space, z3.Or(first, lipschitz(old, x, z))], lipschitz(new, x, z))
    fits = z3.And(within(f(at), y, alpha), z3.Or(first, between(f, upper, lower, x)))
    prove([*space, lipschitz(f, x, at), fits], between(f, high, low, x))
    prove([*space, between(f, high, low, x, at)], fits)


def test_err_is_at_most_the_closed_form():
    prove(*nothing_is_worse())


def test_err_is_at_least_the_closed_form():
    prove(*the_worst_function_fits())


def nothing_beats_one_row(at_x: int, at_p: int, y: int, alpha: int, x: int, p: int) -> bool:
    """On a line with L = 3, and one row at 0 that f fits.

    pre: abs(at_x - y) <= alpha + 3 * abs(x) and abs(at_p - y) <= alpha + 3 * abs(p)
    pre: at_x - at_p <= 3 * abs(x - p)
    post: _
    """
    high = formulas.upper_envelope([(y, alpha, abs(x))], 3)
    low = formulas.lower_envelope([(y, alpha, abs(p))], 3)
    return at_x - at_p <= formulas.worst_value(high, low, 3, abs(x - p)) - low


def test_the_formulas_meet_their_contract_on_all_paths():
    assert confirmed(nothing_beats_one_row)


@st.composite
def logs(draw, linear=False):
    """The arguments of `worst_case`. If `linear`, with neither a ball nor the Euclidean norm."""
    dimension = draw(st.integers(1, 3))
    domain = draw(strategies.domains(dimension).filter(lambda X: not (linear and type(X) is Ball)))
    norm = draw(strategies.norms(dimension).filter(lambda norm: not (linear and norm == L2)))
    slope = draw(st.sampled_from([1, 3, Fraction(1, 2)]))
    environment = draw(strategies.adaptive_environments(norm, slope))
    alphas = st.sampled_from([Fraction(0), Fraction(1, 8), Fraction(1, 3)])
    for query in draw(
        st.lists(st.tuples(strategies.points(domain), alphas), min_size=1, max_size=5)
    ):
        environment(Query(*query))
    return environment.observations, draw(strategies.points(domain)), domain, norm, slope


def check_against_the_definition(log, shift=0):
    """Z3 is given only the definition: values at the rows, at p, and at a free point of X."""
    rows, point, domain, norm, slope = log
    low, high = worst_case(*log, work=40).error
    places = [*(row.x for row in rows), point, z3.RealVector("x", len(point))]
    values = z3.RealVector("g", len(places))
    made = solver(in_domain(places[-1], domain))
    for value, row in zip(values, rows, strict=False):
        made.add(within(value, lift(row.y), lift(row.alpha)))
    for (u, at_u), (v, at_v) in combinations(zip(places, values, strict=True), 2):
        made.add(within(at_u, at_v, lift(slope) * distance_in(norm, u, v)))
    assert satisfiable(made, values[-1] - values[-2] >= lift(low + shift)), "not attained"
    assert not satisfiable(made, values[-1] - values[-2] > lift(high + shift)), "exceeded"
    assert low == high or (norm.kind != "sup" and len(point) > 1)


@settings(max_examples=scaled(50, 1000))
@given(logs(linear=True))
def test_the_shipped_err_agrees_with_the_definition(log):
    check_against_the_definition(log)


@given(logs())
def test_the_shipped_function_attains_err_in_all_norms_and_domains(log):
    rows, point, domain, norm, slope = log
    error, rival, g = worst_case(*log, work=20)
    check_fits(g, rows)
    check_lipschitz(g, [point, rival, *(row.x for row in rows)], norm, slope)
    assert domain.contains(rival)
    assert 0 <= error.low <= g(rival).high - g(point).low
    assert all(g(row.x).low - g(point).high <= error.high for row in rows)


def test_control_other_closed_forms_are_refuted(monkeypatch):
    monkeypatch.setattr(formulas, "worst_value", lambda upper, *_: upper)
    refute(*the_worst_function_fits())
    monkeypatch.setattr(formulas, "worst_value", lambda upper, lower, *_: min(upper, lower))
    refute(*nothing_is_worse())
    assert not confirmed(nothing_beats_one_row)


@pytest.mark.parametrize(("sign", "fault"), [(1, "not attained"), (-1, "exceeded")])
def test_control_an_err_off_by_a_billionth_is_caught(sign, fault):
    shift = st.just(Fraction(sign, 10**9))
    rejects(check_against_the_definition, logs(linear=True), shift, match=fault)
