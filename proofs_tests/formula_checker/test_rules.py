"""Each rule of spec/formula-proof.md: the last file that keeps it, and the first that breaks it."""

import json

import pytest

from proofs_tests.checker.proofs import encode
from proofs_tests.checker.proofs_v2 import WORDS
from proofs_tests.checker.test_rules_v2 import BROKEN_ABOUTS
from proofs_tests.formula_checker.examples import EVIDENCE, STATUS, answer, box, example

KEYS = "format version kind sense formula variables about"
NO_NUMBER = 'needs a number in quotes, like "-3", "1/3" or "0.25"'
NO_LIST = "must be a list that is not empty"
NO_NAME = "variables[0]: needs a name that a formula may use"
NO_ENTRY = "tree[0]: must be a cut, range, centre, rises, falls or face"
MISSING = "needs a range or a slope that is missing"
MISPLACED = "variables[0]: needs low <= its bounds <= high"
HAIR = "0" * 70 + "1"
PLANE = {"formula": "x - y", "variables": box("0 1", "0 1")}


def variable(**changes):
    return {"variables": [box("0 1")[0] | changes]}


BROKEN_LIMITS = [
    ({"format": "cmfo-journal"}, "format: must be cmfo-proof"),
    ({"version": 1}, "version: must be 2"),
    ({"sense": "MAX"}, "sense: must be max or min"),
    ({"kind": ["holds"]}, "kind: must be cover, holds or violated"),
    ({"claim": None}, f"the file: needs just the keys {KEYS} limit tree"),
    ({"variables": []}, f"variables: {NO_LIST}"),
    ({"variables": "x"}, f"variables: {NO_LIST}"),
    (variable(step="1"), "variables[0]: needs just the keys name low high bounds"),
    *((variable(name=name), NO_NAME) for name in (1, "", "x y", "1x", "x\n")),
    *(
        (variable(name=name), NO_NAME)
        for name in ["pi", "e", "sin", "cos", "tan", "exp", "log", "sqrt", "abs", "min", "max"]
    ),
    ({"variables": box("0 1", "0 1", names="xx")}, "variables: have the same name twice"),
    (variable(low="1.01"), "variables[0]: has low above high"),
    (variable(bounds=["0"]), "variables[0]: bounds must be null or two formulas"),
    (variable(bounds="01"), "variables[0]: bounds must be null or two formulas"),
    (variable(bounds=["0", "x"]), "variables[0]: has 'x' where a value must be"),
    (variable(bounds=["1", "0"]), MISPLACED),
    (variable(bounds=["-1e-99", "1"]), MISPLACED),
    (variable(bounds=["0", "1 + 1e-99"]), MISPLACED),
    (variable(bounds=["sin(pi)", "1"]), MISPLACED),
    (variable(bounds=["0", "1 + sin(pi)"]), MISPLACED),
    (variable(bounds=["pi/4", "pi/4"]), MISPLACED),
    *(({"about": about, **PLANE}, f"about: {message}") for about, message in BROKEN_ABOUTS),
    ({"formula": "y"}, "formula: has 'y' where a value must be"),
    ({"formula": "x + 1/0"}, "formula: has a part without variables that may be undefined"),
    *(
        ({"limit": text}, f"limit: {NO_NUMBER}")
        for text in (1, "1e0", "+1", "1/0", "1.", "1\n", "٢")
    ),
    ({"limit": "1" * 4001}, "limit: a number is past the limit of 4,000 characters"),
    ({"limit": "0." + "9" * 90}, "tree[0]: has a range beyond the level"),
    ({"formula": "1 / x"}, f"tree[0]: {MISSING}"),
    ({"tree": []}, f"tree: {NO_LIST}"),
    ({"tree": ["range", "range"]}, "tree[1]: comes after the end of the tree"),
    ({"tree": [{"face": [0]}]}, "tree[0]: is the last entry, but part of the box is not covered"),
    (
        {"tree": [[0, "0.5"], [0, "0.25"], "range", "range"]},
        "tree[3]: is the last entry, but part of the box is not covered",
    ),
    ({"tree": [[0, "1.01"]]}, "tree[0]: cuts outside its box"),
    ({"tree": [[0, "0.5"], "range", [0, "0.49"]]}, "tree[2]: cuts outside its box"),
    *(
        ({"tree": [entry]}, "tree[0]: needs an integer from 0 to 0")
        for axis in (-1, 1, False)
        for entry in ([axis, "1"], {"rises": axis}, {"falls": axis})
    ),
    *(({"tree": [{"centre": [k]}]}, "tree[0]: needs an integer from 0 to 16") for k in (-1, 17)),
    *(({"tree": [{"face": [s]}]}, "tree[0]: needs an integer from -1 to 1") for s in (-2, 2)),
    *(({"tree": [{"centre": k}]}, "tree[0]: needs one for each variable") for k in ([8, 8], "8")),
    *(
        ({"tree": [entry]}, NO_ENTRY)
        for entry in (0, "point", ["centre"], [0, "1", "1"], {}, {"face": [0], "rises": 0})
    ),
    # F(1/2) = 1/4 and G = [-1, 1] give 3/4.
    (
        {"tree": [{"centre": [8]}], "limit": "0.74" + "9" * 90},
        "tree[0]: is bounded beyond the level",
    ),
    ({"tree": [{"centre": [8]}], "formula": "sqrt(x)"}, f"tree[0]: {MISSING}"),
    ({"tree": [{"rises": 0}], "formula": "x"}, "tree[0]: rises to the edge of the whole box"),
    ({"tree": [{"falls": 0}], "formula": "-x"}, "tree[0]: falls from the edge of the whole box"),
    ({"tree": [[0, "0.5"], {"rises": 0}, "range"]}, "tree[1]: is not certain to rise"),
    ({"tree": [[0, "0.5"], "range", {"falls": 0}]}, "tree[2]: is not certain to fall"),
    ({"tree": [{"face": [1]}, "range"]}, "tree[0]: may fall on the way to its face"),
    ({"tree": [{"face": [-1]}, "range"]}, "tree[0]: may fall on the way to its face"),
    ({"tree": [{"face": [1, 1]}, "range"], **PLANE}, "tree[0]: may fall on the way to its face"),
    ({"tree": [{"face": [0]}, "range"], "formula": "log(x)"}, f"tree[0]: {MISSING}"),
    *(
        (
            {"tree": [{"face": signs}, "range"], "limit": "0.99", **PLANE},
            "tree[1]: has a range beyond the level",
        )
        for signs in ([1, -1], [1, 0], [0, -1])
    ),
]
BROKEN_COVERS = [
    ({"claim": "-0." + HAIR}, "claim: must not be negative"),
    ({"claim": "0.01" + "9" * 90}, "tree[3]: is bounded beyond the level"),
    ({"guarantee": "0.25" + HAIR}, "guarantee: is not reached at the point"),
    ({"point": ["1." + HAIR]}, "point: lies outside the box"),
    ({"point": ["-0." + HAIR]}, "point: lies outside the box"),
    *(({"point": p, **PLANE}, "point: lies outside the box") for p in (["1", "-1"], ["2", "0"])),
    (variable(bounds=["0", "0.5 + sin(pi)"]), "point: lies outside the box"),
    (variable(bounds=["0.5 + sin(pi)", "1"]), "point: lies outside the box"),
    ({"formula": "0.25 + sin(2 * pi * x)"}, "guarantee: is not reached at the point"),
]
BROKEN_VIOLATIONS = [
    ({"limit": "0.25"}, "limit: is not broken at the point"),
    ({"formula": "0.24 + sin(2 * pi * x)"}, "limit: is not broken at the point"),
    ({"formula": "1 / (x - 0.5)"}, f"limit: {MISSING}"),
]


@pytest.mark.parametrize(
    ("kind", "changes", "message"),
    [("holds", *case) for case in BROKEN_LIMITS]
    + [("cover", *case) for case in BROKEN_COVERS]
    + [("violated", *case) for case in BROKEN_VIOLATIONS],
)
def test_a_broken_rule_is_named_with_its_place(kind, changes, message):
    assert answer(example(kind, **changes)) == message


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        *((kind, {}) for kind in EVIDENCE),
        ("holds", {"about": WORDS, **PLANE}),
        ("holds", {"limit": "1" * 4000}),
        ("holds", {"tree": [[0, "0"], "range", [0, "1"], "range", "range"]}),
        ("holds", {"tree": [{"centre": [8]}], "limit": "3/4"}),
        ("holds", {"tree": [{"centre": [0]}], "formula": "x - 2 * x", "limit": "0"}),
        ("holds", {"tree": [{"centre": [16]}], "formula": "2 * x - x"}),
        ("holds", {"tree": [{"centre": [8]}], "formula": "sqrt(x)", **variable(high="0")}),
        (
            "holds",
            {"tree": [[0, "0.5"], {"face": [1]}, "range", {"face": [-1]}, "range"], "limit": "1/4"},
        ),
        ("holds", {"tree": [{"face": [1, -1]}, "range"], **PLANE}),
        ("holds", {"tree": [[1, "0.5"], "range", {"falls": 1}], **PLANE}),
        ("holds", {"tree": [[0, "0.5"], {"rises": 0}, "range"], **PLANE}),
        ("holds", {"formula": "sqrt(x - 1/3)", **variable(low="1/3")}),
        ("holds", {"formula": "x ** (6 * (1/3))", **variable(low="-1")}),
        ("holds", {"formula": "sin(x)", **variable(high="6.2832", bounds=["0", "2*pi"])}),
        ("holds", variable(bounds=["0", "1"])),
        ("holds", variable(bounds=["1/2", "0.5"])),
        ("holds", {"sense": "min", "limit": "-1"}),
        ("cover", {"formula": "1/4", "claim": "0", "tree": ["range"], "point": ["0"]}),
        (
            "cover",
            {
                "formula": "x / 3",
                "claim": "0",
                "guarantee": "1/3",
                "tree": ["range"],
                "point": ["1"],
            },
        ),
        ("cover", {"formula": "x^2 - x", "sense": "min", "guarantee": "-1/4"}),
        ("violated", {"limit": "0.24" + "9" * 90}),
        ("violated", {"sense": "min", "limit": "0.25" + HAIR}),
    ],
)
def test_what_the_rules_just_allow(kind, changes):
    assert answer(example(kind, **changes)) == STATUS[kind]


def test_a_level_that_no_decimal_holds_is_rounded_against_the_proof():
    third, under, over = "0." + "3" * 24, "0." + "3" * 23 + "39", "0." + "3" * 23 + "4"
    assert answer(example(formula=over, limit=under)) == "tree[0]: has a range beyond the level"
    assert answer(example(formula=over, limit=under, tree=[{"centre": [8]}])).endswith("the level")
    assert answer(example("cover", formula=third, guarantee="1/3")).endswith("at the point")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is not JSON: Expecting value: line 1 column 1 (char 0)"),
        (
            b"\xff",
            "is not JSON: 'utf-8' codec can't decode byte 0xff in position 0: invalid start byte",
        ),
        *(
            (data, "must be a JSON object")
            for data in (b"[[[[-1]]], [{}]]", b'["[[[[["]', b"9" * 4000)
        ),
        (b"9" * 4001, "a number is past the limit of 4,000 characters"),
        *((data, "a number without quotes must be an integer") for data in (b"1.0", b"NaN")),
        *(
            (data, "is nested past the limit of 4 deep")
            for data in (b"[[],[[[[]]]]]", b'{"":' * 99_999)
        ),
        (
            b'{"\\u001b%s": 0, "\\u001b%s": 0}' % (b"k" * 99, b"k" * 99),
            rf"an object has the key '\x1b{'k' * 35} twice",
        ),
        (
            type("Large", (bytes,), {"__len__": lambda _: 500_000_001})(),
            "is past the limit of 500,000,000 bytes",
        ),
        (
            type("Large", (bytes,), {"__len__": lambda _: 500_000_000})(b"[]"),
            "must be a JSON object",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_json_object(data, message):
    assert answer(data) == f"the file: {message}"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32-be"])
def test_encodings_change_nothing(encoding):
    proof = example(about=WORDS | {"title": "é\udc80"}, **PLANE)
    text = json.dumps(proof, ensure_ascii=False)
    assert answer(text.encode(encoding, "surrogatepass")) == answer(encode(proof)) == "holds"
