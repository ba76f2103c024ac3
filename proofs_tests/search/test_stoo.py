import math
from fractions import Fraction as F

from flint import arb, ctx

from cmfo_ref.core.domains import Box
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.stoo import Stoo

UNIT = DyadicPartition(Box([(0, 1)]))
NOISE = Noise(1, "1/20")


def batches_down_to(depth):
    """Rising answers lead the search one level down in every two rounds."""
    search = Stoo(UNIT, 1, NOISE)
    return [search.tell(9 * t).samples for t in range(2 * depth + 1)][::2]


def test_the_first_batch_sizes():
    assert batches_down_to(5) == [9, 50, 242, 1122, 5050, 22308]


def test_batch_sizes_are_true_ceilings_at_depths_where_doubles_fail():
    doubles_fail = False
    for depth, samples in enumerate(batches_down_to(120)):
        factor, odds = 2 * 4**depth, 40 * (depth + 1) * (depth + 2) * 2**depth
        with ctx.workprec(400):
            assert samples - 1 < factor * arb(odds).log() < samples
        doubles_fail |= samples != math.ceil(factor * math.log(odds))
    assert doubles_fail


def test_it_is_doo_with_a_batch_size_and_a_risk():
    partition = DyadicPartition(Box([(0, 1), (0, 1)]))
    noisy, plain = Stoo(partition, 1, NOISE), Doo(partition, 1)
    for t in range(12):
        query = plain.ask()
        depth = query.alpha.denominator.bit_length() - 1
        risk = F(1, 20 * (depth + 1) * (depth + 2) * 4**depth)
        batch = {"samples": math.ceil(2 * 4**depth * math.log(2 / risk)), "risk": risk}
        assert noisy.ask() == query._replace(**batch)
        assert noisy.tell(t % 3) == plain.tell(t % 3)._replace(**batch)


def test_a_constant_function_takes_one_batch():
    assert Stoo(UNIT, 0, NOISE).ask().samples == 9
    assert Stoo(UNIT, 0, NOISE, flat_accuracy="1/2").ask().samples == 36
