"""What sharp and smooth share: how a limit ends the search, and the risk under noise."""

from fractions import Fraction as F

import pytest

from cmfo_ref.core.costs import Levels
from cmfo_ref.core.domains import Box
from cmfo_ref.core.errors import AccuracyError
from cmfo_ref.core.noise import Noise, batch_size
from cmfo_ref.core.norms import SUP
from cmfo_ref.search.protocol import SearchFinished
from cmfo_ref.search.sharp import Sharp
from cmfo_ref.search.smooth import Smooth
from proofs_tests.support.errors import refused

LINE, FAR = Box([(0, 1)]), Box([(10**18, 10**18 + 1)])
EACH_SEARCH = pytest.mark.parametrize(
    "start",
    [
        lambda **more: Sharp(LINE, SUP, 1, "0.01", **more),
        lambda **more: Smooth(LINE, [8], "0.01", lipschitz=1, **more),
    ],
    ids=["sharp", "smooth"],
)


@EACH_SEARCH
def test_a_limit_that_is_no_number_is_named(start):
    with refused("limit: nan is not a finite number"):
        start(limit=float("nan"))


@EACH_SEARCH
def test_only_a_row_surely_above_the_limit_ends_the_search(start):
    touching = start(limit=1, known=[((F(0),), F(9, 8), F(1, 8))])
    assert touching.propose() is not None
    above = start(limit=1, known=[((F(0),), F(9, 8), F(1, 9))])
    with refused("the limit is decided", SearchFinished):
        above.ask()


@EACH_SEARCH
def test_under_noise_a_query_takes_its_share_of_the_risk_that_is_left(start):
    noise, known = Noise("0.01", "0.1"), [((F(0),), F(0), F(1, 8))]
    query = start(noise=noise, known=known, risk_spent="0.05").ask()
    assert query.risk == noise.gamma / 4096
    assert query.samples == batch_size(noise.variance, query.alpha, query.risk)
    with refused("risk_spent: under noise, known rows need the shares of gamma that they used"):
        start(noise=noise, known=known)


@EACH_SEARCH
def test_the_epsilon_that_levels_can_reach_is_rounded_up(start):
    message = "epsilon 0.01 is out of reach: these levels can certify any epsilon above 0.333334"
    with refused(message, AccuracyError):
        start(cost=Levels([(F(1, 6) + F(1, 10**30), 1)])).ask()


@pytest.mark.parametrize(
    "search",
    [Sharp(FAR, SUP, 1, "0.01"), Smooth(FAR, [1], "0.01", lipschitz=1)],
    ids=["sharp", "smooth"],
)
def test_a_float_is_refused_where_the_rounding_of_x_exceeds_the_accuracy(search):
    with pytest.raises(AccuracyError):
        search.tell(0.0)
