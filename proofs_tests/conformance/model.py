"""Both algorithms once more, sharing no code with the package. Each step is a method, so that a
subclass can make one other choice, or one mistake."""

import heapq
import math
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction
from functools import cache
from itertools import product


@dataclass(eq=False)
class Node:
    x: tuple
    depth: int
    t: int = 0
    y: Fraction = 0
    alpha: Fraction = 0
    lower: Fraction = 0
    upper: Fraction = 0


@cache
def logarithm(number):
    context = Context(prec=90)
    return Fraction(context.ln(context.divide(number.numerator, number.denominator)))


class Model:
    """The canonical run, in the sup norm."""

    def __init__(self, setup):
        self.setup = setup
        self.sides = [high - low for low, high in setup.bounds]
        self.reach = self.lipschitz() * self.diameter()
        self.variation, self.steps, self.samples = map(
            cache, (self.variation, self.steps, self.samples)
        )
        self.t = 0
        self.leaves = []
        self.waiting = [Node(self.centre(), 0)]
        self.best = self.selected = None

    def ask(self):
        node = self.waiting[0]
        samples = self.samples(node.depth) if self.setup.algorithm == "stoo" else None
        return node.x, self.accuracy(node.depth), samples

    def tell(self, y):
        self.t += 1
        node = self.waiting.pop(0)
        node.t, node.y, node.alpha = self.t, y, self.accuracy(node.depth)
        node.lower, node.upper = self.lower(node), self.upper(node)
        self.add(node)
        if self.best is None or self.beats(node, self.best):
            self.best = node
        if not self.waiting:
            self.selected = self.select()
            self.waiting = self.children(self.selected)
        return self.recommendation(), self.certificate() if self.t > 1 else self.first_certificate()

    def lipschitz(self):
        return self.setup.lipschitz

    def diameter(self):
        return max(self.sides)

    def centre(self):
        return tuple((low + high) / 2 for low, high in self.setup.bounds)

    def variation(self, depth):
        return self.reach / 2**depth

    def accuracy(self, depth):
        return self.variation(depth)

    def lower(self, node):
        return node.y - node.alpha

    def upper(self, node):
        return node.y + node.alpha + self.variation(node.depth)

    def beats(self, node, best):
        return node.lower > best.lower

    def priority(self, node):
        """The least goes first."""
        return -node.upper, node.t

    def add(self, node):
        first, *rest = self.priority(node)
        heapq.heappush(self.leaves, (float(first), first, *rest, node))  # the float saves time

    def select(self):
        return heapq.heappop(self.leaves)[-1]

    def steps(self, depth):
        """From a centre to the centres of its children, which are at `depth`."""
        return [side / 2 ** (depth + 1) for side in self.sides]

    def children(self, node):
        steps = self.steps(node.depth + 1)
        halves = [(v - step, v + step) for v, step in zip(node.x, steps, strict=True)]
        return [Node(x, node.depth + 1) for x in product(*halves)]

    def recommendation(self):
        return self.best.x

    def first_certificate(self):
        return self.reach

    def certificate(self):
        return self.selected.upper - self.best.lower

    def arity(self):
        return 2 ** len(self.sides)

    def risk(self, depth):
        return self.setup.gamma / ((depth + 1) * (depth + 2) * self.arity() ** depth)

    def log_term(self, depth):
        return logarithm(2 / self.risk(depth))

    def real_samples(self, depth):
        return 2 * self.setup.variance / self.accuracy(depth) ** 2 * self.log_term(depth)

    def samples(self, depth):
        return math.ceil(self.real_samples(depth))
