from fractions import Fraction as F

import numpy as np
import pytest

from cmfo_ref.core.norms import L1, L2, SUP, Norm, difference, norm_and_constant, per_variable
from proofs_tests.support.errors import assert_frozen, refused

VECTOR = (F(3), F(-4))
HAIR = F(1, 10**40)
LENGTHS = [(SUP, 4), (L1, 7), (L2, 5), (per_variable(["1/3", 2]), 9)]


@pytest.mark.parametrize(("norm", "length"), LENGTHS)
def test_lengths_and_comparisons_are_exact(norm, length):
    assert norm.length(VECTOR) == norm.distance((F(4), F(-3)), (F(1), F(1))) == (length, length)
    assert [norm.compare(VECTOR, length + offset) for offset in (-HAIR, 0, HAIR)] == [1, 0, -1]


@pytest.mark.parametrize("norm", [SUP, L1, L2])
def test_a_negative_radius_holds_nothing_and_zero_holds_the_origin(norm):
    assert norm.compare(VECTOR, F(-100)) == 1
    assert norm.compare((F(0),), F(0)) == 0


def test_an_irrational_length_is_enclosed():
    low, high = L2.length((F(1), F(1)))
    assert low**2 < 2 < high**2


def test_norms_are_values():
    assert Norm() == SUP
    assert Norm("l1", ["0.1", 0]) == per_variable(iter([F(1, 10), 0]))
    assert [SUP.weight(5), per_variable([2, 3]).weight(1)] == [1, 3]
    assert_frozen(SUP)


def test_bad_norms_are_refused():
    with refused('norm must be "sup", "l1" or "l2", not \'l3\''):
        Norm("l3")
    with refused("per-variable constants go with the l1 norm only"):
        Norm("l2", (1,))
    with refused("lipschitz must be 0 or more, not -1"):
        Norm("l1", (-1,))
    with refused("lipschitz must be 0 or more, not -1"):
        per_variable([-1])


def test_points_of_different_dimensions_have_no_difference():
    with pytest.raises(ValueError, match="shorter"):
        difference(VECTOR, (F(1),))


@pytest.mark.parametrize("constant", [12, "12"])
def test_one_constant_keeps_the_norm_which_is_sup_by_default(constant):
    assert norm_and_constant(L2, constant) == (L2, 12)
    assert norm_and_constant(None, constant) == (SUP, 12)


@pytest.mark.parametrize("norm", [None, L2])
@pytest.mark.parametrize("constants", [[3, 0], np.array([3, 0])])
def test_a_constant_for_each_variable_replaces_a_plain_norm(norm, constants):
    assert norm_and_constant(norm, constants) == (per_variable([3, 0]), 1)


def test_constants_that_are_negative_doubled_or_in_no_order_are_refused():
    with refused("lipschitz must be 0 or more, not -1"):
        norm_and_constant(SUP, -1)
    with refused("the norm has per-variable constants already; give lipschitz=1"):
        norm_and_constant(per_variable([1, 2]), [1, 2])
    for build in per_variable, lambda weights: Norm("l1", weights):
        with refused("lipschitz: give a list, in the order of the variables, and not a set"):
            build({1, 2})


def test_an_array_without_axes_is_not_taken_for_a_list():
    with refused("lipschitz: expected a number, got ndarray"):
        norm_and_constant(SUP, np.array(12))
