"""Proofs by Z3, each re-proved by cvc5.

Both solvers are limited by counted steps and not by the clock, so that the outcome does not depend
on the machine's load. `unknown` is a failure.
"""

import cvc5
import z3

Z3_STEPS = 50_000_000
CVC5_STEPS = 5_000_000


def prove(hypotheses, claim, *, confirm=True):
    """Assert that the hypotheses can hold together, and that they imply the claim.

    Without `confirm` the proof is Z3's alone, for polynomial claims that cvc5 does not finish.
    """
    _require_terms(*hypotheses, claim)
    if not satisfiable(solver(*hypotheses)):
        raise RuntimeError("the hypotheses contradict each other")
    negated = solver(*hypotheses, z3.Not(claim))
    text = negated.to_smt2()
    assert not satisfiable(negated), f"counterexample: {negated.model()}"
    if confirm and (verdict := cvc5_verdict(text)) != "unsat":
        raise RuntimeError(f"cvc5 does not confirm Z3's proof: {verdict}")


def refute(hypotheses, claim):
    """Assert that the hypotheses can hold while the claim fails. Returns the counterexample."""
    _require_terms(*hypotheses, claim)
    negated = solver(*hypotheses, z3.Not(claim))
    assert satisfiable(negated), "the claim follows, so this control shows nothing"
    return negated.model()


def without(hypotheses, dropped):
    """The values of a dictionary of named hypotheses, but for one."""
    kept = dict(hypotheses)
    del kept[dropped]
    return list(kept.values())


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


def solver(*assertions):
    """A Z3 solver with the step limit set."""
    made = z3.Solver()
    made.set("rlimit", Z3_STEPS)
    made.add(*assertions)
    return made


# The next three call Z3's C interface. Its Python wrappers take longer than the solving does.


def satisfiable(made, *conditions):
    """Whether the solver's assertions and the conditions have a model."""
    outcome = z3.Z3_solver_check_assumptions(made.ctx.ref(), made.solver, *_array(conditions))
    if outcome == z3.Z3_L_UNDEF:
        raise RuntimeError(f"Z3 gave up: {made.reason_unknown()}")
    return outcome == z3.Z3_L_TRUE


def assume(made, condition):
    z3.Z3_solver_assert(made.ctx.ref(), made.solver, condition.ast)


def all_of(conditions):
    if not conditions:
        return z3.BoolVal(True)
    return z3.BoolRef(z3.Z3_mk_and(z3.main_ctx().ref(), *_array(conditions)))


def _array(terms):
    return len(terms), (z3.Ast * len(terms))(*(each.ast for each in terms))


def _require_terms(*terms):
    # A Python bool here means that a comparison was decided before the solver saw it.
    if not all(map(z3.is_bool, terms)):
        raise TypeError("hypotheses and claims must be Z3 terms")
