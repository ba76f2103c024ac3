"""c.MF-DOO on every standard problem of up to 3 variables, with the known optimum as the judge."""

import time
from fractions import Fraction

from cmfo_ref import optimize
from proofs_tests.support.standard import STANDARD, standard_problem


def main():
    missed = []
    for name, entry in STANDARD.items():
        if len(entry["bounds"]) > 3:
            continue
        start = time.process_time()
        result = optimize(standard_problem(name))
        inside = result.optimum.low <= Fraction(entry["optimum"]) <= result.optimum.high
        seconds = time.process_time() - start
        print(f"{name:22}{result.queries:>9,} queries{seconds:7.1f} s  {result.status}, {inside=}")
        if not (result.certified and inside):
            missed.append(name)
    raise SystemExit(f"missed: {missed}" if missed else 0)


if __name__ == "__main__":
    main()
