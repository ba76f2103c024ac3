"""The fin's bounds (docs/reference/examples.md), against its closed form."""

from fractions import Fraction as F

import pytest
import sympy
from hypothesis import given, target
from hypothesis import strategies as st

from cmfo_ref.core.domains import Box
from cmfo_ref.examples import example_path, fin
from cmfo_ref.formulas.derivation import derive_lipschitz
from cmfo_ref.formulas.expression import Expression
from cmfo_ref.problems.files import load_problem

PROBLEM = load_problem(example_path("fin"))
MU = "sqrt(5000*(x/1000)**3)"
CLOSED_FORM = Expression(f"5*x*(1 - 2/(exp(2*{MU}) + 1))/{MU}", ["x"])
TINY = F(1, 10**30)


def share_of_alpha(length, alpha):
    return (abs(fin.heat([length], alpha) - CLOSED_FORM([length], TINY)) + TINY) / alpha


@given(st.fractions(20, 200, max_denominator=1024), st.integers(-12, 10), st.integers(8, 15))
def test_the_heat_is_within_alpha_of_the_closed_form(length, bits, eighths):
    share = share_of_alpha(length, F(2) ** bits * eighths / 8)
    target(float(share))
    assert share <= 1


def test_control_half_the_elements_are_too_few(monkeypatch):
    assert share_of_alpha(F(50), F(1, 1000)) < 1
    enough = fin.elements
    monkeypatch.setattr(fin, "elements", lambda length, alpha: enough(length, alpha) // 2)
    assert share_of_alpha(F(50), F(1, 1000)) > 1


@pytest.mark.parametrize("length", [F(20), F(70), F(200)])
def test_the_mesh_errs_upward_by_no_more_than_its_bound(length, monkeypatch):
    mu_squared = 5000 * (length / 1000) ** 3
    for n in 7, 8, 50:
        monkeypatch.setattr(fin, "elements", lambda length, alpha, n=n: n)
        excess = fin.heat([length], TINY) - CLOSED_FORM([length], TINY)
        assert 0 < excess < mu_squared * 5 * length / (8 * n**2)


def test_the_constant_of_the_mesh_bound_is_below_an_eighth():
    assert (1 + 1 / sympy.pi**2) / sympy.pi**2 < sympy.Rational(1, 8)


def test_the_cost_follows_the_number_of_elements():
    coarse, fine = F(1, 100), F(1, 10**6)
    growth = fin.elements(F(7, 100), fine) / fin.elements(F(7, 100), coarse)
    assert growth == pytest.approx(PROBLEM.cost(fine) / PROBLEM.cost(coarse), rel=0.02)


def test_the_closed_form_solves_the_model_and_has_the_stated_slope():
    s, mu, length, scale = sympy.symbols("s mu ell c", positive=True)
    u = sympy.cosh(mu * (1 - s)) / sympy.cosh(mu)
    efficiency = sympy.tanh(mu) / mu
    slope = (3 / sympy.cosh(mu) ** 2 - efficiency) / 2
    in_length = {mu: scale * length ** sympy.Rational(3, 2)}
    must_vanish = [
        u.diff(s, 2) - mu**2 * u,
        u.subs(s, 0) - 1,
        u.diff(s).subs(s, 1),
        u.diff(s).subs(s, 0) + mu**2 * efficiency,
        (length * efficiency.subs(in_length)).diff(length) - slope.subs(in_length),
    ]
    assert [sympy.cancel(term.rewrite(sympy.exp)) for term in must_vanish] == [0] * 5


def test_interval_arithmetic_confirms_the_lipschitz_constant():
    (derived,) = derive_lipschitz(CLOSED_FORM, PROBLEM.box())
    assert PROBLEM.box() == Box([(20, 200)])
    assert 4.5 < derived <= PROBLEM.norm.weight(0) * PROBLEM.lipschitz == 5
