"""Certified algorithms, for the statements that speak of all of them, and dishonest ones."""

from fractions import Fraction

from hypothesis import reject
from hypothesis import strategies as st

from cmfo_ref.core.domains import Box
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.observations import Observation
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.protocol import Query, Round
from cmfo_ref.search.sharp import Sharp
from cmfo_ref.search.stoo import Stoo
from cmfo_ref.theory import diameter, play, worst_case

WORK = 8
"""Boxes per enclosure of err_τ. Few make it wide, and never wrong."""


def best_certificate(rounds, f, lipschitz):
    """Enclose err_τ for the last recommendation. It reads only f's domain and norm."""
    point = rounds[-1].recommendation
    return worst_case(rounds, point, f.domain, f.norm, lipschitz, work=WORK).error


def largest_gap(f, lipschitz):
    """ε₀, rounded down if it is irrational."""
    return lipschitz * diameter(f.domain, f.norm).low


class Simple:
    """Recommends the highest y − α. A subclass bounds the error and picks the next query."""

    def __init__(self, f, lipschitz):
        self.partition = DyadicPartition(f.domain, f.norm)
        self.lipschitz = lipschitz
        self.rows = []
        self.query = Query(self.partition.root().point, lipschitz * self.partition.diameter)

    def ask(self):
        return self.query

    def tell(self, y):
        x, alpha = self.query[:2]
        self.rows.append(Observation(x, y, alpha))
        lower, point = max((row.y - row.alpha, row.x) for row in self.rows)
        error, self.query = self.advance(point, lower)
        return Round(len(self.rows), x, y, alpha, point, error, lower, lower + error)


class Sweep(Simple):
    """Queries every cell of one depth after another, whatever it is told."""

    def __init__(self, f, lipschitz):
        super().__init__(f, lipschitz)
        self.level, self.done, self.upper = [self.partition.root()], 0, None

    def advance(self, point, lower):
        self.done += 1
        if self.done == len(self.level):
            self.upper = max(row.y + 2 * row.alpha for row in self.rows[-self.done :])
            children = (child for cell in self.level for child in self.partition.children(cell))
            self.level, self.done = [child for child in children if child.point], 0
        cell = self.level[self.done]
        return self.upper - lower, Query(cell.point, self.rows[0].alpha / 2**cell.depth)


class Greedy(Simple):
    """Piyavskii and Shubert's rule, with ξ = err_τ wherever that is exact: no slack at all."""

    def advance(self, point, lower):
        domain, norm = self.partition.domain, self.partition.norm
        error, rival, _ = worst_case(self.rows, point, domain, norm, self.lipschitz, work=WORK)
        return error.high, Query(rival, error.high / 4 or self.query.alpha)


def doo(f, lipschitz, epsilon):
    return Doo(DyadicPartition(f.domain, f.norm), lipschitz)


def stoo(f, lipschitz, epsilon):
    """Certified like any other as long as every answer is within its α."""
    return Stoo(DyadicPartition(f.domain, f.norm), lipschitz, Noise(1, "0.05"))


def sharp(f, lipschitz, epsilon):
    return Sharp(f.domain, f.norm, lipschitz, epsilon)


def sweep(f, lipschitz, epsilon):
    return Sweep(f, lipschitz)


def greedy(f, lipschitz, epsilon):
    return Greedy(f, lipschitz)


CERTIFIED = [doo, greedy, sharp, sweep, stoo]


@st.composite
def contests(draw, games, *, to_the_end=False):
    """A game, a certified algorithm that can play it, and an ε < ε₀/2.

    Beyond one dimension, `greedy` is too slow to be played `to_the_end`.
    """
    game = draw(games)
    algorithms = list(CERTIFIED)
    if not isinstance(game.f.domain, Box):
        algorithms.remove(sharp)
    if to_the_end and len(game.f.maximiser) > 1:
        algorithms.remove(greedy)
    share = draw(st.sampled_from([Fraction(3, 8), Fraction(499, 1000), Fraction(5, 16)]))
    return game, draw(st.sampled_from(algorithms)), share * largest_gap(game.f, game.lipschitz)


def certified_run(contest, environment, max_queries):
    """The rounds up to the first with ξ ≤ ε. Hypothesis is told to pass over a longer run."""
    (f, lipschitz, _), algorithm, epsilon = contest
    search = algorithm(f, lipschitz, epsilon)
    rounds = play(search, environment, epsilon=epsilon, max_queries=max_queries)
    if rounds[-1].certificate > epsilon:
        reject()
    return rounds


class Exact:
    """Lemma D.1's Ã: another search, which asks for α = 0 and is otherwise left in the dark."""

    def __init__(self, search):
        self.search = search

    def ask(self):
        return self.search.ask()._replace(alpha=Fraction(0))

    def tell(self, y):
        return self.search.tell(y)._replace(alpha=Fraction(0))


class Boastful:
    """Another search, with each round's certificate replaced by `claim(round)`."""

    def __init__(self, search, claim):
        self.search, self.claim = search, claim

    def ask(self):
        return self.search.ask()

    def tell(self, y):
        honest = self.search.tell(y)
        return honest._replace(certificate=self.claim(honest))


def boasting(algorithm, factor):
    """The algorithm, with every certificate multiplied by `factor`."""
    return lambda *problem: Boastful(algorithm(*problem), lambda last: factor * last.certificate)


def stopping_at(t, search):
    """The search, claiming in round t that it has found the maximum, and nothing of use before."""
    return Boastful(search, lambda last: Fraction(0 if last.t == t else 10**9))
