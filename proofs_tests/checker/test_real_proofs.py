"""The proofs that `cmfo audit` and `cmfo optimize` write pass the checker, and are true."""

import json
from fractions import Fraction

import pytest

from cmfo_ref.checker import check
from proofs_tests.checker.literal import expected_status
from proofs_tests.checker.proofs import HAIR, NORMS, encode
from proofs_tests.checker.truth import is_true
from proofs_tests.support.cli import cmfo

LOG = "a,b,value\n0.25,0.5,0.1\n0.75,1.5,-0.3\n0.5,1,0.2\n"


@pytest.fixture(params=[(norm, sense) for norm in NORMS for sense in ("max", "min")], ids="-".join)
def problem(request, tmp_path):
    norm, sense = request.param
    shared = "" if norm == "weighted" else f'norm = "{norm}"\nlipschitz = 3\n'
    own = ", lipschitz = 1.5" if norm == "weighted" else ""
    path = tmp_path / "problem.toml"
    path.write_text(
        f'sense = "{sense}"\nepsilon = 1\n{shared}'
        f"[variables]\na = {{ low = 0, high = 1{own} }}\nb = {{ low = 0, high = 2{own} }}\n"
        '[objective]\nexpression = "abs(a - 1/3) - abs(b - 1)"\n'
    )
    return path


def proof_from(folder, status, *arguments):
    path = folder / f"{status}.json"
    outcome = cmfo(*arguments, "--proof", path)
    assert path.exists(), outcome
    data = path.read_bytes()
    assert check(data)["status"] == expected_status(data) == status
    return json.loads(data)


def audited(problem, log, status, *options):
    path = problem.with_name("log.csv")
    path.write_text(log)
    arguments = "audit", path, "--problem", problem, "--accuracy", "0.01", *options
    return proof_from(problem.parent, status, *arguments)


def test_audits(problem):
    cover = audited(problem, LOG, "proved")
    assert is_true(cover)
    assert is_true(audited(problem, LOG, "refuted", "--claim", Fraction(cover["claim"]) * 9 / 10))
    assert is_true(audited(problem, LOG + "0.5,1.1,5\n", "inconsistent"))
    if cover["norm"] == "sup":
        smaller = cover | {"claim": str(Fraction(cover["claim"]) - HAIR)}
        assert not is_true(smaller)
        assert check(encode(smaller))["status"] == "invalid"


@pytest.mark.parametrize("algorithm", ["doo", "sharp"])
def test_searches(problem, algorithm):
    proof = proof_from(problem.parent, "proved", "optimize", problem, "--algorithm", algorithm)
    assert Fraction(proof["claim"]) <= 1


def test_a_noisy_search_states_its_risk(tmp_path):
    proof = proof_from(tmp_path, "proved", "optimize", "newsvendor", "--max-queries", 3)
    assert f"at least 1 - {proof['gamma']}." in check(encode(proof))["assumptions"][-1]


CURVED = """
[variables]
a = { low = 0, high = 1, curvature = 2 }
b = { low = 0, high = 2, curvature = 1 }
[objective]
expression = "a * b / 4 - (a - 1/3)**2 - (b - 1)**2 / 2"
"""


@pytest.mark.parametrize(
    ("status", "arguments"),
    [
        ("proved", ("optimize", "--epsilon", "0.1")),
        ("holds", ("prove", "--at-most", "0.3")),
        ("holds", ("prove", "--at-least", "-3")),
        ("violated", ("prove", "--at-least", "-0.5")),
    ],
)
def test_searches_with_a_curvature(tmp_path, status, arguments):
    (tmp_path / "problem.toml").write_text(CURVED)
    options = tmp_path / "problem.toml", "--algorithm", "smooth"
    proof = proof_from(tmp_path, status, *arguments, *options)
    assert is_true(proof)
    assert status == "violated" or any(isinstance(entry, dict) for entry in proof["tree"])


def test_audits_of_a_limit(problem):
    assert is_true(audited(problem, LOG, "holds", "--at-most", "9"))
    assert is_true(audited(problem, LOG, "violated", "--at-least", "0"))
