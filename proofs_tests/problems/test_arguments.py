"""Bounds and constants in the forms that people have them in."""

from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds

from cmfo_ref import (
    Ball,
    Box,
    Doo,
    DyadicPartition,
    InputError,
    Noise,
    Norm,
    Sharp,
    Stoo,
    per_variable,
)
from cmfo_ref.audit import audit_arrays
from cmfo_ref.theory import worst_case
from proofs_tests.support.runs import SQUARE, peak, run

NAMED = {"a": (0, 1), "b": {"low": 0, "high": 2}}


def problem(bounds=SQUARE, **options):
    return run(bounds=bounds, max_queries=1, **options).problem


@pytest.mark.parametrize("bounds", [Bounds(0, [1, 2]), NAMED, np.array([[0, 1], [0, 2]])])
def test_bounds(bounds):
    audited = audit_arrays([[0, 0]], [0], bounds, lipschitz=1, accuracy=0).problem
    assert problem(bounds).domain == audited.domain == Box([(0, 1), (0, 2)])
    assert (
        problem(bounds).names == audited.names == (("a", "b") if bounds is NAMED else ("x1", "x2"))
    )


@pytest.mark.parametrize(
    "constants",
    [{0: 5, 1: 7}, {1: 7, 0: 5}, {"b": 7, "a": 5}, pd.Series({"b": 7, "a": 5}), np.array([5, 7])],
)
def test_constants_are_read_by_their_labels(constants):
    assert problem(NAMED, lipschitz=constants).norm.weights == (5, 7)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"lipschitz": {7, 5}}, "not a set"),
        ({"lipschitz": {1: 5, 2: 7}}, "has the keys 1, 2, but the variables are 'x1', 'x2'"),
        ({"lipschitz": b"57"}, "not a bytes"),
        ({"bounds": {(0, 1), (0, 2)}}, "not a set"),
        ({"bounds": [{0, 1}]}, r"expected a \(low, high\) pair"),
        ({"bounds": [range(2)]}, r"expected a \(low, high\) pair"),
        ({"bounds": [{"min": 0, "max": 1}]}, r"expected a \(low, high\) pair"),
        ({"bounds": pd.DataFrame(SQUARE)}, "not a DataFrame"),
        ({"bounds": Bounds([0], [np.inf])}, "not a finite number"),
        ({"bounds": NAMED, "names": ["b", "a"]}, "leave out names"),
        ({"names": {"a", "b"}}, "not a set"),
    ],
)
def test_what_has_no_order_or_the_wrong_labels_is_refused(options, said):
    with pytest.raises(InputError, match=said):
        problem(**options)


@pytest.mark.parametrize("make", [per_variable, lambda v: Norm("l1", v), lambda v: Ball(v, 1)])
def test_the_keys_of_a_dict_are_never_taken_for_its_values(make):
    with pytest.raises(InputError, match="not a dict"):
        make({0: 5, 1: 7})


@pytest.mark.parametrize(
    "make",
    [
        lambda norm, bound: Doo(DyadicPartition(Box(SQUARE), norm), bound),
        lambda norm, bound: Stoo(DyadicPartition(Box(SQUARE), norm), bound, Noise(1, "0.1")),
        lambda norm, bound: Sharp(Box(SQUARE), norm, bound, "0.1"),
    ],
)
def test_the_searches_take_a_constant_for_each_variable(make):
    searches = make(Norm(), [1, 3]), make(per_variable([1, 3]), 1), make(Norm(), 1)
    listed, weighted, plain = ([s.tell(peak(s.ask().x)) for _ in range(9)] for s in searches)
    assert listed == weighted != plain
    with pytest.raises(InputError, match="3 constants for 2 variables"):
        make(Norm(), [1, 2, 3])
    with pytest.raises(InputError, match="already"):
        make(per_variable([1, 3]), [1, 3])


def test_the_theory_takes_them_too():
    rows = run(bounds=SQUARE, max_queries=1).observations()
    low, high = worst_case(rows, rows[0].x, Box(SQUARE), Norm(), [1, 3]).error
    assert low <= F(1 + 3, 2) <= high < 2.01
