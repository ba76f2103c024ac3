"""Lemma 4.2: with probability at least 1 − γ, every batch mean is within its α.

Each batch misses with probability at most its node's weight, no node is queried twice, and the
weights sum to γ (test_weights.py). The union bound and Markov's inequality are assumed.
"""

import math
from collections import Counter
from fractions import Fraction as F
from unittest import mock

import flint
import pytest
import sympy
from hypothesis import given, target
from hypothesis import strategies as st

from cmfo_ref.core import noise
from cmfo_ref.core.domains import Box
from cmfo_ref.core.noise import Noise, batch_size, node_risk
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.stoo import Stoo
from cmfo_ref.theory import two_point_tail
from proofs_tests.support.profile import scaled

GAMMAS = st.fractions(F(1, 100), F(99, 100), max_denominator=100)


def half_the_batch(variance, alpha, risk):
    return batch_size(variance / 2, alpha, risk)


def one_sided_batch(variance, alpha, risk):
    return batch_size(variance, alpha, 2 * risk)


def chernoff_bound_is_the_risk(size):
    """Whether both tails together are at most `risk`, for every m ≥ size(v, α, risk)."""
    v, alpha, risk, m, tilt = sympy.symbols("v alpha risk m lambda", positive=True)
    # P(mean ≥ α) ≤ E exp(λ·Σζ) / exp(λmα) for every λ > 0.
    exponent = m * tilt**2 * v / 2 - tilt * m * alpha
    (best,) = sympy.solve(exponent.diff(tilt), tilt)
    tails = 2 * sympy.exp(exponent.subs(tilt, best))
    with mock.patch.object(noise, "ceil_times_logarithm", lambda a, b: a * sympy.log(b)):
        before_ceiling = size(v, alpha, risk)
    return tails.diff(m).is_negative and sympy.simplify(tails.subs(m, before_ceiling) - risk) == 0


def test_the_shipped_batch_size_solves_the_tail_bound():
    assert chernoff_bound_is_the_risk(batch_size)


@pytest.mark.parametrize("size", [half_the_batch, one_sided_batch])
def test_control_a_smaller_batch_does_not(size):
    assert not chernoff_bound_is_the_risk(size)


def share_of_risk_used(size, alpha, risk):
    return two_point_tail(1, size(F(1), alpha, risk), alpha) / risk


@given(st.fractions(F(1, 8), 2, max_denominator=16), GAMMAS, st.integers(1, 8), st.integers(0, 6))
def test_exact_binomial_tails_are_within_the_weight(alpha, gamma, arity, depth):
    used = share_of_risk_used(batch_size, alpha, node_risk(gamma, arity, depth))
    target(float(used))
    assert used <= 1


def test_control_half_the_batch_overspends_its_weight():
    risk = node_risk(F(1, 20), 2, 3)
    assert share_of_risk_used(batch_size, F(1, 8), risk) < 1
    assert share_of_risk_used(half_the_batch, F(1, 8), risk) > 1


@given(st.integers(1, 3), GAMMAS, st.lists(st.integers(-4, 4), min_size=30, max_size=30))
def test_a_run_spends_less_than_gamma_whatever_it_is_told(dimension, gamma, answers):
    search = Stoo(DyadicPartition(Box([(0, 1)] * dimension)), 1, Noise(1, gamma))
    rounds = [search.tell(F(answer, 4)) for answer in answers]
    assert len({round_.x for round_ in rounds}) == len(answers)
    for (alpha, samples, risk), nodes in Counter(
        (r.alpha, r.samples, r.risk) for r in rounds
    ).items():
        depth = alpha.denominator.bit_length() - 1
        assert nodes <= 2 ** (dimension * depth)
        assert risk == node_risk(gamma, 2**dimension, depth)
        assert samples == batch_size(F(1), alpha, risk)
    assert sum(round_.risk for round_ in rounds) < gamma


def is_true_ceiling(size, variance, gamma, arity, depth):
    """2·exp(−mα²/2v) ≤ risk holds for m and fails for m − 1, by Arb's ball arithmetic."""
    alpha, risk = F(1, 2**depth), node_risk(gamma, arity, depth)
    samples = size(variance, alpha, risk)

    def ball(number):
        return flint.arb(number.numerator) / number.denominator

    with flint.ctx.workprec(4 * depth + 200):
        enough, too_few = (
            2 * ball(-m * alpha**2 / (2 * variance)).exp() for m in (samples, samples - 1)
        )
        return enough < ball(risk) < too_few


@given(
    st.fractions(F(1, 1000), 1000, max_denominator=1000),
    GAMMAS,
    st.integers(1, 64),
    st.integers(0, scaled(300, 1500)),
)
def test_the_batch_size_is_the_true_ceiling_at_any_depth(variance, gamma, arity, depth):
    assert is_true_ceiling(batch_size, variance, gamma, arity, depth)


def test_control_doubles_lose_the_ceiling():
    def in_doubles(variance, alpha, risk):
        return math.ceil(2 * float(variance) / float(alpha) ** 2 * math.log(2 / float(risk)))

    right = [is_true_ceiling(in_doubles, F(1), F(1, 20), 2, depth) for depth in range(40)]
    assert all(right[:20])
    assert not any(right[26:])
