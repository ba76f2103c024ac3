"""Assumption 2.2: the representatives of two nodes are at least ν·δ^(the greater depth) apart."""

from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmfo_ref.core.domains import Box, BoxUnion
from cmfo_ref.core.norms import L1, L2, SUP, difference, per_variable
from cmfo_ref.core.partitions import Cell, DyadicPartition
from cmfo_ref.theory.strategies import boxes, domains, norms
from proofs_tests.support.profile import scaled

DIMENSIONS = st.integers(1, 3)
DEPTHS = {1: scaled(6, 8), 2: scaled(3, 4), 3: 2}


def check_apart(partition, nu, cells):
    for first, second in combinations(cells, 2):
        least = nu * partition.shrink ** max(first.depth, second.depth)
        offset = difference(first.point, second.point)
        assert partition.norm.compare(offset, least) >= 0, "too close"


def cells_to(partition, depth):
    cells = [partition.root()]
    for cell in cells:
        if cell.depth < depth:
            cells.extend(child for child in partition.children(cell) if child.point)
    return cells


@st.composite
def neighbours(draw):
    """A box's tree, with a deep branch and the siblings along it: the nearest nodes there are."""
    dimension = draw(DIMENSIONS)
    partition = DyadicPartition(draw(boxes(dimension)), draw(norms(dimension)))
    cells = [partition.root()]
    for _ in range(12 // dimension):
        cells.extend(draw(st.permutations(list(partition.children(cells[-1])))))
    return partition, cells


class Thirds:
    """[0, 1] cut in three again and again, with centres. A middle child repeats its parent."""

    norm, shrink = SUP, Fraction(1, 3)

    def root(self):
        return Cell(0, (Fraction(1, 2),))

    def children(self, cell):
        step = self.shrink ** (cell.depth + 1)
        return (Cell(cell.depth + 1, (cell.point[0] + side * step,)) for side in (-1, 0, 1))


@pytest.mark.parametrize("norm", [SUP, L1, L2, None], ids=["sup", "l1", "l2", "per variable"])
@pytest.mark.parametrize("dimension", DEPTHS)
def test_all_pairs_of_nodes_of_a_box(dimension, norm):
    box = Box([(0, 1), (-1, 4), (0, Fraction(1, 3))][:dimension])
    partition = DyadicPartition(box, norm or per_variable([2, 1, 9][:dimension]))
    cells = cells_to(partition, DEPTHS[dimension])
    assert len(cells) > partition.arity ** DEPTHS[dimension]
    assert partition.separation > 0
    check_apart(partition, partition.separation, cells)


@given(neighbours())
def test_deep_neighbours_in_any_box_and_norm(drawn):
    partition, cells = drawn
    check_apart(partition, partition.separation, cells)


@pytest.mark.parametrize("dimension", DEPTHS)
def test_the_unit_cube_has_the_constants_of_section_2(dimension):
    partition = DyadicPartition(Box([(0, 1)] * dimension))
    constants = partition.arity, partition.diameter, partition.shrink, partition.separation
    assert constants == (2**dimension, 1, Fraction(1, 2), Fraction(1, 2))


@given(DIMENSIONS.flatmap(domains))
def test_no_separation_is_claimed_off_boxes(domain):
    assert (DyadicPartition(domain).separation is not None) == isinstance(domain, Box)


@given(neighbours())
def test_control_no_larger_nu_will_do_in_any_box_and_norm(drawn):
    partition, cells = drawn
    with pytest.raises(AssertionError, match="too close"):
        check_apart(partition, partition.separation * Fraction(1001, 1000), cells)


@pytest.mark.parametrize(
    "partition",
    [Thirds(), DyadicPartition(BoxUnion([[(0, 0)], [(1, 1)]]))],
    ids=["thirds with centres", "isolated points"],
)
def test_control_some_trees_have_no_nu_at_all(partition):
    with pytest.raises(AssertionError, match="too close"):
        check_apart(partition, Fraction(1, 10**9), cells_to(partition, 2))
