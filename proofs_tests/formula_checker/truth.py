"""Whether the statement about a formula without irrationals is true, as Z3 decides it."""

from fractions import Fraction

import z3

from proofs_tests.formula_checker.literal import parse


def is_true(proof):
    names = [variable["name"] for variable in proof["variables"]]
    tree, sign = parse(proof["formula"], names), 1 if proof["sense"] == "max" else -1
    x, p = z3.RealVector("x", len(names)), list(map(real, proof.get("point", ())))
    undefined = []
    if proof["kind"] == "violated":
        broken = sign * term(tree, p, undefined) <= sign * real(proof["limit"])
    elif proof["kind"] == "holds":
        broken = sign * term(tree, x, undefined) > sign * real(proof["limit"])
    else:
        gain = sign * (term(tree, x, undefined) - term(tree, p, undefined))
        broken = gain > real(proof["claim"])
    outside = [z3.Not(inside(proof, p))] if p else []
    solver = z3.Tactic("qfnra-nlsat").solver()
    solver.add(inside(proof, x), z3.Or(broken, *undefined, *outside))
    return {"unsat": True, "sat": False}[str(solver.check())]


def real(value):
    return z3.RealVal(str(Fraction(value)))


def inside(proof, x):
    facts = []
    for variable, part in zip(proof["variables"], x, strict=True):
        low, high = map(real, variable["bounds"] or (variable["low"], variable["high"]))
        facts += [low <= part, part <= high]
    return z3.And(facts)


def term(tree, x, undefined):
    """The value at x. What would make it undefined is added to `undefined`."""
    if not isinstance(tree, tuple):
        return x[tree] if type(tree) is int else real(tree)
    operation, a = tree[0], term(tree[1], x, undefined)
    if operation == "**":
        return z3.Product([real(1), *[a] * int(tree[2])])
    if operation in ("neg", "abs"):
        return -a if operation == "neg" else z3.If(a < 0, -a, a)
    b = term(tree[2], x, undefined)
    if operation in ("min", "max"):
        return z3.If(a < b if operation == "min" else a > b, a, b)
    if operation == "/":
        undefined.append(b == 0)
        return a / b
    return a * b if operation == "*" else a + b if operation == "+" else a - b
