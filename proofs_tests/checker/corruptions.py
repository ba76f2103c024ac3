"""Ways to spoil a valid proof. Each changes it in place, or returns the spoilt bytes."""

import json
import random
from fractions import Fraction

from proofs_tests.checker.proofs import HAIR, SHAPES, encode, random_proof

NUDGES = (HAIR, 2 * HAIR, Fraction(1, 50), Fraction(1, 3), 1, 4)
BAD_INDICES = (-1, -2, 0, 1, 2, 3, 5, 10**30, True, False, 0.0, "0", None, "point")
JUNK = (None, True, 0, 1, 0.5, "", "0", "-1", "1/0", "1e1", " 1", "x", [], [[]], ["0"], [0, 0], {})
PER_PROOF = 25


def _nudge(rng, holder, key):
    holder[key] = str(Fraction(holder[key]) + rng.choice(NUDGES) * rng.choice((1, -1)))


def _places(value):
    """Every (container, key) inside `value`."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


def _subtree(tree, start):
    end, open_boxes = start, 1
    while open_boxes:
        open_boxes += 1 if isinstance(tree[end], list) else -1
        end += 1
    return slice(start, end)


def _overclaim(rng, proof):
    """A spoilt tree can only pass off a falsehood if the claim is too small as well."""
    if rng.random() < 0.7:
        proof["claim"] = str(Fraction(proof["claim"]) * rng.choice((1, 2, 3, 3)) / 4)


def claim(rng, proof):
    _nudge(rng, proof, "claim")


def row(rng, proof):
    rows = proof["observations"]
    chosen = rng.choice(rows)
    if rng.random() < 0.2:
        rows.remove(chosen)
    else:
        _nudge(rng, *rng.choice([(chosen, "y"), (chosen, "alpha"), *_places(chosen["x"])]))


def setting(rng, proof):
    bounds = [(variable, end) for variable in proof["variables"] for end in ("low", "high")]
    if rng.random() < 0.6:
        _nudge(rng, *rng.choice([(proof, "lipschitz"), *bounds, *_places(proof["weights"])]))
    elif rng.random() < 0.5:
        proof["sense"] = {"max": "min", "min": "max"}[proof["sense"]]
    else:
        proof["norm"] = rng.choice([norm for norm in ("sup", "l1", "l2") if norm != proof["norm"]])


def witness(rng, proof):
    """Move a point or a value, and perhaps claim what that would seem to gain."""
    values = [key for key in ("guarantee", "value_at_point", "value_at_rival") if key in proof]
    points = [*_places(proof["point"]), *_places(proof.get("rival"))]
    holder, key = rng.choice([(proof, key) for key in values] * 2 + points)
    before = Fraction(holder[key])
    _nudge(rng, holder, key)
    gain = abs(Fraction(holder[key]) - before) * (-1 if proof["kind"] == "cover" else 1)
    proof["claim"] = str(Fraction(proof["claim"]) + rng.choice((0, gain)))


def cut(rng, proof):
    cuts = [entry for entry in proof["tree"] if isinstance(entry, list)]
    if cuts:
        _nudge(rng, rng.choice(cuts), 1)
    else:
        proof["tree"].insert(0, [0, proof["point"][0]])
    _overclaim(rng, proof)


def leaf(rng, proof):
    tree = proof["tree"]
    others = ["point", *range(len(proof["observations"]))]
    tree[_subtree(tree, rng.randrange(len(tree)))] = [rng.choice(others)]
    _overclaim(rng, proof)


def missing_subtree(rng, proof):
    tree = proof["tree"]
    start = rng.randrange(len(tree))
    del tree[rng.choice((_subtree(tree, start), slice(start, None)))]
    _overclaim(rng, proof)


def index(rng, proof):
    places = [(holder, key) for holder, key in _places(proof) if type(holder[key]) is int]
    holder, key = rng.choice(places)
    holder[key] = rng.choice(BAD_INDICES)


def shape(rng, proof):
    holder, key = rng.choice(list(_places(proof)))
    if rng.random() < 0.7:
        holder[key] = rng.choice(JUNK)
    elif rng.random() < 0.5:
        del holder[key]
    elif isinstance(holder, list):
        holder.append(holder[key])
    else:
        holder[rng.choice(("note", "tree", "pair", "rival"))] = holder[key]


def duplicate_key(rng, proof):
    holder, key = rng.choice([place for place in _places(proof) if isinstance(place[0], dict)])
    holder["TWIN"] = rng.choice((holder[key], "0"))
    spelling = rng.choice((key, f"\\u{ord(key[0]):04x}{key[1:]}"))
    return encode(proof).replace(b"TWIN", spelling.encode())


def truncation(rng, proof):
    data = encode(proof)
    return data[: rng.randrange(len(data))]


FOR_EVERY_KIND = (row, row, setting, index, shape, duplicate_key, truncation)
FOR_KIND = {
    "cover": (*FOR_EVERY_KIND, claim, witness, *(cut, leaf, missing_subtree) * 2),
    "refutation": (*FOR_EVERY_KIND, claim, witness, witness),
    "inconsistent": FOR_EVERY_KIND,
}


def corruptions(count, seed):
    """`count` pairs (name of the corruption, bytes), spread evenly over kinds, norms and senses."""
    rng = random.Random(seed)
    for number in range(count):
        if number % PER_PROOF == 0:
            kind, norm, sense = SHAPES[number // PER_PROOF % len(SHAPES)]
            original = encode(random_proof(rng, kind, norm, sense))
        data = original
        while data == original:
            spoil, proof = rng.choice(FOR_KIND[kind]), json.loads(original)
            data = spoil(rng, proof) or encode(proof)
        yield spoil.__name__, data
