from fractions import Fraction as F

from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.doo import Doo
from cmfo_ref.theory import PiecewiseLinear, noiseless, play
from proofs_tests.support.errors import refused

PEAK = PiecewiseLinear([(0, "2/3"), ("1/3", 1), (1, "1/3")])


def certificates(lipschitz=1, **limits):
    rounds = play(Doo(DyadicPartition(PEAK.domain), lipschitz), noiseless(PEAK), **limits)
    return [each.certificate for each in rounds]


def test_a_game_ends_at_the_query_limit():
    assert certificates(max_queries=3) == [1, F(29, 12), F(3, 2)]
    assert len(certificates(max_queries=3, epsilon="1/2")) == 3


def test_or_when_a_certificate_first_reaches_epsilon():
    assert certificates(max_queries=9, epsilon="7/8")[3:] == [F(11, 8), F(7, 8)]


def test_or_when_the_search_has_nothing_more_to_ask():
    assert certificates(lipschitz=0, max_queries=9) == [0]


def test_bad_input_is_refused():
    with refused("epsilon: expected a number, got list"):
        certificates(max_queries=1, epsilon=[])
