import hashlib
import json
import shlex
import shutil
from functools import partial
from pathlib import Path

import pytest
from matplotlib.image import imread

from cmfo_ref.audit import audit_journal, journal_findings, prove_run, write_proof
from proofs_tests.support.cli import cmfo
from proofs_tests.support.reports import labels, pictures, run, words

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_page_holds_verdict_assumptions_pictures_hash_and_command_in_that_order():
    run(journal="my run.jsonl")
    outcome = cmfo("report", "my run.jsonl", "--out", "filed/report.html", "--json")
    digest = hashlib.sha256(Path("my run.jsonl").read_bytes()).hexdigest()
    assert (outcome.code, outcome.json["status"], outcome.json["sha256"]) == (
        0,
        "certified",
        digest,
    )
    page, command = Path("filed/report.html").read_text("utf-8"), "cmfo audit 'my run.jsonl'"
    parts = ["Certified", "|f(u) − f(v)| ≤ 1·|Δx1|", "Certificate against cost", digest, command]
    places = list(map(words(page).index, parts))
    assert places == sorted(places)
    drawn = pictures(page)
    assert list(drawn)[:2] == ["Certificate against cost", "Cost by accuracy"]
    legend = {"evaluations, ± accuracy", "envelope", "fooling function"}
    assert legend <= set(drawn["What the evaluations allow"])
    assert cmfo(*shlex.split(command)[1:]).code == 0


@pytest.mark.parametrize(
    ("kind", "code", "label"),
    [
        ("cover", 0, "best point"),
        ("refutation", 1, "a better point could hide here"),
        ("inconsistent", 4, "these contradict the bound"),
    ],
)
def test_a_picture_of_a_proof_stands_alone(kind, code, label):
    proof = Path(shutil.copy(SAMPLES / f"proof-{kind}-v1.json", "proof.json"))
    assert cmfo("report", proof, "--out", "report.SVG").code == code
    shown = labels(Path("report.SVG").read_bytes())
    assert f"SHA-256 of proof.json: {hashlib.sha256(proof.read_bytes()).hexdigest()}" in shown
    assert f"Check it again: cmfo verify {proof.name}" in shown
    assert label in shown


def test_an_audit_that_runs_out_of_work_is_undecided(monkeypatch):
    run(2, journal="run.jsonl", algorithm="sharp", epsilon="1/10")
    monkeypatch.setattr(journal_findings, "audit_journal", partial(audit_journal, work=1))
    outcome = cmfo("report", "run.jsonl", "--out", "report.html", "--json")
    assert (outcome.code, outcome.json["status"]) == (3, "undecided")
    shown = words(Path("report.html").read_text("utf-8"))
    assert "? Undecided" in shown
    assert "✓" not in shown


@pytest.mark.parametrize(
    "names", [["a\x1b[2J", "b"], ["\n", "\\n"], [" ", "\u202e"], ["\ud800", "é"]], ids=ascii
)
def test_a_valid_proof_is_reported_whatever_its_variables_are_called(names):
    proof = prove_run(run(2))
    for variable, name in zip(proof["variables"], names, strict=True):
        variable["name"] = name
    Path("proof.json").write_text(json.dumps(proof))
    assert cmfo("verify", "proof.json").code == 0
    assert cmfo("report", "proof.json", "--out", "report.html").code == 0
    shown = words(Path("report.html").read_text("utf-8"))
    assert f"{names[0]!a} = " in shown
    assert f", {names[1]!a} = " in shown


def test_the_readmes_picture_is_of_the_documented_run():
    cmfo("optimize", "needle", "--epsilon", "0.05", "--journal", "needle.jsonl")
    cmfo("report", "needle.jsonl", "--out", "picture.svg")
    kept = labels((SAMPLES.parents[1] / "docs/picture.svg").read_bytes())
    (verdict,) = (
        text for text in labels(Path("picture.svg").read_bytes()) if "is within 0" in text
    )
    assert verdict in kept


def test_a_png_takes_awkward_names():
    write_proof(prove_run(run(names=["$x^$"])), "proof.json")
    assert cmfo("report", "proof.json", "--out", "report.png").code == 0
    assert imread("report.png").std() > 0.05


def test_names_show_as_text_in_the_projections():
    names = ["<script>", "$x^$", "{{ 1 }} & \\"]
    run(3, names=names, max_queries=12, journal="a\u202eb.jsonl")
    cmfo("report", "a\u202eb.jsonl", "--out", "report.html")
    page = Path("report.html").read_text("utf-8")
    assert "<script" not in page
    assert "\u202e" not in page
    assert r"a\u202eb.jsonl" in words(page)
    drawn = pictures(page)
    for name in names:
        assert f"{name} = " in words(page)
        assert name in drawn[f"Value against {name}"]


def test_a_proof_cut_short_gets_a_page_that_says_so():
    Path("proof.json").write_bytes((SAMPLES / "proof-cover-v1.json").read_bytes()[:-9])
    assert cmfo("report", "proof.json", "--out", "report.html").code == 1
    assert "✗ Invalid The checker rejects" in words(Path("report.html").read_text("utf-8"))


@pytest.mark.parametrize(
    ("file", "out", "message"),
    [
        ("run.html", "./run.html", "run.html: writing it would destroy run.html"),
        ("run.html", "report.pdf", "report.pdf: the name must end in .html, .png or .svg"),
        ("run.html", "log.csv/report.svg", "log.csv: cannot be written"),
        ("absent", "report.html", "absent: cannot be read"),
        ("log.csv", "report.html", "log.csv: is neither a journal nor a proof file"),
        ("unstarted", "report.html", "unstarted: "),
    ],
)
def test_bad_input_is_refused_and_nothing_is_lost(file, out, message):
    run(journal="run.html", max_queries=1)
    Path("log.csv").write_text("x,y\n0,1\n")
    Path("unstarted").write_text(Path("run.html").read_text().splitlines(keepends=True)[0])
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = cmfo("report", file, "--out", out)
    assert outcome.code == 2
    assert outcome.err.startswith(f"cmfo: {message}")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
