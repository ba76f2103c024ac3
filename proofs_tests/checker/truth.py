"""Whether the statement of a proof file is true, as decided by Z3 without the file's evidence.

Values at finitely many points belong to some L-Lipschitz function exactly when no two of them
contradict each other (McShane). So "some function fits" is a formula over the reals.
"""

import functools
import itertools
import math
from fractions import Fraction

import z3

ROOT_GRID = 10**50


def is_true(proof):
    rows = [
        ([real(part) for part in row["x"]], real(row["y"]), real(row["alpha"]))
        for row in proof["observations"]
    ]
    if proof["kind"] == "inconsistent":
        return not satisfiable(proof, fits(proof, [rows[index] for index in proof["pair"]]))
    beaten = satisfiable(proof, something_beats_the_claim(proof, rows))
    return beaten == (proof["kind"] == "refutation") or not satisfiable(proof, fits(proof, rows))


def something_beats_the_claim(proof, rows):
    """Some f that fits, with f(p) = a and f(z) = b, is better at z by more than the claim."""
    p = [real(part) for part in proof["point"]]
    z = [f"z{axis}" for axis in range(len(p))]
    if proof["kind"] == "refutation":
        z = [real(part) for part in proof["rival"]]
    facts = [
        f"(<= {real(variable['low'])} {part} {real(variable['high'])})"
        for part, variable in zip(z, proof["variables"], strict=True)
    ]
    if (proof["kind"], proof["norm"]) == ("cover", "l2"):
        return facts + [outside(proof, z, *disc) for disc in discs(proof)]
    gain = "(- b a)" if proof["sense"] == "max" else "(- a b)"
    facts += fits(proof, [*rows, (p, "a", "0.0"), (z, "b", "0.0")])
    return [*facts, f"(> {gain} {real(proof['claim'])})"]


def discs(proof):
    """Where no better value can hide, in l2. With a and b left free, Z3 can take minutes there.

    The worst f takes its least possible value at p. That square root is rounded against the
    claim, so a false claim is never called true.
    """
    sign = 1 if proof["sense"] == "max" else -1
    claim, floors, ceilings = Fraction(proof["claim"]), [], []
    for row in proof["observations"]:
        y, alpha = sign * Fraction(row["y"]), Fraction(row["alpha"])
        offsets = [Fraction(a) - Fraction(b) for a, b in zip(row["x"], proof["point"], strict=True)]
        square = Fraction(proof["lipschitz"]) ** 2 * sum(offset**2 for offset in offsets)
        floors.append(y - alpha - root_rounded_up(square))
        ceilings.append((row["x"], y + alpha))
    return [(proof["point"], claim), *((x, max(floors) + claim - top) for x, top in ceilings)]


def root_rounded_up(square):
    scaled = square.numerator * square.denominator * ROOT_GRID**2
    return Fraction(math.isqrt(scaled - 1) + 1 if scaled else 0, square.denominator * ROOT_GRID)


def outside(proof, z, centre, rise):
    parts = rises(proof, z, map(real, centre))
    return f"(> {sum_of_squares(parts)} {real(rise * abs(rise))})"


def rises(proof, x, u):
    return [f"(* {real(proof['lipschitz'])} (- {a} {b}))" for a, b in zip(x, u, strict=True)]


def sum_of_squares(parts):
    return f"(+ 0.0 {' '.join(f'(* {part} {part})' for part in parts)})"


def real(text):
    number = Fraction(text)
    size = f"(/ {abs(number.numerator)}.0 {number.denominator}.0)"
    return f"(- {size})" if number < 0 else size


def fits(proof, rows):
    return [agree(proof, *pair) for pair in itertools.combinations(rows, 2)]


def agree(proof, first, second):
    (x, y, alpha), (u, w, beta) = first, second
    gap, parts = f"(- (abs (- {y} {w})) {alpha} {beta})", rises(proof, x, u)
    if proof["norm"] == "l2":
        return f"(or (<= {gap} 0.0) (<= (* {gap} {gap}) {sum_of_squares(parts)}))"
    if proof["norm"] == "sup":
        return f"(or false {' '.join(f'(<= {gap} (abs {part}))' for part in parts)})"
    weights = map(real, proof["weights"] or ["1"] * len(parts))
    terms = [f"(* {weight} (abs {part}))" for weight, part in zip(weights, parts, strict=True)]
    return f"(<= {gap} (+ 0.0 {' '.join(terms)}))"


def satisfiable(proof, facts):
    names = ["a", "b", *(f"z{axis}" for axis in range(len(proof["variables"])))]
    script = "".join(f"(declare-const {name} Real)" for name in names)
    script += "".join(f"(assert {fact})" for fact in facts)
    return _ask(script, "qfnra-nlsat" if proof["norm"] == "l2" else "smt")


@functools.cache
def _context():
    return z3.Context()


@functools.cache
def _ask(script, tactic):
    script = f"(push){script}(check-sat-using (then simplify {tactic}))(pop)"
    return {"sat": True, "unsat": False}[
        z3.Z3_eval_smtlib2_string(_context().ref(), script).strip()
    ]
