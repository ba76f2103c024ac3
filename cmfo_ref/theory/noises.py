"""Noisy environments (Section 4). Each answers with the mean of `query.samples` samples of f(x)
plus a v-sub-Gaussian error, where v is `variance`."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.irrational import square_root
from cmfo_ref.core.numbers import Real, non_negative, positive
from cmfo_ref.search.protocol import Query
from cmfo_ref.theory.environments import Environment, Function

if TYPE_CHECKING:
    from numpy.random import Generator

UNIFORM_CHUNK = 2**20
"""The most uniform samples held in memory at once."""

MAX_TOSSES = 2**62
"""NumPy counts in 64 bits."""


def gaussian_noise(f: Function, variance: Real, seed: int) -> Environment:
    """Normal errors of variance v. The mean is drawn in one step."""
    return _noisy(f, variance, seed, lambda random, m: Fraction(random.normal() * math.sqrt(m)))


def uniform_noise(f: Function, variance: Real, seed: int) -> Environment:
    """Errors uniform on [−√v, √v]. Every sample is drawn, so the time grows with the batch."""

    def total(random: "Generator", samples: int) -> Fraction:
        sizes = (min(UNIFORM_CHUNK, samples - done) for done in range(0, samples, UNIFORM_CHUNK))
        return Fraction(sum(random.uniform(-1, 1, size).sum() for size in sizes))

    return _noisy(f, variance, seed, total)


def two_point_noise(f: Function, variance: Real, seed: int) -> Environment:
    """Errors of ±√v, by a fair coin. The mean is drawn in one step."""

    def total(random: "Generator", samples: int) -> Fraction:
        if samples > MAX_TOSSES:
            raise InputError("two-point noise takes at most 2^62 samples; use gaussian_noise")
        return Fraction(2 * random.binomial(samples, 0.5) - samples)

    return _noisy(f, variance, seed, total)


def two_point_tail(variance: Real, samples: int, alpha: Real) -> Fraction:
    """The exact chance that the mean of `samples` errors of ±√v is α or more away from 0.

    >>> two_point_tail(1, 4, 1)
    Fraction(1, 8)
    """
    least = (non_negative(alpha, "alpha") * _batch(samples)) ** 2 / positive(variance, "variance")
    missing, ways = 0, 1
    for heads in range(samples + 1):
        if (2 * heads - samples) ** 2 >= least:
            missing += ways
        ways = ways * (samples - heads) // (heads + 1)
    return Fraction(missing, 2**samples)


def _noisy(
    f: Function, variance: Real, seed: int, total: Callable[["Generator", int], Fraction]
) -> Environment:
    """`total` draws the sum of m errors for v = 1."""
    from numpy.random import default_rng

    random = default_rng(seed)
    size = square_root(positive(variance, "variance")).low  # down, which stays v-sub-Gaussian

    def answer(query: Query) -> Fraction:
        samples = _batch(query.samples)
        return f(query.x) + size * total(random, samples) / samples

    return answer


def _batch(samples: int | None) -> int:
    if samples is None or samples < 1:
        raise InputError("noise needs a batch of one or more samples, as Stoo asks for")
    return samples
