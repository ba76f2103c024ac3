"""Implementations of c.MF-DOO with one mistake each. spec/vectors takes its flags from here."""

import heapq
from fractions import Fraction
from typing import NamedTuple

from proofs_tests.conformance.model import Model, Node


class Expected(NamedTuple):
    status: str
    rule: str
    """The first rule that is broken."""
    within: int
    """The failing case has at most so many rounds."""
    algorithm: str


BUGS = {}


def bug(status, rule, within=16, algorithm="doo"):
    def register(implementation):
        BUGS[implementation] = Expected(status, rule, within, algorithm)
        return implementation

    return register


@bug("deviates", "certificate")
class HalvedBonus(Model):
    """Adds half of L·R·δ^h to a leaf's bound: the cell's radius in place of its diameter."""

    def upper(self, node):
        return node.y + node.alpha + self.variation(node.depth) / 2


@bug("unsound", "certificate")
class NoBonus(Model):
    """Leaves L·R·δ^h out of a leaf's bound."""

    def upper(self, node):
        return node.y + node.alpha


@bug("unsound", "certificate")
class UpperTrustsAnswer(Model):
    """Leaves α out of a leaf's bound."""

    def upper(self, node):
        return node.y + self.variation(node.depth) / 2


@bug("unsound", "certificate")
class LowerTrustsAnswer(Model):
    """Subtracts the best y in the certificate, not y − α."""

    def certificate(self):
        return self.selected.upper - self.best.y


@bug("deviates", "recommendation")
class RecommendsByAnswer(Model):
    """Keeps the point with the highest y, not the highest y − α."""

    def beats(self, node, best):
        return node.y > best.y


@bug("unsound", "recommendation")
class RecommendsSelected(Model):
    """Recommends the selected cell's centre, with the certificate of the best point."""

    def recommendation(self):
        return self.selected.x


@bug("deviates", "recommendation")
class ForgetsRoot(Model):
    """Leaves the first answer out of the search for the best point."""

    def beats(self, node, best):
        return best.t == 1 or node.lower > best.lower


@bug("deviates", "certificate")
class NoLine15(Model):
    """Outputs the certificate of Line 12 in a round that ends an expansion."""

    def tell(self, y):
        self.before = self.selected
        return super().tell(y)

    def certificate(self):
        return self.before.upper - self.best.lower


@bug("unsound", "certificate")
class IgnoresUnqueriedChildren(Model):
    """In mid-expansion takes the best queried leaf's bound, though some children have none yet."""

    def certificate(self):
        midway = len(self.waiting) < self.arity()
        return (self.leaves[0][-1] if midway else self.selected).upper - self.best.lower


@bug("deviates", "certificate")
class FirstCertificateFromBounds(Model):
    """Gives upper − lower in round 1 too, which is 3·L·R."""

    def first_certificate(self):
        return self.certificate()


@bug("deviates", "certificate")
class NeverRises(Model):
    """Outputs the least certificate so far."""

    def certificate(self):
        self.least = min(getattr(self, "least", self.reach), super().certificate())
        return self.least


@bug("unsound", "selection")
class MinHeap(Model):
    """Selects the leaf with the lowest bound: the keys of a min-heap were not negated."""

    def priority(self, node):
        return node.upper, node.t


@bug("unsound", "selection")
class Greedy(Model):
    """Selects among the newest children only."""

    def select(self):
        node = super().select()
        self.leaves.clear()
        return node


@bug("deviates", "certificate")
class KeepsSelectedLeaf(Model):
    """Skips Line 13, so that a cell can be expanded again."""

    def select(self):
        return self.leaves[0][-1]


@bug("unsound", "selection")
class TiedLeafLost(Model):
    """Keeps the leaves in a map from their bounds, so that one overwrites another in a tie."""

    def add(self, node):
        self.leaves = [entry for entry in self.leaves if entry[-1].upper != node.upper]
        heapq.heapify(self.leaves)
        super().add(node)


@bug("broken", "crash")
class TieComparesNodes(Model):
    """Pushes (bound, node) on the heap, so that a tie compares two nodes."""

    def priority(self, node):
        return (-node.upper,)


@bug("unsound", "recommendation")
class AveragesTiedPoints(Model):
    """Recommends the mean of two points that tie for the best."""

    def beats(self, node, best):
        if node.lower == best.lower:
            x = tuple((a + b) / 2 for a, b in zip(node.x, best.x, strict=True))
            self.best = Node(x, best.depth, best.t, lower=best.lower)
        return node.lower > best.lower


@bug("deviates", "recommendation")
class ComparesWithEpsilon(Model):
    """Takes a new best point only if it is better by more than 1e-9."""

    def beats(self, node, best):
        return node.lower > best.lower + Fraction(1, 10**9)


@bug("unsound", "selection", within=20)
class KeysInDoubles(Model):
    """Is exact, except that the heap orders the leaves by a double."""

    def priority(self, node):
        return -float(node.upper), node.t


@bug("deviates", "accuracy")
class ParentAccuracy(Model):
    """Asks for a child at the accuracy of its parent."""

    def accuracy(self, depth):
        return self.variation(max(depth - 1, 0))


@bug("unsound", "accuracy")
class IgnoresLipschitz(Model):
    """Works as if L were 1."""

    def lipschitz(self):
        return 1


@bug("unsound", "accuracy")
class FirstSideAsDiameter(Model):
    """Takes the first side of the box for R."""

    def diameter(self):
        return self.sides[0]


@bug("deviates", "accuracy")
class SumOfSidesAsDiameter(Model):
    """Measures R in the l1 norm, whatever the norm."""

    def diameter(self):
        return sum(self.sides)


@bug("broken", "range")
class BoxAtOrigin(Model):
    """Takes every low bound to be 0."""

    def centre(self):
        return tuple(side / 2 for side in self.sides)


@bug("deviates", "query")
class CellsAreCubes(Model):
    """Places the children by the shortest side, along every variable."""

    def steps(self, depth):
        return [min(super().steps(depth))] * len(self.sides)


@bug("unsound", "certificate", within=32)
class TwoChildrenPerVariable(Model):
    """Makes 2·d children, not 2^d. The two agree up to d = 2."""

    def children(self, node):
        return super().children(node)[: 2 * len(self.sides)]


@bug("unsound", "certificate", within=80)
class EightChildrenAtMost(Model):
    """Has room for 8 children, which is enough up to d = 3."""

    def children(self, node):
        return super().children(node)[:8]


@bug("deviates", "accuracy", within=50)
class AccuracyFloor(Model):
    """Never asks for an α below L·R/2^22."""

    def accuracy(self, depth):
        return self.variation(min(depth, 22))


@bug("deviates", "query", within=70)
class ShiftWraps(Model):
    """Places the children with a 32-bit shift, which wraps round at depth 32."""

    def steps(self, depth):
        return super().steps(depth % 32)


@bug("deviates", "query", within=120)
class CentresInDoubles(Model):
    """Is exact, except that a centre which is a binary fraction goes through a double."""

    def children(self, node):
        children = super().children(node)
        for child in children:
            child.x = tuple(
                Fraction(float(v)) if v.denominator.bit_count() == 1 else v for v in child.x
            )
        return children


@bug("unsound", "certificate")
class BestStartsAtZero(Model):
    """Starts the highest y − α at 0, not at −∞."""

    def certificate(self):
        return self.selected.upper - max(self.best.lower, 0)


@bug("deviates", "selection", within=2100)
class HeapOf1024(Model):
    """Drops new leaves in silence while the heap holds 1,024."""

    def add(self, node):
        if len(self.leaves) < 1024:
            super().add(node)
