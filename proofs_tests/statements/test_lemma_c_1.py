"""Lemma C.1: from any point of a connected X, every distance up to diam(X)/2 is reached in X.

Were no point at distance r, the nearer and the farther points would be two open sets that split X.
"""

from fractions import Fraction

import z3
from hypothesis import example, given, settings
from hypothesis import strategies as st

from cmfo_ref.core.domains import Ball
from cmfo_ref.core.norms import L1, L2
from cmfo_ref.theory import diameter, point_at_distance, strategies
from proofs_tests.support.controls import rejects
from proofs_tests.support.metric import distance, metric, points
from proofs_tests.support.profile import scaled
from proofs_tests.support.smt import prove, refute, without

x, u, v = points("x u v")
r = z3.Real("r")
SPACE = {"metric": metric(x, u, v)}
STEPS = {
    "some point is r or more away": (
        {**SPACE, "u and v span X, and r ≤ diam(X)/2": 2 * r <= distance(u, v)},
        z3.Or(distance(x, u) >= r, distance(x, v) >= r),
    ),
    "some point is r or less away": ({**SPACE, "r ≥ 0": r >= 0}, distance(x, x) <= r),
    "the nearer points are an open set": (
        {**SPACE, "v is close to u": distance(u, v) < r - distance(x, u)},
        distance(x, v) < r,
    ),
    "so are the farther points": (
        {**SPACE, "v is close to u": distance(u, v) < distance(x, u) - r},
        distance(x, v) > r,
    ),
}
SHARES = st.sampled_from([Fraction(1, 2), Fraction(0), Fraction(1, 3), Fraction(1, 100)])


@st.composite
def starts(draw, connected=True):
    """A domain, a norm and a point, which is often the centre: the hardest."""
    dimension = draw(st.integers(1, 3))
    domain = draw(strategies.domains(dimension, connected=connected))
    centre = domain.hull().centre()
    point = centre if domain.contains(centre) and draw(st.booleans()) else None
    return domain, draw(strategies.norms(dimension)), point or draw(strategies.points(domain))


def check_reached(start, share):
    domain, norm, point = start
    radius = share * diameter(domain, norm).low
    found = point_at_distance(domain, norm, point, radius)
    assert found is not None, "no point at that distance"
    assert domain.contains(found)
    low, high = norm.distance(point, found)
    assert low <= radius <= high * (1 + Fraction(norm == L2, 2**60))


def test_each_step_of_the_repaired_proof_in_any_norm_and_dimension():
    for hypotheses, claim in STEPS.values():
        prove(list(hypotheses.values()), claim)


@settings(max_examples=scaled(200, 5000))
@given(starts(), SHARES)
@example((Ball([0, 0], 1), L1, (Fraction(0), Fraction(0))), Fraction(1, 2))  # diam(X) = √8
def test_the_point_is_found_in_all_norms_and_connected_domains(start, share):
    check_reached(start, share)


def test_control_every_hypothesis_of_every_step_is_needed():
    for hypotheses, claim in STEPS.values():
        for name in hypotheses:
            refute(without(hypotheses, name), claim)


def test_control_no_more_than_half_the_diameter():
    rejects(check_reached, starts(), st.just(Fraction(501, 1000)), match="no point")


def test_control_it_fails_on_a_disconnected_domain():
    rejects(check_reached, starts(connected=False), SHARES, match="no point")
