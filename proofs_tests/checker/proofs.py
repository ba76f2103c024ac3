"""Small valid proofs of version 1: random ones with no slack to spare, and three written out."""

import copy
import itertools
import json
import math
from fractions import Fraction

from cmfo_ref.checker import check
from proofs_tests.checker.literal import Reading, expected_status, far, halves, minus

KINDS = ("cover", "refutation", "inconsistent")
NORMS = ("sup", "l1", "weighted", "l2")
SHAPES = list(itertools.product(KINDS, NORMS, ("max", "min")))
HAIR = Fraction(1, 10**40)
ROOT_GRID = 64

SETTING = {
    "format": "cmfo-proof",
    "version": 1,
    "sense": "max",
    "variables": [{"name": "u", "low": "0", "high": "2"}, {"name": "v", "low": "0", "high": "1"}],
    "norm": "sup",
    "weights": None,
    "lipschitz": "2",
    "gamma": None,
    "observations": [
        {"x": ["1/2", "0.5"], "y": "1", "alpha": "0.1"},
        {"x": ["3/2", "1/2"], "y": "0.7", "alpha": "1/5"},
    ],
}
EVIDENCE = {
    "cover": {
        "claim": "1",
        "point": ["1/2", "0.5"],
        "guarantee": "0.9",
        "guarantee_row": 0,
        "tree": [[0, "1"], "point", 1],
    },
    "refutation": {
        "claim": "0.99",
        "point": ["1/2", "0.5"],
        "rival": ["2", "0"],
        "value_at_point": "0.9",
        "value_at_rival": "1.9",
    },
    "inconsistent": {
        "claim": None,
        "pair": [0, 1],
        "observations": [
            {"x": ["0", "0"], "y": "4", "alpha": "1/3"},
            {"x": ["1", "0"], "y": "0.99", "alpha": "2/3"},
        ],
    },
}


def example(base="cover", **changes):
    return copy.deepcopy({**SETTING, "kind": base, **EVIDENCE[base], **changes})


def slow_proof(leaves):
    """A short valid proof, each of whose leaves works on 16 fractions of 3,000 characters."""
    x = [f"{10**1500 + axis}/{10**1501 + 2 * axis + 1}" for axis in range(16)]
    return example(
        variables=[{"name": str(axis), "low": "0", "high": "1"} for axis in range(16)],
        observations=[{"x": x, "y": "1", "alpha": "0"}],
        point=["0"] * 16,
        claim="999",
        guarantee="-99",
        tree=[[0, "0"], 0] * (leaves - 1) + [0],
    )


def encode(proof):
    return json.dumps(proof).encode()


def refusal(proof):
    """Why the checker finds this proof, or these bytes, invalid."""
    verdict = check(proof if isinstance(proof, bytes) else encode(proof))
    assert verdict["status"] == "invalid"
    return verdict["message"]


def random_proof(rng, kind, norm, sense):
    add_evidence = {"cover": _cover, "refutation": _refutation, "inconsistent": _pair}[kind]
    while True:
        proof = example(kind, sense=sense, **_random_setting(rng, norm))
        add_evidence(rng, proof, Reading(proof))
        if expected_status(encode(proof)) != "invalid":
            return proof


def between(rng, low, high):
    steps = rng.choice((2, 3, 8, 10))
    return low + (high - low) * Fraction(rng.randint(0, steps), steps)


def point_in(rng, box):
    return [between(rng, low, high) for low, high in box]


def texts(numbers):
    return [str(number) for number in numbers]


def _random_setting(rng, norm):
    d = rng.randint(1, 2 if norm == "l2" else 3)
    lows = [between(rng, -2, 1) for _ in range(d)]
    box = [(low, low + rng.choice((0, 1, 1, 1, 2, 2, 3))) for low in lows]
    weights = [between(rng, 0, 2) if norm == "weighted" else 1 for _ in box]
    lipschitz, peak = between(rng, 0, 3), between(rng, *box[0])
    rows = []
    for _ in range(rng.randint(1, 3 if norm == "l2" else 5)):
        x, alpha = point_in(rng, box), between(rng, 0, 1) / 4
        y = 1 - lipschitz * weights[0] * abs(x[0] - peak) + between(rng, -alpha, alpha)
        rows.append({"x": texts(x), "y": str(y), "alpha": str(alpha)})
    return {
        "variables": [
            {"name": f"x{axis}", "low": str(low), "high": str(high)}
            for axis, (low, high) in enumerate(box)
        ],
        "norm": "l1" if norm == "weighted" else norm,
        "weights": texts(weights) if norm == "weighted" else None,
        "lipschitz": str(lipschitz),
        "gamma": rng.choice((None, None, "0.05")),
        "observations": rows,
    }


def rise(reading, v, up):
    """L‖v‖, rounded up or down if it is a square root."""
    size, _ = reading.sides(v, 0)
    if reading.norm != "l2":
        return size
    root = Fraction(math.isqrt(math.floor(size * ROOT_GRID**2)), ROOT_GRID)
    return root + Fraction(1, ROOT_GRID) if up and root**2 < size else root


def floors_at(reading, p, up):
    return [y - alpha - rise(reading, minus(p, x), up) for x, y, alpha in reading.rows]


def _cover(rng, proof, reading):
    p = rng.choice((point_in(rng, reading.box), rng.choice(reading.rows)[0]))
    floors = floors_at(reading, p, up=True)
    m, tree, needed = max(floors), [], [0]
    balls = {index: (x, y + alpha - m) for index, (x, y, alpha) in enumerate(reading.rows)}
    balls["point"] = p, 0

    def grow(box, depth):
        if rng.random() < 0.9 - depth / 4:
            axis = rng.randrange(len(box))
            at = between(rng, *box[axis])
            tree.append([axis, str(at)])
            for half in halves(box, axis, at):
                grow(half, depth + 1)
        else:
            gaps = {
                leaf: top + rise(reading, far(box, x), True) for leaf, (x, top) in balls.items()
            }
            tree.append(min(gaps, key=gaps.get))
            needed.append(min(gaps.values()))

    grow(reading.box, 0)
    proof.update(point=texts(p), claim=str(max(needed)), tree=tree)
    proof.update(guarantee=str(reading.sign * m), guarantee_row=floors.index(m))


def _refutation(rng, proof, reading):
    p, z = point_in(rng, reading.box), point_in(rng, reading.box)
    a = max(floors_at(reading, p, up=False))
    cones = [*reading.rows, (p, a, 0)]
    b = min(y + alpha + rise(reading, minus(z, x), up=False) for x, y, alpha in cones)
    proof.update(point=texts(p), rival=texts(z), claim=str(b - a - HAIR))
    proof.update(value_at_point=str(reading.sign * a), value_at_rival=str(reading.sign * b))


def _pair(rng, proof, reading):
    i, j = proof["pair"] = [rng.randrange(len(reading.rows)) for _ in range(2)]
    (x, y, alpha), (u, _, beta) = reading.rows[i], reading.rows[j]
    gap = alpha + beta + rise(reading, minus(x, u), up=True) + HAIR
    proof["observations"][j]["y"] = str(reading.sign * (y + rng.choice((gap, -gap))))
