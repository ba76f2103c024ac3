"""A run of c.MF-DOO as the proof of Theorem 2.4 sees it: the cells that it expanded."""

from copy import copy
from fractions import Fraction as F
from itertools import combinations
from typing import NamedTuple

from hypothesis import strategies as st

from cmfo_ref.core.numbers import Point
from cmfo_ref.search.doo import Doo
from cmfo_ref.theory import Count, PackedLayer, diameter, dyadic_layers, layers_between, strategies
from cmfo_ref.theory.packing import separated

MAX_QUERIES = 300


class Expansion(NamedTuple):
    point: Point
    depth: int
    certificate: F
    """ξ when the cell was selected."""
    accuracies: list[F]
    """Those of its children."""


class Trace:
    """Plays until ξ ≤ ε. The proof bounds every part of a run, so it may also be cut short."""

    def __init__(self, game, layers, algorithm=Doo, partition=None):
        self.f, self.lipschitz, self.layers = game.f, game.lipschitz, layers
        self.partition = partition or game.partition()
        self.epsilon = layers[-1].up_to
        search = algorithm(self.partition, game.lipschitz)
        self.rounds = [search.tell(game.environment(search.ask()))]
        expansions = {}
        while not self.certified() and len(self.rounds) < MAX_QUERIES:
            _, t, cell = search.selected()
            fresh = Expansion(cell.point, cell.depth, self.rounds[-1].certificate, [])
            self.rounds.append(search.tell(game.environment(search.ask())))
            expansions.setdefault(t, fresh).accuracies.append(self.rounds[-1].alpha)
        self.expansions = list(expansions.values())

    def certified(self):
        return self.rounds[-1].certificate <= self.epsilon

    def gap(self, expansion):
        return self.f.maximum - self.f(expansion.point)

    def variation(self, expansion):
        """LRδ^h."""
        return self.lipschitz * self.partition.diameter * self.partition.shrink**expansion.depth

    def by_layer(self):
        """Each layer, with the expanded cells whose points lie in it."""
        gaps = [(self.gap(cell), cell) for cell in self.expansions]
        shared = [(layer, [c for gap, c in gaps if layer.holds(gap)]) for layer in self.layers]
        assert sum(len(cells) for _, cells in shared) == len(gaps)
        return shared

    def witnessed_layers(self):
        """Packing numbers from below: the expanded points, thinned to the radius of S."""
        packed = []
        for layer, cells in self.by_layer():
            points = (cell.point for cell in cells)
            count = len(separated(points, self.f.norm, layer.scale() / self.lipschitz))
            packed.append(PackedLayer(layer, Count(count, count)))
        return packed

    def separating_partition(self):
        """The partition if it claims a ν. Else a copy with the ν that the expanded cells meet.

        That is all that the proof uses of Assumption 2.2. It is 0 where a point is repeated.
        """
        if self.partition.separation:
            return self.partition
        partition = copy(self.partition)
        apart = (
            self.f.norm.distance(a.point, b.point).low / partition.shrink ** max(a.depth, b.depth)
            for a, b in combinations(self.expansions, 2)
        )
        partition.separation = min([partition.diameter, *apart])
        return partition


@st.composite
def layered_games(draw, among=None):
    """A game, with the paper's layers or with those of any decreasing sequence."""
    game = draw(strategies.games(among))
    largest = game.lipschitz * diameter(game.f.domain, game.f.norm).high
    finest = {1: 96, 2: 12, 3: 4}[game.f.domain.hull().dimension()]
    shares = st.fractions(F(1, finest), F(finest - 1, finest), max_denominator=finest)
    scales = sorted(largest * share for share in draw(st.sets(shares, min_size=1, max_size=4)))
    if draw(st.booleans()):
        return game, dyadic_layers(largest, scales[0])
    return game, layers_between([largest, *reversed(scales)])
