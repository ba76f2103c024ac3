"""The f ± h of Theorem 3.1: it is L-Lipschitz, fits the answers, and leaves an error of 3ε̃."""

from fractions import Fraction

import pytest
import sympy
import z3
from hypothesis import given, target
from hypothesis import strategies as st

from cmfo_ref.core.observations import Observation
from cmfo_ref.theory import Bumped, formulas, strategies
from proofs_tests.support.contracts import confirmed
from proofs_tests.support.controls import rejects
from proofs_tests.support.evidence import check_fits, check_lipschitz
from proofs_tests.support.metric import distance, function, lipschitz, metric, points, within
from proofs_tests.support.smt import prove, refute, without
from proofs_tests.support.symbolic import term

scale, slack, steepness, alpha, maximum = z3.Reals("scale slack steepness alpha maximum")
x, z, p, centre, other = points("x z p centre other")
f = function("f")


def g(x):
    """The shipped function, for a recommendation at p."""

    def value(at_x, scale, slack, from_p, from_x):
        return formulas.bumped_value(
            at_x, formulas.bumps_up(scale, slack, from_p), scale, slack, from_x
        )

    return term(value, f(x), scale, slack, distance(p, centre), distance(x, centre))


def outside(x):
    """‖x − centre‖ ≥ Kε̃/2L, multiplied out."""
    return slack * distance(x, centre) >= 8 * scale


def is_lipschitz(share=1):
    hypotheses = {"metric": metric(x, z, centre), "slack": slack >= 0}
    hypotheses["Lip(f)"] = lipschitz(f, x, z, constant=steepness)
    return hypotheses, lipschitz(g, x, z, constant=steepness + share * slack)


def fits(share=1):
    signs = z3.And(scale > 0, slack > 0, alpha >= 0, metric(x, centre))
    hypotheses = {"signs": signs, "far or coarse": z3.Or(outside(x), alpha >= 8 * scale)}
    return hypotheses, within(g(x), f(x), share * alpha)


def fools(share=1):
    hypotheses = {
        "setting": z3.And(metric(centre), scale > 0, slack > 0),
        "the centre is ε̃-optimal": f(centre) >= maximum - scale,
        "so is another point": f(other) >= maximum - scale,
        "which is outside the ball": outside(other),
        "the maximum": f(p) <= maximum,
    }
    return hypotheses, z3.Or([share * (g(rival) - g(p)) >= 3 * scale for rival in (centre, other)])


CLAIMS = [is_lipschitz, fits, fools]


def the_error_is_3_scales(at_centre: int, at_other: int, at_p: int, scale: int, far: int) -> bool:
    """With max f = 0, a slack of 2, and the recommendation `far` from the centre.

    pre: scale > 0 and far >= 0 and at_p <= 0 and min(at_centre, at_other) >= -scale
    post: _
    """
    up = formulas.bumps_up(scale, 2, far)
    rivals = (at_centre, 0), (at_other, 4 * scale)
    best = max(formulas.bumped_value(value, up, scale, 2, apart) for value, apart in rivals)
    return best - formulas.bumped_value(at_p, up, scale, 2, far) >= 3 * scale


@st.composite
def bumps(draw):
    """A function, L, and points of X. The scale is such that the second is on the bump's rim."""
    f = draw(strategies.functions())
    places = draw(st.lists(strategies.points(f.domain), min_size=3, max_size=5, unique=True))
    slack = draw(st.sampled_from([1, Fraction(1, 8), 64]))
    scale = slack * f.norm.distance(*places[:2]).low / 8
    return f, f.steepness + slack, scale, places


def check_bump(drawn):
    """The error is 4ε̃ less the rival's gap, which is 3ε̃ if the rival is ε̃-optimal."""
    f, bound, scale, (centre, other, *rest) = drawn
    halfway = tuple((a + b) / 2 for a, b in zip(centre, other, strict=True))
    spare = []
    for p in filter(f.domain.contains, [centre, other, halfway, *rest]):
        g = Bumped(f, bound, centre, scale, p)
        check_lipschitz(g, [centre, other, p], f.norm, bound)
        check_fits(g, [Observation(p, f(p), 8 * scale), Observation(other, f(other), 0)])
        rival = centre if g.up else other
        spare.append((g(rival).high - g(p).low + f.maximum - f(rival)) / scale - 4)
    assert min(spare) >= 0, "the error is too small"
    return min(spare)


@pytest.mark.parametrize("claim", CLAIMS)
def test_the_shipped_function_in_any_norm_and_dimension(claim):
    hypotheses, conclusion = claim()
    prove(list(hypotheses.values()), conclusion)


def test_the_shipped_bump_is_the_papers():
    bound, steep, size = sympy.symbols("L Lip epsilon", positive=True)
    k = 16 * bound / (bound - steep)
    assert sympy.simplify(16 * bound / k - (bound - steep)) == 0
    assert sympy.simplify(formulas.BUMP_HEIGHT * size / (bound - steep) - k * size / 2 / bound) == 0


def test_the_formulas_meet_their_contract_on_all_paths():
    assert confirmed(the_error_is_3_scales)


@given(bumps())
def test_bumps_on_generated_functions(drawn):
    target(-float(check_bump(drawn)))


@pytest.mark.parametrize("claim", CLAIMS)
def test_control_no_constant_can_be_sharpened(claim):
    hypotheses, conclusion = claim(z3.Q(300, 301))
    refute(list(hypotheses.values()), conclusion)


@pytest.mark.parametrize("claim", CLAIMS)
def test_control_every_hypothesis_is_needed(claim):
    hypotheses, conclusion = claim()
    for name in hypotheses:
        refute(without(hypotheses, name), conclusion)


@pytest.mark.parametrize("up", [True, False])
def test_control_one_sign_alone_does_not_fool(monkeypatch, up):
    monkeypatch.setattr(formulas, "bumps_up", lambda *_: up)
    hypotheses, conclusion = fools()
    refute(list(hypotheses.values()), conclusion)
    assert not confirmed(the_error_is_3_scales)
    rejects(check_bump, bumps(), match="too small")
