"""What `cmfo verify` and `python checker.py` say, and how they exit."""

import json
import runpy
import sys
from pathlib import Path

import pytest

from cmfo_ref import checker
from proofs_tests.checker.literal import STATUS
from proofs_tests.checker.proofs import KINDS, encode, example
from proofs_tests.support.cli import Outcome, cmfo

SAMPLES = Path(__file__).parents[1] / "samples"
SETTING = (
    "Sense: max. Box: 'u' in [0, 2], 'v' in [0, 1]. Rows: 2. A function f on the box fits if it "
    "is Lipschitz with L = 2 in the sup norm, and |y - f(x)| <= alpha in every row."
)
YOUR_PROBLEM = "The rows, the box and L are those of your own problem."
SOME_FITS = "Some function fits. If none does, every claim is true and worthless."
SAID = {
    "cover": (0, "Every function f that fits has max f - f(p) <= 1, where p = (1/2, 0.5)."),
    "refutation": (
        1,
        "The claim 0.99 for p = (1/2, 0.5) is NOT justified: if any function fits, "
        "then one that fits is better at z = (2, 0) than at p by more than 0.99.",
    ),
    "inconsistent": (4, "No function fits: rows 0 and 1 (counted from 0) contradict each other."),
}
SUMMARIES = {
    "cover": "At 'u' = 0.5, 'v' = 0.5, f is at least 0.9. "
    "Nowhere in the box is it higher than there by more than 1.",
    "refutation": "The rows leave open that f is higher at 'u' = 2, 'v' = 0 "
    "than at 'u' = 0.5, 'v' = 0.5 by more than 0.99.",
    "inconsistent": "A bound on f or an accuracy is wrong, as these rows show: "
    "row 0, at 'u' = 0, 'v' = 0; row 1, at 'u' = 1, 'v' = 0.",
}


@pytest.fixture
def script(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["checker.py", *map(str, arguments)])
        monkeypatch.setenv("COLUMNS", "100")
        with pytest.raises(SystemExit) as stop:
            runpy.run_path(checker.__file__, run_name="__main__")
        return Outcome(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture(params=["script", "command"])
def verify(request, script):
    return script if request.param == "script" else lambda *arguments: cmfo("verify", *arguments)


@pytest.fixture
def saved(tmp_path):
    def save(proof):
        (tmp_path / "proof.json").write_bytes(encode(proof))
        return tmp_path / "proof.json"

    return save


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_has_its_own_status_statement_and_exit_code(script, saved, kind):
    (code, statement), path = SAID[kind], saved(example(kind))
    assumptions = [YOUR_PROBLEM] if kind == "inconsistent" else [YOUR_PROBLEM, SOME_FITS]
    summary = SUMMARIES[kind]
    verdict = {"status": STATUS[kind], "statement": statement, "setting": SETTING}
    verdict["summary"] = summary
    text = (
        f"status: {STATUS[kind]}\nsummary: {summary}\nstatement: {statement}\nsetting: {SETTING}\n"
    )
    text += "".join(f"assumed, not checked: {assumption}\n" for assumption in assumptions)
    assert script(path) == Outcome(code, text, "")
    outcome = script(path, "--json")
    assert (outcome.code, outcome.json) == (code, verdict | {"assumptions": assumptions})
    # The command says more, around the same words.
    outcome = cmfo("verify", path)
    assert (outcome.code, outcome.out.splitlines()[0]) == (code, f"status: {STATUS[kind]}")
    assert statement in outcome.out
    assert cmfo("verify", path, "--json").json.items() >= verdict.items()


def test_an_invalid_file_gets_no_statement(verify, saved):
    path, message = saved(example(claim="0.99")), "tree[1]: does not cover its box"
    assert verify(path) == Outcome(1, f"status: invalid\nmessage: {message}\n", "")
    assert verify(path, "--json").json == {"status": "invalid", "message": message}


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("no\x1bfile", r"cannot read 'no\x1bfile': No such file or directory"),
        (".", "cannot read '.': Is a directory"),
    ],
)
def test_an_unreadable_path_is_bad_input(verify, path, message):
    outcome = verify(path, "--json")
    assert (outcome.code, outcome.json) == (2, {"status": "bad_input", "message": message})


def test_a_wrong_command_line_is_bad_input(verify):
    assert verify().code == 2


def test_a_fault_is_no_verdict(verify, saved, monkeypatch):
    def run_out_of_memory(_):
        raise MemoryError

    monkeypatch.setattr(json, "detect_encoding", run_out_of_memory)
    outcome = verify(saved(example()))
    assert (outcome.code, outcome.out) == (70, "")
    assert "MemoryError" in outcome.err


def test_no_more_is_read_than_shows_a_file_too_large(saved, monkeypatch):
    path, seen = saved(example()), []
    monkeypatch.setattr(checker, "MAX_BYTES", 10)
    checker.check_file(path, checker=lambda data, _: seen.append(data))
    assert seen == [path.read_bytes()[:11]]


def test_help(script):
    words = " ".join(script("--help").out.split())
    assert "proof the proof file options:" in words
    assert words.endswith("--json print one JSON object --unlimited lift the limit on work")


def test_a_minimum_is_stated_as_one():
    verdict = checker.check((SAMPLES / "proof-cover-v1.json").read_bytes())
    assert verdict["statement"].startswith("Every function f that fits has f(p) - min f <= 1, ")
    assert verdict["setting"].startswith("Sense: min. ")


@pytest.mark.parametrize("kind", KINDS)
def test_the_samples_of_version_1(kind):
    assert checker.check((SAMPLES / f"proof-{kind}-v1.json").read_bytes())["status"] == STATUS[kind]


def test_the_example_in_the_specification():
    page = (Path(__file__).parents[2] / "spec" / "proof-file.md").read_text(encoding="utf-8")
    assert checker.check(page.split("```json")[1].split("```")[0].encode())["status"] == "proved"


@pytest.mark.parametrize("kind", KINDS)
def test_noise_is_an_assumption(kind):
    assumptions = checker.check(encode(example(kind, gamma="1/20")))["assumptions"]
    assert assumptions[-1] == "Noisy rows: the true f fits with probability at least 1 - 1/20."


def test_weights_are_shown():
    setting = checker.check(encode(example(norm="l1", weights=["1/4", "0.75"])))["setting"]
    assert "where L_i is 0.25 for 'u', 0.75 for 'v'" in setting


def test_a_name_cannot_forge_a_line_or_steer_the_terminal(verify, saved):
    proof = example("refutation")
    proof["variables"][0]["name"] = "\nstatus: proved\x1b[2J\u202e\ud800"
    lines = verify(saved(proof)).out.splitlines()
    assert [line for line in lines if line.startswith("status")] == ["status: refuted"]
    assert r"'\nstatus: proved\x1b[2J\u202e\ud800' " in lines[3]
