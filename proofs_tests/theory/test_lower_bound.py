from fractions import Fraction as F

import pytest

from cmfo_ref.core.domains import Box, BoxUnion
from cmfo_ref.core.norms import L2, per_variable
from cmfo_ref.search.protocol import Query, Round
from cmfo_ref.theory import Bumped, Cones, Dented, PiecewiseLinear, attack
from cmfo_ref.theory.lower_bound import _unguarded
from proofs_tests.support.errors import refused
from proofs_tests.support.layers import FLAT, PEAK


class Fixed:
    """Asks at the given places, then claims that `point` is within `claim` of the maximum."""

    def __init__(self, places, alpha, point, claim=0):
        self.queries = [Query((F(place),), F(alpha)) for place in places]
        self.point, self.claim, self.t = (F(point),), F(claim), 0

    def ask(self):
        return self.queries[self.t]

    def tell(self, y):
        x, alpha = self.ask()[:2]
        self.t += 1
        claim = self.claim if self.t == len(self.queries) else F(99)
        return Round(self.t, x, y, alpha, self.point, claim, y - alpha, y + claim)


def fool(search, epsilon, f=FLAT, lipschitz=2):
    return attack(search, f, lipschitz, epsilon, max_queries=len(search.queries))


def grid(parts):
    return [F(k, parts) for k in range(parts + 1)]


@pytest.mark.parametrize(("alpha", "margin"), [("1/4", F(1, 4)), (9, 1)])
def test_coarse_queries_are_fooled_by_a_dent(alpha, margin):
    rounds, g, rival, error = fool(Fixed(grid(2), alpha, 0, claim="1/8"), "1/8")
    assert [each.y for each in rounds] == [0, 0, 0]
    assert (type(g), g.point, g.margin, g.lipschitz) == (Dented, (0,), margin, 2)
    assert (rival, error) == ((F(margin) / 2,), margin)


def test_a_dent_needs_no_slack_but_a_bump_does():
    assert fool(Fixed([0], "1/4", 0), "1/8", PEAK, 1).error == F(1, 4)
    assert fool(Fixed([-1], 0, 0), "1/999", PEAK, 1) is None


def test_an_error_of_just_epsilon_fools_nobody():
    assert fool(Fixed(grid(2), "1/2", 0), "1/2", lipschitz=F(9, 8)) is None


def test_a_gap_between_fine_queries_is_raised_at_the_largest_scale_that_fits():
    _, g, rival, error = fool(Fixed(grid(2), 0, 0), "1/100")
    assert (type(g), g.up, g.scale, g.radius) == (Bumped, True, F(1, 16), F(1, 4))
    assert (g.centre, rival, error) == ((F(1, 4),), (F(1, 4),), F(1, 2))


def test_or_lowered_if_the_recommendation_is_in_it():
    _, g, rival, error = fool(Fixed(grid(2), 0, "1/4"), "1/100")
    assert (g.up, g.centre, rival, error) == (False, (F(1, 4),), (F(1, 2),), F(1, 2))


def test_a_query_as_coarse_as_the_bump_is_high_guards_nothing():
    search = Fixed(grid(4), "1/2", 0)
    search.queries[0] = search.queries[0]._replace(alpha=F(0))
    assert fool(search, "1/100").function.scale == F(1, 16)


def test_the_last_scale_is_epsilon_itself():
    assert fool(Fixed(grid(8), 0, 0), "1/64").function.scale == F(1, 64)
    assert fool(Fixed(grid(8), 0, 0), "1/63") is None


def test_a_bump_that_covers_the_domain_leaves_no_rival():
    assert fool(Fixed([0], 9, "1/2"), "3/2") is None


def test_a_domain_with_no_point_at_the_dents_distance_is_bumped_instead():
    f = Cones(BoxUnion([[(0, 0)], [(1, 1)]]), [([0], 0, 0)])
    _, g, rival, _ = fool(Fixed([0], "1/2", 0), "1/8", f)
    assert (type(g), rival) == (Bumped, (1,))


def test_the_search_is_stopped_at_its_first_claim():
    assert len(attack(Fixed([0, 1], 9, 0), FLAT, 2, "1/8", max_queries=50).rounds) == 2


def test_a_search_is_judged_on_what_it_asked_and_floats_are_read_exactly():
    class Misreporting(Fixed):
        def tell(self, y):
            return super().tell(y)._replace(x=(F(1),), y=F(7), alpha=F(9), recommendation=(0.1,))

    search = Misreporting([0], 0, 0)
    search.queries = [Query((0.5,), 0.25)]
    (only,), g, _, error = fool(search, "1/8")
    assert (only.x, only.y, only.alpha, g.point) == ((F(1, 2),), 0, F(1, 4), (F(0.1),))
    assert {type(number) for number in (*only.x, only.alpha, *only.recommendation, error)} == {F}


def test_the_bump_is_as_wide_as_the_slack_makes_it_on_a_long_domain():
    ramp = PiecewiseLinear([(0, 0), (64, -1)])
    _, g, rival, _ = fool(Fixed([0, 64], 0, 32), "1/100", ramp, 1 + F(1, 64))
    assert (g.up, g.centre, g.scale, g.radius, rival) == (False, (32,), F(65, 32), F(65, 4), (8,))


def test_a_centre_is_sought_past_empty_cells_and_in_the_functions_norm():
    apart = Cones(BoxUnion([[(0, 0)], [(7, 8)]]), [([0], 0, 0)], per_variable([64]))
    guards = [(F(0),), (F(7),), (F(15, 2),)]
    assert _unguarded(apart, F(1), F(9), guards, F(16)) == (F(29, 4),)


def test_an_irrational_error_is_rounded_down():
    search = Fixed([0], "1/4", 0)
    search.queries, search.point = [Query((F(0), F(0)), F(9))], (F(0), F(0))
    f = Cones(Box([(0, 1), (0, 2)]), [((0, 0), 0, 0)], L2)
    _, g, rival, error = fool(search, "1/8", f)
    assert 5 - 1e-15 < error**2 < 5
    assert g.margin**2 < 5
    assert error == g(rival).low - g(search.point).high


class Counted(PiecewiseLinear):
    def __init__(self, knots):
        super().__init__(knots)
        self.asked = []

    def __call__(self, x):
        self.asked.append(x[0])
        return super().__call__(x)


@pytest.mark.parametrize(
    ("guards", "radius", "asked", "found"),
    [
        ([], 1, [16, 8, 24, 4, 12, 2], 2),
        ([0], 3, [16, 8, 24, 4, 12, 2, 6, 1, 3, 2.5, 3.5], None),
    ],
)
def test_the_search_for_a_centre_passes_over_cells_that_cannot_hold_one(
    guards, radius, asked, found
):
    f = Counted([(0, 0), (32, -32)])
    centre = _unguarded(f, F(2), F(1), [(F(guard),) for guard in guards], F(radius))
    assert (f.asked, centre) == (asked, found and (found,))


def test_a_centre_may_be_two_scales_below_the_maximum():
    assert _unguarded(PiecewiseLinear([(0, 0), (32, -32)]), F(2), F(4), [], F(1)) == (8,)


def test_cells_are_split_only_while_they_are_coarse_and_reach_past_the_guards():
    f = Counted([(0, 0), (4, 0)])
    assert _unguarded(f, F(1), F(1), [(F(2),)], F(2)) is None
    assert f.asked == [2, 1, 3, 0.5, 1.5, 2.5, 3.5]


def test_bad_input_is_refused():
    with refused("the search claimed no ξ ≤ ε in 1 queries; raise max_queries"):
        fool(Fixed([0], 1, 0, claim="1/7"), "1/8")
    with refused("the search claimed no ξ ≤ ε in 0 queries; raise max_queries"):
        fool(Fixed([], 1, 0), "1/8")
    with refused("alpha must be 0 or more, not -1"):
        fool(Fixed([0], -1, 0), "1/8")
    with refused("the point (2) is outside the domain"):
        fool(Fixed([0], 1, 2), "1/8")
    with refused("epsilon must be above 0, not 0"):
        fool(Fixed([0], 1, 0), 0)
    with refused("lipschitz must be at least Lip(f) = 1"):
        fool(Fixed([0], 1, 0), "1/8", PEAK, "1/2")
