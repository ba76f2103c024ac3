from fractions import Fraction as F
from itertools import combinations, product

import pytest

from cmfo_ref.core.domains import Ball, Box, BoxUnion, Domain, Span
from cmfo_ref.core.norms import L1, per_variable
from proofs_tests.support.errors import assert_frozen, refused

UNION = BoxUnion([Box([(0, 2), (0, 1)]), [(1, 4), (-1, 3)], [(6, 6), (0, 0)]])


def region(*sides, closed=False):
    return tuple(Span(F(low), F(high), closed) for low, high in sides)


def test_a_span_holds_its_upper_end_only_if_closed():
    for closed in (False, True):
        holds = [Span(F(0), F(2), closed).holds(F(value)) for value in range(-1, 4)]
        assert holds == [False, True, True, closed, False]


def test_a_box():
    box = Box([("-0.5", 2), (3, 3)])
    assert box.bounds() == [(F(-1, 2), 2), (3, 3)]
    assert (box.dimension(), box.sides(), box.centre()) == (2, (F(5, 2), 0), (F(3, 4), 3))
    assert box.hull() == box
    assert [box.contains((x, 3)) for x in (-1, F(-1, 2), 2, 3)] == [False, True, True, False]
    assert not box.contains((0,))
    assert box.point_in(region((1, 9), (0, 9))) == (F(3, 2), 3)


def test_a_union_answers_from_its_first_box_that_meets_the_region():
    assert UNION.hull() == Box([(0, 6), (-1, 3)])
    assert [UNION.contains((x, 0)) for x in (0, 4, 5, 6)] == [True, True, False, True]
    assert UNION.point_in(region((1, 3), (0, 3))) == (F(3, 2), F(1, 2))
    assert UNION.point_in(region((3, 7), (0, 3))) == (F(7, 2), F(3, 2))
    assert UNION.point_in(region((5, 6), (0, 3))) is None
    assert BoxUnion([[(0, 1)]]).hull() == Box([(0, 1)])


def test_a_ball():
    ball = Ball([1, "1/2"], 5)
    assert ball.hull() == Box([(-4, 6), ("-9/2", "11/2")])
    assert [ball.contains((F(4), F(y, 2))) for y in (8, 9, 10)] == [True, True, False]
    assert not ball.contains((F(1),))
    assert Ball([0], 1, "l1") == Ball([0], 1, L1)


def test_a_balls_representatives_follow_the_specified_rule():
    ball = Ball([0, 0], 5)
    assert ball.point_in(region((0, 2), (1, 3))) == (1, 2)
    assert ball.point_in(region((3, 21), (3, 12))) == (F(10, 3), F(19, 6))
    assert ball.point_in(region((3, 9), (4, 9))) == (3, 4)
    assert ball.point_in(region((3, 9), (-9, -4))) is None
    assert Ball([0, 0], 5, "sup").point_in(region((5, 9), (3, 9))) == (5, 4)


@pytest.mark.parametrize(
    "domain",
    [
        Box([(-1, 1), (0, 0)]),
        BoxUnion([[(-2, -1), (1, 2)], [(1, 1), (0, 0)]]),
        *(Ball([0, 0], 1, kind) for kind in ("sup", "l1", "l2")),
    ],
    ids=["box", "union", "sup", "l1", "l2"],
)
def test_point_in_finds_a_point_exactly_when_there_is_one(domain):
    # All corners are whole numbers, so a region that meets the domain does so at a multiple of 1/2.
    halves = [F(n, 2) for n in range(-4, 5)]
    members = list(filter(domain.contains, product(halves, repeat=2)))
    for sides, closed in product(product(combinations(range(-2, 3), 2), repeat=2), (False, True)):
        spans = region(*sides, closed=closed)
        point = domain.point_in(spans)
        if point is None:
            assert not any(all(map(Span.holds, spans, member)) for member in members)
        else:
            assert domain.contains(point)
            assert all(map(Span.holds, spans, point))


@pytest.mark.parametrize("domain", [Box([(0, 1)]), UNION, Ball([0], 1)])
def test_domains_are_values(domain):
    assert isinstance(domain, Domain)
    assert_frozen(domain)


@pytest.mark.parametrize(
    ("kind", "arguments", "message"),
    [
        (Box, [[]], "there are no variables; give at least one (low, high) pair"),
        (Box, [(0, 1)], "variable 1: expected a (low, high) pair, got 0"),
        (Box, [["01"]], "variable 1: expected a (low, high) pair, got '01'"),
        (Box, [[(0, 1, 2)]], "variable 1: expected a (low, high) pair, got (0, 1, 2)"),
        (Box, [[(0, 1), (2, "0.5")]], "variable 2: low 2 is above high 0.5; swap them"),
        (Box, [[(None, 1)]], "variable 1: low: expected a number, got NoneType"),
        (Box, [[(0, float("inf"))]], "variable 1: high: inf is not a finite number"),
        (BoxUnion, [[]], "a union needs one or more boxes, all of the same dimension"),
        (
            BoxUnion,
            [[[(0, 1)], [(0, 1), (0, 1)]]],
            "a union needs one or more boxes, all of the same dimension",
        ),
        (Ball, [[None], 1], "centre: expected a number, got NoneType"),
        (Ball, [[0], 0], "radius must be above 0, not 0"),
        (Ball, [[], 1], "a ball needs at least one variable, and a norm without weights"),
        (
            Ball,
            [[0], 1, per_variable([1])],
            "a ball needs at least one variable, and a norm without weights",
        ),
    ],
)
def test_bad_domains_are_refused(kind, arguments, message):
    with refused(message):
        kind(*arguments)


def test_the_ends_of_a_range_may_be_named_low_and_high():
    assert Box([{"high": 3, "low": 1}]) == Box([(1, 3)])
    with refused("variable 1: expected a (low, high) pair, got {'low': 1, 'top': 3}"):
        Box([{"low": 1, "top": 3}])


def test_variables_in_no_order_are_refused():
    with refused("bounds: give a list, in the order of the variables, and not a set"):
        Box({(0, 1), (2, 3)})
    with refused("centre: give a list, in the order of the variables, and not a set"):
        Ball({1, 2}, 1)
