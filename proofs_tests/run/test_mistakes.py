"""Ordinary mistakes in asking for a verdict, and in taking it up."""

import warnings

import numpy as np
import pytest

from cmfo_ref import Inconsistent, InputError, prove
from cmfo_ref.audit import audit_arrays, examine, prove_run, write_proof
from proofs_tests.support.cli import cmfo
from proofs_tests.support.runs import LINE, SQUARE, peak, run


@pytest.mark.parametrize(("limit", "holds"), [(2, True), ("0.9", False), (1, False)])
def test_findings_are_true_only_if_the_limit_holds(tmp_path, limit, holds):
    result = prove(peak, LINE, lipschitz=1, at_most=limit, journal=tmp_path / "j")
    assert bool(result) is bool(result.findings()) is bool(examine(tmp_path / "j")) is holds


def test_findings_on_a_spoilt_proof_are_false(tmp_path):
    path = tmp_path / "proof.json"
    write_proof(prove_run(run()), path)
    assert examine(path)
    write_proof(prove_run(run()) | {"claim": "0"}, path)
    assert not examine(path)


def test_without_a_limit_a_no_stays_true_and_warns():
    refuted = audit_arrays([0], [0], LINE, accuracy=0, lipschitz=1, claim="0.5")
    for outcome, status in (refuted, "refuted"), (run(max_queries=1), "query_limit"):
        with pytest.warns(UserWarning, match=f"the status of this one is {status}") as warned:
            assert outcome
        assert warned[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        assert run()


def test_a_float_limit_that_is_not_its_decimal_is_explained():
    assert prove("0.3*x1", LINE, at_most="0.3")
    assert 'give the text "0.3"' in str(prove("0.3*x1", LINE, at_most=0.3))
    assert 'give the text "0.1"' in str(prove("0.1 + x1", LINE, at_least=0.1))
    assert "give the text" not in str(prove("0.4*x1", LINE, at_most=0.3))


def test_the_default_epsilon_suits_large_and_small_limits():
    assert prove(lambda x: 300 + 2 * x[0], LINE, curvature=[1e-9], at_most=400)
    assert prove(lambda x: 1e12 + x[0], LINE, lipschitz=1, at_most=1e12 + 100)
    assert prove("1e-9*(sin(x1)*cos(x1) + x1*(1 - x1))", [(0, 10)], at_most=1e-9)


def test_a_grid_that_was_not_flattened_is_refused():
    x, y = np.meshgrid([0.0, 1], [0.0, 1])
    with pytest.raises(InputError, match="flatten a grid"):
        audit_arrays([x, y], x + y, SQUARE, accuracy=0, lipschitz=2)
    with pytest.raises(InputError, match="row 1: y"):
        audit_arrays(x, x + y, SQUARE, accuracy=0, lipschitz=2)


def test_a_given_row_above_its_corners_contradicts_the_curvature_far_from_the_maximum():
    corners = [((a, b), 9 * a, 0) for a in (0, 1) for b in (0, 1)]
    options = {"curvature": [1, 1], "at_most": 10}
    assert prove(lambda x, _: 9 * x[0], SQUARE, known=corners, **options)
    with pytest.raises(Inconsistent, match="evaluation 5"):
        prove(lambda x, _: 9 * x[0], SQUARE, known=[*corners, (("0.1", "0.3"), 5, 0)], **options)


def test_a_run_that_writes_no_proof_points_out_an_earlier_one(tmp_path):
    flags = "--var", "x=0:1", "--at-most", 2, "--proof", tmp_path / "proof.json"
    assert cmfo("prove", "--formula", "x", *flags).code == 0
    failed = cmfo("prove", "--formula", "1/x", *flags)
    assert (failed.code, "is not about this run" in failed.err) == (3, True)
