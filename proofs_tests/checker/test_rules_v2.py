"""Each rule that version 2 adds: the last file that keeps it, and the first that breaks it."""

from fractions import Fraction
from itertools import product

import pytest

from cmfo_ref.checker import check
from proofs_tests.checker import proofs
from proofs_tests.checker.literal import STATUS, expected_status
from proofs_tests.checker.proofs import HAIR, encode, refusal
from proofs_tests.checker.proofs_v2 import (
    ABOUT,
    EVIDENCE,
    WORDS,
    example,
    mirrored,
    rows_of,
    upgraded,
)

KEYS = "format version kind sense variables norm weights lipschitz gamma observations claim"
ABOUT_KEYS = "title quantity unit justification objective assumptions doubts notes units inputs"
ALL_KINDS = "cover, refutation, inconsistent, holds, violated or too_curved"
ROWS = example()["observations"]
WHOLE = {"corners": [0, 1, 2, 3]}
UNDER = str(Fraction(337, 128) - HAIR)

BROKEN_ABOUTS = [
    ([], f"needs just the keys {ABOUT_KEYS}"),
    (ABOUT | {"more": ""}, f"needs just the keys {ABOUT_KEYS}"),
    (ABOUT | {"objective": None}, "objective must be a string"),
    (ABOUT | {"doubts": "none"}, "doubts must be a list of strings"),
    (ABOUT | {"notes": ["", 1]}, "notes must be a list of strings"),
    (ABOUT | {"units": ["m"] * 3}, "needs a unit for each variable, or for none"),
    (ABOUT | {"inputs": {}}, "inputs must be a list"),
    (ABOUT | {"inputs": [{"name": ""}]}, "needs just the keys name sha256"),
    (ABOUT | {"inputs": [{"name": "", "sha256": 0}]}, "an input must hold strings"),
]


def corners(*rows):
    return {"tree": [{"corners": list(rows)}]}


BROKEN_LIMITS = [
    ({"kind": "gaps"}, f"kind: must be {ALL_KINDS}"),
    ({"version": 1}, "kind: must be cover, refutation or inconsistent"),
    ({"row": 0}, f"the file: needs just the keys {KEYS} limit tree curvature about"),
    ({"claim": "1"}, "claim: must be null"),
    ({"norm": "l1", "weights": ["1", "1"]}, "weights: must be null if lipschitz is"),
    ({"curvature": ["1"]}, "curvature: needs one number for each variable"),
    ({"curvature": ["1", "-8"]}, "curvature[1]: -8 must not be negative"),
    *(({"about": about}, f"about: {message}") for about, message in BROKEN_ABOUTS),
    (
        {"observations": proofs.example()["observations"]},
        "observations[0]: needs just the keys x y alpha source",
    ),
    ({"observations": [ROWS[0] | {"source": 1}]}, "observations[0]: source must be a string"),
    ({"observations": ROWS + rows_of("1 1 4 1")}, "observations[4]: breaks the limit"),
    ({"limit": UNDER}, "tree[0]: does not cover its box"),
    ({"curvature": ["1.001", "8"]}, "tree[0]: does not cover its box"),
    ({"curvature": None}, "tree[0]: needs a curvature"),
    ({"tree": ["point"]}, "tree[0]: needs an index below 4"),
    ({"tree": [[0, "0"], 0, WHOLE]}, "tree[1]: does not cover its box"),
    ({"tree": [WHOLE | {"row": 0}]}, "tree[0]: needs just the keys corners"),
    ({"tree": [{"corners": 1}]}, "tree[0]: needs a list that is not empty"),
    (corners(), "tree[0]: needs a list that is not empty"),
    (corners(0, 1, 2, 4), "tree[0]: needs an index below 4"),
    (corners(0, 1), "tree[0]: reaches beyond its corners"),
    (corners(2, 3), "tree[0]: reaches beyond its corners"),
    (corners(0, 3), "tree[0]: needs one row for each corner"),
    (corners(0, 1, 2, 3, 3), "tree[0]: needs one row for each corner"),
    (corners(0, 2, 1, 3), "tree[0]: has a row that is not at its corner"),
]
BROKEN_VIOLATIONS = [
    ({"limit": "1"}, "row: does not break the limit"),
    ({"row": 4}, "row: needs an index below 4"),
]


def line(*rows):
    return {"observations": rows_of(*rows)}


BROKEN_TRIPLES = [
    ({"curvature": None}, "curvature: must not be null in this kind"),
    ({"triple": [0, 1]}, "triple: needs three indices"),
    ({"triple": [0, 1, 2, 2]}, "triple: needs three indices"),
    ({"triple": [1, 1, 1]}, "triple: is not on a line along one axis"),
    (line("1 0 0 0", "1 0.5 9 0", "2 1 0 0"), "triple: is not on a line along one axis"),
    (line("0 0 0 0", "1 0.5 9 0", "1 1 0 0"), "triple: is not on a line along one axis"),
    ({"triple": [2, 1, 0]}, "triple: is not in rising order"),
    ({"triple": [1, 1, 2]}, "triple: is not in rising order"),
    ({"triple": [0, 1, 1]}, "triple: is not in rising order"),
    (line("1 0 0.5 0.5", "1 1/4 3 0.25", "1 1 4 1"), "triple: is no contradiction"),
]


@pytest.mark.parametrize(
    ("proof", "message"),
    [
        *((example("holds", **changes), message) for changes, message in BROKEN_LIMITS),
        *((example("violated", **changes), message) for changes, message in BROKEN_VIOLATIONS),
        *((example("too_curved", **changes), message) for changes, message in BROKEN_TRIPLES),
        (example("cover", claim="208/128"), "tree[0]: does not cover its box"),
        (example("cover", point=["0", "0.99"]), "guarantee_row: does not give the guarantee"),
        (example("cover", guarantee="1.01"), "guarantee_row: does not give the guarantee"),
        (
            upgraded(proofs.example("refutation"), lipschitz=None),
            "lipschitz: must not be null in a refutation",
        ),
        (
            upgraded(proofs.example("refutation"), curvature=["1", "1"]),
            "curvature: must be null in a refutation",
        ),
        (upgraded(proofs.example("inconsistent"), lipschitz=None), "pair: is no contradiction"),
        (
            proofs.example(lipschitz=None),
            'lipschitz: needs a number in quotes, like "-3", "1/3" or "0.25"',
        ),
        (proofs.example(tree=[{"corners": [0]}]), "tree[0]: needs a curvature"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_rule_is_named_with_its_place(proof, message):
    assert refusal(proof) == message
    assert expected_status(encode(proof)) == "invalid"


TINY = f"1/{10**70}"
TWINS = upgraded(proofs.example("inconsistent"), lipschitz=None)


@pytest.mark.parametrize(
    "proof",
    [
        *map(example, EVIDENCE),
        *(upgraded(proofs.example(kind)) for kind in proofs.KINDS),
        example(about=WORDS),
        example(tree=[[0, "1"], WHOLE, [1, "1/3"], WHOLE, WHOLE]),
        example(tree=[[0, "0"], {"corners": [0, 1]}, WHOLE]),
        example(tree=[[0, "0"], [1, "0"], 0, WHOLE, WHOLE]),
        example(tree=[[0, "0"], [1, "0"], {"corners": [0]}, WHOLE, WHOLE]),
        example(curvature=["0", "0"], limit="2"),
        example(
            curvature=["0", "0"],
            limit="1",
            **line(*(f"{x} 1 0" for x in ("0 0", "0 1", "2 0", "2 1"))),
        ),
        example(curvature=["0", "3"], limit="2"),
        example(
            curvature=["0", "3"], limit="2", **line("0 0 2 0", "0 1 0 0", "2 0 0 0", "2 1 0 0")
        ),
        example(observations=ROWS + rows_of("1 1 465/128 1")),
        example(lipschitz="1", curvature=None, tree=[0], limit="2"),
        example("too_curved", **line("0 1 0 0", "1 1 0.51 0", "2 1 0 0")),
        example("too_curved", **line("0 1 0 0", f"{TINY} 1 1 0", f"2/{10**70} 1 0 0")),
        TWINS | line("0 0 1 0", f"0 0 {1 + Fraction(TINY)} 0"),
    ],
)
def test_what_the_rules_just_allow(proof):
    assert check(encode(proof))["status"] == STATUS[proof["kind"]] == expected_status(encode(proof))


@pytest.mark.parametrize("shift", [-1, 5])
def test_only_the_widths_of_a_box_count_and_not_its_place(shift):
    proof = example()
    proof["variables"][0] |= {"low": str(shift), "high": str(2 + shift)}
    for row in proof["observations"]:
        row["x"][0] = str(int(row["x"][0]) + shift)
    assert check(encode(proof))["status"] == "holds"
    assert refusal(proof | {"limit": UNDER}) == "tree[0]: does not cover its box"


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_each_corner_bounds_the_box_where_it_is_the_highest(dimension):
    points = [" ".join(ends) for ends in product("01", repeat=dimension)]
    setting = {
        "variables": [{"name": name, "low": "0", "high": "1"} for name in "uvw"[:dimension]],
        "curvature": ["1"] * dimension,
        **corners(*range(len(points))),
    }
    for highest in points:
        # Its floor is 0, so only the leaf can tell that the limit may be broken.
        rows = line(*(f"{x} 1 1" if x == highest else f"{x} 0 0" for x in points))
        assert check(encode(example(**setting, **rows, limit="2")))["status"] == "holds"
        under = example(**setting, **rows, limit=str(2 - HAIR))
        assert refusal(under) == "tree[0]: does not cover its box"


def test_rows_that_only_touch_do_not_contradict_each_other():
    assert refusal(TWINS | line("0 0 1 1", "0 0 3 1")) == "pair: is no contradiction"


def test_the_least_excess_counts_however_small():
    assert refusal(proofs.example(guarantee=str(Fraction("0.9") + Fraction(TINY))))
    assert refusal(example("cover", guarantee=str(1 + Fraction(TINY))))


@pytest.mark.parametrize("kind", EVIDENCE)
def test_a_minimum_mirrors_a_maximum(kind):
    assert check(encode(mirrored(example(kind))))["status"] == STATUS[kind]
