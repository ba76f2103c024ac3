"""Slips in typing a command. Some versions of Typer turn them into crashes."""

import pytest

from proofs_tests.support.cli import cmfo


@pytest.mark.parametrize(
    "words", ["audit", "verify", "report", "bounds", "optimize worked --workers many", "optimise"]
)
def test_a_missing_or_wrong_argument_is_bad_input(words):
    outcome = cmfo(*words.split())
    assert outcome.code == 2
    assert "Traceback" not in outcome.err
