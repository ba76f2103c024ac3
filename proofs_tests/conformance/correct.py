"""Implementations that use the freedom which the paper leaves. None may ever be accused."""

import math
from random import Random

import numpy as np

from proofs_tests.conformance.model import Model


class UpperHalfFirst(Model):
    """Queries the children in reverse order."""

    def children(self, node):
        return super().children(node)[::-1]


class FirstVariableFastest(Model):
    """Numbers the children by bit mask, with the first variable in the lowest bit."""

    def children(self, node):
        return sorted(super().children(node), key=lambda child: child.x[::-1])


class LatestLeaf(Model):
    """Of tied leaves, selects the latest."""

    def priority(self, node):
        return -node.upper, -node.t


class DeepestLeaf(Model):
    """Of tied leaves, selects the deepest."""

    def priority(self, node):
        return -node.upper, -node.depth, node.t


class LatestRecommendation(Model):
    """Of tied points, recommends the latest."""

    def beats(self, node, best):
        return node.lower >= best.lower


class Capricious(Model):
    """Makes every free choice at random, and anew in each round."""

    def __init__(self, setup):
        super().__init__(setup)
        self.random = Random(0)
        self.tied = []

    def priority(self, node):
        return -node.upper, self.random.random(), node.t

    def beats(self, node, best):
        if node.lower > best.lower:
            self.tied = []
        elif node.lower == best.lower:
            self.tied.append(node)
        return node.lower > best.lower

    def children(self, node):
        children = super().children(node)
        return self.random.sample(children, len(children))

    def recommendation(self):
        return self.random.choice([self.best, *self.tied]).x


class InNumpy:
    """Doubles throughout, in any norm, and `argmax` in place of a heap. It needs a tolerance."""

    def __init__(self, setup):
        self.setup = setup
        low, high = np.array(setup.bounds).T
        self.sides = high - low
        order = {"sup": np.inf, "l1": 1, "l2": 2}[setup.norm]
        self.reach = setup.lipschitz * np.linalg.norm(self.sides, order)
        self.signs = 1 - 2 * np.array(list(np.ndindex(*[2] * len(low))))
        self.cells, self.t = [(low + self.sides / 2, 0)], 0
        self.lowers, self.uppers = np.empty(5000), np.empty(5000)

    def ask(self):
        x, depth = self.cells[self.t]
        query = {"x": x, "alpha": self.reach * 0.5**depth}
        if self.setup.algorithm == "stoo":
            log = math.log(2 * (depth + 1) * (depth + 2) / self.setup.gamma)
            log += depth * math.log(len(self.signs))
            query["samples"] = np.ceil(2 * self.setup.variance * log / query["alpha"] ** 2)
        return query

    def tell(self, y):
        alpha = self.reach * 0.5 ** self.cells[self.t][1]
        self.lowers[self.t], self.uppers[self.t] = y - alpha, y + alpha + alpha
        self.t += 1
        if self.t == len(self.cells):
            top = self.uppers[: self.t].argmax()
            self.upper, self.uppers[top] = self.uppers[top], -np.inf
            x, depth = self.cells[top]
            self.cells += [(c, depth + 1) for c in x + self.signs * self.sides * 0.5 ** (depth + 2)]
        best = self.lowers[: self.t].argmax()
        return self.cells[best][0], self.upper - self.lowers[best] if self.t > 1 else self.reach


# Each, and the rule that only --strict holds against it.
NOT_CANONICAL = {
    UpperHalfFirst: "child_order",
    FirstVariableFastest: "child_order",
    LatestLeaf: "leaf_tie",
    DeepestLeaf: "leaf_tie",
    LatestRecommendation: "recommendation_tie",
    Capricious: "child_order",
}
