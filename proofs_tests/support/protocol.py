"""The online protocol of Section 1.1 for Z3: an arbitrary deterministic algorithm and environment.

An algorithm is four uninterpreted functions of the answers so far, which form a `HISTORY`.
"""

import z3

from proofs_tests.support.metric import POINT

HISTORY = z3.DeclareSort("History")
START = z3.Const("start", HISTORY)
extended = z3.Function("extended", HISTORY, z3.RealSort(), HISTORY)
query, recommendation = (z3.Function(name, HISTORY, POINT) for name in ("query", "recommendation"))
accuracy, certificate = (
    z3.Function(n, HISTORY, z3.RealSort()) for n in ("accuracy", "certificate")
)


def environment(name):
    """An arbitrary E_t(x, α)."""
    return z3.Function(name, z3.IntSort(), POINT, z3.RealSort(), z3.RealSort())


def run(name):
    """The history after each number of rounds."""
    return z3.Function(name, z3.IntSort(), HISTORY)


def plays(history, answer, t, asked=accuracy):
    """Round t + 1 of `history` is the algorithm's query, answered by that environment."""
    before = history(t)
    return history(t + 1) == extended(before, answer(t + 1, query(before), asked(before)))
