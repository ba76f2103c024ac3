from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from cmfo_ref import AccuracyError, EvaluationError, Norm
from cmfo_ref.core.floats import FloatGuard
from cmfo_ref.objectives.batches import summarise
from cmfo_ref.objectives.function import FunctionObjective, Terms


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1))
@example([1e308, 1e308, -1e308])
@example([1e100, 1.0, 5e-324, -1e100])
def test_the_mean_of_doubles_is_exact(values):
    batch = summarise(values, len(values))
    assert batch.mean * len(values) == sum(map(F, values))
    assert (batch.largest, batch.rounded_to.name) == (max(map(abs, values)), "double")


@pytest.mark.parametrize(
    ("samples", "mean", "rounded_to"),
    [
        (np.array([2**62, 2**62]), 2**62, None),
        (np.array([True, False]), F(1, 2), None),
        (iter([F(1, 3), 1]), F(2, 3), None),
        (np.array([1, 2], "f4"), F(3, 2), "single"),
        ([1.0, np.float16(2)], F(3, 2), "half"),
    ],
)
def test_other_kinds_of_sample(samples, mean, rounded_to):
    batch = summarise(samples, 2)
    assert (batch.mean, batch.rounded_to and batch.rounded_to.name) == (mean, rounded_to)


@pytest.mark.parametrize(
    ("samples", "said"),
    [
        ([1.0], "2 samples were asked for, but the objective gave 1"),
        (np.array([1.0]), "2 samples were asked for, but the objective gave 1"),
        ([1.0, np.nan], "nan is not a finite number"),
        ([np.inf, -np.inf], "inf is not a finite number"),
        (np.ones((2, 2)), "expected a number, got list"),
    ],
)
def test_a_bad_batch_is_no_value(samples, said):
    objective = FunctionObjective(lambda x, m: samples, Terms(FloatGuard(Norm(), F(1))))
    with pytest.raises(EvaluationError, match=said):
        objective((F(0),), F(1), 2)


def test_large_samples_that_cancel_still_count_as_rounded():
    objective = FunctionObjective(lambda x, m: [1e20, -1e20], Terms(FloatGuard(Norm(), F(1))))
    with pytest.raises(AccuracyError):
        objective((F(0),), F(1), 2)
