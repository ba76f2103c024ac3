"""A second reading of spec/proof-file.md, limits aside: word for word, in plain fractions."""

import json
import re
from fractions import Fraction

STATUS = {"cover": "proved", "refutation": "refuted", "inconsistent": "inconsistent"}
COMMON_KEYS = {"format", "version", "kind", "sense", "variables", "norm", "weights", "lipschitz"}
COMMON_KEYS |= {"gamma", "observations", "claim"}
FURTHER_KEYS = {
    "cover": {"point", "guarantee", "guarantee_row", "tree"},
    "refutation": {"point", "rival", "value_at_point", "value_at_rival"},
    "inconsistent": {"pair"},
}


def expected_status(data):
    try:
        proof = json.loads(data, object_pairs_hook=_object)
        Reading(proof).check_evidence()
    except (AssertionError, ValueError, TypeError, LookupError, ZeroDivisionError, RecursionError):
        return "invalid"
    return STATUS[proof["kind"]]


def _object(pairs):
    assert len(dict(pairs)) == len(pairs)
    return dict(pairs)


def _number(text):
    assert re.fullmatch(r"-?[0-9]+(/[0-9]+|\.[0-9]+)?", text)
    return Fraction(text)


def _list(value):
    assert isinstance(value, list)
    assert value
    return value


def _index(value, items):
    assert type(value) is int
    assert value in range(len(items))
    return value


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
        assert set(proof) == COMMON_KEYS | FURTHER_KEYS[proof["kind"]]
        assert (proof["format"], repr(proof["version"])) == ("cmfo-proof", "1")
        self.sign = {"max": 1, "min": -1}[proof["sense"]]
        self.norm = proof["norm"]
        assert self.norm in ("sup", "l1", "l2")
        self.read_box(_list(proof["variables"]))
        self.weights = [1] * len(self.box)
        if proof["weights"] is not None:
            self.weights = [_number(weight) for weight in _list(proof["weights"])]
            assert (self.norm, len(self.weights)) == ("l1", len(self.box))
        self.lipschitz = _number(proof["lipschitz"])
        assert proof["gamma"] is None or 0 < _number(proof["gamma"]) < 1
        assert all(set(row) == {"x", "y", "alpha"} for row in _list(proof["observations"]))
        self.rows = [
            (self.point(row["x"]), self.sign * _number(row["y"]), _number(row["alpha"]))
            for row in proof["observations"]
        ]
        assert min(self.lipschitz, *self.weights, *(alpha for _, _, alpha in self.rows)) >= 0

    def read_box(self, variables):
        assert all(set(variable) == {"name", "low", "high"} for variable in variables)
        names = {variable["name"] for variable in variables}
        assert len(names) == len(variables)
        assert all(isinstance(name, str) and name for name in names)
        self.box = [(_number(variable["low"]), _number(variable["high"])) for variable in variables]
        assert all(low <= high for low, high in self.box)

    def point(self, texts):
        x = [_number(text) for text in _list(texts)]
        assert all(low <= part <= high for part, (low, high) in zip(x, self.box, strict=True))
        return x

    def sides(self, v, r):
        if self.norm == "l2":
            return self.lipschitz**2 * sum(part**2 for part in v), r**2
        parts = [weight * abs(part) for weight, part in zip(self.weights, v, strict=True)]
        return self.lipschitz * (max(parts) if self.norm == "sup" else sum(parts)), r

    def within(self, v, r):
        left, right = self.sides(v, r)
        return r >= 0 and left <= right

    def reaches(self, v, r):
        left, right = self.sides(v, r)
        return r <= 0 or left >= right

    def check_evidence(self):
        if self.proof["kind"] == "inconsistent":
            return self.check_pair()
        claim, p = _number(self.proof["claim"]), self.point(self.proof["point"])
        assert claim >= 0
        check = self.check_cover if self.proof["kind"] == "cover" else self.check_refutation
        return check(claim, p)

    def row(self, index):
        return self.rows[_index(index, self.rows)]

    def check_cover(self, claim, p):
        m = self.sign * _number(self.proof["guarantee"])
        x, y, alpha = self.row(self.proof["guarantee_row"])
        assert self.within(minus(p, x), y - alpha - m)
        stack = [self.box]
        for entry in _list(self.proof["tree"]):
            box = stack.pop()
            if isinstance(entry, list):
                axis, at = entry
                low, high = box[_index(axis, box)]
                assert low <= _number(at) <= high
                stack += reversed(halves(box, axis, _number(at)))
            elif entry == "point":
                assert self.within(far(box, p), claim)
            else:
                x, y, alpha = self.row(entry)
                assert self.within(far(box, x), m + claim - y - alpha)
        assert not stack

    def check_refutation(self, claim, p):
        z = self.point(self.proof["rival"])
        a, b = (
            self.sign * _number(self.proof[key]) for key in ("value_at_point", "value_at_rival")
        )
        assert b - a > claim
        assert self.reaches(minus(z, p), b - a)
        for x, y, alpha in self.rows:
            assert self.reaches(minus(p, x), abs(a - y) - alpha)
            assert self.reaches(minus(z, x), abs(b - y) - alpha)

    def check_pair(self):
        assert self.proof["claim"] is None
        (x, y, alpha), (u, w, beta) = map(self.row, _list(self.proof["pair"]))
        assert not self.reaches(minus(x, u), abs(y - w) - alpha - beta)
