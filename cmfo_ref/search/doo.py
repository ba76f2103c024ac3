"""c.MF-DOO. `Doo._algorithm` is the paper's Algorithm 1, with its line numbers."""

from collections.abc import Generator, Iterator
from fractions import Fraction
from itertools import dropwhile

from cmfo_ref.core import bounds
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.floats import FloatGuard
from cmfo_ref.core.norms import Lipschitz
from cmfo_ref.core.numbers import Point, Real, non_negative, positive
from cmfo_ref.core.partitions import Cell, Partition, partition_and_constant
from cmfo_ref.search.leaves import Leaf, Leaves
from cmfo_ref.search.protocol import Query, Round, SearchFinished


class Doo:
    """Certified Multi-Fidelity Deterministic Optimistic Optimization.

    If L·R = 0 the function is constant. The search then asks once, at `flat_accuracy`.

    >>> from cmfo_ref import Box, DyadicPartition
    >>> search = Doo(DyadicPartition(Box([(0, 1)])), lipschitz=1)
    >>> for _ in range(8):
    ...     last = search.tell(1 - abs(search.ask().x[0] - Fraction(1, 3)))
    >>> last.certificate
    Fraction(29, 48)
    """

    _recommendation: Point
    _lower: Fraction
    _certificate: Fraction

    def __init__(
        self, partition: Partition, lipschitz: Lipschitz, *, flat_accuracy: Real = 1
    ) -> None:
        partition, self.lipschitz = partition_and_constant(partition, lipschitz)
        self.partition = partition
        self._diameter = non_negative(partition.diameter, "the partition's diameter")
        self._shrink = positive(partition.shrink, "the partition's shrink")
        if self._shrink >= 1:
            raise InputError("the partition's shrink must be below 1")
        self._flat_accuracy = positive(flat_accuracy, "flat_accuracy")
        self._guard = FloatGuard(partition.norm, self.lipschitz)
        self._variations: dict[int, Fraction] = {}
        self._t = 0
        self._leaves = Leaves()
        self._selected: Leaf | None = None
        self._steps = self._algorithm()
        self._pending: Query | None = next(self._steps)

    def _algorithm(self) -> Generator[Query, Fraction, None]:
        """Each `yield` asks a query and receives its answer.

        A round's outputs are read when the next query is ready, which is how Line 15 comes to
        overwrite Line 12. The selected leaf is kept out of `_leaves`, which is Line 13.
        """
        root = self.partition.root()
        query = self._query(root, None)  # 1
        y = yield query  # 2
        self._recommendation = query.x  # 3
        self._lower = bounds.lower_bound(y, query.alpha)
        self._certificate = self._variation(0)
        upper = bounds.upper_bound(y, query.alpha, self._variation(0))
        self._selected = selected = Leaf(upper, self._t, root)  # 4
        gap = bounds.certificate(selected.upper, self._lower)  # renewed whenever either changes
        while self._variation(0) > 0:  # 5
            for child in self.partition.children(selected.cell):  # 6
                if child.point is not None:  # 7
                    query = self._query(child, selected.t)  # 9
                    y = yield query  # 10
                    upper = bounds.upper_bound(y, query.alpha, self._variation(child.depth))
                    self._leaves.add(upper, self._t, child)  # 8, now that its key is known
                    lower = bounds.lower_bound(y, query.alpha)
                    if lower > self._lower:  # 11; the earliest wins a tie
                        self._recommendation, self._lower = query.x, lower
                        gap = bounds.certificate(selected.upper, self._lower)
                    self._certificate = gap  # 12
            self._selected = selected = self._leaves.take_best()  # 13, 14
            self._certificate = gap = bounds.certificate(selected.upper, self._lower)  # 15

    def ask(self) -> Query:
        """The next query. It stays the same until `tell` answers it."""
        if self._pending is None:
            raise SearchFinished("L·R = 0, so the first evaluation settled the problem")
        return self._pending

    def tell(self, y: Real) -> Round:
        """Answer the query with a value within α of f(x).

        Raises `EvaluationError`, and changes nothing, if `y` is no finite number, or is a float
        where floats cannot carry the accuracy asked.
        """
        query = self.ask()
        return self._observe(self._guard.admit(y, query.x, query.alpha))

    def _observe(self, y: Fraction) -> Round:
        """`tell` behind the boundary. The provers enter here with symbolic numbers."""
        query = self.ask()
        self._t += 1
        try:
            self._pending = self._steps.send(y)
        except StopIteration:
            self._pending = None
        assert self._selected is not None
        return Round(
            self._t,
            query.x,
            y,
            query.alpha,
            self._recommendation,
            self._certificate,
            self._lower,
            self._selected.upper,
            query.samples,
            query.risk,
        )

    def selected(self) -> Leaf | None:
        """(h*, i*): the leaf being expanded. None before the first answer."""
        return self._selected

    def leaves(self) -> Iterator[Leaf]:
        """The other leaves, best first. Use it up before the next `tell`."""
        return self._leaves.best_first()

    def upcoming(self) -> Iterator[Query]:
        """The pending query, those sure to follow it, then those that are likely to.

        Evaluating them ahead of time changes no round. Use it up before the next `tell`.
        """
        pending = self.ask()
        if self._selected is None:
            yield pending
            return
        siblings = self._child_queries(self._selected)
        yield from dropwhile(lambda query: query != pending, siblings)
        for leaf in self.leaves():
            yield from self._child_queries(leaf)

    def _child_queries(self, leaf: Leaf) -> Iterator[Query]:
        children = self.partition.children(leaf.cell)
        return (self._query(child, leaf.t) for child in children if child.point is not None)

    def _query(self, cell: Cell, parent: int | None) -> Query:
        assert cell.point is not None
        alpha = self._variation(cell.depth) or self._flat_accuracy
        return Query(cell.point, alpha, parent=parent)

    def _variation(self, depth: int) -> Fraction:
        """L·R·δ^h."""
        if depth not in self._variations:
            scale = self._shrink**depth
            self._variations[depth] = bounds.cell_variation(self.lipschitz, self._diameter, scale)
        return self._variations[depth]
