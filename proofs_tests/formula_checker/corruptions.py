"""Random proofs about a formula with no slack to spare, and ways to spoil them."""

import contextlib
import itertools
import random
import re
from fractions import Fraction

from proofs_tests.checker import corruptions as shared
from proofs_tests.checker.corruptions import nudge, overclaim, places_in, spoilt_copies
from proofs_tests.checker.literal import halves
from proofs_tests.checker.proofs import HAIR, between, point_in, texts
from proofs_tests.formula_checker.examples import EVIDENCE, box, example
from proofs_tests.formula_checker.literal import Reading

SHAPES = list(itertools.product(("cover", "holds", "holds", "violated"), ("max", "min")))
PATTERNS = ["(A + B)", "(A - B)", "(A - B)", "(A * B)", "(A * A)", "(A / (4 + B))", "(-A)"]
PATTERNS += ["(A ** 2)", "abs(A)", "min(A, B)", "max(A, B)"]


def random_formula(rng, names, depth):
    if not depth:
        return rng.choice([*names * 3, "1", "2", "(1/3)"])
    a, b = (random_formula(rng, names, depth - less) for less in (1, rng.randint(1, depth)))
    return rng.choice(PATTERNS).replace("A", a).replace("B", b)


def random_entry(rng, dimension):
    axis = rng.randrange(dimension)
    centre = {"centre": [rng.choice((0, 5, 8, 16)) for _ in range(dimension)]}
    face = {"face": [rng.choice((1, -1, 0)) for _ in range(dimension)]}
    return rng.choice(("range", centre, centre, face, *[{"rises": axis}, {"falls": axis}] * 2))


def grow(rng, reading, sides, depth):
    """Pairs of an entry and the bound that it gives, if any. Raises if no entry is found."""
    if depth and rng.random() < 0.7:
        axis = rng.randrange(len(sides))
        at = between(rng, *sides[axis])
        parts = [grow(rng, reading, half, depth - 1) for half in halves(sides, axis, at)]
        return [([axis, str(at)], None), *parts[0], *parts[1]]
    for entry in (random_entry(rng, len(sides)) for _ in range(3)):
        with contextlib.suppress(AssertionError):
            if "face" in entry:
                return [(entry, None), *grow(rng, reading, reading.face(sides, entry["face"]), 0)]
            return [(entry, reading.top(sides, entry))]
    return [("range", reading.top(sides, "range"))]


def random_proof(rng, kind, sense):
    while True:
        with contextlib.suppress(AssertionError):
            return _draft(rng, kind, sense)


def _draft(rng, kind, sense):
    lows = [between(rng, -2, 1) for _ in range(rng.choice((1, 1, 2)))]
    variables = box(*(f"{low} {low + rng.choice((0, 1, 1, 2, 2, 3))}" for low in lows))
    if rng.random() < 0.2:
        variables[0]["bounds"] = [variables[0]["low"], variables[0]["high"]]
        variables[0]["high"] = str(Fraction(variables[0]["high"]) + Fraction(1, 10))
    formula = random_formula(rng, "xy"[: len(lows)], depth=4 - len(lows))
    proof = example(kind, sense=sense, variables=variables, formula=formula)
    reading = Reading(proof)
    sign, proof["point"] = reading.sign, texts(point_in(rng, reading.true_box))
    tree, tops = zip(*grow(rng, reading, reading.box, depth=2), strict=True)
    level, value = max(top for top in tops if top is not None), reading.at_point()
    proof |= {"tree": list(tree), "guarantee": str(sign * value), "claim": str(level - value)}
    proof["limit"] = str(sign * (level if kind == "holds" else value - HAIR))
    unused = {"point", "tree", "guarantee", "claim", "limit"} - set(EVIDENCE[kind])
    return {key: proof[key] for key in proof if key not in unused}


def formula(rng, proof):
    text = proof["formula"]
    spot = rng.choice(list(re.finditer(r"\b[xy]\b| [-+*/] |\bm(in|ax)", text)) or [None])
    if spot:
        others = ["min", "max"] if spot[1] else ["x", "y", "2"]
        others = [" + ", " - ", " * ", " / "] if " " in spot[0] else others
        proof["formula"] = text[: spot.start()] + rng.choice(others) + text[spot.end() :]


def setting(rng, proof):
    variable = rng.choice(proof["variables"])
    if rng.random() < 0.2:
        proof["sense"] = {"max": "min", "min": "max"}[proof["sense"]]
    else:
        nudge(
            rng,
            *rng.choice([(variable, "low"), (variable, "high"), *places_in(variable["bounds"])]),
        )


def witness(rng, proof):
    guarantee = [(proof, "guarantee")] if "guarantee" in proof else []
    holder, key = rng.choice([*guarantee, *places_in(proof["point"])])
    before = Fraction(holder[key])
    nudge(rng, holder, key)
    if key == "guarantee":
        proof["claim"] = str(Fraction(proof["claim"]) - abs(Fraction(holder[key]) - before))


def cut(rng, proof):
    if cuts := [entry for entry in proof["tree"] if isinstance(entry, list)]:
        nudge(rng, rng.choice(cuts), 1)
        overclaim(rng, proof)


def entry(rng, proof):
    tree, new = proof["tree"], random_entry(rng, len(proof["variables"]))
    start = rng.randrange(len(tree))
    end = start if "face" in new else _end_of_subtree(tree, start)
    tree[start:end] = [new]
    overclaim(rng, proof)


def missing_subtree(rng, proof):
    start = rng.randrange(len(proof["tree"]))
    del proof["tree"][start : rng.choice((_end_of_subtree(proof["tree"], start), None))]
    overclaim(rng, proof)


def _end_of_subtree(tree, start):
    end, boxes = start, 1
    while boxes:
        boxes += 1 if isinstance(tree[end], list) else 0 if "face" in tree[end] else -1
        end += 1
    return end


FOR_EVERY_KIND = (formula, setting, shared.claim, shared.index, shared.shape)
FOR_EVERY_KIND += (shared.duplicate_key, shared.truncation)
FOR_TREES = (cut, entry, entry, entry, entry, missing_subtree)
FOR_KIND = {
    "cover": (*FOR_EVERY_KIND, *FOR_TREES, witness, witness),
    "holds": (*FOR_EVERY_KIND, *FOR_TREES),
    "violated": (*FOR_EVERY_KIND, witness),
}


def corruptions(count, seed):
    """About `count` pairs (name of the corruption, bytes), spread evenly over kinds and senses."""
    rng = random.Random(seed)
    for kind, sense in itertools.islice(itertools.cycle(SHAPES), count // 15):
        yield from spoilt_copies(rng, random_proof(rng, kind, sense), FOR_KIND[kind], 15)
