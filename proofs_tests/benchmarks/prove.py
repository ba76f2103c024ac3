"""What `prove` spends on the standard problems of up to 3 variables, beside sharp at the same ε.

python -m proofs_tests.benchmarks.prove
"""

import sys
from dataclasses import replace
from fractions import Fraction

from cmfo_ref import optimize, prove
from proofs_tests.benchmarks.sharp import show
from proofs_tests.search.measures import to_maximise
from proofs_tests.support.standard import STANDARD, standard_problem


def with_margin(problem, name, epsilons):
    """`prove`, with the limit so many ε beyond the optimum, and its own default for too close."""
    limit = Fraction(STANDARD[name]["optimum"]) + problem.oriented(epsilons * problem.epsilon)
    return prove(replace(problem, epsilon=None), **{problem.limit_key(): limit})


def main():
    ratios, passed = {"holds": {}, "violated": {}}, True
    for name, entry in STANDARD.items():
        if len(entry["bounds"]) > 3:
            continue
        problem = standard_problem(name, algorithm="sharp")
        queries = optimize(problem).queries
        wide, short = with_margin(problem, name, 1), with_margin(problem, name, -1)
        true = to_maximise(name)(short.point) > problem.oriented(short.problem.limit)
        passed &= wide.holds and short.status == "violated" and true
        print(f"{name:22} sharp {queries:6,}, {wide.status} {wide.queries:6,},", end=" ")
        print(f"{short.status} {short.queries:6,}, {true=}", flush=True)
        ratios["holds"][name] = wide.queries / queries
        ratios["violated"][name] = short.queries / queries
    show("the limit ε short of the optimum, evaluations over sharp's", ratios["violated"])
    mean = show("the limit ε beyond the optimum, evaluations over sharp's", ratios["holds"])
    sys.exit(not (passed and mean <= 1))


if __name__ == "__main__":
    main()
