from fractions import Fraction as F

import pytest

from cmfo_ref.core.partitions import Cell
from cmfo_ref.search.leaves import Leaf, Leaves


@pytest.mark.parametrize(
    "uppers",
    [
        [],
        [F(7 * n % 11) for n in range(40)],
        [1 + F(n, 10**40) for n in (0, 2, 1, 2)],
        [F(n * 10**400) for n in (-1, 1, 2, -2, 0)],
    ],
    ids=["none", "ties", "closer than doubles", "beyond doubles"],
)
def test_leaves_come_highest_first_and_earliest_among_equals(uppers):
    added = [Leaf(upper, t, Cell(t, None)) for t, upper in enumerate(uppers)]
    leaves = Leaves()
    for leaf in reversed(added):
        leaves.add(*leaf)
    expected = sorted(added, key=lambda leaf: -leaf.upper)
    assert list(leaves.best_first()) == expected
    assert [leaves.take_best() for _ in added] == expected
