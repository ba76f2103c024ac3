"""What `cmfo conform` costs, catches and wrongly accuses.

python -m proofs_tests.benchmarks.conformance [speed|bugs|correct] [--seeds N]
"""

import argparse
import os
import statistics
import sys
import tempfile
from pathlib import Path

from cmfo_ref.conformance import check_conformance
from cmfo_ref.core.numbers import round_up
from proofs_tests.conformance import batch_bugs, bugs  # noqa: F401  (batch_bugs registers its own)
from proofs_tests.conformance.correct import NOT_CANONICAL, InNumpy
from proofs_tests.conformance.programs import C_SOURCE, REFERENCE, build_c
from proofs_tests.conformance.vectors import ALGORITHMS

TOLERANCE = "1e-12"


def cpu_seconds():
    """Of this process, and of the programs that it has tested."""
    return sum(os.times()[:4])


def speed(_seeds):
    for options in {}, {"algorithm": "stoo"}, {"soundness_only": True}:
        start = cpu_seconds()
        report = check_conformance(REFERENCE, **options)
        print(f"reference {options}: {report!r} in {cpu_seconds() - start:.1f} CPU-seconds")
    return True


def caught(seeds):
    missed, lengths = 0, []
    for implementation, expected in bugs.BUGS.items():
        reports = [
            check_conformance(implementation, algorithm=expected.algorithm, seed=seed)
            for seed in range(seeds)
        ]
        rounds = [report.failure["round"] for report in reports if not report]
        statuses = "/".join(sorted({report.status for report in reports}))
        print(f"{implementation.__name__:28} {statuses:18} in round {sorted(set(rounds))}")
        missed += seeds - len(rounds)
        lengths += rounds
    median = statistics.median(lengths)
    print(f"{len(bugs.BUGS)} bugs, {seeds} seeds: {missed} missed; median round {median:g}")
    return not missed


def accused(seeds):
    total = 0
    with tempfile.TemporaryDirectory() as folder:
        entries = [(each.__name__, each, None) for each in NOT_CANONICAL]
        entries += [("InNumpy", InNumpy, TOLERANCE)]
        entries += [("doo.c", build_c(C_SOURCE, Path(folder)), TOLERANCE)]
        for name, implementation, tolerance in entries:
            reports = [
                check_conformance(implementation, algorithm=a, tolerance=tolerance, seed=seed)
                for a in ALGORITHMS
                for seed in range(seeds)
            ]
            failed = [report.seed for report in reports if not report]
            shortfall = round_up(max(report.shortfall for report in reports), 2)
            print(f"{name:22} {len(reports)} runs, accused at {failed}, shortfall {shortfall}")
            total += len(failed)
    return not total


def main():
    parts = {"speed": speed, "bugs": caught, "correct": accused}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=parts)
    parser.add_argument("--seeds", type=int, default=50)
    given = parser.parse_args()
    passed = [run(given.seeds) for name, run in parts.items() if given.part in (None, name)]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
