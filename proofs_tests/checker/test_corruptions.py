"""No spoilt proof makes the checker crash, or accept a statement that is false."""

import json
import random
from collections import Counter
from pathlib import Path

import pytest

from cmfo_ref import checker
from proofs_tests.checker.corruptions import FOR_KIND, corruptions
from proofs_tests.checker.literal import STATUS, expected_status
from proofs_tests.checker.proofs import SHAPES, encode, example, random_proof
from proofs_tests.checker.truth import is_true
from proofs_tests.support.profile import scaled

COUNT = scaled(10_800, 108_000)


@pytest.fixture(scope="module")
def spoilt():
    """The name of the corruption behind each distinct file."""
    return {data: name for name, data in corruptions(COUNT, seed=0)}


def test_the_corruptions_are_many_and_of_every_sort(spoilt):
    names = Counter(spoilt.values())
    assert len(spoilt) >= 10_000
    assert set(names) == {spoil.__name__ for spoil in FOR_KIND["cover"]}
    assert min(names.values()) >= 300


def test_whatever_is_accepted_is_true_and_the_rest_breaks_a_rule(spoilt):
    accepted = set()
    for data in spoilt:
        status = checker.check(data)["status"]
        assert status == expected_status(data), data
        if status != "invalid":
            proof = json.loads(data)
            assert is_true(proof), data
            norm = "weighted" if proof["weights"] else proof["norm"]
            accepted.add((proof["kind"], norm, proof["sense"]))
    assert accepted == set(SHAPES)


@pytest.mark.parametrize(("kind", "norm", "sense"), SHAPES)
def test_proofs_with_no_slack_are_accepted(kind, norm, sense):
    rng = random.Random(0)
    for _ in range(scaled(5, 200)):
        assert checker.check(encode(random_proof(rng, kind, norm, sense)))["status"] == STATUS[kind]


@pytest.mark.parametrize(
    ("sound", "broken"),
    [
        ("need(not stack,", "need(True,"),
        ("return map(max,", "return map(min,"),
        ("row.floor - guarantee", "row.top - guarantee"),
        ("need(agree(proof, at_rival, row),", "need(True,"),
        ("return rise >= room", "return rise > room"),
    ],
)
def test_control_a_broken_checker_is_caught_accepting_a_falsehood(spoilt, sound, broken):
    source, module = Path(checker.__file__).read_text(), {"__name__": "broken"}
    assert source.count(sound) == 1
    exec(source.replace(sound, broken), module)
    let_through = (
        data
        for data in spoilt
        if module["check"](data)["status"] != "invalid" and expected_status(data) == "invalid"
    )
    assert any(not is_true(json.loads(data)) for data in let_through)


@pytest.mark.parametrize("norm", ["sup", "l1", "l2"])
@pytest.mark.parametrize(("claim", "justified"), [("1/2", True), ("0.499999999999", False)])
def test_the_oracle_knows_the_best_certificate_of_one_row(norm, claim, justified):
    setting = {
        "variables": [{"name": "x", "low": "0", "high": "1"}],
        "observations": [{"x": ["1/2"], "y": "0", "alpha": "0"}],
        "lipschitz": "1",
        "point": ["1/2"],
    }
    assert is_true(example("cover", norm=norm, claim=claim, **setting)) == justified
    assert (
        is_true(example("refutation", norm=norm, claim=claim, rival=["1"], **setting)) != justified
    )
