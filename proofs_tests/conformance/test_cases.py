"""The cases are honest, depend on the seed alone, and reach what they are meant to reach."""

from fractions import Fraction
from itertools import combinations, islice, pairwise

import pytest

from cmfo_ref.conformance.cases import cases_for
from cmfo_ref.conformance.environment import Environment
from cmfo_ref.conformance.standard import Standard
from cmfo_ref.core.norms import SUP
from proofs_tests.conformance.model import Model

CASES = {case.name: case for case in cases_for(Standard(), seed=0)}


def rounds(case, standard=Standard()):  # noqa: B008  (it is frozen)
    """(row, f(x), certificate) for each round of the canonical run."""
    environment, search = Environment(case, standard), Model(case.setup)
    for _ in range(case.rounds):
        x, alpha, _ = search.ask()
        row = environment.observe(x, alpha)
        assert row.alpha == alpha
        yield row, environment.value(x), search.tell(row.y)[1]


@pytest.mark.parametrize(
    "standard",
    [Standard(), Standard(tolerance=Fraction(0)), Standard(tolerance=Fraction(0), strict=True)],
)
def test_every_case_is_honest(standard):
    for case in cases_for(standard, seed=3):
        played = list(islice(rounds(case, standard), 20))
        for row, value, _ in played:
            assert abs(row.y - value) <= row.alpha
            assert not standard.in_doubles or float(row.y) == row.y
        for (first, a, _), (second, b, _) in combinations(played, 2):
            assert abs(a - b) <= case.setup.lipschitz * SUP.distance(first.x, second.x).high


def test_the_seed_decides_the_cases():
    assert cases_for(Standard(), 7) == cases_for(Standard(), 7) != cases_for(Standard(), 8)


@pytest.mark.parametrize("dimension", [1, 2, 3, 4])
def test_each_dimension_has_uneven_boxes_extreme_errors_ties_and_a_deep_descent(dimension):
    hills = CASES[f"hills-{dimension}d"]
    assert all(low != 0 for low, _ in hills.setup.bounds)
    assert len({high - low for low, high in hills.setup.bounds}) == dimension
    assert {(row.y - value) / row.alpha for row, value, _ in rounds(hills)} == {-1, 1}

    uppers = [row.y + 2 * row.alpha for row, _, _ in rounds(CASES[f"ties-{dimension}d"])]
    assert len(set(uppers)) < len(uppers)

    alphas = [row.alpha for row, _, _ in rounds(CASES[f"descent-{dimension}d"])]
    assert alphas[0] / min(alphas) > 2**20


def test_a_certificate_rises_after_the_second_round():
    certificates = [certificate for _, _, certificate in rounds(CASES["rising-certificate"])]
    assert any(later > earlier for earlier, later in pairwise(certificates[1:]))
