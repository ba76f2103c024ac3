"""spec/vectors is what the reference does today, and each flag is earned."""

import json
import subprocess
from fractions import Fraction

import pytest

from proofs_tests.conformance import bugs
from proofs_tests.conformance.model import Model
from proofs_tests.conformance.programs import REFERENCE, require_schema
from proofs_tests.conformance.vector_cases import VECTORS
from proofs_tests.conformance.vectors import ALGORITHMS, FOLDER, file_text


def published(algorithm):
    return json.loads((FOLDER / f"{algorithm}.json").read_text(encoding="utf-8"))


def steps_of(algorithm, name):
    (found,) = [v["steps"] for v in published(algorithm)["vectors"] if v["name"] == name]
    return found


def reproduces(implementation, vector):
    search = implementation(vector.setup)
    for step in steps_of(vector.setup.algorithm, vector.name):
        reply = {}
        if "y" in step["send"]:
            try:
                point, certificate = search.tell(Fraction(step["send"]["y"]))
            except TypeError:
                assert implementation is bugs.TieComparesNodes
                return False
            reply = {"recommendation": list(map(str, point)), "certificate": str(certificate)}
        x, alpha, samples = search.ask()
        reply |= {"x": list(map(str, x)), "alpha": str(alpha)}
        if (reply if samples is None else reply | {"samples": samples}) != step["reply"]:
            return False
    return True


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_files_have_not_drifted(algorithm):
    text = (FOLDER / f"{algorithm}.json").read_text(encoding="utf-8")
    assert text == file_text(algorithm), "run: python -m proofs_tests.conformance.vectors"


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_files_fit_their_schema(algorithm):
    data = published(algorithm)
    require_schema("vectors", data)
    assert {flag for vector in data["vectors"] for flag in vector["flags"]} == set(data["flags"])


@pytest.mark.parametrize(("field", "value"), [("alpha", 0.5), ("x", []), ("samples", "9")])
def test_the_schema_refuses_a_malformed_step(field, value):
    data = published("stoo")
    data["vectors"][0]["steps"][1]["reply"][field] = value
    with pytest.raises(AssertionError):
        require_schema("vectors", data)


@pytest.mark.parametrize("vector", VECTORS, ids=lambda v: f"{v.setup.algorithm}-{v.name}")
def test_a_vector_catches_what_it_is_flagged_with(vector):
    assert [each for each in vector.catches if reproduces(each, vector)] == []
    if vector.setup.norm == "sup":  # the only norm that the model knows
        assert reproduces(Model, vector)


def test_every_bug_that_shows_in_a_short_run_has_a_vector():
    flagged = {each for vector in VECTORS for each in vector.catches}
    assert set(bugs.BUGS) - flagged == {bugs.HeapOf1024}


def test_the_reference_program_replays_every_vector():
    steps = [s for name in ALGORITHMS for v in published(name)["vectors"] for s in v["steps"]]
    sent = "".join(json.dumps(step["send"]) + "\n" for step in steps)
    printed = subprocess.run(REFERENCE, input=sent, capture_output=True, text=True, check=True)
    assert list(map(json.loads, printed.stdout.splitlines())) == [s["reply"] for s in steps]


def test_the_figures_in_the_specification_are_among_the_vectors():
    worked = [step["reply"]["certificate"] for step in steps_of("doo", "worked-run")[1:]]
    assert worked == ["1", "29/12", "3/2", "11/8", "7/8", "7/8", "3/4", "29/48"]
    batches = [step["reply"]["samples"] for step in steps_of("stoo", "worked-batches")]
    assert batches[:11:2] == [9, 50, 242, 1122, 5050, 22308]
