from fractions import Fraction as F
from itertools import product
from statistics import fmean, pvariance

import pytest

from cmfo_ref.search.protocol import Query
from cmfo_ref.theory import gaussian_noise, noises, two_point_noise, two_point_tail, uniform_noise
from proofs_tests.support.errors import refused

KINDS = [gaussian_noise, uniform_noise, two_point_noise]


def errors(kind, samples, count, seed=0):
    """With v = 9, around f(2) = 7."""
    environment = kind(lambda x: x[0] + 5, 9, seed)
    return [environment(Query((F(2),), F(1), samples)) - 7 for _ in range(count)]


@pytest.mark.parametrize(
    ("kind", "variance"), [(gaussian_noise, 9), (uniform_noise, 3), (two_point_noise, 9)]
)
def test_a_batch_divides_the_variance_and_keeps_the_mean(kind, variance):
    drawn = list(map(float, errors(kind, 5, 1500)))
    assert abs(fmean(drawn)) < 0.12
    assert pvariance(drawn) == pytest.approx(variance / 5, rel=0.12)


@pytest.mark.parametrize("kind", KINDS)
def test_answers_are_exact_numbers_that_repeat_with_the_seed(kind):
    assert errors(kind, 3, 9) == errors(kind, 3, 9) != errors(kind, 3, 9, seed=1)
    assert type(errors(kind, 3, 1)[0].numerator) is int


def test_bounded_errors_reach_the_root_of_the_variance():
    assert set(errors(two_point_noise, 1, 30)) == {-3, 3}
    drawn = errors(uniform_noise, 1, 300)
    assert -3 <= min(drawn) < -2.9 < 2.9 < max(drawn) <= 3


def test_an_irrational_root_is_rounded_down():
    error = two_point_noise(lambda x: 0, 2, 0)(Query((), F(1), 1))
    assert 2 - F(1, 10**15) < error**2 < 2


def test_uniform_samples_are_the_same_in_chunks(monkeypatch):
    whole = errors(uniform_noise, 7, 3)
    monkeypatch.setattr(noises, "UNIFORM_CHUNK", 3)
    assert errors(uniform_noise, 7, 3) == pytest.approx(whole)


@pytest.mark.parametrize("samples", [1, 4, 7])
@pytest.mark.parametrize("alpha", [0, F(3, 7), F(3, 2), 3, F(31, 10)])
def test_the_two_point_tail_counts_the_tosses_that_miss(samples, alpha):
    tosses = list(product([-3, 3], repeat=samples))
    missing = sum(abs(F(sum(each), samples)) >= alpha for each in tosses)
    assert two_point_tail(9, samples, alpha) == F(missing, len(tosses))


def test_bad_input_is_refused():
    for samples in None, 0:
        with refused("noise needs a batch of one or more samples, as Stoo asks for"):
            errors(gaussian_noise, samples, 1)
    assert abs(errors(two_point_noise, 2**62, 1)[0]) < 1e-6
    with refused("two-point noise takes at most 2^62 samples; use gaussian_noise"):
        errors(two_point_noise, 2**62 + 1, 1)
    for make in lambda: uniform_noise(abs, 0, 0), lambda: two_point_tail(0, 1, 1):
        with refused("variance must be above 0, not 0"):
            make()
    with refused("alpha must be 0 or more, not -1"):
        two_point_tail(1, 1, -1)
