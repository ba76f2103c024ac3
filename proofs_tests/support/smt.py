"""Proofs by Z3, each re-proved by cvc5.

Both solvers are limited by counted steps and not by the clock, so that the outcome does not depend
on the machine's load. `unknown` is a failure.
"""

import cvc5
import z3

Z3_STEPS = 50_000_000
CVC5_STEPS = 2_000_000


def solver(*assertions):
    """A Z3 solver with the step limit set."""
    made = z3.Solver()
    made.set("rlimit", Z3_STEPS)
    made.add(*assertions)
    return made


def satisfiable(made):
    """Whether the solver's assertions have a model."""
    outcome = made.check()
    if outcome == z3.unknown:
        raise RuntimeError(f"Z3 gave up: {made.reason_unknown()}")
    return outcome == z3.sat


def prove(hypotheses, claim):
    """Assert that the hypotheses can hold together, and that they imply the claim."""
    _require_terms(*hypotheses, claim)
    assert satisfiable(solver(*hypotheses)), "the hypotheses contradict each other"
    negated = solver(*hypotheses, z3.Not(claim))
    text = negated.to_smt2()
    assert not satisfiable(negated), f"counterexample: {negated.model()}"
    assert cvc5_verdict(text) == "unsat", "cvc5 does not confirm Z3's proof"


def refute(hypotheses, claim):
    """Assert that the hypotheses can hold while the claim fails. Returns the counterexample."""
    _require_terms(*hypotheses, claim)
    negated = solver(*hypotheses, z3.Not(claim))
    assert satisfiable(negated), "the claim follows, so this control shows nothing"
    return negated.model()


def cvc5_verdict(text):
    """cvc5's answer to an SMT-LIB script: "sat", "unsat", or some form of "unknown"."""
    second = cvc5.Solver(cvc5.TermManager())
    second.setOption("rlimit-per", str(CVC5_STEPS))
    second.setOption("enum-inst", "true")
    second.setLogic("ALL")
    parser = cvc5.InputParser(second)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "z3")
    printed = []
    while not (command := parser.nextCommand()).isNull():
        printed.append(command.invoke(second, parser.getSymbolManager()))
    return "".join(printed).strip()


def _require_terms(*terms):
    # A Python bool here means that a comparison was decided before the solver saw it.
    if not all(map(z3.is_bool, terms)):
        raise TypeError("hypotheses and claims must be Z3 terms")
