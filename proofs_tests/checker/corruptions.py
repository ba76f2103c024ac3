"""Ways to spoil a valid proof. Each changes it in place, or returns the spoilt bytes.

`corruptions` makes a seeded corpus of files, on which any checker can be compared with another.
"""

import json
import random
from fractions import Fraction
from itertools import cycle, islice

from proofs_tests.checker import proofs, proofs_v2
from proofs_tests.checker.proofs import HAIR, encode

NUDGES = (HAIR, 2 * HAIR, Fraction(1, 50), Fraction(1, 3), 1, 4)
BAD_INDICES = (-1, -2, 0, 1, 2, 3, 5, 10**30, True, False, 0.0, "0", None, "point")
JUNK = (None, True, 0, 1, 0.5, "", "0", "-1", "1/0", "1e1", " 1", "x", [], [[]], ["0"], [0, 0], {})
PER_PROOF = 25


def nudge(rng, holder, key):
    holder[key] = str(Fraction(holder[key]) + rng.choice(NUDGES) * rng.choice((1, -1)))


def places_in(value):
    """Every (container, key) inside `value`."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places_in(value[key])


def _subtree(tree, start):
    end, open_boxes = start, 1
    while open_boxes:
        open_boxes += 1 if isinstance(tree[end], list) else -1
        end += 1
    return slice(start, end)


def overclaim(rng, proof):
    """A spoilt tree can only pass off a falsehood if the claim is too small as well."""
    if rng.random() >= 0.7:
        return
    if "limit" in proof:
        step = rng.choice(NUDGES[2:-1]) * (1 if proof["sense"] == "max" else -1)
        proof["limit"] = str(Fraction(proof["limit"]) - step)
    else:
        proof["claim"] = str(Fraction(proof["claim"]) * rng.choice((1, 2, 3, 3)) / 4)


def claim(rng, proof):
    nudge(rng, proof, "limit" if "limit" in proof else "claim")


def row(rng, proof):
    rows = proof["observations"]
    chosen = rng.choice(rows)
    if rng.random() < 0.2:
        rows.remove(chosen)
    else:
        nudge(rng, *rng.choice([(chosen, "y"), (chosen, "alpha"), *places_in(chosen["x"])]))


def setting(rng, proof):
    bounds = [(variable, end) for variable in proof["variables"] for end in ("low", "high")]
    if rng.random() < 0.6:
        slope = [(proof, "lipschitz")] if proof["lipschitz"] else []
        nudge(rng, *rng.choice([*slope, *bounds, *places_in(proof["weights"])]))
    elif rng.random() < 0.5:
        proof["sense"] = {"max": "min", "min": "max"}[proof["sense"]]
    else:
        proof["norm"] = rng.choice([norm for norm in ("sup", "l1", "l2") if norm != proof["norm"]])


def witness(rng, proof):
    """Move a point or a value, and perhaps claim what that would seem to gain."""
    values = [key for key in ("guarantee", "value_at_point", "value_at_rival") if key in proof]
    points = [*places_in(proof["point"]), *places_in(proof.get("rival"))]
    holder, key = rng.choice([(proof, key) for key in values] * 2 + points)
    before = Fraction(holder[key])
    nudge(rng, holder, key)
    gain = abs(Fraction(holder[key]) - before) * (-1 if proof["kind"] == "cover" else 1)
    proof["claim"] = str(Fraction(proof["claim"]) + rng.choice((0, gain)))


def cut(rng, proof):
    cuts = [entry for entry in proof["tree"] if isinstance(entry, list)]
    if cuts:
        nudge(rng, rng.choice(cuts), 1)
    else:
        proof["tree"].insert(0, [0, proof["observations"][0]["x"][0]])
    overclaim(rng, proof)


def leaf(rng, proof):
    tree = proof["tree"]
    others = ["point", *range(len(proof["observations"]))]
    tree[_subtree(tree, rng.randrange(len(tree)))] = [rng.choice(others)]
    overclaim(rng, proof)


def curvature(rng, proof):
    """Change a curvature, or drop a bound, or add one."""
    if proof["curvature"] and rng.random() < 0.7:
        nudge(rng, *rng.choice(list(places_in(proof["curvature"]))))
    elif rng.random() < 0.5:
        proof["curvature"] = None if proof["curvature"] else ["1"] * len(proof["variables"])
    else:
        proof["lipschitz"] = None if proof["lipschitz"] else "1"


def corners(rng, proof):
    """Reorder, shorten or replace the rows of a corner leaf or of a triple."""
    entries = proof.get("tree", [])
    lists = [entry["corners"] for entry in entries if isinstance(entry, dict)]
    lists += [proof["triple"]] if "triple" in proof else []
    if not lists:
        return
    rows, choice = rng.choice(lists), rng.random()
    if choice < 0.3:
        rng.shuffle(rows)
    elif choice < 0.5:
        rows[:] = rng.choice((rows[::2], rows[len(rows) // 2 :], rows[:1], rows * 2))
    elif choice < 0.7:
        rows[:] = rng.choice(lists)
    else:
        rows[rng.randrange(len(rows))] = rng.randrange(len(proof["observations"]))
    if entries:
        overclaim(rng, proof)


def missing_subtree(rng, proof):
    tree = proof["tree"]
    start = rng.randrange(len(tree))
    del tree[rng.choice((_subtree(tree, start), slice(start, None)))]
    overclaim(rng, proof)


def index(rng, proof):
    places = [(holder, key) for holder, key in places_in(proof) if type(holder[key]) is int]
    holder, key = rng.choice(places)
    holder[key] = rng.choice(BAD_INDICES)


def shape(rng, proof):
    holder, key = rng.choice(list(places_in(proof)))
    if rng.random() < 0.7:
        holder[key] = rng.choice(JUNK)
    elif rng.random() < 0.5:
        del holder[key]
    elif isinstance(holder, list):
        holder.append(holder[key])
    else:
        holder[rng.choice(("note", "tree", "pair", "rival"))] = holder[key]


def duplicate_key(rng, proof):
    holder, key = rng.choice([place for place in places_in(proof) if isinstance(place[0], dict)])
    holder["TWIN"] = rng.choice((holder[key], "0"))
    spelling = rng.choice((key, f"\\u{ord(key[0]):04x}{key[1:]}"))
    return encode(proof).replace(b"TWIN", spelling.encode())


def truncation(rng, proof):
    data = encode(proof)
    return data[: rng.randrange(len(data))]


FOR_EVERY_KIND = (row, row, setting, index, shape, duplicate_key, truncation)
FOR_TREES = (cut, leaf, missing_subtree)
FOR_KIND = {
    "cover": (*FOR_EVERY_KIND, claim, witness, *FOR_TREES * 2),
    "refutation": (*FOR_EVERY_KIND, claim, witness, witness),
    "inconsistent": FOR_EVERY_KIND,
    "holds": (*FOR_EVERY_KIND, claim, claim, *FOR_TREES),
    "violated": (*FOR_EVERY_KIND, claim, claim),
    "too_curved": FOR_EVERY_KIND,
}
FOR_VERSION = {1: (), 2: (curvature, curvature, corners, corners, corners)}
MAKERS = {1: proofs, 2: proofs_v2}


def spoilt_copies(rng, proof, ways, count):
    """`count` pairs (name of the corruption, bytes), none of them the proof itself."""
    original = encode(proof)
    for _ in range(count):
        data = original
        while data == original:
            spoil, copy = rng.choice(ways), json.loads(original)
            data = spoil(rng, copy) or encode(copy)
        yield spoil.__name__, data


def corruptions(count, seed, version=1):
    """About `count` such pairs, spread evenly over the kinds, norms and senses of a version."""
    rng, maker = random.Random(seed), MAKERS[version]
    for kind, norm, sense in islice(cycle(maker.SHAPES), count // PER_PROOF):
        ways = FOR_KIND[kind] + FOR_VERSION[version]
        yield from spoilt_copies(rng, maker.random_proof(rng, kind, norm, sense), ways, PER_PROOF)
