"""Proof files are written whole or not at all, fit their schema, and read back the same."""

import json
import os
from fractions import Fraction as F
from pathlib import Path

import jsonschema
import pytest

from cmfo_ref import checker
from cmfo_ref.audit import audit, parse_proof, read_proof, write_proof
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.norms import per_variable
from proofs_tests.audit.helpers import checked, problem_on

ROOT = Path(__file__).parents[2]
SCHEMA = json.loads((ROOT / "spec/schemas/proof-file.schema.json").read_text())
KINDS = {"cover": "proved", "refutation": "refuted", "inconsistent": "inconsistent"}
PROBLEM = problem_on([(0, 1), (0, 2)], norm=per_variable([1, 2]), names=('é, {"x": ', "b"))
ROWS = [((0, 0), 0, 0), ((1, "1.5"), "0.5", "0.1")]


@pytest.mark.parametrize("kind", KINDS)
def test_the_samples_of_version_1_are_valid_and_open(kind):
    path = ROOT / f"proofs_tests/samples/proof-{kind}-v1.json"
    jsonschema.validate(json.loads(path.read_text()), SCHEMA)
    proof = read_proof(path)
    assert (proof.kind, proof.rows[0].alpha) == (kind, F(1, 10))
    assert checked(proof.to_json()) == KINDS[kind]


def test_the_example_in_the_specification_is_valid():
    page = (ROOT / "spec/proof-file.md").read_text(encoding="utf-8")
    example = json.loads(page.split("```json")[1].split("```")[0])
    jsonschema.validate(example, SCHEMA)
    assert checked(example) == "proved"
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(example | {"claim": "1\n"}, SCHEMA)


@pytest.mark.parametrize(
    ("kind", "rows", "claim"),
    [("cover", ROWS, None), ("refutation", ROWS, 1), ("inconsistent", [*ROWS, ((0, 0), 1, 0)], 1)],
)
def test_what_is_written_reads_back_the_same(kind, rows, claim, tmp_path):
    verdict = audit(PROBLEM, rows, claim=claim, tolerance="0.1")
    write_proof(verdict.proof(), tmp_path / "proof.json")
    data = (tmp_path / "proof.json").read_bytes()
    jsonschema.validate(json.loads(data), SCHEMA)
    assert checker.check(data)["status"] == KINDS[kind]
    assert parse_proof(data, "proof").to_json() == verdict.proof()


def test_the_leaves_fill_the_box():
    leaves = list(audit(PROBLEM, ROWS, tolerance="0.1").evidence.leaves())
    assert sum((high[0] - low[0]) * (high[1] - low[1]) for low, high, _ in leaves) == 2
    assert {row for _, _, row in leaves} == {0, None}


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "proof.json"
    path.write_text(old := '{"format": "cmfo-proof"}')
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_proof(audit(PROBLEM, ROWS, claim=1).proof(), path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], old)


def test_a_proof_that_no_checker_would_take_is_not_written(tmp_path):
    proof = audit(problem_on([(0, 1)]), [(F(1, 10**4000), 0, 0)]).proof()
    assert checked(proof) != "proved"
    with pytest.raises(InputError, match="more than 4,000 characters"):
        write_proof(proof, tmp_path / "proof.json")


@pytest.mark.parametrize(
    "data", [b"", b"[]", b"{}", b"[" * 100_000, b'{"format": 1, "version": 1}'], ids=len
)
def test_other_files_are_no_proofs(data):
    with pytest.raises(InputError, match="it: is no proof file"):
        parse_proof(data, "it")
