"""The Monte Carlo example's mean, Lipschitz constant and noise, over all of its outcomes."""

from fractions import Fraction as F
from itertools import pairwise
from unittest import mock

import numpy as np
import pytest

from cmfo_ref.examples import example_path, newsvendor
from cmfo_ref.problems.files import load_problem

PROBLEM = load_problem(example_path("newsvendor"))
ORDERS = [F(quarters, 4) for quarters in range(401)]


class EveryOutcome:
    """Stands in for the generator. Its two draws run through every pair of values once."""

    def __init__(self):
        self._layouts = [np.repeat, np.tile]

    def integers(self, *ends, size, endpoint=False):
        values = np.arange(*ends[:-1], ends[-1] + endpoint)
        return self._layouts.pop()(values, size // len(values))[:size]


def outcomes(order):
    """The profits of a day, each as often as its probability says."""
    with mock.patch.object(np.random, "default_rng", EveryOutcome):
        return newsvendor.profits([order], 100 * order.denominator)


def mean(order):
    profits = outcomes(order)
    return F(int(profits.sum()), len(profits))


def test_the_mean_has_the_stated_slopes_and_optimum():
    means = list(map(mean, ORDERS))
    slopes = [4 * (after - before) for before, after in pairwise(means)]
    assert slopes == [3 - F(int(order), 20) for order in ORDERS[:-1]]
    assert max(map(abs, slopes)) == PROBLEM.norm.weight(0) * PROBLEM.lipschitz
    assert max(means) == mean(F(60)) == mean(F(61)) == F("91.5")


def test_the_variance_constant_is_hoeffdings():
    widest = max(np.ptp(outcomes(order)) for order in ORDERS)
    assert 0.98 * PROBLEM.noise.variance < widest**2 / 4 <= PROBLEM.noise.variance


def is_sub_gaussian(order, variance):
    errors = outcomes(order) - float(mean(order))
    tilts = np.outer([1, -1], np.geomspace(1e-4, 1, 40)).ravel()
    return all(np.log(np.exp(np.outer(tilts, errors)).mean(axis=1)) <= tilts**2 * variance / 2)


def test_the_noise_is_sub_gaussian_and_a_quarter_of_the_constant_is_too_small():
    variance = float(PROBLEM.noise.variance)
    assert all(is_sub_gaussian(order, variance) for order in [*ORDERS[::21], F(100)])
    assert not is_sub_gaussian(F(100), variance / 4)


def test_each_call_draws_fresh_days():
    assert list(newsvendor.profits([F(60)], 200)) != list(newsvendor.profits([F(60)], 200))


def test_a_batch_that_would_fill_the_memory_is_refused():
    with pytest.raises(ValueError, match="ask for a larger epsilon"):
        newsvendor.profits([F(60)], newsvendor.MAX_DAYS + 1)
