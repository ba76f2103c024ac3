"""Puts a proof file into words for driver.ml.

These are the rules that lie outside the Coq checker: JSON, keys, types and the spelling of numbers.
Nothing here compares a number of the proof, or looks at an index.
"""

import json

from proofs_tests.checker import literal


def as_words(data):
    """One line, or None if the file has not the shape of a proof."""
    try:
        proof = json.loads(data, object_pairs_hook=literal.json_object)
        _check_keys(proof)
        return f"{_setting(proof)} {_evidence(proof)}"
    except literal.BROKEN:
        return None


def _check_keys(proof):
    second = {"1": False, "2": True}[repr(proof["version"])]
    keys = literal.COMMON_KEYS | literal.FURTHER_KEYS[proof["kind"]]
    assert set(proof) == keys | ({"curvature", "about"} if second else set())
    assert proof["format"] == "cmfo-proof"
    assert proof["sense"] in ("max", "min")
    assert proof["norm"] in (("sup", "l1", "l2") if proof["weights"] is None else ("l1",))
    assert proof["kind"] in ("cover", "refutation") or proof["claim"] is None
    assert all(set(variable) == {"name", "low", "high"} for variable in proof["variables"])
    names = [variable["name"] for variable in proof["variables"]]
    assert len({name for name in names if isinstance(name, str) and name}) == len(names)
    row_keys = {"x", "y", "alpha", "source"} if second else {"x", "y", "alpha"}
    assert all(set(row) == row_keys for row in proof["observations"])
    if second:
        literal.check_about(proof["about"], len(names))
        assert all(isinstance(row["source"], str) for row in proof["observations"])
    else:
        assert proof["kind"] in ("cover", "refutation", "inconsistent")
        assert proof["lipschitz"] is not None


def _whole(value):
    assert type(value) is int
    return f"{value:b}"


def _number(text):
    return " ".join(map(_whole, literal.number(text).as_integer_ratio()))


def _many(write, items):
    assert type(items) is list
    return " ".join([str(len(items)), *map(write, items)])


def _numbers(texts):
    return _many(_number, texts)


def _indices(items, count):
    assert type(items) is list
    assert len(items) == count
    return " ".join(map(_whole, items))


def _optional(write, value):
    return "null" if value is None else f"some {write(value)}"


def _entry(entry):
    if isinstance(entry, list):
        axis, at = entry
        return f"cut {_whole(axis)} {_number(at)}"
    if isinstance(entry, dict):
        assert set(entry) == {"corners"}
        return f"corners {_many(_whole, entry['corners'])}"
    return "point" if entry == "point" else f"cone {_whole(entry)}"


def _range(variable):
    return f"{_number(variable['low'])} {_number(variable['high'])}"


def _row(row):
    return f"{_numbers(row['x'])} {_number(row['y'])} {_number(row['alpha'])}"


def _setting(proof):
    weights = proof["weights"]
    parts = [
        proof["sense"],
        _many(_range, proof["variables"]),
        proof["norm"] if weights is None else f"weighted {_numbers(weights)}",
        _optional(_number, proof["lipschitz"]),
        _optional(_numbers, proof.get("curvature")),
        _optional(_number, proof["gamma"]),
        _many(_row, proof["observations"]),
    ]
    return " ".join(parts)


_WRITERS = {
    "claim": _number,
    "point": _numbers,
    "rival": _numbers,
    "value_at_point": _number,
    "value_at_rival": _number,
    "guarantee": _number,
    "guarantee_row": _whole,
    "limit": _number,
    "row": _whole,
    "tree": lambda tree: _many(_entry, tree),
    "pair": lambda pair: _indices(pair, 2),
    "triple": lambda triple: _indices(triple, 3),
}
"""Each kind has its keys in this order."""


def _evidence(proof):
    kind = proof["kind"]
    keys = literal.FURTHER_KEYS[kind] | ({"claim"} if kind in ("cover", "refutation") else set())
    return " ".join([kind, *(write(proof[key]) for key, write in _WRITERS.items() if key in keys)])
