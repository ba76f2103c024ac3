"""Implementations of c.MF-StoOO with one mistake each in the batch size."""

import math

from proofs_tests.conformance.bugs import bug
from proofs_tests.conformance.model import Model, logarithm

batch_bug = bug("deviates", "samples", within=4, algorithm="stoo")


@batch_bug
class OneSampleShort(Model):
    """Rounds the batch size down."""

    def samples(self, depth):
        return max(math.floor(self.real_samples(depth)), 1)


@batch_bug
class OneSampleOver(Model):
    """Adds 1 to a batch size that is already rounded up."""

    def samples(self, depth):
        return super().samples(depth) + 1


@batch_bug
class RoundsToNearest(Model):
    """Rounds the batch size to the nearest whole number."""

    def samples(self, depth):
        return max(round(self.real_samples(depth)), 1)


@batch_bug
class CeilingInDoubles(Model):
    """Takes the ceiling of a double, which goes wrong once batches are large."""

    def samples(self, depth):
        return math.ceil(float(self.real_samples(depth)))


@batch_bug
class SamplesIn64Bits(Model):
    """Caps the batch size at the largest 64-bit integer."""

    def samples(self, depth):
        return min(super().samples(depth), 2**63 - 1)


@batch_bug
class AlwaysTwoChildrenInRisk(Model):
    """Shares the risk out as if K were 2, in any dimension."""

    def risk(self, depth):
        return self.setup.gamma / ((depth + 1) * (depth + 2) * 2**depth)


@batch_bug
class NoUnionBound(Model):
    """Gives every cell the root's risk."""

    def risk(self, depth):
        return super().risk(0)


@batch_bug
class OneSidedTail(Model):
    """Takes ln(1/risk), not ln(2/risk)."""

    def log_term(self, depth):
        return logarithm(1 / self.risk(depth))


@batch_bug
class VarianceSquared(Model):
    """Takes v for a standard deviation, and squares it."""

    def real_samples(self, depth):
        return super().real_samples(depth) * self.setup.variance
