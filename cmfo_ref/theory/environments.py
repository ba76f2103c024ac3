"""Environments (Section 1.1): ways to answer a query with some y within α of f(x).

Most keep state from round to round, so make a new one for each game.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import cycle
from random import Random

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.norms import Lipschitz, Norm, difference, norm_and_constant
from cmfo_ref.core.numbers import Point, Real, exact
from cmfo_ref.core.observations import Observation
from cmfo_ref.search.protocol import Query
from cmfo_ref.theory import formulas
from cmfo_ref.theory.functions import KnownFunction, rational_length

Environment = Callable[[Query], Fraction]
Function = Callable[[Point], Fraction]

RANDOM_STEPS = 16


def scripted(f: Function, offsets: Iterable[Real]) -> Environment:
    """Answers f(x) + offset·α, going round and round the `offsets`, each in [−1, 1]."""
    script = _script(offsets)
    return lambda query: f(query.x) + next(script) * query.alpha


def noiseless(f: Function) -> Environment:
    """E*: answers f(x)."""
    return scripted(f, [0])


def always_high(f: Function) -> Environment:
    """Answers f(x) + α."""
    return scripted(f, [1])


def always_low(f: Function) -> Environment:
    """Answers f(x) − α."""
    return scripted(f, [-1])


def seeded_random(f: Function, seed: int) -> Environment:
    """Answers f(x) + kα/16 for a random integer k from −16 to 16, so ties and extremes do occur."""
    draw = Random(seed).randint
    return lambda query: f(query.x) + draw(-RANDOM_STEPS, RANDOM_STEPS) * query.alpha / RANDOM_STEPS


def deceptive(f: KnownFunction) -> Environment:
    """Hides the optimum and flatters the rest: f(x) − α if x is α-optimal, else f(x) + α."""

    def answer(query: Query) -> Fraction:
        value = f(query.x)
        return value - query.alpha if f.maximum - value <= query.alpha else value + query.alpha

    return answer


def collaborative(f: Function) -> Environment:
    """Section 3's helper: f(x) − α the first time at x, then f(x) + α. Two answers give f(x)."""
    seen: set[Point] = set()

    def answer(query: Query) -> Fraction:
        error = query.alpha if query.x in seen else -query.alpha
        seen.add(query.x)
        return f(query.x) + error

    return answer


class Adaptive:
    """Fixes no f. It only makes sure that some L-Lipschitz function fits all its answers.

    The first answer is 0. Each later one lies in the interval of answers that still fit, at the
    next of the `offsets`: −1 is its lowest and 1 its highest. Under `l2` the interval is a little
    narrower than it could be (`rational_length`). `observations` holds the answers so far.
    """

    def __init__(self, norm: Norm, lipschitz: Lipschitz, offsets: Iterable[Real]) -> None:
        self._norm, self._lipschitz = norm_and_constant(norm, lipschitz)
        self._script = _script(offsets)
        self.observations: list[Observation] = []

    def __call__(self, query: Query) -> Fraction:
        y = self._choose(query) if self.observations else Fraction(0)
        self.observations.append(Observation(query.x, y, query.alpha))
        return y

    def _choose(self, query: Query) -> Fraction:
        rows = [
            (y, alpha, rational_length(self._norm, difference(query.x, x)))
            for x, y, alpha in self.observations
        ]
        low = formulas.lower_envelope(rows, self._lipschitz) - query.alpha
        high = formulas.upper_envelope(rows, self._lipschitz) + query.alpha
        return (low + high + next(self._script) * (high - low)) / 2


def _script(offsets: Iterable[Real]) -> Iterator[Fraction]:
    values = [exact(offset, "an offset") for offset in offsets]
    if not values or max(map(abs, values)) > 1:
        raise InputError("give one or more offsets, each from -1 to 1")
    return cycle(values)
