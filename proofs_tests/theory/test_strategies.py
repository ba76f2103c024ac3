"""The generators reach the cases in which a search goes wrong."""

from contextlib import suppress
from fractions import Fraction as F
from itertools import count, pairwise, product
from types import SimpleNamespace

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from cmfo_ref.core.domains import Ball, Box, BoxUnion
from cmfo_ref.core.norms import L1, L2, SUP
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.protocol import Query
from cmfo_ref.theory import Cones, PiecewiseLinear, Separable, is_connected, play, strategies
from proofs_tests.support.layers import FLAT

RAMP = PiecewiseLinear([(0, 0), (1, 1)])


class Enough(BaseException):
    """Ends a Hypothesis run without counting as a failure."""


def assert_reaches(strategy, features, wanted, *, only=True):
    """Draw until `features(value)` has given all that is `wanted`, and `only` that."""
    seen, drawn = set(), count(1)

    @settings(max_examples=2000, phases=[Phase.generate])
    @given(strategy)
    def run(value):
        seen.update(features(value))
        if next(drawn) >= 30 and seen >= wanted:
            raise Enough

    with suppress(Enough):
        run()
    assert seen == wanted if only else seen >= wanted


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
    return [*kinds, *(name for name, reached in cases.items() if reached)]


def test_games_reach_ties_bounds_met_exactly_and_empty_children():
    wanted = {
        *("tied leaves", "tied recommendations", "an answer α too high", "an answer α too low"),
        *("a lower bound met", "the Lipschitz bound met", "L = Lip(f)", "L > Lip(f)", "a constant"),
        *("an empty child", "a point off centre", "a disconnected domain"),
        *("1-d", "2-d", "3-d", "sup", "l1", "l2", "per variable"),
        *(Box, Ball, BoxUnion, Cones, Separable, PiecewiseLinear),
    }
    assert_reaches(strategies.games(), features, wanted)


@pytest.mark.parametrize(("f", "bounds"), [(FLAT, {F(1, 8), 1, 3}), (RAMP, {1, F(9, 8), 2, 4})])
def test_games_keep_to_the_functions_given_and_have_a_positive_bound(f, bounds):
    assert_reaches(strategies.games(st.just(f)), lambda game: [game.lipschitz], bounds)


def test_a_game_is_partitioned_in_its_own_norm():
    partition = strategies.Game(Separable([RAMP, RAMP], L1), F(1), None).partition()
    assert (partition.domain, partition.norm) == (Box([(0, 1), (0, 1)]), L1)


def test_boxes_have_room_along_every_axis():
    assert_reaches(strategies.boxes(2), Box.sides, {1, F(1, 2), 2, F(3, 4), F(1, 3)})


def shape(domain):
    yield f"{domain.hull().dimension()}-d"
    yield domain.norm if type(domain) is Ball else type(domain)
    if not is_connected(domain):
        yield "apart" if any(domain.boxes[1].sides()) else "an isolated point"


def test_domains_are_of_every_shape_and_connected_if_asked():
    joined = {"2-d", SUP, L1, L2, Box, BoxUnion}
    assert_reaches(strategies.domains(2), shape, joined | {"apart", "an isolated point"})
    assert_reaches(strategies.functions([2], connected=True), lambda f: shape(f.domain), joined)


def test_functions_keep_to_boxes_if_asked_and_to_their_norm():
    def parts(f):
        yield type(f.domain)
        yield len(f.cones) if type(f) is Cones else (type(f), f.norm.weights is not None)

    kinds = {(Separable, True), (PiecewiseLinear, False), 1, 2, 3}
    assert_reaches(strategies.functions([1], boxes_only=True), parts, {Box, *kinds})


def test_piecewise_linear_functions_rise_fall_and_stay_level():
    def parts(f):
        yield from (2 * (v - u) / (z - x) for (x, u), (z, v) in pairwise(f.knots))
        yield "pieces", len(f.knots) - 1
        yield "off the origin", all(f.knots[0])

    wanted = {-4, -2, -1, 0, 1, 2, 4, *product(["pieces"], range(1, 6))}
    wanted |= {("off the origin", True), ("off the origin", False)}
    assert_reaches(strategies.piecewise_linear(), parts, wanted)


def test_points_reach_the_ends_and_the_isolated_points_of_a_domain():
    points = strategies.points(BoxUnion([[(1, 25)], [(99, 99)]]))
    assert_reaches(points, tuple, {1, 4, 7, 9, 13, 19, 22, 25, 99})


def test_a_point_outside_a_ball_is_drawn_in_towards_its_centre():
    ball = Ball([0, 0], 1, L1)

    def place(point):
        assert ball.contains(point)
        return [point]

    wanted = {(0, 0), (1, 0), (F(-1, 2), F(1, 2)), (F(-1, 2), F(-1, 2)), (F(1, 2), F(3, 8))}
    assert_reaches(strategies.points(ball), place, wanted, only=False)


def test_points_of_a_domain_of_ones_own_are_found_off_the_way_to_its_centre():
    ends = BoxUnion([[(1, 1), (0, 0)], [(0, 0), (1, 1)]])
    own = SimpleNamespace(hull=ends.hull, contains=ends.contains, point_in=ends.point_in)
    assert_reaches(strategies.points(own), lambda point: [point], {(0, 1), (1, 0)})


def test_cones_come_in_every_norm():
    def kind(f):
        return [f.norm.kind] if type(f) is Cones else []

    assert_reaches(strategies.functions([1], boxes_only=True), kind, {"sup", "l1", "l2"})


def test_environments_are_of_every_kind_and_new_each_time():
    def errors(answer):
        found = tuple(2 * (answer(Query((F(x),), F(1, 2))) - x) for x in (0, 1, 1))
        return [found, *(error.denominator for error in found)]

    wanted = {(0, 0, 0), (1, 1, 1), (-1, -1, -1), (1, -1, -1), (-1, -1, 1), (F(1, 2),) * 3, 16}
    assert_reaches(strategies.environments(RAMP), errors, wanted, only=False)


def test_adaptive_environments_use_the_norm_and_the_bound():
    def answers(environment):
        return [environment(Query((F(x), F(x)), F(0))) for x in (0, 1)]

    assert_reaches(strategies.adaptive_environments(L1, 2), answers, {-4, -2, 0, 2, 4})


def test_noises_are_of_all_three_kinds():
    def largest_error_against_the_root(answer):
        size = max(abs(answer(Query((F(1),), F(1), samples=1)) - 1) for _ in range(40))
        return [(size > 2) - (size < 2)]

    assert_reaches(strategies.noises(RAMP, 4), largest_error_against_the_root, {-1, 0, 1})
