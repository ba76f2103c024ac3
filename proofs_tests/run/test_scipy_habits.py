"""What a user of SciPy writes without thinking must never give a false "holds"."""

import pytest

from cmfo_ref import InputError, minimize, prove
from proofs_tests.support.runs import LINE, SQUARE


def total(x):
    return x[0] + x[1]


def test_the_result_of_prove_is_true_only_if_the_limit_holds():
    assert prove("x", LINE, at_most=2)
    assert not prove("x", LINE, at_most="0.5")
    assert not prove(total, SQUARE, at_most="2.01", lipschitz=[9, 9], max_queries=1)


@pytest.mark.parametrize(
    ("f", "mend"),
    [
        (lambda x, a: a * x[0], r"lambda x: f\(x, a=\.\.\.\)"),
        (lambda x, y: x[0] * y, r"use x\[0\] and x\[1\]"),
        (lambda x, alpha=2.0: alpha * x[0], r"default 2\.0.*f\(x, \*, alpha=\.\.\.\)"),
    ],
)
def test_a_setting_is_not_given_the_accuracy_in_silence(f, mend):
    with pytest.raises(InputError, match=mend):
        prove(f, LINE, at_most="1.5", lipschitz=2)


@pytest.mark.parametrize(
    "f",
    [
        lambda x, a: x[0],
        lambda x, eps: x[0] + eps,
        lambda x, tol=1e-8: x[0] + tol,
        lambda x, alpha=1: x[0],
    ],
)
def test_a_harmless_second_parameter_raises_no_doubt(f):
    assert prove(f, LINE, at_most="1.5", lipschitz=1).holds


def test_the_length_of_a_gradient_is_a_bound_in_l2():
    assert prove(total, SQUARE, at_most="1.9", lipschitz="1.42", norm="l2").status == "violated"


def test_a_verdict_spells_out_the_sup_norm():
    result = minimize(total, SQUARE, lipschitz=2, epsilon=2)
    assert "the slopes along all variables add up to at most 2" in str(result)
    assert "the gradient's length needs the norm l2" in str(result)


@pytest.mark.parametrize(("name", "instead"), [("args", "lambda x"), ("tol", "epsilon")])
def test_a_keyword_of_scipy_is_answered_with_ours(name, instead):
    with pytest.raises(TypeError, match=instead):
        minimize(total, SQUARE, lipschitz=2, **{name: 1})
