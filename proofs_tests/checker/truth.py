"""Whether the statement of a proof file is true, as decided by Z3 without the file's evidence.

Values at finitely many points belong to some L-Lipschitz function exactly when no two of them
contradict each other (McShane). So "some function fits" is a formula over the reals.

With a curvature there is no such finite formula. There Z3 looks for a counterexample among the
functions on a grid, so a false statement can go unnoticed, but only if it is true on that grid.
"""

import functools
import itertools
import math
from fractions import Fraction

import z3

ROOT_GRID = 10**50


def is_true(proof):
    if proof["kind"] == "violated":
        return is_violated(proof)
    on_curvature = proof.get("curvature") and proof["kind"] != "inconsistent"
    if on_curvature or proof["kind"] == "holds" or proof["lipschitz"] is None:
        return is_true_on_a_grid(proof)
    rows = [
        ([real(part) for part in row["x"]], real(row["y"]), real(row["alpha"]))
        for row in proof["observations"]
    ]
    if proof["kind"] == "inconsistent":
        return not satisfiable(proof, fits(proof, [rows[index] for index in proof["pair"]]))
    beaten = satisfiable(proof, something_beats_the_claim(proof, rows))
    return beaten == (proof["kind"] == "refutation") or not satisfiable(proof, fits(proof, rows))


def is_violated(proof):
    row = proof["observations"][proof["row"]]
    within = "<=" if proof["sense"] == "max" else ">="
    facts = [f"(<= (abs (- a {real(row['y'])})) {real(row['alpha'])})"]
    return not satisfiable(proof, [*facts, f"({within} a {real(proof['limit'])})"])


def is_true_on_a_grid(proof):
    """No values at the nodes obey the rows and the bounds, and yet break the statement.

    The grid's lines go through the rows, the point and the box's ends, and halfway between those.
    """
    sign = 1 if proof["sense"] == "max" else -1
    rows = proof["observations"]
    rows = [rows[index] for index in proof.get("pair") or proof.get("triple") or range(len(rows))]
    places = [tuple(map(Fraction, row["x"])) for row in rows]
    places += [tuple(map(Fraction, proof["point"]))] if "point" in proof else []
    lines = [
        with_midpoints({Fraction(variable["low"]), Fraction(variable["high"]), *marks})
        for variable, *marks in zip(proof["variables"], *places, strict=True)
    ]
    f = {node: f"f{number}" for number, node in enumerate(itertools.product(*lines))}
    facts = []
    for row, x in zip(rows, places, strict=False):
        y, alpha = sign * Fraction(row["y"]), Fraction(row["alpha"])
        facts.append(f"(<= {real(y - alpha)} {f[x]} {real(y + alpha)})")
    if proof["curvature"] and "pair" not in proof:
        facts += bends_no_more(proof, lines, f)
    if proof["lipschitz"] and "triple" not in proof:
        facts += climbs_no_faster(proof, set(places), f)
    if "tree" in proof:
        level = real(sign * Fraction(proof["limit"])) if "limit" in proof else None
        level = level or f"(+ {f[places[-1]]} {real(proof['claim'])})"
        facts.append(f"(or false {' '.join(f'(> {value} {level})' for value in f.values())})")
    return not _ask(_script(f.values(), facts), "smt")


def with_midpoints(marks):
    return sorted(marks | {(a + b) / 2 for a, b in itertools.pairwise(sorted(marks))})


def bends_no_more(proof, lines, f):
    """Along each axis, the slopes of f + M·x²/2 between neighbouring nodes do not fall."""
    for axis, (line, curvature) in enumerate(zip(lines, proof["curvature"], strict=True)):
        for a, b, c in zip(line, line[1:], line[2:], strict=False):
            first, second = real(1 / (b - a)), real(1 / (c - b))
            allowance = real(Fraction(curvature) * (c - a) / 2)
            for x in itertools.product(*lines[:axis], [a], *lines[axis + 1 :]):
                u, v, w = (f[(*x[:axis], at, *x[axis + 1 :])] for at in (a, b, c))
                yield f"(<= (* {first} (- {v} {u})) (+ (* {second} (- {w} {v})) {allowance}))"


def climbs_no_faster(proof, places, f):
    lipschitz = Fraction(proof["lipschitz"])
    weights = [Fraction(weight) for weight in proof["weights"] or ["1"] * len(proof["variables"])]
    for x, node in itertools.product(places, f):
        parts = [weight * abs(a - b) for weight, a, b in zip(weights, x, node, strict=True)]
        if proof["norm"] == "l2":
            most = root_rounded_up(lipschitz**2 * sum(part**2 for part in parts))
        else:
            most = lipschitz * (max(parts) if proof["norm"] == "sup" else sum(parts))
        yield f"(<= (- {f[node]} {f[x]}) {real(most)})"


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
    return _ask(_script(names, facts), "qfnra-nlsat" if proof["norm"] == "l2" else "smt")


def _script(names, facts):
    declarations = "".join(f"(declare-const {name} Real)" for name in names)
    return declarations + "".join(f"(assert {fact})" for fact in facts)


@functools.cache
def _context():
    return z3.Context()


@functools.cache
def _ask(script, tactic):
    script = f"(push){script}(check-sat-using (then simplify {tactic}))(pop)"
    return {"sat": True, "unsat": False}[
        z3.Z3_eval_smtlib2_string(_context().ref(), script).strip()
    ]
