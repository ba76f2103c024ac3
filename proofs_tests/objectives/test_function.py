"""The two ways to write an objective in Python, and the slips that each invites."""

import functools
import random
from decimal import Decimal, localcontext
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest

from cmfo_ref import InputError, Noise, RunFailed, load_problem, minimize, optimize
from cmfo_ref.audit import audit_journal
from proofs_tests.support.runs import LINE, SQUARE, peak, problem_file, run

NOISY = {"noise": Noise("1/100", "0.05"), "epsilon": "0.5"}


def test_one_parameter_gets_an_array_of_doubles():
    def f(x):
        assert (type(x), x.dtype, x.shape) == (np.ndarray, np.float64, (2,))
        x -= 0.3  # its own copy
        return np.sum(x**2)

    result = minimize(f, SQUARE, lipschitz=3, epsilon=0.3, strict=True)
    assert np.sum((result.x - 0.3) ** 2) == result.fun <= result.certificate <= 0.3
    assert str(result).count("every answer") == 1
    assert "every answer of f(x) was exact, up to float rounding" in str(result)


def test_a_model_file_gets_the_same_array_and_may_state_its_accuracy(tmp_path):
    (tmp_path / "m.py").write_text("import numpy as np\nf = lambda x: np.sin(2 * x) / 2")
    path = problem_file(tmp_path, 'python = "m.py:f"\naccuracy = 0.001')
    result = optimize(load_problem(path), strict=True)
    assert result.optimum.low <= F(1, 2) <= result.optimum.high
    assert str(result).endswith("every answer was within 0.001 of the true value")


@pytest.mark.parametrize("f", [lambda x: 1e17 - abs(x[0] - 0.9), lambda x: F(1e17 - x[0])])
def test_f_of_x_is_guarded_whatever_it_returns(f):
    assert run(f).status == "out_of_reach"


def test_a_decorator_is_called_as_it_asks_to_be():
    def bare(x):
        return float(peak(x))

    own = functools.wraps(bare)(lambda x, alpha: bare(x))
    passing = functools.wraps(bare)(lambda *arguments: bare(*arguments))
    assert not run(own).further_assumptions
    assert "was exact" in run(passing).further_assumptions[0]


def test_one_parameter_for_each_variable_is_refused():
    with pytest.raises(InputError, match=r"takes \(x, y, z\).*all variables in x"):
        run(lambda x, y, z: 0)


@pytest.mark.parametrize(
    "habit",
    [
        lambda x, _: np.sin(x[0]),
        lambda x, _: np.sum(x**2),
        lambda x, _: x.sum(),
        lambda x, _: sum(x - 1),
        lambda x, _: np.linalg.norm(x),
        lambda x, _: sum(2 * x),
        lambda x, _: max(x * 2),
        lambda x, _: max(x[:1] * 2),
        lambda x, _: max(-1 * x),
        lambda x, _: max(0.5 * x),
    ],
)
def test_a_numpy_habit_on_fractions_names_the_mend(habit):
    with pytest.raises(RunFailed, match=r"np\.array\(x, dtype=float\), or write f\(x\)"):
        run(habit)


def test_the_tuple_still_serves_as_one():
    def f(x, alpha):
        assert x[:1] + x[1:] == x == (x + (1,))[:2]  # noqa: RUF005
        assert list(x * np.ones(2)) == list(np.zeros(2) + x) == list(x + np.zeros(2)) == list(x)
        return peak({x: x}[tuple(x)])

    assert run(f, SQUARE, epsilon=0.5, strict=True).certified


def test_adding_two_points_is_a_doubt():
    (doubt,) = run(lambda x, _: peak(x + (0.1,))).doubts  # noqa: RUF005
    assert "joins the two" in doubt
    assert not run(lambda x, _: peak((*x, 0.1))).doubts


def test_a_setting_in_the_place_of_alpha_is_a_doubt_that_can_be_settled():
    calls = []

    def f(x, shift=0.5):
        calls.append(x)
        return abs(x[0] - 0.3) + shift

    options = {"lipschitz": 1, "epsilon": 0.01}
    with pytest.raises(InputError, match=r"shift, is given the accuracy.*f\(x, \*, shift"):
        minimize(f, LINE, strict=True, **options)
    assert not calls
    assert "shift" in minimize(f, LINE, **options).doubts[0]
    for mended in lambda x, *, shift=0.5: f(x, shift), functools.partial(f, shift=0.5):
        low, high = minimize(mended, LINE, strict=True, **options).optimum
        assert 0.49 <= low <= 0.5 <= high


@pytest.mark.parametrize("second", ["alpha=0", "tol=1e-6", "accuracy=None", "a", "_=0", "*rest"])
def test_a_plain_accuracy_is_no_doubt(second):
    assert run(eval(f"lambda x, {second}: 0"), epsilon=1, strict=True).certified


class Mpf(mpmath.mpf):
    """What mpmath's numbers are from version 1.4 on."""

    def as_integer_ratio(self):
        return mpmath.libmp.to_rational(self._mpf_)


def test_other_floating_point_types_are_guarded_in_their_own_precision():
    def f(x, alpha):
        return Mpf(mpmath.mpf(10) ** 17 - abs(float(x[0]) - 0.9))

    assert "53-bit" in run(f).message
    with mpmath.workprec(100):
        assert abs(run(f).point[0] - 0.9) <= 0.01


def test_a_decimal_that_fills_its_context_is_guarded():
    def f(x, alpha):
        return Decimal(10) ** 30 - abs(Decimal(float(x[0])) - Decimal("0.9"))

    assert run(f).status == "out_of_reach"
    with localcontext(prec=50):
        assert abs(run(f, strict=True).point[0] - 0.9) <= 0.01


def test_a_value_formatted_to_few_digits_is_a_doubt():
    assert "rounded" in run(lambda x, _: f"{123456 + 0.4 * x[0]:g}").doubts[0]
    assert not run(lambda x, _: f"{123456 + 0.4 * x[0]:.9f}").doubts


def test_one_sample_for_a_mean_is_a_doubt_in_the_run_and_in_its_audit(tmp_path):
    noise = random.Random(0)
    result = run(lambda x, m: noise.gauss(0, 0.001), journal=tmp_path / "j", **NOISY)
    for verdict in result, audit_journal(tmp_path / "j"):
        assert "never reads m" in str(verdict)
        assert "their count is not checked" in str(verdict)


def test_a_mean_is_an_assumption_and_samples_are_not():
    mean = run(lambda x, m: peak(x) + F(1, 100 * m), strict=True, **NOISY)
    assert "their count is not checked" in mean.further_assumptions[0]
    assert not run(lambda x, m: [peak(x)] * m, strict=True, **NOISY).further_assumptions


def test_under_noise_f_of_x_is_called_for_each_sample():
    calls = []
    result = run(lambda x: calls.append(x) or peak(x) + len(calls) % 2 / 1000, strict=True, **NOISY)
    assert len(calls) == result.cost > result.queries
