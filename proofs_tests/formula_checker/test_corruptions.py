"""No spoilt proof makes the formula checker crash, or accept a statement that is false."""

import functools
import json
import random

import pytest

from cmfo_ref import formula_checker
from proofs_tests.checker.planted import with_bug
from proofs_tests.checker.proofs import encode
from proofs_tests.formula_checker.corruptions import FOR_KIND, SHAPES, corruptions, random_proof
from proofs_tests.formula_checker.examples import STATUS, answer, box, example
from proofs_tests.formula_checker.literal import expected_status
from proofs_tests.formula_checker.truth import is_true
from proofs_tests.support.profile import scaled

COUNT = scaled(1_050, 30_000)


@functools.cache
def spoilt():
    """The name of the corruption behind each distinct file, and the literal reading's status."""
    return {data: (name, expected_status(data)) for name, data in corruptions(COUNT, seed=0)}


def test_whatever_is_accepted_is_true_and_the_rest_breaks_a_rule():
    accepted, entries = set(), set()
    for data, (_, expected) in spoilt().items():
        status = formula_checker.check(data)["status"]
        assert status.replace("bad_input", "invalid") == expected, data
        if expected != "invalid":
            proof = json.loads(data)
            assert is_true(proof), data
            accepted.add((proof["kind"], proof["sense"]))
            entries.update(*(entry for entry in proof.get("tree", ()) if isinstance(entry, dict)))
    assert accepted == set(SHAPES)
    assert entries == {"centre", "rises", "falls", "face"}
    assert len(spoilt()) >= 0.9 * COUNT
    assert {name for name, _ in spoilt().values()} == {way.__name__ for way in FOR_KIND["cover"]}


def test_proofs_with_no_slack_are_accepted():
    rng = random.Random(0)
    for kind, sense in SHAPES * scaled(10, 500):
        proof = random_proof(rng, kind, sense)
        assert answer(proof) == STATUS[kind], encode(proof)


@pytest.mark.parametrize(
    ("sound", "broken"),
    [
        ("need(not stack,", "need(True,"),
        ("f.range(box)[1] <=", "f.range(box)[0] <="),
        ("if low < high:", "if False:"),
        ("need(box.high[axis] < proof.box.high[axis],", "need(True,"),
        ("for axis, sign in enumerate(signs) if sign)", "for axis, sign in [])"),
        ("f.range(p)[0] >= f.i.number(value)[1]", "True"),
    ],
)
def test_control_a_broken_checker_is_caught_accepting_a_falsehood(sound, broken):
    check = with_bug(formula_checker, sound, broken)
    rejected = (data for data, (_, expected) in spoilt().items() if expected == "invalid")
    assert any("statement" in check(data) and not is_true(json.loads(data)) for data in rejected)


def test_the_oracle_knows_a_maximum_and_a_pole():
    assert is_true(example(formula="x - x**2", limit="1/4"))
    assert not is_true(example(formula="x - x**2", limit="0.2499999999"))
    assert not is_true(example(formula="0 / x", variables=box("-1 1")))
