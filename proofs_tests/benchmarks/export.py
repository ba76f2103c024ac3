"""CPU time of `coqc` on the exports of real proofs. An argument names a folder to keep them in.

The first is so small that it times the checker's own sources, which every export holds.
"""

import math
import resource
import sys
import tempfile
from pathlib import Path

from cmfo_ref import maximize, prove
from cmfo_ref.audit import prove_run, write_proof
from proofs_tests.coq.build import run
from proofs_tests.support.cli import cmfo

FINE = {"epsilon": 1e-4}
RUNS = {
    "Small": (maximize, 1, {"lipschitz": 3, "epsilon": 1}),
    "Cones_doo_2d": (maximize, 2, {"lipschitz": 7, "max_queries": 1_400} | FINE),
    "Cones_limit_3d": (prove, 3, {"lipschitz": [3, 4, 5], "at_most": 3.8}),
    "Cones_l2_3d": (maximize, 3, {"lipschitz": 7.1, "norm": "l2", "epsilon": 1.1, "accuracy": 0}),
    "Corners_3d": (maximize, 3, {"curvature": [90, 160, 250], "max_queries": 1_800} | FINE),
    "Corners_limit_4d": (prove, 4, {"curvature": [14, 26, 38, 52], "at_most": 4.01}),
}


def waves(x):
    return sum(math.sin((3 + axis) * value + axis) for axis, value in enumerate(x))


def seconds_in_coq(claim):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run(["coqc", claim.name], claim.parent)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(folder):
    for name, (search, dimension, options) in RUNS.items():
        proof, claim = folder / f"{name}.json", folder / f"{name}.v"
        write_proof(prove_run(search(waves, [(0, 2)] * dimension, **options)), proof)
        written = cmfo("export", proof, "--out", claim, "--json").json
        print(f"{name:17} {written['leaves']:5} leaves, {written['rows_used']:5} rows", end=": ")
        print(f"{seconds_in_coq(claim):5.1f} s", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch))
