"""The generators reach the cases in which a search goes wrong."""

from collections import Counter
from fractions import Fraction as F
from itertools import pairwise

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from cmfo_ref.core.domains import Ball, Box, BoxUnion
from cmfo_ref.core.norms import L1, L2, SUP
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.protocol import Query
from cmfo_ref.theory import Cones, PiecewiseLinear, Separable, is_connected, play, strategies
from proofs_tests.support.layers import FLAT

RAMP = PiecewiseLinear([(0, 0), (1, 1)])


def sample(strategy, count):
    drawn = []

    @settings(max_examples=count, phases=[Phase.generate])
    @given(strategy)
    def run(value):
        drawn.append(value)

    run()
    return drawn


def features(game):
    f, partition = game.f, game.partition()
    search = Doo(partition, game.lipschitz)
    rounds = play(search, game.environment, max_queries=9)
    errors = [(each.y - f(each.x)) / each.alpha for each in rounds]
    assert max(map(abs, errors)) <= 1
    assert 0 < game.lipschitz >= f.steepness
    lowers = [each.y - each.alpha for each in rounds]
    uppers = [search.selected().upper, *(leaf.upper for leaf in search.leaves())]
    children = [child for leaf in search.leaves() for child in partition.children(leaf.cell)]
    climbs = [
        (f.maximum - f(each.x), game.lipschitz * f.norm.distance(each.x, f.maximiser).low)
        for each in rounds
    ]
    norm = "per variable" if f.norm.weights else f.norm.kind
    kinds = type(f), type(f.domain), f"{len(f.maximiser)}-d", norm
    cases = {
        "tied leaves": uppers.count(max(uppers)) > 1,
        "tied recommendations": lowers.count(max(lowers)) > 1,
        "an answer α too high": 1 in errors,
        "an answer α too low": -1 in errors,
        "a lower bound met": any(each.lower == f(each.recommendation) for each in rounds),
        "the Lipschitz bound met": any(0 < gap == reach for gap, reach in climbs),
        "L = Lip(f)": game.lipschitz == f.steepness,
        "L > Lip(f)": game.lipschitz > f.steepness,
        "a constant": f.steepness == 0,
        "an empty child": any(child.point is None for child in children),
        "a point off centre": any(child.point not in (None, child.place) for child in children),
        "a disconnected domain": not is_connected(f.domain),
    }
    return cases | dict.fromkeys(kinds, True)


def test_games_reach_ties_bounds_met_exactly_and_empty_children():
    counts = Counter()
    for game in sample(strategies.games(), 200):
        counts.update(features(game))
    assert min(counts.values()) > 0, counts
    assert counts.keys() >= {"1-d", "2-d", "3-d", "sup", "l1", "l2", "per variable"}
    assert counts.keys() >= {Box, Ball, BoxUnion, Cones, Separable, PiecewiseLinear}
    assert "4-d" not in counts


def test_games_keep_to_the_functions_given_and_have_a_positive_bound():
    drawn = sample(strategies.games(st.sampled_from([FLAT, RAMP])), 80)
    assert {game.lipschitz for game in drawn if game.f is FLAT} == {F(1, 8), 1, 3}
    assert {game.lipschitz for game in drawn if game.f is RAMP} == {1, F(9, 8), 2, 4}


def test_a_game_is_partitioned_in_its_own_norm():
    partition = strategies.Game(Separable([RAMP, RAMP], L1), F(1), None).partition()
    assert (partition.domain, partition.norm) == (Box([(0, 1), (0, 1)]), L1)


def test_boxes_have_room_along_every_axis():
    drawn = sample(strategies.boxes(1), 30)
    assert {box.sides()[0] for box in drawn} == {1, F(1, 2), 2, F(3, 4), F(1, 3)}


def test_unions_may_have_isolated_points_and_balls_any_norm():
    drawn = sample(strategies.domains(2), 120)
    assert {each.hull().dimension() for each in drawn} == {2}
    assert {each.norm for each in drawn if type(each) is Ball} == {SUP, L1, L2}
    assert {any(each.boxes[1].sides()) for each in drawn if type(each) is BoxUnion} == {True, False}


def test_functions_keep_to_the_domains_asked_for():
    joined = sample(strategies.functions([2], connected=True), 100)
    assert {type(f.domain) for f in joined} == {Box, Ball, BoxUnion}
    assert all(is_connected(f.domain) and len(f.maximiser) == 2 for f in joined)
    assert all(all(box.sides()) for f in joined for box in getattr(f.domain, "boxes", []))
    boxed = sample(strategies.functions([1], boxes_only=True), 100)
    assert {type(f.domain) for f in boxed} == {Box}
    assert {len(f.cones) for f in boxed if type(f) is Cones} == {1, 2, 3}
    assert {type(f) for f in boxed if f.norm.weights} == {Cones, Separable}


def test_piecewise_linear_functions_rise_fall_and_stay_level():
    drawn = sample(strategies.piecewise_linear(), 80)
    pieces = [piece for f in drawn for piece in pairwise(f.knots)]
    assert {2 * (v - u) / (z - x) for (x, u), (z, v) in pieces} == {-4, -2, -1, 0, 1, 2, 4}
    assert {len(f.knots) for f in drawn} == {2, 3, 4, 5, 6}
    assert len({f.knots[0] for f in drawn}) > 5


def test_points_reach_the_ends_and_the_isolated_points_of_a_domain():
    drawn = set(sample(strategies.points(BoxUnion([[(1, 25)], [(99, 99)]])), 30))
    assert drawn == {(place,) for place in (1, 4, 7, 9, 13, 19, 22, 25, 99)}


def test_points_of_a_ball_reach_its_sphere_and_every_quadrant():
    ball = Ball([0, 0], 1, L1)
    drawn = set(sample(strategies.points(ball), 70))
    assert all(map(ball.contains, drawn))
    assert drawn > {(0, 0), (1, 0), (-F(1, 2), F(1, 2))}
    assert len(drawn) > 45


def test_environments_are_of_every_kind_and_new_each_time():
    queries = [Query((F(place),), F(1, 2)) for place in (0, 1, 1)]
    drawn = sample(strategies.environments(RAMP), 150)
    errors = {tuple(2 * (answer(query) - query.x[0]) for query in queries) for answer in drawn}
    assert errors > {(0, 0, 0), (1, 1, 1), (-1, -1, -1), (1, -1, -1), (-1, -1, 1)}
    assert {4, 8, 16} & {error.denominator for each in errors for error in each}


def test_adaptive_environments_use_the_norm_and_the_bound():
    drawn = sample(strategies.adaptive_environments(L1, 2), 60)
    queries = [Query((F(place), F(place)), F(0)) for place in (0, 1)]
    assert {[answer(query) for query in queries][1] for answer in drawn} == {-4, -2, 0, 2, 4}


def test_noises_are_of_all_three_kinds():
    drawn = sample(strategies.noises(RAMP, 4), 100)
    query = Query((F(1),), F(1), samples=1)
    largest = [max(abs(answer(query) - 1) for _ in range(40)) for answer in drawn]
    assert {(size > 2) - (size < 2) for size in largest} == {-1, 0, 1}
