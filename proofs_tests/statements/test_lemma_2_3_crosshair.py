"""Lemma 2.3 under CrossHair, which reads the shipped Python itself, on unbounded integers."""

from fractions import Fraction

import pytest

from cmfo_ref.core import bounds
from cmfo_ref.core.domains import Box
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.doo import Doo
from proofs_tests.support.broken import BROKEN, BROKEN_FORMULAS
from proofs_tests.support.contracts import Whole, confirmed, integer
from proofs_tests.support.profile import scaled

WIDTH = 64
"""X = [0, WIDTH] and L = 1, so that every query and accuracy of a short run is whole."""


def a_cell_is_bounded(at_best: int, at_x: int, y: int, slope: int, width: int, scale: int) -> bool:
    """
    post: _
    """
    alpha = bounds.cell_variation(slope, width, scale)
    if at_best - at_x > slope * (width * scale) or abs(y - at_x) > alpha:
        return True
    return at_best <= bounds.upper_bound(y, alpha, alpha)


def a_certificate_is_valid(at_best: int, at_x: int, y: int, alpha: int, upper: int) -> bool:
    """
    pre: at_best <= upper and abs(y - at_x) <= alpha
    post: _
    """
    return at_best - at_x <= bounds.certificate(upper, bounds.lower_bound(y, alpha))


def whole_run(answers, best, maximum):
    """Whether every certificate is valid for every f with that maximiser and maximum that fits.

    The worst such f is as low at each query as its answer and the maximum allow. Each test is one
    symbolic condition, joined with | and &, so that only the search itself forks paths.
    """
    search = Doo(DyadicPartition(Box([(0, WIDTH)])), lipschitz=Fraction(1))
    fits, valid, floors = True, True, {}
    for y in answers:
        last = search._observe(Whole(y))
        x, alpha, certificate = integer(last.x[0]), integer(last.alpha), integer(last.certificate)
        cone = maximum - abs(best - x)
        floors[x] = cone, y - alpha
        fits &= cone <= y + alpha
        by_cone, by_answer = floors[integer(last.recommendation[0])]
        valid &= (maximum - by_cone <= certificate) | (maximum - by_answer <= certificate)
    return valid | (fits ^ True)


def four_rounds(answers: tuple[int, int, int, int], best: int, maximum: int) -> bool:
    """
    pre: 0 <= best <= WIDTH
    post: _
    """
    return whole_run(answers, best, maximum)


def five_rounds(answers: tuple[int, int, int, int, int], best: int, maximum: int) -> bool:
    """
    pre: 0 <= best <= WIDTH
    post: _
    """
    return whole_run(answers, best, maximum)


WHOLE_RUNS = scaled(four_rounds, five_rounds)


@pytest.mark.parametrize("contract", [a_cell_is_bounded, a_certificate_is_valid])
def test_the_formulas_meet_their_contracts_on_all_paths(contract):
    assert confirmed(contract)


def test_whole_runs_against_a_symbolic_adversary():
    assert confirmed(WHOLE_RUNS)


@pytest.mark.parametrize("fault", BROKEN_FORMULAS)
def test_control_a_formula_without_alpha_breaks_a_contract(monkeypatch, fault):
    monkeypatch.setattr(*BROKEN_FORMULAS[fault])
    assert not (confirmed(a_cell_is_bounded) and confirmed(a_certificate_is_valid))


@pytest.mark.parametrize("fault", BROKEN)
def test_control_the_adversary_beats_an_unsound_search(monkeypatch, fault):
    monkeypatch.setattr(*BROKEN[fault])
    assert not confirmed(WHOLE_RUNS)
