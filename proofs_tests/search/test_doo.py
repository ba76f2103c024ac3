import math
from fractions import Fraction as F
from itertools import chain, islice, repeat

import pytest

from cmfo_ref.core.domains import Ball, Box, BoxUnion
from cmfo_ref.core.errors import AccuracyError, EvaluationError
from cmfo_ref.core.partitions import Cell, DyadicPartition
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.protocol import Query, Round, SearchFinished
from proofs_tests.support.errors import refused


def on(*bounds, lipschitz=1, **options):
    return Doo(DyadicPartition(Box(bounds)), lipschitz, **options)


def run(search, f, epsilon):
    rounds = []
    while not rounds or rounds[-1].certificate > epsilon:
        rounds.append(search.tell(f(*search.ask().x)))
    return rounds


def fractions(text):
    return [F(word) for word in text.split()]


def test_the_worked_run():
    rounds = run(on((0, 1)), lambda x: 1 - abs(x - F(1, 3)), F(29, 48))
    assert [r.t for r in rounds] == list(range(1, 9))
    assert [r.x[0] for r in rounds] == fractions("1/2 1/4 3/4 1/8 3/8 5/8 7/8 5/16")
    assert [r.alpha for r in rounds] == fractions("1 1/2 1/2 1/4 1/4 1/4 1/4 1/8")
    assert [r.certificate for r in rounds] == fractions("1 29/12 3/2 11/8 7/8 7/8 3/4 29/48")
    assert [r.recommendation[0] for r in rounds] == fractions("1/2 1/4 1/4 1/8 3/8 3/8 3/8 5/16")
    assert rounds[0] == Round(1, (F(1, 2),), F(5, 6), 1, (F(1, 2),), 1, F(-1, 6), F(17, 6))
    assert all(r.upper - r.lower == r.certificate for r in rounds[1:])


def test_the_lower_half_is_queried_first():
    assert len(run(on((0, 1)), lambda x: x, F(5, 8))) == 7
    assert len(run(on((0, 1)), lambda x: 1 - x, F(5, 8))) == 6


def test_ties_go_to_the_earliest_queried():
    rounds = run(on((-1, 1)), lambda x: 1 - abs(x), F(5, 8))
    assert len(rounds) == 13
    assert rounds[2].recommendation == (F(-1, 2),)
    assert rounds[3].x == (F(-3, 4),)


def test_line_15_overwrites_line_12():
    answers = iter(fractions("0 -1/2 -1/2 0 1/4 0 0"))
    assert len(run(on((0, 1)), lambda _: next(answers), F(1, 2))) == 7


def test_a_run_can_stop_in_mid_expansion():
    assert len(run(on((0, 1)), lambda _: 0, F(5, 8))) == 8


def test_a_negative_certificate_is_returned_as_it_is():
    search = on((0, 1))
    assert [search.tell(y).certificate for y in (0, 3)] == [1, F(-1, 2)]


def test_the_recommendation_goes_by_lower_bound_not_by_value():
    search = on((0, 1))
    assert [search.tell(y).recommendation[0] for y in (1, F(3, 4))] == [F(1, 2), F(1, 4)]


@pytest.mark.parametrize(("bounds", "lipschitz"), [((0, 4), 0), ((2, 2), 5)])
def test_a_constant_function_takes_one_query(bounds, lipschitz):
    assert on(bounds, lipschitz=lipschitz).ask().alpha == 1
    search = on(bounds, lipschitz=lipschitz, flat_accuracy="1/8")
    assert search.tell(3) == Round(1, (2,), 3, F(1, 8), (2,), 0, F(23, 8), F(25, 8))
    with refused("L·R = 0, so the first evaluation settled the problem", SearchFinished):
        search.tell(3)


def test_a_refused_answer_changes_nothing():
    search = on((0, 1), lipschitz="1e-20")
    for answer, error in (math.nan, EvaluationError), (1.0, AccuracyError):
        with pytest.raises(error):
            search.tell(answer)
    assert search.tell(1) == on((0, 1), lipschitz="1e-20").tell(1)
    assert on((0, 1)).tell(0.1).y == F(0.1)


@pytest.mark.parametrize(
    "domain", [Ball([0, 0], 1, "l1"), BoxUnion([[(-1, 0), (0, 0)], [(1, 1), (1, 1)]])]
)
def test_empty_children_are_skipped(domain):
    search = Doo(DyadicPartition(domain), 1)
    for _ in range(30):
        assert all(domain.contains(query.x) for query in islice(search.upcoming(), 4))
        last = search.tell(-abs(search.ask().x[0] + F(1, 3)))
        assert abs(last.recommendation[0] + F(1, 3)) <= last.certificate


def test_30_dimensions_start_at_once():
    search = on(*[(0, 4)] * 30)
    assert [search.tell(0).x[-2:] for _ in range(4)] == [(2, 2), (1, 1), (1, 3), (3, 1)]


def test_the_state_and_the_coming_queries_can_be_read():
    search = on((0, 8))
    assert search.selected() is None
    assert list(search.upcoming()) == [Query((4,), 8)]
    search.tell(0)
    assert search.selected()[:2] == (16, 1)
    for y in (0, 1, 0):
        search.tell(y)
    assert search.selected()[:2] == (9, 3)
    assert [leaf[:2] for leaf in search.leaves()] == [(8, 2), (4, 4)]
    coming = [(7, 2, 3), (1, 2, 2), (3, 2, 2), (F(9, 2), 1, 4), (F(11, 2), 1, 4)]
    assert list(search.upcoming()) == [Query((x,), a, parent=t) for x, a, t in coming]


class Thirds:
    """A user's own partition of [0, 9), with each cell's left end as its representative."""

    norm, arity, separation = DyadicPartition(Box([(0, 9)])).norm, 3, None

    def __init__(self, diameter=9, shrink=F(1, 3)):
        self.diameter, self.shrink = diameter, shrink

    def root(self):
        return Cell(0, (F(0),))

    def children(self, cell):
        step = F(3) ** (1 - cell.depth)
        return (Cell(cell.depth + 1, (cell.point[0] + n * step,)) for n in range(3))


def test_any_partition_will_do():
    answers = chain([0, 0, 1], repeat(0))
    rounds = run(Doo(Thirds(), 2), lambda _: next(answers), 15)
    assert [(r.x[0], r.alpha) for r in rounds] == [(0, 18), (0, 6), (3, 6), (6, 6), (3, 2)]


def test_bad_constants_are_refused():
    with refused("lipschitz must be 0 or more, not -1"):
        Doo(Thirds(), -1)
    with refused("flat_accuracy must be above 0, not 0"):
        Doo(Thirds(), 1, flat_accuracy=0)
    with refused("the partition's diameter must be 0 or more, not -1"):
        Doo(Thirds(diameter=-1), 1)
    with refused("the partition's shrink must be above 0, not 0"):
        Doo(Thirds(shrink=0), 1)
    with refused("the partition's shrink must be below 1"):
        Doo(Thirds(shrink=1), 1)


def test_a_float_is_refused_where_the_rounding_of_x_exceeds_the_accuracy():
    with pytest.raises(AccuracyError):
        on((10**18, 10**18 + 1)).tell(0.0)
