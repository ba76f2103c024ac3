"""Follows a program's own choices through the tree, and holds each reply to the rules."""

from dataclasses import dataclass, field
from fractions import Fraction

from cmfo_ref.conformance.batches import Batches
from cmfo_ref.conformance.environment import MAX_DEPTH
from cmfo_ref.conformance.messages import Fault, Reply, Setup, partition_of
from cmfo_ref.conformance.standard import Slack
from cmfo_ref.conformance.words import number, point
from cmfo_ref.core import bounds
from cmfo_ref.core.numbers import Point
from cmfo_ref.core.partitions import Cell
from cmfo_ref.search.leaves import Leaves
from cmfo_ref.search.protocol import Query


@dataclass(eq=False, slots=True)
class _Node:
    """A cell. Until it has been queried, t is 0 and its bounds mean nothing."""

    cell: Cell
    t: int = 0
    lower: Fraction = Fraction(0)
    upper: Fraction = Fraction(0)
    children: list["_Node"] = field(default_factory=list)
    """Empty until it is selected."""

    @property
    def centre(self) -> Point:
        assert self.cell.point is not None
        return self.cell.point

    def child_holding(self, x: Point) -> "_Node":
        index = 0
        for value, middle in zip(x, self.centre, strict=True):
            index = 2 * index + (value >= middle)
        return self.children[index]

    def __str__(self) -> str:
        return f"{point(self.centre)} from round {self.t}"


class Follower:
    """Call `check` on every reply, and `answered` in between. Never go on after a `Fault`.

    A reply names the next query, whose parent is the leaf just selected. So the program's state is
    always known, and no choice has to be guessed.
    """

    def __init__(self, setup: Setup[Fraction], slack: Slack, strict: bool) -> None:
        self._partition = partition_of(setup)
        self._slack, self._strict = slack, strict
        self._batches = Batches(setup, slack.tolerance) if setup.algorithm == "stoo" else None
        self._accuracies = [setup.lipschitz * self._partition.diameter]
        self._root = _Node(self._partition.root())
        self._asked = self._selected = self._best = self._recommended = self._root
        self._queried: list[_Node] = []
        self._leaves = Leaves()
        self._waiting = 0
        self._highest = Fraction(0)
        self._resolved = -1
        self.shortfall = Fraction(0)
        self.depth = 0

    def check(self, reply: Reply) -> Query:
        """The exact query that the reply stands for. Raises `Fault` if it breaks a rule."""
        assert reply.query is not None
        if reply.recommendation is not None and reply.certificate is not None:
            self._check_recommendation(reply.recommendation)
            if not self._waiting:
                self._select(reply.query.x)
            self._check_certificate(reply.certificate)
        return self._check_query(reply.query)

    def answered(self, y: Fraction) -> None:
        node, alpha = self._asked, self._accuracy(self._asked.cell.depth)
        self._queried.append(node)
        node.t = len(self._queried)
        node.lower, node.upper = bounds.lower_bound(y, alpha), bounds.upper_bound(y, alpha, alpha)
        self._leaves.add(node.upper, node.t, node.cell)
        if node.lower > self._best.lower:
            self._best = node
        self._waiting = max(self._waiting - 1, 0)
        self.depth = max(self.depth, node.cell.depth)

    def can_go_on(self, in_doubles: bool) -> bool:
        """Whether the children of the cell asked for could still be judged."""
        depth = self._asked.cell.depth + 1
        alpha = self._accuracy(depth)
        if depth > self._resolved:
            if depth > MAX_DEPTH or not self._slack.resolves(depth):
                return False
            if in_doubles and self._batches and self._batches.exact(depth, alpha) > 2**53:
                return False
            self._resolved = depth
        return alpha >= self._slack.least_alpha

    def _accuracy(self, depth: int) -> Fraction:
        while len(self._accuracies) <= depth:
            self._accuracies.append(self._accuracies[-1] / 2)
        return self._accuracies[depth]

    def _falls_short(self, chosen: Fraction, highest: Fraction) -> bool:
        return chosen != highest and (self._strict or highest - chosen > self._slack.value)

    def _check_recommendation(self, x: Point) -> None:
        if not self._slack.near(x, self._recommended.centre):
            node = self._root
            while node.children and not self._slack.near(x, node.centre):
                node = node.child_holding(x)
            if not node.t or not self._slack.near(x, node.centre):
                raise Fault(
                    "recommendation",
                    f"The program recommends {point(x)}, which it has not queried. "
                    f"Line 11 takes a queried point with the highest y − α, such as {self._best}.",
                )
            self._recommended = node
        node, best = self._recommended, self._best
        if self._falls_short(node.lower, best.lower):
            raise Fault(
                "recommendation",
                f"The program recommends {node}, where y − α is {number(node.lower, best.lower)}. "
                f"Line 11 takes the highest y − α, which is "
                f"{number(best.lower, node.lower)}, at {best}.",
            )
        if self._strict and node is not best:
            raise Fault(
                "recommendation_tie",
                f"The program recommends {node}, which ties with {best}. The paper allows that, "
                "but the canonical run takes the earliest.",
            )

    def _select(self, x: Point) -> None:
        """Lines 13 and 14: the program has selected the leaf that holds its next query."""
        while (top := self._queried[next(self._leaves.best_first()).t - 1]).children:
            self._leaves.take_best()
        node = self._root
        while node.children:
            node = node.child_holding(x)
        node.children = [_Node(cell) for cell in self._partition.children(node.cell)]
        if not self._slack.near(x, node.child_holding(x).centre):
            node = top  # x says nothing of a selection, and `_check_query` will refuse it
            node.children = [_Node(cell) for cell in self._partition.children(node.cell)]
        if self._falls_short(node.upper, top.upper):
            raise Fault(
                "selection",
                f"The program goes on to expand the cell at {node}, where y + 2α is "
                f"{number(node.upper, top.upper)}. Line 14 takes the leaf with the highest "
                f"y + 2α, which is {number(top.upper, node.upper)}, at {top}.",
            )
        if self._strict and node is not top:
            raise Fault(
                "leaf_tie",
                f"The program goes on to expand the cell at {node}, which ties with {top}. "
                "The paper allows that, but the canonical run takes the earliest.",
            )
        self._selected, self._highest, self._waiting = node, top.upper, len(node.children)

    def _check_certificate(self, given: Fraction) -> None:
        first = len(self._queried) == 1
        exact = self._accuracy(0) if first else self._highest - self._recommended.lower
        if given == exact:
            return
        least = exact if first else self._selected.upper - self._best.lower
        if least - self._slack.value <= given <= exact + self._slack.value:
            self.shortfall = max(self.shortfall, exact - given)
            return
        line = 15 if self._waiting == len(self._selected.children) else 12
        rule = (
            "Line 3 gives L·R"
            if first
            else f"Line {line} takes y + 2α of the selected cell, at {self._selected}, less the "
            f"highest y − α, at {self._best}: that is {number(self._selected.upper)} less "
            f"{number(self._best.lower)}"
        )
        raise Fault(
            "certificate",
            f"The certificate is {number(given, least)}. {rule}, or {number(least, given)}.",
        )

    def _check_query(self, query: Query) -> Query:
        t = len(self._queried) + 1
        self._asked = node = self._root if t == 1 else self._selected.child_holding(query.x)
        if node.t or not self._slack.near(query.x, node.centre):
            asked = point(query.x, node.centre)
            raise Fault("query", f"The program asks for {asked}. {self._due()}", t)
        if self._strict and t > 1 and node is not (due := self._unqueried()[0]):
            raise Fault(
                "child_order",
                f"The program asks for {point(query.x)} before {point(due.centre)}. The paper "
                "allows that, but the canonical order is lower half first, first variable slowest.",
                t,
            )
        depth = node.cell.depth
        alpha = self._accuracy(depth)
        if query.alpha != alpha and (
            not query.alpha or abs(query.alpha - alpha) > self._slack.value
        ):
            raise Fault(
                "accuracy",
                f"The program asks for α = {number(query.alpha, alpha)} at {point(query.x)}. "
                f"That cell has depth {depth}, so α = L·R/2^{depth} = "
                f"{number(alpha, query.alpha)}.",
                t,
            )
        if self._batches:
            self._batches.check(query, depth, alpha, t)
        return Query(node.centre, alpha, query.samples)

    def _unqueried(self) -> list[_Node]:
        return [child for child in self._selected.children if not child.t]

    def _due(self) -> str:
        if not self._queried:
            return f"Line 1 asks for the centre of the box, {point(self._root.centre)}."
        return (
            f"Line 9 asks for the centre of a new child of the selected cell, at {self._selected}, "
            f"such as {point(self._unqueried()[0].centre)}."
        )
