"""What the tests and the benchmarks of sharp and smooth measure, on the standard problems."""

import heapq
import math
from fractions import Fraction
from itertools import count
from random import Random

from cmfo_ref.search.sharp import Sharp
from cmfo_ref.search.smooth import Smooth
from proofs_tests.support.standard import STANDARD, standard_problem


def to_maximise(name):
    """The standard problem's function. Doubles are far finer than any accuracy asked of it."""
    entry = STANDARD[name]
    formula, sign = compile(entry["expression"], name, "eval"), 1 if entry["sense"] == "max" else -1
    names = dict(vars(math))

    def f(x):
        return Fraction(
            sign * eval(formula, names, {f"x{n}": float(v) for n, v in enumerate(x, 1)})
        )

    return f


def sharp_for(problem, **options):
    return Sharp(problem.box(), problem.norm, problem.lipschitz, problem.epsilon, **options)


def smooth_for(name, epsilon=None, **options):
    """By the curvature alone, at the standard ε unless another is given."""
    problem, curvature = standard_problem(name), STANDARD[name]["curvature_per_axis"]
    return Smooth(problem.box(), curvature, epsilon or problem.epsilon, **options)


def to_the_end(search, environment):
    """Every query that the search asks for."""
    queries = []
    while query := search.propose():
        search.record(query, environment(query))
        queries.append(query)
    return queries


def uniform_error(f, seed=0):
    draw = Random(seed).uniform
    return lambda query: f(query.x) + query.alpha * Fraction(draw(-1, 1))


def rounds_to(epsilon, search, environment):
    """The rounds up to the first with ξ ≤ ε, without keeping them."""
    while True:
        yield (last := search.tell(environment(search.ask())))
        if last.certificate <= epsilon:
            return


def spent(problem, search, environment, power=0):
    rounds = rounds_to(problem.epsilon, search, environment)
    return sum(each.samples or float(each.alpha) ** -power for each in rounds)


def piyavskii_shubert(f, problem):
    """The evaluations that it takes: both ends, then always the highest peak of the envelope."""
    (ends,) = problem.box().bounds()
    slope = float(problem.lipschitz * problem.norm.weight(0))

    def peak(left, right):
        return -(left[1] + right[1] + slope * (right[0] - left[0])) / 2, left, right

    left, right = ((float(end), float(f((end,)))) for end in ends)
    best, peaks = max(left[1], right[1]), [peak(left, right)]
    while -peaks[0][0] - best > problem.epsilon:
        _, left, right = heapq.heappop(peaks)
        x = (left[0] + right[0] + (right[1] - left[1]) / slope) / 2
        middle = x, float(f((x,)))
        best = max(best, middle[1])
        heapq.heappush(peaks, peak(left, middle))
        heapq.heappush(peaks, peak(middle, right))
    return len(peaks) + 1


def on_a_simulated_clock(search, environment, workers, *, spread=0, step=0):
    """The time until the last answer, and the rounds. An evaluation takes 1 ± `spread`, and the
    search takes `step` to digest each answer."""
    draw, order = Random(0).uniform, count()
    now, flying, rounds = 0, [], []
    while True:
        while len(flying) < workers and (query := search.propose()):
            heapq.heappush(flying, (now + 1 + draw(-spread, spread), next(order), query))
        if not flying:
            return now, rounds
        arrival, _, query = heapq.heappop(flying)
        now = max(now, arrival) + step
        rounds.append(search.record(query, environment(query)))
