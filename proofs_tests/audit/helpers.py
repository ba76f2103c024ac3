"""Problems, random logs, and the checker's word on a proof."""

import json
from fractions import Fraction

from cmfo_ref import checker
from cmfo_ref.core.domains import Box
from cmfo_ref.core.norms import SUP
from cmfo_ref.core.observations import Observation
from cmfo_ref.problems.problem import Problem

BRANIN = """sense = "min"
lipschitz = 144
[variables]
x1 = { low = -5, high = 10 }
x2 = { low = 0, high = 15 }
"""


def problem_on(bounds, lipschitz=1, norm=SUP, names=None, **keys):
    names = names or tuple(f"x{n}" for n in range(1, len(bounds) + 1))
    return Problem(names=names, domain=Box(bounds), norm=norm, lipschitz=lipschitz, **keys)


def checked(proof):
    """The checker's status, or its message if the proof is invalid."""
    verdict = checker.check(json.dumps(proof).encode())
    return verdict.get("message", verdict["status"])


def random_point(rng, problem, grain):
    return tuple(
        low + (high - low) * Fraction(rng.randint(0, grain), grain)
        for low, high in problem.box().bounds()
    )


def random_log(rng, dimension, norm, count):
    """A problem, rows that some function fits, and a point. Coarse grains make many ties."""
    lows = [Fraction(rng.randint(-6, 6), 3) for _ in range(dimension)]
    bounds = [(low, low + rng.choice([0, 1, 1, 1, 2, Fraction(5, 7)])) for low in lows]
    lipschitz = rng.choice([Fraction(1), Fraction(3), Fraction(2, 7)])
    problem = problem_on(bounds, lipschitz, norm, sense=rng.choice(["max", "min"]))
    grain, slope = rng.choice([2, 4, 12, 997]), lipschitz * rng.choice([0, Fraction(1, 2), 1])
    peaks = [(random_point(rng, problem, grain), Fraction(rng.randint(0, 4), 9)) for _ in range(3)]
    if norm.kind == "l2":
        norm = SUP  # whose distances are rational, and no longer
    rows = []
    for _ in range(count):
        x = random_point(rng, problem, grain)
        value = max(top - slope * norm.distance(x, at).low for at, top in peaks)
        alpha = rng.choice([Fraction(0), Fraction(1, 10), Fraction(1, 3)])
        rows.append(Observation(x, value + alpha * Fraction(rng.randint(-2, 2), 2), alpha))
    return problem, rows, rng.choice([None, rows[0].x, random_point(rng, problem, grain)])
