"""CPU time of `cmfo verify` against the `cmfo audit` that wrote the proof, and of its refusals."""

import csv
import math
import random
import tempfile
import time
from fractions import Fraction
from pathlib import Path

from cmfo_ref.checker import check
from proofs_tests.checker.proofs import encode, slow_proof
from proofs_tests.support.cli import cmfo

ROWS = 100_000
PROBLEM = """
epsilon = 1e-9
norm = "{norm}"
lipschitz = 13

[variables]
a = {{ low = 0, high = 1 }}
b = {{ low = 0, high = 1 }}

[objective]
expression = "sin(7*a) + cos(5*b)"
"""
HOSTILE = {
    "10,000,000 opening brackets": b"[" * 10**7,
    "an integer of 10,000,000 digits": b"9" * 10**7,
    "long fractions at 2,000 leaves": encode(slow_proof(2_000) | {"norm": "l2"}),
}


def timed(function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    return time.process_time() - start, result


def write_log(path):
    rng = random.Random(0)
    points = [(rng.random(), rng.random()) for _ in range(ROWS)]
    rows = [f"{a!r},{b!r},{math.sin(7 * a) + math.cos(5 * b)!r}" for a, b in points]
    path.write_text("\n".join(["a,b,value", *rows]))


def parse(path):
    with path.open() as stream:
        return [list(map(Fraction, row)) for row in list(csv.reader(stream))[1:]]


def compare(name, proof, status, *arguments):
    auditing, _ = timed(cmfo, "audit", *arguments, "--proof", proof)
    verifying, outcome = timed(cmfo, "verify", proof, "--json")
    assert outcome.json["status"] == status
    proof.unlink()
    print(f"{name:24} audit {auditing:5.2f} s, verify {verifying:5.2f} s", end=", ")
    print(f"ratio {verifying / auditing:.2f}", flush=True)


def main(folder):
    log, journal, proof = folder / "log.csv", folder / "run.jsonl", folder / "proof.json"
    write_log(log)
    print(f"{ROWS:,} rows in 2-d. csv and Fraction parse them in {timed(parse, log)[0]:.2f} s.")
    for norm in "l2", "sup":
        problem = folder / f"{norm}.toml"
        problem.write_text(PROBLEM.format(norm=norm))
        table = log, "--problem", problem, "--accuracy", "1e-6"
        compare(f"random log, {norm}, cover", proof, "proved", *table)
    compare("random log, refutation", proof, "refuted", *table, "--claim", "0")
    cmfo("optimize", problem, "--algorithm", "doo", "--max-queries", ROWS, "--journal", journal)
    compare("c.MF-DOO journal, cover", proof, "proved", journal)
    for name, data in HOSTILE.items():
        seconds, verdict = timed(check, data)
        print(f"{name}: {verdict['status']} in {seconds:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
