from fractions import Fraction as F

import pytest

from cmfo_ref.core.norms import L1, L2, SUP, Norm, difference, per_variable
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
