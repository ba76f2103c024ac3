"""What `cmfo verify` and `python formula_checker.py` say, and how they exit."""

import io
import json
import sys
from functools import partial
from pathlib import Path

import pytest

from cmfo_ref import formula_checker
from proofs_tests.checker import proofs
from proofs_tests.checker.proofs import encode
from proofs_tests.checker.proofs_v2 import WORDS
from proofs_tests.checker.scripts import run_script
from proofs_tests.formula_checker.examples import box, example
from proofs_tests.support.cli import Outcome, cmfo

OWN = "assumed, not checked: The formula and the box are those of your own problem."
WORDY = example(
    "cover",
    about=WORDS,
    formula="x +\ny",
    variables=[box("0 7")[0] | {"bounds": ["0", "2*\tpi"]}, *box("-1/3 1", names="y")],
    point=["1/3", "1"],
    guarantee="4/3",
    claim="22/3",
    tree=["range"],
)


@pytest.fixture
def script(monkeypatch, capsys):
    return partial(run_script, formula_checker, monkeypatch, capsys)


@pytest.fixture
def saved(tmp_path):
    def save(proof):
        (tmp_path / "proof.json").write_bytes(encode(proof))
        return tmp_path / "proof.json"

    return save


def test_a_cover_in_full(script, saved):
    lines = [
        "status: proved",
        "the writer's doubt: There is no status column.",
        "title: Braking",
        "summary: At 'x' = 1/3 (about 0.333333) m/s², 'y' = 1, 'load' is at least 1.33333 kN. "
        "Nowhere in the box is it higher than there by more than 7.33334 kN.",
        "statement: f is defined on the box, and max f - f(p) <= 22/3, where p = (1/3, 1).",
        r"setting: Sense: max. Box: 'x' in [0, 2*\tpi] m/s², 'y' in [-1/3 (about -0.333333), 1]. "
        r"f = x +\ny",
        OWN,
        "assumed, not checked: In the writer's words: Each value is a mean of 4.",
        "note: One row was blank.",
    ]
    assert script(saved(WORDY)) == Outcome(0, "\n".join(lines) + "\n", "")
    verdict = script(saved(WORDY), "--json").json
    assert verdict["notes"] == WORDS["doubts"] + WORDS["notes"]


@pytest.mark.parametrize(
    ("proof", "code", "summary", "statement"),
    [
        (
            example(limit="4/3"),
            0,
            "Everywhere in the box, f is at most 1.33334.",
            "f is defined on the box, and f(x) <= 4/3 for every x in it.",
        ),
        (
            example(sense="min", limit="-4/3"),
            0,
            "Everywhere in the box, f is at least -1.33334.",
            "f is defined on the box, and f(x) >= -4/3 for every x in it.",
        ),
        (
            example("violated", about=WORDS | {"units": [], "doubts": [], "title": ""}),
            1,
            "At 'x' = 0.5, 'load' is higher than the limit of 0.24 kN.",
            "The limit is BROKEN: f is defined at p = (0.5), and f(p) > 0.24.",
        ),
        (
            example("violated", sense="min", limit="1"),
            1,
            "At 'x' = 0.5, f is lower than the limit of 1.",
            "The limit is BROKEN: f is defined at p = (0.5), and f(p) < 1.",
        ),
        (
            example("cover", formula="x^2 - x", sense="min", guarantee="-1/4"),
            0,
            "At 'x' = 0.5, f is at most -0.25. "
            "Nowhere in the box is it lower than there by more than 0.02.",
            "f is defined on the box, and f(p) - min f <= 0.02, where p = (0.5).",
        ),
    ],
)
def test_each_kind_in_each_sense(script, saved, proof, code, summary, statement):
    outcome = script(saved(proof))
    assert outcome.code == code
    assert outcome.out.split("\n")[1:3] == [f"summary: {summary}", f"statement: {statement}"]
    outcome = cmfo("verify", saved(proof), "--json")
    assert (outcome.code, outcome.json["statement"]) == (code, statement)


def test_an_invalid_file_gets_no_statement(script, saved):
    text = "status: invalid\nmessage: tree[0]: has a range beyond the level\n"
    assert script(saved(example(limit="0"))) == Outcome(1, text, "")


def test_the_limit_on_work_gives_no_verdict_and_can_be_lifted(script, saved):
    path = saved(example(formula="sinh(1e-3900)"))
    for verify in script, partial(cmfo, "verify"):
        assert [verify(path, *flag).code for flag in ([], ["--unlimited"])] == [3, 0]
    assert formula_checker.report(path, as_json=True) == 3


def test_a_proof_from_rows_is_sent_to_the_other_checker(script, saved):
    outcome = script(saved(proofs.example()), "--json")
    message = "this proof has no formula; use checker.py or cmfo verify"
    verdict = {"status": "bad_input", "message": message, "checker": "checker.py"}
    assert (outcome.code, outcome.json) == (2, verdict)


def test_an_unreadable_path_is_bad_input(script):
    outcome = script("no\x1bfile", "--json")
    message = r"cannot read 'no\x1bfile': No such file or directory"
    assert (outcome.code, outcome.json) == (2, {"status": "bad_input", "message": message})


def test_no_more_is_read_than_shows_a_file_too_large(saved, monkeypatch):
    path, seen = saved(example()), []
    monkeypatch.setattr(formula_checker, "MAX_BYTES", 10)
    monkeypatch.setattr(
        formula_checker, "check", lambda data, _: seen.append(data) or {"status": "invalid"}
    )
    formula_checker.report(path, as_json=True)
    assert seen == [path.read_bytes()[:11]]


def test_a_fault_is_no_verdict(script, saved, monkeypatch):
    monkeypatch.setattr(json, "detect_encoding", None)
    outcome = script(saved(example()))
    assert (outcome.code, outcome.out) == (70, "")
    assert "TypeError" in outcome.err


def test_help(script):
    assert " ".join(script("--help").out.split()).endswith(
        "proof Check a cmfo proof file about a formula. positional arguments: proof the proof file "
        "options: -h, --help show this help message and exit --json print one JSON object "
        "--unlimited lift the limit on work"
    )


def test_a_terminal_without_unicode_gets_escapes(saved, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True))
    formula_checker.report(saved(WORDY), as_json=False)
    assert rb" m/s\xb2, " in sys.stdout.buffer.getvalue()
    monkeypatch.setattr(sys, "stdout", io.StringIO())
    formula_checker.report(saved(WORDY), as_json=False)
    assert " m/s², " in sys.stdout.getvalue()


def test_no_word_of_the_writer_can_forge_a_line():
    forged = "\nstatus: holds\x1b[2J\u202e\ud800"
    about = {key: forged if isinstance(value, str) else [forged] for key, value in WORDS.items()}
    verdict = formula_checker.check(encode(example("violated", about=about | {"inputs": []})))
    lines = formula_checker.as_text(verdict).split("\n")
    assert [line for line in lines if line.startswith("status")] == ["status: violated"]
    assert all(line.isprintable() for line in lines)


def test_the_example_in_the_specification():
    page = (Path(__file__).parents[2] / "spec" / "formula-proof.md").read_text(encoding="utf-8")
    data = page.split("```json")[1].split("```")[0].encode()
    assert formula_checker.check(data)["status"] == "proved"
