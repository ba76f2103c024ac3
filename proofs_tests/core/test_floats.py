import math
from fractions import Fraction as F
from unittest import mock

import numpy as np
import pytest

from cmfo_ref.core.errors import AccuracyError, EvaluationError
from cmfo_ref.core.floats import DOUBLE, FloatGuard, format_of, to_float
from cmfo_ref.core.norms import L1, L2, SUP, per_variable
from proofs_tests.support.errors import refused

HUGE = F(10**400)


@pytest.mark.parametrize(
    ("kind", "name"), [(np.float64, "double"), (np.float32, "single"), (np.float16, "half")]
)
def test_spacings_are_those_of_the_hardware(kind, name):
    rounded_to = format_of(kind(1))
    assert rounded_to.name == name
    for value in map(kind, (0, 1, -0.75, 1000, np.finfo(kind).smallest_subnormal)):
        assert rounded_to.ulp(F(float(value))) == float(np.spacing(abs(value)))


def test_exact_kinds_of_number_have_no_format():
    assert [format_of(value) for value in (1, F(1, 3), "0.1", np.int64(1))] == [None] * 4
    assert format_of(0.5) == format_of(np.longdouble(1)) == DOUBLE


@pytest.mark.parametrize("norm", [SUP, L1, L2, per_variable([2**90, 2**-90])])
@pytest.mark.parametrize("lipschitz", [F(0), F(3), F(2**90)])
def test_a_double_is_refused_exactly_below_its_rounding(norm, lipschitz):
    guard = FloatGuard(norm, lipschitz)
    for x in (0.0, 0.0), (2.0**90, -(2.0**90)), (1.0, 1.0):
        for y in 0.0, 0.3, -(2.0**300):
            point = tuple(map(F, x))
            floor = F(math.ulp(y)) + lipschitz * norm.length(F(math.ulp(v)) for v in x).high
            assert guard.admit(y, point, floor) == y
            with pytest.raises(AccuracyError):
                guard.admit(y, point, floor * F(999, 1000))


def test_a_narrow_float_is_judged_by_its_own_format():
    message = (
        "accuracy 3.33e-8 is needed, but the objective answers in single-precision floats, whose "
        "rounding of x and y can reach 2.39e-7 here; ask for a larger epsilon, or compute exactly"
    )
    with refused(message, AccuracyError):
        FloatGuard(SUP, F(1)).admit(np.float32(1), (F(1),), F(1, 3 * 10**7))


def test_ordinary_doubles_skip_the_exact_test():
    guard = FloatGuard(SUP, F(1))
    with mock.patch.object(guard, "require", side_effect=AssertionError):
        assert guard.admit(0.5, (F(1),), F(1, 10**9)) == F(1, 2)


def test_overflow_in_the_shortcut_admits_nothing():
    with pytest.raises(AccuracyError):
        FloatGuard(SUP, HUGE).admit(0.0, (HUGE,), HUGE)


def test_exact_answers_meet_any_accuracy():
    assert FloatGuard(SUP, F(1)).admit("1/3", (F(1),), 1 / HUGE) == F(1, 3)


def test_an_answer_that_is_no_number_is_the_objectives_fault():
    with refused("the objective's value: nan is not a finite number", EvaluationError):
        FloatGuard(SUP, F(1)).admit(math.nan, (F(1),), F(1))


def test_to_float_saturates():
    assert [to_float(n) for n in (-HUGE, F(1, 4), HUGE)] == [-math.inf, 0.25, math.inf]
