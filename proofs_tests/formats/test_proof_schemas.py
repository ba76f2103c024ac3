"""The schemas take every valid proof of version 2, and refuse what has the wrong shape."""

import json
import random
from pathlib import Path

import jsonschema
import pytest

from cmfo_ref.formats.proofs.checking import check_proof
from cmfo_ref.formats.proofs.files import read_proof
from proofs_tests.checker import proofs, proofs_v2
from proofs_tests.checker.proofs import encode
from proofs_tests.formula_checker import corruptions, examples

ROOT = Path(__file__).parents[2]
ROWS, FORMULA = (
    jsonschema.Draft202012Validator(json.loads((ROOT / f"spec/schemas/{name}").read_text()))
    for name in ("proof-file.schema.json", "formula-proof.schema.json")
)
SAMPLES = {
    "cover": "proved",
    "holds": "holds",
    "violated": "violated",
    "too_curved": "inconsistent",
    "formula-cover": "proved",
    "formula-holds": "holds",
    "formula-violated": "violated",
}


def fits(proof):
    return (FORMULA if "formula" in proof else ROWS).is_valid(proof)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_of_version_2_are_valid_and_open(name):
    path = ROOT / f"proofs_tests/samples/proof-{name}-v2.json"
    assert fits(json.loads(path.read_text()))
    assert check_proof(path.read_bytes())["status"] == SAMPLES[name]
    assert check_proof(encode(read_proof(path).to_json())) == check_proof(path.read_bytes())


@pytest.mark.parametrize("maker", [proofs_v2, corruptions], ids=["rows", "formula"])
def test_random_valid_proofs_fit(maker):
    rng = random.Random(0)
    assert all(fits(maker.random_proof(rng, *shape)) for shape in maker.SHAPES)


@pytest.mark.parametrize(
    "proof",
    [
        proofs.example(version=2),
        proofs.example(curvature=None),
        proofs.example(about=proofs_v2.ABOUT),
        proofs.example(lipschitz=None),
        proofs.example(observations=proofs_v2.example()["observations"]),
        proofs_v2.upgraded(proofs.example("refutation"), curvature=["1", "1"]),
        proofs_v2.example(version=1),
        proofs_v2.example(claim="1"),
        proofs_v2.example(tree=["point"]),
        proofs_v2.example(tree=[{"corners": []}]),
        proofs_v2.example(observations=proofs.example()["observations"]),
        proofs_v2.example("too_curved", curvature=None),
        examples.example(claim=None),
        examples.example(tree=[0]),
        examples.example(tree=[{"centre": [17]}]),
        examples.example("violated", about={}),
    ],
)
def test_a_wrong_shape_is_refused_by_the_schema_and_by_the_checker(proof):
    assert not fits(proof)
    assert check_proof(encode(proof))["status"] == "invalid"
