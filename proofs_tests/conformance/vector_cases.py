"""What each golden trace is made of, and the mistakes that it must catch."""

import math
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.conformance import Setup
from cmfo_ref.conformance.messages import converted
from proofs_tests.conformance import batch_bugs, bugs, correct
from proofs_tests.conformance.model import Model


class ClampsCertificate(Model):
    """Outputs 0 in place of a negative certificate, and so hides a broken assumption."""

    def certificate(self):
        return max(super().certificate(), 0)


class IgnoresNorm(Model):
    """Takes the longest side for R, whatever the norm."""


class DiameterInDoubles(Model):
    """Takes a Euclidean diameter from a double, which may round it down."""

    def diameter(self):
        return Fraction(math.hypot(*self.sides))


class Vector(NamedTuple):
    name: str
    description: str
    setup: Setup
    rounds: int
    answer: object
    """y, from x, α and the number of earlier rounds."""
    catches: tuple


def doo(*bounds, lipschitz=1, norm="sup"):
    return converted(Setup("doo", bounds or ((0, 1),), norm, lipschitz), Fraction)


def stoo(*bounds, variance=1, gamma="1/20", lipschitz=1):
    return converted(
        Setup("stoo", bounds or ((0, 1),), "sup", lipschitz, variance, gamma), Fraction
    )


def listed(text):
    return lambda x, alpha, t: Fraction(text.split()[t])


def tent(x, alpha, t):
    return 1 - max(abs(v - Fraction(1, 3)) for v in x)


def zero(x, alpha, t):
    return Fraction(0)


def too_low(x, alpha, t):
    return x[0] - alpha


LOW = "f(x) = x, with answers too low by α."
TENT = "f(x) = 1 − ‖x − (1/3, …)‖∞, with exact answers."
UNEVEN = ("-3/2", "-1/2"), (2, 5)

# fmt: off
VECTORS = (
    Vector("worked-run", "The worked run of algorithms.md. " + TENT, doo(), 8, tent,
           (bugs.HalvedBonus, bugs.NoBonus, bugs.UpperTrustsAnswer, bugs.LowerTrustsAnswer,
            bugs.FirstCertificateFromBounds, bugs.ParentAccuracy, bugs.MinHeap, bugs.NeverRises)),
    Vector("back-to-an-old-leaf", "The search leaves a branch, and comes back. " + TENT,
           doo(), 16, tent, (bugs.Greedy, bugs.KeepsSelectedLeaf, bugs.RecommendsSelected)),
    Vector("line-15-overwrites", "Line 12 alone would give ξ = 1/2 in round 5.",
           doo(), 7, listed("0 -1/2 -1/2 0 1/4 0 0"), (bugs.NoLine15,)),
    Vector("mid-expansion", "The selected cell's bound holds until its last child is answered.",
           doo(), 3, listed("0 -1 1"), (bugs.IgnoresUnqueriedChildren,)),
    Vector("coarse-answer-is-highest", "The highest y is not the highest y − α.",
           doo(), 3, listed("1/4 0 -1/8"), (bugs.RecommendsByAnswer,)),
    Vector("root-stays-best", "No child beats the first answer, and all are far below 0.",
           doo(), 3, listed("-9 -10 -10"), (bugs.ForgetsRoot, bugs.BestStartsAtZero)),
    Vector("all-tied", "f = 0, with exact answers: the earliest wins every tie.", doo(), 9, zero,
           (bugs.TiedLeafLost, bugs.TieComparesNodes, bugs.AveragesTiedPoints,
            correct.UpperHalfFirst, correct.LatestLeaf, correct.LatestRecommendation)),
    Vector("tie-between-depths", "After round 5, leaves at depths 1 and 2 have the same bound.",
           doo(), 7, listed("0 0 0 1/2 0 0 0"), (correct.DeepestLeaf,)),
    Vector("near-tie", "The second child is better than the first by 1e-30.",
           doo(), 3, listed("0 0 1e-30"), (bugs.ComparesWithEpsilon, bugs.KeysInDoubles)),
    Vector("negative-certificate", "No 1-Lipschitz function fits these answers.",
           doo(), 2, listed("0 3"), (ClampsCertificate,)),
    Vector("uneven-box-2d", "A box off the origin, and L = 7/3. " + TENT,
           doo(*UNEVEN, lipschitz="7/3"), 13, tent,
           (bugs.IgnoresLipschitz, bugs.FirstSideAsDiameter, bugs.SumOfSidesAsDiameter,
            bugs.BoxAtOrigin, bugs.CellsAreCubes, correct.FirstVariableFastest)),
    Vector("cube-3d", TENT, doo(*[(0, 1)] * 3), 17, tent, (bugs.TwoChildrenPerVariable,)),
    Vector("cube-4d", TENT, doo(*[(0, 1)] * 4), 18, tent, (bugs.EightChildrenAtMost,)),
    Vector("l1-norm", "R is the sum of the sides. " + TENT,
           doo(*UNEVEN, norm="l1"), 6, tent, (IgnoresNorm,)),
    Vector("l2-norm", "R is √10, rounded up as algorithms.md says. " + TENT,
           doo(*UNEVEN, norm="l2"), 6, tent, (IgnoresNorm, DiameterInDoubles)),
    Vector("descent-to-depth-60", LOW, doo(), 121, too_low,
           (bugs.AccuracyFloor, bugs.ShiftWraps, bugs.CentresInDoubles)),
    Vector("worked-batches", "The batch sizes of algorithms.md, at depths 0 to 5. " + LOW,
           stoo(), 11, too_low,
           (batch_bugs.OneSampleShort, batch_bugs.OneSampleOver, batch_bugs.RoundsToNearest,
            batch_bugs.NoUnionBound, batch_bugs.OneSidedTail)),
    Vector("batches-of-one", "v is so small that the first batches hold one sample. " + LOW,
           stoo(variance="1/1000"), 11, too_low, (batch_bugs.OneSampleOver,)),
    Vector("uneven-box-2d", "K = 4, v = 25, γ = 1/10 and L = 7/3. " + TENT,
           stoo(*UNEVEN, variance=25, gamma="1/10", lipschitz="7/3"), 13, tent,
           (batch_bugs.AlwaysTwoChildrenInRisk, batch_bugs.VarianceSquared)),
    Vector("all-tied", "f = 0, with exact means: the earliest wins every tie.", stoo(), 9, zero,
           (correct.UpperHalfFirst, correct.LatestLeaf, correct.LatestRecommendation)),
    Vector("descent-to-depth-32", "The batch sizes outgrow doubles, then 64 bits. " + LOW,
           stoo(), 65, too_low, (batch_bugs.CeilingInDoubles, batch_bugs.SamplesIn64Bits)),
)
# fmt: on
