"""A report's verdict comes from checking the file, whatever the file says of itself."""

import json
from fractions import Fraction as F
from pathlib import Path

import pytest

from cmfo_ref import Inconsistent, Noise, maximize, minimize
from cmfo_ref.audit import examine, prove_run, write_proof
from proofs_tests.support.reports import peak, run

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.jsonl"


def verdict(path):
    return examine(path).verdict


def edit(path, number, **changes):
    lines = list(map(json.loads, path.read_text().splitlines()))
    lines[number] |= changes
    path.write_text("".join(f"{json.dumps(line)}\n" for line in lines))


@pytest.mark.parametrize("algorithm", ["doo", "sharp"])
def test_an_honest_journal_is_certified(path, algorithm):
    result = run(journal=path, algorithm=algorithm)
    findings = examine(path)
    assert findings.verdict[:3] == ("certified", "plain", "Certified")
    assert findings.scene().certificate == result.certificate
    assert findings.scene().spending.confirmed == (algorithm == "doo")


def test_a_run_that_stopped_short_is_not_certified(path):
    run(journal=path, epsilon="1/100", max_queries=8)
    assert verdict(path)[:4] == (
        "proved",
        "open",
        "Target not reached",
        "f at this point is within 0.604167 of the maximum. "
        "That bound is proved, but the target is 0.01",
    )
    edit(path, -1, status="certified")
    assert verdict(path)[:2] == ("invalid", "no")


@pytest.mark.parametrize(("algorithm", "status"), [("doo", "invalid"), ("sharp", "refuted")])
def test_a_lowered_certificate_is_found_out(path, algorithm, status):
    run(journal=path, algorithm=algorithm)
    edit(path, -2, certificate="1/1000")
    assert verdict(path)[:2] == (status, "no")


def test_a_journal_that_hides_its_contradiction_is_found_out(path):
    run(journal=path, algorithm="sharp", epsilon="1/4")
    edit(path, 1, y="-9")
    assert verdict(path)[:2] == ("inconsistent", "no")


def test_a_contradiction_shows_no_certificate(path):
    with pytest.raises(Inconsistent):
        maximize(lambda x, _: 9 * x[0], [(0, 1)], lipschitz=1, epsilon="0.1", journal=path)
    findings = examine(path)
    assert findings.verdict.statement.endswith("The least L that fits both is 3, not 1")
    assert findings.scene().clash == (0, 1)
    assert not any("ertificate" in name for name, _ in findings.table())


def test_noise_is_stated_and_a_short_batch_is_found_out(path, tmp_path):
    result = run(journal=path, noise=Noise("0.01", "0.05"))
    write_proof(prove_run(result), tmp_path / "proof.json")
    for file in path, tmp_path / "proof.json":
        assert verdict(file).statement.startswith("with probability at least 0.95, f at")
    edit(path, -2, samples=1)
    assert verdict(path).status == "invalid"


def test_a_minimum_is_enclosed_in_the_users_sense(path):
    minimize(
        lambda x, alpha: 5 - peak(x, alpha), [(0, 1)], lipschitz=1, epsilon="0.1", journal=path
    )
    findings = examine(path)
    _, low, _, high = dict(findings.table())["minimum"].split()
    assert F("4.9") <= F(low) <= 5 <= F(high) <= F("5.1")
    assert findings.verdict.statement.endswith("of the minimum")


@pytest.mark.parametrize(
    ("kind", "status", "tone"),
    [
        ("cover", "proved", "plain"),
        ("refutation", "refuted", "no"),
        ("inconsistent", "inconsistent", "no"),
    ],
)
def test_each_kind_of_proof(kind, status, tone):
    assert verdict(SAMPLES / f"proof-{kind}-v1.json")[:2] == (status, tone)


def test_a_proof_with_a_lowered_claim_shows_nothing_of_it(path):
    write_proof(prove_run(run()) | {"claim": "1/1000"}, path)
    findings = examine(path)
    assert findings.verdict[:2] == ("invalid", "no")
    assert (findings.scene(), findings.table()) == (None, [])


def test_a_valid_cover_of_contradictory_rows_is_not_proved(path):
    proof = prove_run(run())
    proof["observations"].append({"x": ["0"], "y": "99", "alpha": "0"})
    write_proof(proof, path)
    found = examine(path)
    assert found.verdict[:2] == ("inconsistent", "no")
    assert found.checks[0].startswith("the checker accepts every step")
    assert found.checks[1].endswith("statement is worth nothing")
