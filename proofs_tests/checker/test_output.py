"""What `cmfo verify` and `python checker.py` say, and how they exit."""

import io
import json
import sys
from functools import partial
from pathlib import Path

import pytest

from cmfo_ref import checker
from proofs_tests.checker import proofs_v2
from proofs_tests.checker.literal import STATUS
from proofs_tests.checker.proofs import KINDS, encode, example, slow_proof
from proofs_tests.checker.scripts import run_script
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
    return partial(run_script, checker, monkeypatch, capsys)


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


def test_the_limit_on_work_gives_no_verdict_and_can_be_lifted(verify, saved):
    path = saved(slow_proof(leaves=30))
    outcome = verify(path)
    assert (outcome.code, outcome.out.splitlines()[0]) == (3, "status: undecided")
    assert verify(path, "--unlimited").code == 0


def test_a_proof_about_a_formula_is_sent_to_the_other_checker(script):
    outcome = script(SAMPLES / "proof-formula-cover-v2.json", "--json")
    message = "this proof rests on a formula; use formula_checker.py or cmfo verify"
    verdict = {"status": "bad_input", "message": message, "checker": "formula_checker.py"}
    assert (outcome.code, outcome.json) == (2, verdict)
    assert checker.check(encode(example(formula="x")))["status"] == "invalid"


@pytest.mark.parametrize(("kind", "code"), [("holds", 0), ("violated", 1), ("too_curved", 4)])
def test_the_exit_codes_of_version_2(verify, saved, kind, code):
    assert verify(saved(proofs_v2.example(kind))).code == code


def test_a_terminal_without_unicode_gets_escapes(saved, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True))
    assert checker.report(saved(proofs_v2.example(about=proofs_v2.WORDS)), as_json=False) == 0
    assert rb"[0, 2] m/s\xb2, " in sys.stdout.buffer.getvalue()


def test_a_stream_without_an_encoding_gets_the_text_itself(saved, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.StringIO())
    checker.report(saved(proofs_v2.example(about=proofs_v2.WORDS)), as_json=False)
    assert "[0, 2] m/s², " in sys.stdout.getvalue()


def test_python_callers_get_the_limit_on_work_too(saved):
    path = saved(slow_proof(leaves=30))
    assert checker.check_file(path)["status"] == "undecided"
    assert checker.report(path, as_json=True) == 3


def test_a_fault_is_no_verdict(verify, saved, monkeypatch):
    monkeypatch.setattr(json, "detect_encoding", None)
    outcome = verify(saved(example()))
    assert (outcome.code, outcome.out) == (70, "")
    assert "TypeError" in outcome.err


def test_no_more_is_read_than_shows_a_file_too_large(saved, monkeypatch):
    path, seen = saved(example()), []
    monkeypatch.setattr(checker, "MAX_BYTES", 10)
    checker.check_file(path, checker=lambda data, _: seen.append(data))
    assert seen == [path.read_bytes()[:11]]


def test_help(script):
    words = " ".join(script("--help").out.split())
    assert "] proof Check a cmfo proof file that rests on rows. positional" in words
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
    assert setting == SETTING.replace(
        "is Lipschitz with L = 2 in the sup norm",
        "changes by at most 2 times the sum of L_i * |change in variable i|, "
        "where L_i is 0.25 for 'u', 0.75 for 'v'",
    )


def test_a_name_cannot_forge_a_line_or_steer_the_terminal(verify, saved):
    proof = example("refutation")
    proof["variables"][0]["name"] = "\nstatus: proved\x1b[2J\u202e\ud800"
    lines = verify(saved(proof)).out.splitlines()
    assert [line for line in lines if line.startswith("status")] == ["status: refuted"]
    assert r"'\nstatus: proved\x1b[2J\u202e\ud800' " in lines[3]
