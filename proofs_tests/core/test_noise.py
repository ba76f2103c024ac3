from fractions import Fraction as F

import pytest

from cmfo_ref.core.noise import Noise, batch_size, node_risk
from proofs_tests.support.errors import assert_frozen, refused


def test_noise_holds_exact_numbers():
    noise = Noise("0.04", "1/20")
    assert (noise.variance, noise.gamma) == (F(1, 25), F(1, 20))
    assert_frozen(noise)


@pytest.mark.parametrize(
    ("variance", "gamma", "message"),
    [
        (0, 0.5, "variance must be above 0, not 0"),
        (1, 0, "gamma must lie strictly between 0 and 1, not 0"),
        (1, 1, "gamma must lie strictly between 0 and 1, not 1"),
        (1, None, "gamma: expected a number, got NoneType"),
    ],
)
def test_bad_noise_is_refused(variance, gamma, message):
    with refused(message):
        Noise(variance, gamma)


def test_the_risks_down_to_depth_9_leave_an_eleventh_of_gamma():
    assert sum(3**depth * node_risk(F(1, 20), 3, depth) for depth in range(10)) == F(10, 11) / 20


def test_batch_size():
    assert batch_size(F(3), F(1, 5), F(1, 10)) == 450  # 150·ln 20 = 449.36
