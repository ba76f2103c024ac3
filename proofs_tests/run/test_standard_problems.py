"""The quick ones. The benchmark `standard` runs them all."""

from dataclasses import replace
from fractions import Fraction

import pytest

from cmfo_ref import optimize, per_variable
from proofs_tests.support.standard import STANDARD, standard_problem

LINES = [name for name, entry in STANDARD.items() if len(entry["bounds"]) == 1]
TOO_SMALL = [name for name, entry in STANDARD.items() if "too_small_lipschitz" in entry]


@pytest.mark.parametrize("name", [*LINES, "hansen_jaumard_2d_1"])
def test_it_certifies_with_the_known_optimum_inside(name):
    result = optimize(standard_problem(name))
    assert result.certified
    assert result.optimum.low <= Fraction(STANDARD[name]["optimum"]) <= result.optimum.high


def test_a_wrong_constant_cannot_always_be_noticed():
    """What the docs warn of: the search never looks closely where the slope is too steep."""
    for name in TOO_SMALL:
        norm = per_variable([STANDARD[name]["too_small_lipschitz"]])
        if optimize(replace(standard_problem(name), norm=norm)).certified:
            return
    pytest.fail("every wrong constant was noticed")
