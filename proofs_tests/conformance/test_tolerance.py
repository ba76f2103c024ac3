"""A tolerance forgives rounding, measures it, and forgives nothing else."""

import json
import sys
from fractions import Fraction

import numpy as np
import pytest

from cmfo_ref.conformance import assert_conforms, check_conformance
from cmfo_ref.conformance.cases import cases_for
from cmfo_ref.conformance.messages import converted, encode, start_message
from cmfo_ref.conformance.standard import Standard
from proofs_tests.conformance import batch_bugs, bugs
from proofs_tests.conformance.correct import InNumpy
from proofs_tests.conformance.model import Model

HAIR = Fraction(1, 10**14)
MISREADING = """
import json, re, sys
from cmfo_ref import Box, Doo, DyadicPartition
for line in sys.stdin:
    message, reply = json.loads(re.sub(r"/\\d+", "", line)), {}
    if message["type"] == "start":
        search = Doo(DyadicPartition(Box(message["bounds"])), message["lipschitz"])
    else:
        told = search.tell(message["y"])
        reply = {"recommendation": told.recommendation, "certificate": told.certificate}
    reply |= {"x": search.ask().x, "alpha": search.ask().alpha}
    print(json.dumps(reply, default=float), flush=True)
"""
"""Reads "5/6" as 5, as C's strtod does."""

pytestmark = pytest.mark.usefixtures("without_the_longest_case")


def given_doubles(implementation):
    """The same exact implementation, taking the floats that a tolerance sends."""

    class Converting(implementation):
        def __init__(self, setup):
            super().__init__(converted(setup, Fraction))

        def tell(self, y):
            assert type(y) is float
            return super().tell(Fraction(y))

    return Converting


class Blurred(Model):
    """Shifts each bound by up to a hair, so that near-ties go the other way."""

    def priority(self, node):
        return -node.upper - HAIR * (node.t % 3), node.t

    def beats(self, node, best):
        return node.lower > best.lower + HAIR


class AHairLow(Model):
    def certificate(self):
        return super().certificate() - HAIR * (self.t == 5)


def test_near_ties_may_go_either_way():
    assert assert_conforms(given_doubles(Blurred), tolerance="1e-12").shortfall < 3 * HAIR
    assert not check_conformance(given_doubles(Blurred), tolerance="1e-20")


def test_the_shortfall_is_measured_exactly():
    report = assert_conforms(given_doubles(AHairLow), tolerance="1e-6")
    assert report.shortfall == HAIR
    assert "below the exact one by more than 1e-14" in str(report)
    assert "too low" not in str(report)


def test_descents_go_as_deep_as_the_tolerance_can_judge():
    report = assert_conforms(given_doubles(Model), tolerance=0)
    assert (report.to_json()["depth"], report.shortfall) == (41, 0)


@pytest.mark.parametrize(
    "implementation",
    [bugs.NoBonus, bugs.TiedLeafLost, bugs.AccuracyFloor, batch_bugs.OneSampleShort],
)
def test_bugs_are_still_caught(implementation):
    expected = bugs.BUGS[implementation]
    options = {"algorithm": expected.algorithm, "tolerance": "1e-12"}
    report = check_conformance(given_doubles(implementation), **options)
    assert report.status == expected.status
    assert report.failure.get("first_deviation", report.failure)["rule"] == expected.rule


def test_a_program_that_rounds_is_told_that_it_needs_a_tolerance():
    report = check_conformance(lambda setup: InNumpy(converted(setup, float)))
    assert not report
    first = str(report).splitlines()[0]
    assert first.startswith("PROBABLY ROUNDING")
    assert "give a tolerance" in first
    assert report.to_json()["notes"] == [first]


def test_a_program_that_misreads_fractions_is_told_that_it_needs_a_tolerance():
    program = [sys.executable, "-c", MISREADING]
    assert str(check_conformance(program)).startswith("NO TOLERANCE WAS GIVEN")


def test_a_tolerance_that_ends_descents_early_is_warned_of():
    report = assert_conforms(given_doubles(Model), tolerance="1e-3")
    assert "nothing past depth 4 was tested" in str(report).splitlines()[1]
    assert report.to_json()["notes"]


def test_a_real_bug_is_not_put_down_to_rounding():
    assert str(check_conformance(bugs.NoBonus)).startswith("UNSOUND")


def test_a_tolerance_that_hides_a_large_shortfall_is_warned_of():
    class InSingles(Model):
        def certificate(self):
            return Fraction(float(np.float32(super().certificate())))

    report = assert_conforms(given_doubles(InSingles), tolerance="1e-6")
    assert report.shortfall > 1e-6
    assert str(report).splitlines()[1].startswith("WARNING: the tolerance let through")
    assert report.to_json()["notes"]


def test_every_number_sent_is_a_double_written_in_full():
    for case in cases_for(Standard("stoo", tolerance=HAIR), seed=1):
        line = encode(start_message(case.setup), plain=True)
        as_written = json.loads(line, parse_float=Fraction)
        assert as_written == json.loads(line)
        assert as_written["lipschitz"] == case.setup.lipschitz
