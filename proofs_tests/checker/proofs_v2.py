"""Small valid proofs of version 2: random ones with no slack to spare, and some written out."""

import copy
import itertools
from fractions import Fraction

from proofs_tests.checker import proofs
from proofs_tests.checker.literal import Reading, corners_of, expected_status, far, halves
from proofs_tests.checker.proofs import HAIR, NORMS, between, encode, point_in, rise, texts

KINDS = ("holds", "violated", "too_curved")
SENSES = ("max", "min")
SHAPES = [
    *itertools.product(("cover", "holds"), ("none", *NORMS), SENSES),
    *itertools.product(("violated", "too_curved", "inconsistent"), ("none", "sup"), SENSES),
    *itertools.product(("refutation",), ("sup",), SENSES),
]
"""Kind, norm and sense. The norm "none" stands for a proof without a Lipschitz bound."""

ABOUT = {"title": "", "quantity": "", "unit": "", "justification": "", "objective": ""}
ABOUT |= {"assumptions": [], "doubts": [], "notes": [], "units": [], "inputs": []}
WORDS = {
    "title": "Braking",
    "quantity": "load",
    "unit": "kN",
    "justification": "From the model.",
    "objective": "rig.py:load",
    "assumptions": ["Each value is a mean of 4."],
    "doubts": ["There is no status column."],
    "notes": ["One row was blank."],
    "units": ["m/s²", ""],
    "inputs": [{"name": "log.csv", "sha256": "0" * 64}],
}


def rows_of(*rows):
    return [{"x": x, "y": y, "alpha": alpha, "source": ""} for *x, y, alpha in map(str.split, rows)]


SETTING = proofs.SETTING | {
    "version": 2,
    "lipschitz": None,
    "curvature": ["1", "8"],
    "about": ABOUT,
    "claim": None,
    # Along v, c = 4 turns the tops (0, 2) into 9/4 and (1, 1) into 2. Then c = 2 gives 337/128.
    "observations": rows_of("0 0 0 0", "0 1 1.5 0.5", "2 0 1 0", "2 1 2/3 1/3"),
}
EVIDENCE = {
    "holds": {"limit": "337/128", "tree": [{"corners": [0, 1, 2, 3]}]},
    "cover": {
        "claim": "209/128",
        "point": ["0", "1"],
        "guarantee": "1",
        "guarantee_row": 1,
        "tree": [{"corners": [0, 1, 2, 3]}],
    },
    "violated": {"limit": "0.99", "row": 1},
    "too_curved": {
        # The chord of the tops 1 and 5 is 2 at v = 1/4, and the curvature adds 3/4.
        "triple": [0, 1, 2],
        "observations": rows_of("1 0 0.5 0.5", "1 1/4 3.01 0.25", "1 1 4 1"),
    },
}


def example(base="holds", **changes):
    return copy.deepcopy({**SETTING, "kind": base, **EVIDENCE[base], **changes})


def upgraded(proof, **changes):
    """A proof of version 1, in version 2."""
    rows = [row | {"source": ""} for row in proof["observations"]]
    added = {"version": 2, "curvature": None, "about": ABOUT, "observations": rows}
    return copy.deepcopy(proof | added | changes)


def mirrored(proof):
    """The same proof about −f, for a proof without negative values."""
    for holder in proof, *proof["observations"]:
        for key in holder.keys() & {"y", "guarantee", "limit"}:
            holder[key] = "-" + holder[key]
    return proof | {"sense": "min"}


def random_proof(rng, kind, norm, sense):
    while True:
        if kind in ("refutation", "inconsistent") and norm != "none":
            proof = upgraded(proofs.random_proof(rng, kind, norm, sense))
        else:
            draft = Draft(rng, norm, sense)
            proof = draft.proof | getattr(draft, kind)() | {"kind": kind}
        if expected_status(encode(proof)) != "invalid":
            return proof


class Draft:
    """Evaluates a concave parabola that fits the bounds, wherever a proof needs a row."""

    def __init__(self, rng, norm, sense):
        self.rng, self.sign = rng, 1 if sense == "max" else -1
        lows = [between(rng, -2, 1) for _ in range(rng.choice((1, 2, 2, 3)))]
        self.box = [(low, low + rng.choice((0, 1, 1, 1, 2, 3))) for low in lows]
        self.peak = point_in(rng, self.box)
        self.bends = [between(rng, 0, 2) for _ in lows]
        slopes = [
            bend * way for bend, way in zip(self.bends, far(self.box, self.peak), strict=True)
        ]
        curved = norm == "none" or rng.random() < 0.7
        self.proof = example("violated", sense=sense, observations=[])
        del self.proof["limit"], self.proof["row"]
        self.proof |= {
            "variables": [
                {"name": f"x{axis}", "low": str(low), "high": str(high)}
                for axis, (low, high) in enumerate(self.box)
            ],
            "norm": {"none": "sup", "weighted": "l1"}.get(norm, norm),
            "weights": texts(slopes) if norm == "weighted" else None,
            "lipschitz": {"none": None, "weighted": "1"}.get(norm, str(sum(slopes))),
            "curvature": texts(bend + rng.choice((0, 1)) for bend in self.bends)
            if curved
            else None,
            "about": rng.choice((ABOUT, WORDS | {"units": ["m"] * len(lows)})),
        }
        self.places = []
        self.row_at(point_in(rng, self.box))

    def row_at(self, x):
        if x not in self.places:
            self.places.append(x)
            parts = zip(self.bends, x, self.peak, strict=True)
            f = 1 - sum(bend * (part - peak) ** 2 for bend, part, peak in parts) / 2
            alpha = self.rng.choice((0, Fraction(1, 8), Fraction(1, 10)))
            y = self.sign * (f + between(self.rng, -alpha, alpha))
            row = {"x": texts(x), "y": str(y), "alpha": str(alpha), "source": "log.csv"}
            self.proof["observations"].append(row)
        return self.places.index(x)

    def reading(self):
        return Reading(self.proof | {"kind": "violated", "limit": "0", "row": 0})

    def tree(self, box, parent, cuts):
        """Its entries, and the least level that they cover."""
        rng = self.rng
        if cuts and rng.random() < 0.7:
            axis = rng.randrange(len(box))
            at = between(rng, *box[axis])
            below, above = (self.tree(half, box, cuts - 1) for half in halves(box, axis, at))
            return [[axis, str(at)], *below[0], *above[0]], max(below[1], above[1])
        if self.proof["curvature"] and (self.proof["lipschitz"] is None or rng.random() < 0.6):
            corners = list(map(self.row_at, corners_of(rng.choice((box, box, parent)))))
            return [{"corners": corners}], self.reading().corner_top(box, corners)
        index = self.row_at(rng.choice(corners_of(box)))
        reading = self.reading()
        x, y, alpha = reading.rows[index]
        return [index], y + alpha + rise(reading, far(box, x), up=True)

    def whole_tree(self):
        return self.tree(self.box, self.box, cuts=1 if len(self.box) == 3 else 2)

    def holds(self):
        tree, level = self.whole_tree()
        return {"tree": tree, "limit": str(self.sign * level)}

    def cover(self):
        tree, level = self.whole_tree()
        x, y, alpha = self.reading().rows[0]
        claims = {"guarantee": str(self.sign * (y - alpha)), "claim": str(level - y + alpha)}
        return {"tree": tree, "point": texts(x), "guarantee_row": 0, **claims}

    def violated(self):
        index = self.row_at(point_in(self.rng, self.box))
        _, y, alpha = self.reading().rows[index]
        return {"row": index, "limit": str(self.sign * (y - alpha - HAIR))}

    def too_curved(self):
        axis, x = self.rng.randrange(len(self.box)), self.places[0]
        line = sorted({between(self.rng, *self.box[axis]) for _ in range(3)})
        triple = [self.row_at([*x[:axis], at, *x[axis + 1 :]]) for at in line]
        if len(triple) == 3 and self.proof["curvature"]:
            reading = self.reading()
            first, (middle, _, alpha), third = (reading.rows[index] for index in triple)
            y = reading.most_between(first, middle, third) + alpha + HAIR
            self.proof["observations"][triple[1]]["y"] = str(self.sign * y)
        return {"triple": triple}

    def inconsistent(self):
        rows = self.proof["observations"]
        y = Fraction(rows[0]["y"]) + 2 * Fraction(rows[0]["alpha"]) + HAIR
        rows.append(rows[0] | {"y": str(y)})
        return {"pair": [0, 1]}
