"""What smooth spends, beside a plain corner search and sharp, and how long its steps take.

python -m proofs_tests.benchmarks.smooth
"""

import math
import sys
import time
from fractions import Fraction

from cmfo_ref import Box, PowerCost
from cmfo_ref.search.smooth import Smooth
from cmfo_ref.theory import noiseless
from proofs_tests.benchmarks.sharp import show
from proofs_tests.search.measures import (
    sharp_for,
    smooth_for,
    to_maximise,
    to_the_end,
    uniform_error,
)
from proofs_tests.support.standard import STANDARD, standard_problem

CURVED = [name for name, entry in STANDARD.items() if entry.get("curvature_per_axis")]
TIGHT = Fraction(1, 10**6)
MOST_MILLISECONDS = 1


def evaluations():
    ratios, passed = {}, True
    for name in CURVED:
        search, entry = smooth_for(name, TIGHT), STANDARD[name]
        queries = to_the_end(search, noiseless(to_maximise(name)))
        _, certificate, lower, upper = search.standing()
        optimum = standard_problem(name).oriented(Fraction(entry["optimum"]))
        passed &= certificate <= TIGHT and lower <= optimum <= upper
        ratios[name] = len(queries) / entry["corner_evaluations"]
    return show("ε = 1e-6, evaluations over a plain corner search's", ratios) <= 1.1 and passed


def costs():
    passed, cost = True, PowerCost(2)
    for title, answers in ("exact", noiseless), ("uniform error", uniform_error):
        ratios = {}
        for name in CURVED:
            theirs, ours = (
                sum(float(query.alpha) ** -2 for query in to_the_end(search, answers(f)))
                for f in [to_maximise(name)]
                for search in (
                    sharp_for(standard_problem(name), cost=cost),
                    smooth_for(name, cost=cost),
                )
            )
            ratios[name] = theirs / ours
        show(f"cost α^-2, {title}, sharp over smooth", ratios)
        passed &= min(ratios.values()) > 1
    return passed


def steps():
    """The CPU time of the search alone, for each query, on a sum of waves."""
    passed = True
    for variables in range(1, 5):
        for title, options in {
            "curvature": {},
            "and L": {"lipschitz": 4 * variables},
            "at cost α^-2": {"cost": PowerCost(2)},
        }.items():
            answering = 0

            def waves(query):
                nonlocal answering
                start = time.process_time()
                value = Fraction(sum(math.sin(3 * x + n) + x / 9 for n, x in enumerate(query.x)))
                answering += time.process_time() - start
                return value

            search = Smooth(Box([(0, 5)] * variables), [9] * variables, TIGHT, **options)
            start = time.process_time()
            count = len(to_the_end(search, waves))
            each = 1000 * (time.process_time() - start - answering) / count
            print(f"{variables} variables, {title}: {count:,} queries, {each:.2f} ms each")
            passed &= each <= MOST_MILLISECONDS
    return passed


if __name__ == "__main__":
    passed = [evaluations(), steps(), costs()]
    sys.exit(not all(passed))
