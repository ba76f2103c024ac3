"""A second reading of spec/proof-file.md, limits aside: word for word, in plain fractions."""

import itertools
import json
import re
from fractions import Fraction

STATUS = {"cover": "proved", "refutation": "refuted", "inconsistent": "inconsistent"}
STATUS |= {"holds": "holds", "violated": "violated", "too_curved": "inconsistent"}
COMMON_KEYS = {"format", "version", "kind", "sense", "variables", "norm", "weights", "lipschitz"}
COMMON_KEYS |= {"gamma", "observations", "claim"}
FURTHER_KEYS = {
    "cover": {"point", "guarantee", "guarantee_row", "tree"},
    "refutation": {"point", "rival", "value_at_point", "value_at_rival"},
    "inconsistent": {"pair"},
    "holds": {"limit", "tree"},
    "violated": {"limit", "row"},
    "too_curved": {"triple"},
}
ABOUT_STRINGS = {"title", "quantity", "unit", "justification", "objective"}
ABOUT_LISTS = {"assumptions", "doubts", "notes", "units"}
BROKEN = (AssertionError, ValueError, TypeError, LookupError, ZeroDivisionError, RecursionError)


def expected_status(data):
    try:
        proof = json.loads(data, object_pairs_hook=json_object)
        Reading(proof).check_evidence()
    except BROKEN:
        return "invalid"
    return STATUS[proof["kind"]]


def json_object(pairs):
    assert len(dict(pairs)) == len(pairs)
    return dict(pairs)


def number(text):
    assert re.fullmatch(r"-?[0-9]+(/[0-9]+|\.[0-9]+)?", text)
    return Fraction(text)


def full_list(value):
    assert isinstance(value, list)
    assert value
    return value


def index_into(value, items):
    assert type(value) is int
    assert value in range(len(items))
    return value


def check_about(about, dimension):
    assert isinstance(about, dict)
    assert set(about) == ABOUT_STRINGS | ABOUT_LISTS | {"inputs"}
    assert all(isinstance(about[key], list) for key in (*ABOUT_LISTS, "inputs"))
    assert all(isinstance(given, dict) for given in about["inputs"])
    assert all(set(given) == {"name", "sha256"} for given in about["inputs"])
    strings = [about[key] for key in ABOUT_STRINGS]
    strings += [line for key in ABOUT_LISTS for line in about[key]]
    strings += [text for given in about["inputs"] for text in given.values()]
    assert all(isinstance(text, str) for text in strings)
    assert len(about["units"]) in (0, dimension)


def segment_top(p, q, c):
    return max(p, q) if abs(p - q) >= c else (p + q) / 2 + c / 4 + (p - q) ** 2 / (4 * c)


def corners_of(box):
    return [list(x) for x in itertools.product(*(sorted(set(side)) for side in box))]


def minus(u, v):
    return [a - b for a, b in zip(u, v, strict=True)]


def far(box, centre):
    return [max(c - low, high - c) for c, (low, high) in zip(centre, box, strict=True)]


def halves(box, axis, at):
    low, high = box[axis]
    return [[*box[:axis], side, *box[axis + 1 :]] for side in ((low, at), (at, high))]


class Reading:
    """The keys that every kind has. Whatever breaks a rule raises."""

    def __init__(self, proof):
        self.proof = proof
        second = {"1": False, "2": True}[repr(proof["version"])]
        new_keys = {"curvature", "about"} if second else set()
        assert set(proof) == COMMON_KEYS | FURTHER_KEYS[proof["kind"]] | new_keys
        assert proof["format"] == "cmfo-proof"
        assert second or proof["kind"] in ("cover", "refutation", "inconsistent")
        self.sign = {"max": 1, "min": -1}[proof["sense"]]
        self.norm = proof["norm"]
        assert self.norm in ("sup", "l1", "l2")
        self.read_box(full_list(proof["variables"]))
        self.weights = [1] * len(self.box)
        if proof["weights"] is not None:
            self.weights = [number(weight) for weight in full_list(proof["weights"])]
            assert (self.norm, len(self.weights)) == ("l1", len(self.box))
        self.lipschitz = self.curvature = None
        if second and proof["lipschitz"] is None:
            assert proof["weights"] is None
        else:
            self.lipschitz = number(proof["lipschitz"])
        if second:
            self.read_version_2()
        assert proof["gamma"] is None or 0 < number(proof["gamma"]) < 1
        row_keys = {"x", "y", "alpha", "source"} if second else {"x", "y", "alpha"}
        assert all(set(row) == row_keys for row in full_list(proof["observations"]))
        self.rows = [
            (self.point(row["x"]), self.sign * number(row["y"]), number(row["alpha"]))
            for row in proof["observations"]
        ]
        assert min(self.lipschitz or 0, *self.weights, *(alpha for _, _, alpha in self.rows)) >= 0

    def read_version_2(self):
        check_about(self.proof["about"], len(self.box))
        assert all(isinstance(row["source"], str) for row in self.proof["observations"])
        if self.proof["curvature"] is not None:
            self.curvature = [number(text) for text in full_list(self.proof["curvature"])]
            assert len(self.curvature) == len(self.box)
            assert min(self.curvature) >= 0

    def read_box(self, variables):
        assert all(set(variable) == {"name", "low", "high"} for variable in variables)
        names = {variable["name"] for variable in variables}
        assert len(names) == len(variables)
        assert all(isinstance(name, str) and name for name in names)
        self.box = [(number(variable["low"]), number(variable["high"])) for variable in variables]
        assert all(low <= high for low, high in self.box)

    def point(self, texts):
        x = [number(text) for text in full_list(texts)]
        assert all(low <= part <= high for part, (low, high) in zip(x, self.box, strict=True))
        return x

    def sides(self, v, r):
        if self.norm == "l2":
            return self.lipschitz**2 * sum(part**2 for part in v), r**2
        parts = [weight * abs(part) for weight, part in zip(self.weights, v, strict=True)]
        return self.lipschitz * (max(parts) if self.norm == "sup" else sum(parts)), r

    def within(self, v, r):
        if self.lipschitz is None:
            return r >= 0 and all(part == 0 for part in v)
        left, right = self.sides(v, r)
        return r >= 0 and left <= right

    def reaches(self, v, r):
        if self.lipschitz is None:
            return r <= 0 or any(part != 0 for part in v)
        left, right = self.sides(v, r)
        return r <= 0 or left >= right

    def check_evidence(self):
        if self.proof["kind"] not in ("cover", "refutation"):
            assert self.proof["claim"] is None
            return getattr(self, f"check_{self.proof['kind']}")()
        claim, p = number(self.proof["claim"]), self.point(self.proof["point"])
        assert claim >= 0
        check = self.check_cover if self.proof["kind"] == "cover" else self.check_refutation
        return check(claim, p)

    def row(self, index):
        return self.rows[index_into(index, self.rows)]

    def check_cover(self, claim, p):
        m = self.sign * number(self.proof["guarantee"])
        x, y, alpha = self.row(self.proof["guarantee_row"])
        assert self.within(minus(p, x), y - alpha - m)
        self.check_tree(m + claim, p, claim)

    def check_tree(self, level, p=None, claim=None):
        stack = [self.box]
        for entry in full_list(self.proof["tree"]):
            box = stack.pop()
            if isinstance(entry, list):
                axis, at = entry
                low, high = box[index_into(axis, box)]
                assert low <= number(at) <= high
                stack += reversed(halves(box, axis, number(at)))
            elif entry == "point":
                assert p is not None
                assert self.within(far(box, p), claim)
            elif isinstance(entry, dict):
                assert set(entry) == {"corners"}
                assert self.corner_top(box, entry["corners"]) <= level
            else:
                x, y, alpha = self.row(entry)
                assert self.within(far(box, x), level - y - alpha)
        assert not stack

    def corner_top(self, box, indices):
        assert self.curvature is not None
        rows = [self.row(index) for index in full_list(indices)]
        around = list(zip(rows[0][0], rows[-1][0], strict=True))
        assert all(a <= low and high <= b for (a, b), (low, high) in zip(around, box, strict=True))
        assert [x for x, _, _ in rows] == corners_of(around)
        tops = [y + alpha for _, y, alpha in rows]
        for (a, b), curvature in reversed(list(zip(around, self.curvature, strict=True))):
            if a < b:
                c = curvature * (b - a) ** 2 / 2
                tops = [segment_top(*tops[at : at + 2], c) for at in range(0, len(tops), 2)]
        return tops[0]

    def check_holds(self):
        limit = self.sign * number(self.proof["limit"])
        assert not any(y - alpha > limit for _, y, alpha in self.rows)
        self.check_tree(limit)

    def check_violated(self):
        _, y, alpha = self.row(self.proof["row"])
        assert y - alpha > self.sign * number(self.proof["limit"])

    def check_too_curved(self):
        first, second, third = map(self.row, full_list(self.proof["triple"]))
        assert second[1] - second[2] > self.most_between(first, second[0], third)

    def most_between(self, first, x2, third):
        (x1, y1, alpha1), (x3, y3, alpha3) = first, third
        lines = enumerate(zip(x1, x2, x3, strict=True))
        ((axis, (s1, s2, s3)),) = [(axis, line) for axis, line in lines if len(set(line)) > 1]
        assert s1 < s2 < s3
        share = (s3 - s2) / (s3 - s1)
        chord = share * (y1 + alpha1) + (1 - share) * (y3 + alpha3)
        return chord + self.curvature[axis] * (s2 - s1) * (s3 - s2) / 2

    def check_refutation(self, claim, p):
        assert self.lipschitz is not None
        assert self.curvature is None
        z = self.point(self.proof["rival"])
        a, b = (self.sign * number(self.proof[key]) for key in ("value_at_point", "value_at_rival"))
        assert b - a > claim
        assert self.reaches(minus(z, p), b - a)
        for x, y, alpha in self.rows:
            assert self.reaches(minus(p, x), abs(a - y) - alpha)
            assert self.reaches(minus(z, x), abs(b - y) - alpha)

    def check_inconsistent(self):
        (x, y, alpha), (u, w, beta) = map(self.row, full_list(self.proof["pair"]))
        assert not self.reaches(minus(x, u), abs(y - w) - alpha - beta)
