"""The size of a report on 100,000 rounds, and the CPU time it takes beside that of the audit."""

import math
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from cmfo_ref import maximize
from cmfo_ref.audit import examine
from cmfo_ref.report import page

ROUNDS = 100_000
LIMIT_BYTES = 5_000_000


def ripples(x, _):
    return sum(math.sin(40 * value) for value in x) / 4000


def measure(dimension, journal):
    bounds = [(0, 1)] * dimension
    maximize(ripples, bounds, lipschitz=9, epsilon="1e-9", max_queries=ROUNDS, journal=journal)
    start = time.process_time()
    findings = examine(journal)
    checked = time.process_time()
    size = len(page(findings).encode())
    drawn = time.process_time()
    print(
        f"{dimension}-d, {len(findings.scene().rows):,} rounds, {findings.verdict.status}: "
        f"{size / 1e6:.2f} MB; checking {checked - start:.0f} s, drawing {drawn - checked:.0f} s"
    )
    return size


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        sizes = [measure(dimension, Path(folder, f"{dimension}.jsonl")) for dimension in (1, 2, 4)]
    raise SystemExit(max(sizes) >= LIMIT_BYTES)
