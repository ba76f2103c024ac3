"""`--soundness-only` judges any certified algorithm, and holds it to err_τ exactly."""

from fractions import Fraction
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmfo_ref.conformance import Setup, assert_conforms, check_conformance, play
from cmfo_ref.conformance.ceiling import Ceiling
from cmfo_ref.core.domains import Box
from cmfo_ref.core.norms import Norm
from cmfo_ref.core.observations import Observation
from cmfo_ref.search.protocol import SearchFinished
from cmfo_ref.search.sharp import Sharp
from cmfo_ref.theory.best_certificate import worst_case
from proofs_tests.conformance import bugs
from proofs_tests.conformance.test_bugs import require_fooled
from proofs_tests.support.profile import scaled

HAIR = Fraction(1, 10**30)


class Tight:
    """Asks for two corners and the centre, and certifies err_τ itself, less `discount`."""

    discount = 0
    accuracies = (0, Fraction(1, 7), 0)

    def __init__(self, setup):
        self.setup, self.box, self.rows = setup, Box(setup.bounds), []

    def ask(self):
        if len(self.rows) == 3:
            raise SearchFinished
        x = (self.box.lows, self.box.centre(), self.box.highs)[len(self.rows)]
        return x, self.accuracies[len(self.rows)] * Fraction(self.setup.lipschitz)

    def tell(self, y):
        x, alpha = self.ask()
        self.rows.append(Observation(x, Fraction(y), alpha))
        point = tuple((2 * low + high) / 3 for low, high in self.box.bounds())  # never queried
        found = worst_case(self.rows, point, self.box, Norm(self.setup.norm), self.setup.lipschitz)
        return point, found.error.high - self.discount * (len(self.rows) == 3)


class AHairTooTight(Tight):
    discount = HAIR


def test_a_certificate_equal_to_the_best_possible_is_sound():
    report = assert_conforms(Tight, soundness_only=True)
    assert (report.status, report.rounds, report.shortfall) == ("sound", 3 * report.cases, 0)


def test_a_certificate_a_hair_below_is_unsound():
    report = check_conformance(AHairTooTight, soundness_only=True)
    assert (report.status, report.failure["round"]) == ("unsound", 3)
    require_fooled(report.failure)


def test_the_sharp_search_is_sound():
    def sharp(setup):
        box = Box(setup.bounds)
        epsilon = setup.lipschitz * max(box.sides()) * Fraction(len(setup.bounds), 10)
        return Sharp(box, Norm(setup.norm), setup.lipschitz, epsilon)

    with mock.patch.object(play, "AUDITED_ROUNDS", scaled(6, play.AUDITED_ROUNDS)):
        assert assert_conforms(sharp, soundness_only=True).rounds > 100


def test_under_a_tolerance_exact_queries_are_answered_and_the_hair_is_reported():
    class Rounded(AHairTooTight):
        accuracies = (0, 1, Fraction(1, 10))

    report = assert_conforms(Rounded, soundness_only=True, tolerance="1e-12")
    assert report.rounds == 3 * report.cases
    assert HAIR <= report.shortfall < 1e-9


def test_an_accuracy_past_the_range_of_doubles_is_answered():
    class Careless:
        def __init__(self, setup):
            self.x, self.t = [low for low, _ in setup.bounds], 0

        def ask(self):
            return (self.x, 10**400) if self.t < 2 else ()

        def tell(self, y):
            self.t += 1
            return self.x, 10**400

    assert check_conformance(Careless, soundness_only=True, tolerance=0).status == "sound"


@pytest.mark.parametrize(
    ("implementation", "status"),
    [(bugs.HalvedBonus, "sound"), (bugs.Greedy, "unsound"), (bugs.BoxAtOrigin, "broken")],
)
def test_only_the_certificates_count(implementation, status):
    assert check_conformance(implementation, soundness_only=True).status == status


@pytest.mark.parametrize("norm", ["l1", "l2"])
def test_a_program_that_ignores_the_norm_is_unsound_in_another(norm):
    report = check_conformance(bugs.HalvedBonus, soundness_only=True, norm=norm)
    assert report.status == "unsound"
    assert len(report.failure["case"]["bounds"]) > 1


EIGHTHS = st.integers(0, 8).map(lambda n: Fraction(n, 8))


@given(st.data(), st.integers(1, 2))
def test_the_quick_bound_never_clears_a_false_certificate(data, dimension):
    points = st.tuples(*[EIGHTHS] * dimension)
    setup = Setup("doo", ((Fraction(0), Fraction(1)),) * dimension, "sup", Fraction(3))
    box, ceiling, rows = Box(setup.bounds), Ceiling(setup), []
    for x, alpha in data.draw(st.lists(st.tuples(points, EIGHTHS), min_size=1, max_size=9)):
        error = alpha * data.draw(st.sampled_from([-1, 1]))
        rows.append(Observation(x, error - 2 * abs(x[0] - Fraction(1, 3)), alpha))
        ceiling.add(rows[-1])
    for point in data.draw(points), rows[-1].x:
        least = worst_case(rows, point, box, Norm("sup"), 3).error.low
        assert not ceiling.clears(point, least - HAIR)
        assert ceiling.clears(point, Fraction(3))
