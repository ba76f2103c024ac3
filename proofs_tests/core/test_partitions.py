from fractions import Fraction as F
from itertools import islice

import pytest

from cmfo_ref.core.domains import Ball, Box, BoxUnion, Span
from cmfo_ref.core.norms import L1, L2, SUP, per_variable
from cmfo_ref.core.partitions import Cell, DyadicPartition, partition_and_constant
from proofs_tests.support.errors import refused


def points(partition, cell):
    return [child.point for child in partition.children(cell)]


def test_children_come_lower_half_first_and_first_variable_slowest():
    box = Box([(0, 4), (7, 7), (0, 8)])
    for domain in box, BoxUnion([box]):
        partition = DyadicPartition(domain)
        assert partition.root()[:2] == (0, (2, 7, 4))
        children = list(partition.children(partition.root()))
        assert [child[:2] for child in children] == [(1, (x, 7, z)) for x in (1, 3) for z in (2, 6)]
        assert points(partition, children[1])[2] == (F(3, 2), 7, 5)


def test_cells_are_closed_only_on_the_upper_faces_of_the_hull():
    partition = DyadicPartition(Box([(0, 4), (0, 8)]))
    _, second, *_ = partition.children(partition.root())
    assert partition.region(second) == (Span(0, 2, False), Span(4, 8, True))


@pytest.mark.parametrize(
    ("bounds", "norm", "constants"),
    [
        ([(0, 3), (0, 4)], SUP, (4, 4, 2)),
        ([(0, 3), (0, 4)], L1, (4, 7, 3)),
        ([(0, 3), (0, 4), (1, 1)], L2, (4, 5, F(5, 2))),
        ([(0, 3), (0, 4), (0, 1)], per_variable([2, "1/8", 0]), (4, F(13, 2), F(1, 2))),
        ([(0, 1)] * 3, SUP, (8, 1, F(1, 2))),
        ([(1, 1)], SUP, (1, 0, None)),
    ],
)
def test_the_constants_of_a_box(bounds, norm, constants):
    partition = DyadicPartition(Box(bounds), norm)
    assert (partition.arity, partition.diameter, partition.separation) == constants
    assert (partition.norm, partition.shrink) == (norm, F(1, 2))


def test_irrational_constants_are_rounded_to_the_safe_side():
    partition = DyadicPartition(Box([(0, 1)] * 2), L2)
    assert (2 * partition.separation) ** 2 < 2 < partition.diameter**2


def test_no_separation_is_claimed_off_boxes():
    assert DyadicPartition(Ball([0], 1)).separation is None


def test_a_variable_with_constant_zero_is_never_halved():
    partition = DyadicPartition(Box([(0, 4), (0, 4)]), per_variable([0, 1]))
    assert points(partition, partition.root()) == [(2, 1), (2, 3)]


def test_a_wrong_number_of_constants_is_refused():
    with refused("lipschitz: 2 constants for 1 variables"):
        DyadicPartition(Box([(0, 1)]), per_variable([1, 1]))


def test_a_union_has_empty_children_and_representatives_off_centre():
    partition = DyadicPartition(BoxUnion([[(0, 1)], [(4, 4)], [(8, 8)]]))
    lower, upper = partition.children(partition.root())
    assert (lower.point, upper.point) == ((F(1, 2),), (4,))
    assert points(partition, lower) == [(1,), None]
    assert points(partition, upper) == [(4,), (8,)]


def test_the_l1_disc_meets_a_corner_cell_in_one_point_or_none():
    partition = DyadicPartition(Ball([0, 0], 4, L1))
    first, *_, last = partition.children(partition.root())
    assert points(partition, last) == [(1, 1), (1, 3), (3, 1), (2, 2)]
    assert points(partition, first) == [None, (-3, -1), (-1, -3), (-1, -1)]


def test_a_slab_is_dismissed_whole_only_if_it_misses_the_domain():
    corners = [[(0, 0), (0, 0)], [(4, 4), (0, 0)], [(6, 6), (6, 6)], [(8, 8), (8, 8)]]
    partition = DyadicPartition(BoxUnion(corners))
    first, *_, last = partition.children(partition.root())
    assert [cell[:2] for cell in partition.children(first)] == [(2, (0, 0)), (2, None), (2, None)]
    assert points(partition, last) == [None, None, (6, 6)]


def test_children_in_30_dimensions_are_lazy():
    partition = DyadicPartition(Box([(0, 4)] * 30))
    assert partition.arity == 2**30
    _, second = islice(partition.children(partition.root()), 2)
    assert second.point == (1,) * 29 + (3,)


def test_empty_children_in_30_dimensions_are_not_listed_one_by_one():
    partition = DyadicPartition(BoxUnion([[(0, 0)] * 30, [(1, 1)] * 30]))
    assert list(filter(None, points(partition, partition.root()))) == [(0,) * 30, (1,) * 30]


def test_a_cell_needs_no_place():
    assert Cell(0, None).place is None


def test_only_a_constant_for_each_variable_measures_the_cells_anew():
    partition = DyadicPartition(Box([(0, 1), (0, 2)]), L2)
    assert partition_and_constant(partition, 3) == (partition, 3)
    weighted, constant = partition_and_constant(partition, [3, 5])
    assert (weighted.domain, weighted.norm, constant) == (partition.domain, per_variable([3, 5]), 1)
    with refused("the norm has per-variable constants already; give lipschitz=1"):
        partition_and_constant(weighted, [3, 5])


def test_a_users_own_partition_is_never_replaced():
    class Own(DyadicPartition):
        pass

    with refused("build this partition in the norm per_variable([...]); give lipschitz=1"):
        partition_and_constant(Own(Box([(0, 1)]), SUP), [3])
