"""A result as a SciPy user reads it."""

import numpy as np

import cmfo_ref
from cmfo_ref import Noise, minimize
from proofs_tests.support.cli import cmfo
from proofs_tests.support.runs import peak, run


def test_the_attributes_of_scipy_s_result():
    calls = []

    def f(x):
        calls.append(x)
        return 2 + abs(x[0] - 0.3)

    result = minimize(f, {"speed": (0, 1)}, lipschitz=1, epsilon=0.01, workers=3)
    assert (result.success, result.nfev) == (True, len(calls))
    assert (result.x.dtype, list(result.x)) == (np.float64, list(result.point))
    assert (type(result.fun), result.fun) == (float, f(result.x))


def test_a_run_without_a_point():
    result = run(budget=0)
    assert (result.x, result.fun, result.success, result.nfev) == (None, None, False, 0)
    assert result.to_dataframe().shape == (0, 6)


def test_the_rounds_as_a_data_frame():
    result = run(lambda x, m: [peak(x)] * m, names=["value"], noise=Noise("1e-4", 0.1), epsilon=0.3)
    table, last = result.to_dataframe(), result.rounds[-1]
    assert set(table.dtypes) == {np.dtype(float)}
    assert list(table.index) == list(range(1, result.queries + 1))
    assert table.loc[last.t].to_dict() == {
        "value": float(last.x[0]),
        "value_": float(last.y),
        "accuracy": float(last.alpha),
        "certificate": float(last.certificate),
        "optimum_low": float(last.lower),
        "optimum_high": float(last.upper),
        "samples": last.samples,
    }


def test_the_version_is_the_command_s():
    assert cmfo("--version").out == f"cmfo-ref {cmfo_ref.__version__}\n"
