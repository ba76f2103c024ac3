"""Every run that the paper allows passes. `--strict` passes the canonical one only."""

import os

import pytest

from cmfo_ref.conformance import assert_conforms, check_conformance
from proofs_tests.conformance.correct import NOT_CANONICAL, InNumpy
from proofs_tests.conformance.model import Model
from proofs_tests.conformance.programs import C_SOURCE, REFERENCE, build_c, c_compiler
from proofs_tests.conformance.vectors import ALGORITHMS
from proofs_tests.support.cli import cmfo
from proofs_tests.support.profile import scaled

SEEDS = scaled(1, 50)

pytestmark = pytest.mark.usefixtures("without_the_longest_case")


@pytest.fixture(scope="module")
def c_program(tmp_path_factory):
    if c_compiler() is None:
        if os.environ.get("CI") == "true":
            pytest.fail("CI must build the C example, and has no C compiler")
        pytest.skip("no C compiler")
    return build_c(C_SOURCE, tmp_path_factory.mktemp("c"))


@pytest.mark.parametrize(("index", "implementation"), list(enumerate(NOT_CANONICAL)))
def test_other_orders_and_tie_breaks_conform(index, implementation):
    for algorithm in scaled([ALGORITHMS[index % 2]], ALGORITHMS):
        for seed in range(index, index + SEEDS):
            assert assert_conforms(implementation, algorithm=algorithm, seed=seed).shortfall == 0


def test_strict_passes_an_independent_canonical_run():
    assert "canonical" in str(assert_conforms(Model, algorithm="stoo", strict=True))


@pytest.mark.parametrize(("implementation", "rule"), NOT_CANONICAL.items())
def test_strict_names_the_choice_that_differs(implementation, rule):
    report = check_conformance(implementation, strict=True)
    assert (report.status, report.failure["rule"]) == ("deviates", rule)
    assert "The paper allows that" in str(report)


@pytest.mark.usefixtures("in_tmp_path")
def test_the_reference_program_conforms(tmp_path):
    outcome = cmfo("conform", "--strict", "--json", "--", *REFERENCE)
    assert outcome.code == 0
    assert outcome.json.items() >= {"status": "conforms", "depth": 70, "failure": None}.items()
    assert outcome.json["cases"] > 40
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("algorithm", "norm"), [("doo", "l1"), ("stoo", "l2")])
def test_numpy_conforms_under_a_tolerance(algorithm, norm):
    for seed in range(SEEDS):
        assert_conforms(InNumpy, algorithm=algorithm, norm=norm, tolerance=1e-12, seed=seed)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_c_example_conforms_under_a_tolerance(c_program, algorithm):
    for seed in range(SEEDS):
        report = assert_conforms(c_program, algorithm=algorithm, tolerance=1e-12, seed=seed)
        assert 0 < report.shortfall < 1e-9
        assert report.to_json()["depth"] > 20


def test_the_c_example_makes_the_canonical_choices(c_program):
    assert assert_conforms(c_program, tolerance=1e-12, strict=True).status == "conforms"
