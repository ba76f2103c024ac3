"""The provers' harnesses refuse the known ways to pass while proving nothing."""

from fractions import Fraction

import pytest
import z3
from hypothesis import strategies as st

from proofs_tests.support import contracts, smt
from proofs_tests.support.contracts import confirmed
from proofs_tests.support.controls import rejects
from proofs_tests.support.smt import prove, refute
from proofs_tests.support.symbolic import Symbolic, explore, lift, term

a, b, c = z3.Reals("a b c")


def test_a_false_claim_is_not_proved_and_a_true_one_is_not_refuted():
    with pytest.raises(AssertionError, match="counterexample"):
        prove([a > 0], a > 1)
    with pytest.raises(AssertionError, match="the claim follows"):
        refute([a > 1], a > 0)


def test_contradictory_hypotheses_prove_nothing():
    with pytest.raises(RuntimeError, match="contradict"):
        prove([a > 1, a < 0], a == 7)
    with pytest.raises(RuntimeError, match="contradict"):
        explore(lambda path: None, [a > 1, a < 0])


def test_a_comparison_that_python_decided_is_no_claim():
    with pytest.raises(TypeError):
        prove([], True)


@pytest.mark.parametrize(("limit", "message"), [("Z3_STEPS", "gave up"), ("CVC5_STEPS", "cvc5")])
def test_a_solver_that_gives_up_proves_nothing(monkeypatch, limit, message):
    monkeypatch.setattr(smt, limit, 1)
    with pytest.raises(RuntimeError, match=message):
        prove([a > b, b > c, c > 0], a * a > c * c)


def test_cvc5_reads_what_z3_exports():
    assert smt.cvc5_verdict(smt.solver(a > 1).to_smt2()) == "sat"
    assert smt.cvc5_verdict(smt.solver(a > 1, a < 0).to_smt2()) == "unsat"


def test_the_paths_split_the_reals_with_ties_included():
    def run(path):
        sorted((Symbolic(value), n) for n, value in enumerate((a, b, c)))
        return path.condition

    conditions = explore(run)
    prove([], z3.Sum([z3.If(condition, 1, 0) for condition in conditions]) == 1)
    only_ties = [each for each in conditions if not smt.satisfiable(smt.solver(each, a != b))]
    assert len(only_ties) >= 3


def test_a_branching_function_becomes_one_term():
    merged = term(lambda u, v: max(Fraction(1, 2) - u, abs(v)), a, b)
    prove([], merged == z3.If(z3.Q(1, 2) - a > z3.Abs(b), z3.Q(1, 2) - a, z3.Abs(b)))
    with pytest.raises(TypeError):
        lift(0.5)


def wrong_once(n: int) -> bool:
    """post: _"""
    return n != 31_415_926


def never_called(n: int) -> bool:
    """
    pre: n != n
    post: False
    """
    return True


def always_raises(n: int) -> bool:
    """post: False"""
    raise ValueError(n)


def mistyped(n: int) -> bool:
    """psot: False"""
    return False


def endless_paths(n: int) -> bool:
    """post: _"""
    while n > 0:
        n -= 1
    return True


def test_crosshair_finds_a_single_bad_value():
    assert not confirmed(wrong_once)


@pytest.mark.parametrize("contract", [never_called, always_raises, mistyped, endless_paths])
def test_crosshair_without_a_verdict_is_an_error(monkeypatch, contract):
    monkeypatch.setattr(contracts, "MAX_PATHS", 5)
    with pytest.raises(RuntimeError, match="no verdict"):
        confirmed(contract)


def test_a_check_that_passes_or_crashes_has_rejected_nothing():
    with pytest.raises(pytest.fail.Exception):
        rejects(lambda n: None, st.booleans())
    with pytest.raises(ZeroDivisionError):
        rejects(lambda n: 1 / 0, st.booleans())
