"""Proofs about a formula, written out."""

import copy

from cmfo_ref.formula_checker import check
from proofs_tests.checker.proofs import encode
from proofs_tests.checker.proofs_v2 import ABOUT

EVIDENCE = {
    "cover": {
        "claim": "0.02",
        "point": ["0.5"],
        "guarantee": "0.25",
        "tree": [[0, "0.4"], {"rises": 0}, [0, "0.6"], {"centre": [8]}, {"falls": 0}],
    },
    "holds": {"limit": "1", "tree": ["range"]},
    "violated": {"limit": "0.24", "point": ["0.5"]},
}
STATUS = {"cover": "proved", "holds": "holds", "violated": "violated"}


def box(*sides, names="xyz"):
    """The variables for sides such as "0 1"."""
    return [
        {"name": name, "low": low, "high": high, "bounds": None}
        for name, (low, high) in zip(names, map(str.split, sides), strict=False)
    ]


def example(base="holds", **changes):
    setting = {"format": "cmfo-proof", "version": 2, "kind": base, "sense": "max", "about": ABOUT}
    setting |= {"formula": "x - x^2", "variables": box("0 1")}
    return copy.deepcopy(setting | EVIDENCE[base] | changes)


def answer(proof):
    """The checker's status, or its message if it gives no verdict."""
    verdict = check(proof if isinstance(proof, bytes) else encode(proof))
    assert ("message" in verdict) != ("statement" in verdict)
    return verdict.get("message", verdict["status"])
