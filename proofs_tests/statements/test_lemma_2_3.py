"""Lemma 2.3: every certificate of c.MF-DOO is at least the true error.

Here against adversarial environments, in all norms and domains. The modules beside this one prove
it by induction, and run the real search on all observations.
"""

from fractions import Fraction
from itertools import cycle

import pytest
from hypothesis import given, settings, target
from hypothesis import strategies as st

from cmfo_ref.search.doo import Doo
from cmfo_ref.search.leaves import Leaves
from cmfo_ref.theory import Cones, play
from cmfo_ref.theory.strategies import Game, environments, functions, games, points
from proofs_tests.support.broken import BROKEN
from proofs_tests.support.controls import rejects
from proofs_tests.support.profile import scaled

QUERIES = scaled(24, 100)


def check_certificates(game):
    """Returns the largest share of a certificate that the true error took up."""
    f = game.f
    rounds = play(Doo(game.partition(), game.lipschitz), game.environment, max_queries=QUERIES)
    if len(rounds) != QUERIES:
        raise RuntimeError("the search ended early")
    errors = [f.maximum - f(each.recommendation) for each in rounds]
    for each, error in zip(rounds, errors, strict=True):
        assert error <= each.certificate, "wrong certificate"
        assert each.lower <= f.maximum - error <= f.maximum <= each.upper, "wrong bounds"
    return max(
        error and error / each.certificate for each, error in zip(rounds, errors, strict=True)
    )


class Erratic(Cones):
    """A cone, pulled up towards its height by a different share at each point that is asked for.

    It is far from continuous, yet f(x) ≥ f(x*) − slope·‖x − x*‖.
    """

    def __init__(self, domain, apex, norm, shares):
        super().__init__(domain, [(apex, 0, 1)], norm)
        self._shares, self._values = cycle(shares), {}

    def __call__(self, x):
        if x not in self._values:
            self._values[x] = next(self._shares) * super().__call__(x)
        return self._values[x]


@st.composite
def erratic_games(draw, shares):
    like = draw(functions())
    drawn = draw(st.lists(st.sampled_from(shares), min_size=2, max_size=7))
    f = Erratic(like.domain, draw(points(like.domain)), like.norm, drawn)
    return Game(f, Fraction(1), draw(environments(f)))


@settings(max_examples=scaled(200, 3000))
@given(games())
def test_certificates_are_valid_against_adversarial_environments(game):
    target(float(check_certificates(game)))


@given(erratic_games([1, 0, Fraction(1, 2)]))
def test_lipschitz_around_the_maximiser_is_enough(game):
    target(float(check_certificates(game)))


@given(st.sampled_from([0, 1, -(10**20), 10**400]), st.lists(st.integers(-3, 3), min_size=2))
def test_the_heap_gives_the_argmax_where_floats_cannot_tell(base, steps):
    uppers = [base + Fraction(step, 10**30) for step in steps] + [Fraction(-base)]
    leaves = Leaves()
    for t, upper in enumerate(uppers):
        leaves.add(upper, t, None)
    assert [leaves.take_best().upper for _ in uppers] == sorted(uppers, reverse=True)


@pytest.mark.parametrize("fault", BROKEN)
def test_control_an_unsound_search_is_caught(monkeypatch, fault):
    monkeypatch.setattr(*BROKEN[fault])
    rejects(check_certificates, games(), match="wrong")


def test_control_too_steep_around_the_maximiser_is_not_enough():
    rejects(check_certificates, erratic_games([1, 0, 8]), match="wrong")
