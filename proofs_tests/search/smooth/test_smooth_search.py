"""Smooth ends, resumes, follows a given grid, and buys no more accuracy than it needs."""

from fractions import Fraction as F
from itertools import islice, product
from random import Random
from statistics import geometric_mean

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmfo_ref import AccuracyError, Box, InputError, Levels, Observation, PowerCost, SearchFinished
from cmfo_ref.core.cover import Corners, preorder
from cmfo_ref.search.smooth import Smooth, choices
from cmfo_ref.theory import noiseless
from proofs_tests.search.adversaries import (
    COSTS,
    EPSILONS,
)
from proofs_tests.search.measures import sharp_for, smooth_for, to_maximise, to_the_end
from proofs_tests.search.smooth.domes import games
from proofs_tests.support.standard import STANDARD, standard_problem

LINE, SQUARE = Box([(0, 1)]), Box([(0, 1), (0, 1)])
LEVELS = Levels([("1/4", 1), ("1/250", 30)])


def bowl(x):
    return -sum((value - F(1, 3)) ** 2 for value in x)


@pytest.mark.parametrize("cost", [PowerCost(), PowerCost(2), LEVELS], ids=str)
@pytest.mark.parametrize("lipschitz", [None, 1])
@pytest.mark.parametrize("noisy", [0, 1], ids=["a plateau", "no function"])
def test_it_ends_on_any_answers_and_repeats_no_query(cost, lipschitz, noisy):
    draw, finest = Random(0).uniform, {}
    smooth = Smooth(SQUARE, [2, 1], "1/50", cost=cost, lipschitz=lipschitz)
    for query in to_the_end(smooth, lambda query: query.alpha * F(noisy * draw(-3, 3))):
        assert query.alpha < finest.get(query.x, 1000)
        assert all(10**9 % value.denominator == 0 for value in query.x)
        finest[query.x] = query.alpha
    assert smooth.standing().certificate <= F(1, 50)
    with pytest.raises(SearchFinished):
        smooth.ask()


def test_tiny_leaves_alone_end_the_search(monkeypatch):
    monkeypatch.setattr(choices, "COARSE_PERCENT", 10**9)
    monkeypatch.setattr(choices, "BEST_PERCENT", 10**9)
    smooth = Smooth(LINE, [20], "1/100", cost=LEVELS)
    to_the_end(smooth, lambda query: bowl(query.x) + query.alpha)
    assert smooth.standing().certificate <= F(1, 100)


@given(games(), EPSILONS, COSTS, st.integers(1, 40), st.booleans())
def test_known_rows_regain_the_certificate(game, epsilon, cost, queries, with_slope):
    f, environment = game
    options = {"cost": cost, "lipschitz": sum(f.slopes()) if with_slope else None}
    first, rows = Smooth(f.box, f.curvature, epsilon, **options), []
    for query in islice(iter(first.propose, None), queries):
        rows.append(Observation(query.x, environment(query), query.alpha))
        first.record(query, rows[-1].y)
    before, after = (
        first.standing(),
        Smooth(f.box, f.curvature, epsilon, known=rows, **options).standing(),
    )
    assert before is after is None or after.certificate <= before.certificate


def test_without_a_slope_there_is_no_round_until_all_corners_are_known():
    smooth = Smooth(SQUARE, [2, 2], "1/100")
    corners = list(iter(smooth.propose, None))
    assert [query.x for query in corners] == list(product([0, 1], repeat=2))
    rounds = [smooth.record(query, bowl(query.x)) for query in corners]
    assert rounds[:3] == [None] * 3
    assert rounds[3].t == 4
    assert rounds[3].lower < 0 < rounds[3].upper < F(1, 1000)


def test_a_given_grid_needs_no_further_query():
    places = [F(n, 7) for n in range(8)]
    rows = [Observation(x, bowl(x), F(0)) for x in product(places, repeat=2)]
    options = {"known": rows, "limit": "0.11"}
    assert Smooth(SQUARE, [20, 20], "1e-6", given=len(rows), **options).propose() is None
    assert Smooth(SQUARE, [20, 20], "1e-6", **options).propose() is not None


def test_with_both_bounds_each_leaf_takes_the_lower():
    def run(curvature, lipschitz):
        smooth = Smooth(LINE, [curvature], "1/10000", lipschitz=lipschitz)
        count = len(to_the_end(smooth, noiseless(bowl)))
        leaves = [entry for entry in preorder(smooth.cover()) if not isinstance(entry, tuple)]
        return count, {type(leaf) for leaf in leaves}

    both, kinds = run(2000, "4/3")
    assert kinds == {int, Corners}
    assert both < min(run(2000, None)[0], run(10**12, "4/3")[0])


def test_each_digit_costs_about_the_same():
    counts = [
        len(to_the_end(Smooth(SQUARE, [5, 5], F(1, 10**digits)), noiseless(bowl)))
        for digits in (10, 20, 30)
    ]
    assert counts[2] - counts[1] < 1.2 * (counts[1] - counts[0])


def test_it_takes_no_more_than_a_plain_corner_search():
    ratios = [
        len(to_the_end(smooth_for(name, "1e-6"), noiseless(to_maximise(name))))
        / STANDARD[name]["corner_evaluations"]
        for name in ("hjl02", "hjl03", "hjl12", "branin", "hansen_jaumard_2d_1")
    ]
    assert geometric_mean(ratios) <= 1.1


@pytest.mark.parametrize("name", ["hjl02", "hjl10"])
def test_coarse_answers_make_it_cheaper_than_sharp(name):
    cost, answers = PowerCost(2), noiseless(to_maximise(name))
    ours, theirs = (
        [cost(query.alpha) for query in to_the_end(each, answers)]
        for each in (smooth_for(name, cost=cost), sharp_for(standard_problem(name), cost=cost))
    )
    assert 10 * sum(ours) < sum(theirs)
    assert 1000 * ours[0] < max(ours)


def test_a_violation_ends_it_before_there_is_a_bound():
    smooth = Smooth(SQUARE, [2, 2], "1/100", limit=-1)
    assert smooth.tell(0) is None
    assert smooth.propose() is None


@pytest.mark.parametrize("known", [[], [((0,), 0, "1/250"), ((1,), 0, "1/250")]])
def test_levels_that_cannot_reach_epsilon_are_refused(known):
    with pytest.raises(AccuracyError, match=r"any epsilon above 0\.008"):
        Smooth(LINE, [0], "1/200", cost=LEVELS, known=known).ask()


@pytest.mark.parametrize(
    ("box", "curvature", "said"),
    [
        (SQUARE, [1], "1 constants for 2 variables"),
        (LINE, {1}, "^curvature: give a list"),
        (LINE, [-1], "curvature must be 0 or more"),
        (Box([(0, 1)] * 13), [1] * 13, "at most 12 variables"),
    ],
)
def test_bad_input_is_named(box, curvature, said):
    with pytest.raises(InputError, match=said):
        Smooth(box, curvature, 1)


def test_twelve_variables_are_allowed_besides_fixed_ones():
    assert Smooth(Box([(0, 1)] * 12 + [(5, 5)]), [1] * 13, 1).ask().x == (0,) * 12 + (5,)


def test_there_is_no_cover_before_there_is_a_bound():
    assert Smooth(LINE, [1], "0.01").cover() is None


def test_a_bound_that_just_meets_the_limit_ends_it():
    ends = [((0,), 0, 0), ((1,), 0, 0)]
    upper = Smooth(LINE, [8], "0.01", known=ends, limit=2).standing().upper
    assert Smooth(LINE, [8], "0.01", known=ends, limit=upper).propose() is None


def test_only_given_rows_guide_the_cuts():
    rows = [(("0.4321",), 0, 0), ((0,), 0, 0), ((1,), 0, 0)]
    assert Smooth(LINE, [8], "0.01", known=rows).ask().x == (F(1, 2),)
    assert Smooth(LINE, [8], "0.01", known=rows, given=1).ask().x != (F(1, 2),)


def test_a_query_names_a_corner_beside_it():
    assert Smooth(LINE, [8], "0.01", known=[((0,), 0, 0), ((1,), "0.1", 0)]).ask().parent in (1, 2)
