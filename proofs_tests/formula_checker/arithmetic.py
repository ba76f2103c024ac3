"""Ranges and slopes, straight from the formula checker's two arithmetics."""

from fractions import Fraction

from cmfo_ref import formula_checker as fc

TIERS = ("quick", "fine")


def evaluator(text, tier, names="xy"):
    work = fc.Work(None)
    formula, exact = fc.Formula(text, list(names)), fc.Rationals(work)
    intervals = exact if tier == "fine" else fc.Decimals(fc.QUICK_DIGITS, work)
    return fc.Evaluator(formula, intervals, fc.constant_ranges(formula, exact))


def enclosure(f, *sides, axis=None):
    """The range as fractions, or the slope if an axis is given. None if it is missing."""
    ends = [[Fraction(end) for end in side] for side in sides]
    box = fc.Box([side[0] for side in ends], [side[-1] for side in ends])
    try:
        found = f.range(box) if axis is None else f.slope(f.ranges(box), axis)
    except fc.NOT_THERE:
        return None
    return Fraction(found[0]), Fraction(found[1])
