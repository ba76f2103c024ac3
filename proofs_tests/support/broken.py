"""Unsound variants of c.MF-DOO, made by replacing one piece of the shipped code."""

from itertools import islice

from cmfo_ref.core import bounds
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.leaves import Leaf, Leaves

_children = DyadicPartition.children


def _take_newest(leaves):
    leaves._heap.sort(key=lambda entry: entry[2])
    _, key, t, cell = leaves._heap.pop()
    return Leaf(-key, t, cell)


def _all_but_the_first_child(partition, cell):
    return islice(_children(partition, cell), 1, None)


BROKEN_FORMULAS = {
    "upper bound without α": (bounds, "upper_bound", lambda y, alpha, variation: y + variation),
    "lower bound without α": (bounds, "lower_bound", lambda y, alpha: y),
}
BROKEN = {
    **BROKEN_FORMULAS,
    "newest leaf selected": (Leaves, "take_best", _take_newest),
    "first child skipped": (DyadicPartition, "children", _all_but_the_first_child),
}
"""Each value holds the arguments of `monkeypatch.setattr`."""
