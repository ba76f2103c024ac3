"""Each mistake is caught by the default run, with the right verdict and a short case."""

import json
from fractions import Fraction
from itertools import pairwise

import pytest

from cmfo_ref.conformance import check_conformance
from proofs_tests.conformance import batch_bugs, bugs
from proofs_tests.conformance.programs import require_schema

NEEDS_DIMENSIONS = {
    bugs.FirstSideAsDiameter: 2,
    bugs.SumOfSidesAsDiameter: 2,
    bugs.CellsAreCubes: 2,
    batch_bugs.AlwaysTwoChildrenInRisk: 2,
    bugs.TwoChildrenPerVariable: 3,
    bugs.EightChildrenAtMost: 4,
}
NEEDS_DEPTH_PAST_20 = (bugs.AccuracyFloor, bugs.ShiftWraps, bugs.CentresInDoubles)


def distance(u, v):
    return max(abs(Fraction(a) - Fraction(b)) for a, b in zip(u, v, strict=True))


def require_fooled(failure):
    """g is L-Lipschitz by its form. It must fit each answer, and break the last certificate."""
    fooling, steps = failure["fooling_function"], failure["transcript"]
    lipschitz = Fraction(failure["case"]["lipschitz"])

    def g(x):
        cones = fooling["cones"]
        return min(Fraction(c["tip"]) + lipschitz * distance(x, c["centre"]) for c in cones)

    for asked, answered in pairwise(steps):
        query = asked["reply"]
        assert abs(g(query["x"]) - Fraction(answered["send"]["y"])) <= Fraction(query["alpha"])
    for value, (low, high) in zip(fooling["rival"], failure["case"]["bounds"], strict=True):
        assert Fraction(low) <= Fraction(value) <= Fraction(high)
    last = steps[-1]["reply"]
    error = g(fooling["rival"]) - g(last["recommendation"])
    assert error >= Fraction(fooling["error"]) > Fraction(last["certificate"])


@pytest.mark.parametrize("implementation", bugs.BUGS, ids=lambda each: each.__name__)
def test_a_bug_is_caught_and_can_be_replayed(implementation, tmp_path):
    expected = bugs.BUGS[implementation]
    report = check_conformance(implementation, algorithm=expected.algorithm)
    failure = report.failure
    assert report.status == expected.status
    assert failure.get("first_deviation", failure)["rule"] == expected.rule
    assert failure["case"]["rounds"] <= expected.within
    assert f"in round {failure['round']}." in str(report)

    assert len(failure["case"]["bounds"]) == NEEDS_DIMENSIONS.get(implementation, 1)
    if implementation in NEEDS_DEPTH_PAST_20:
        alphas = [Fraction(step["reply"]["alpha"]) for step in failure["transcript"]]
        assert alphas[0] / min(alphas) > 2**20
    if report.status == "unsound":
        require_fooled(failure)

    report.save(saved := tmp_path / "failure.json")
    require_schema("conformance-failure", json.loads(saved.read_text()))
    assert check_conformance(implementation, replay=saved).failure == failure
    assert check_conformance(bugs.Model, replay=saved).status == "conforms"
