"""A quick all-pairs check in doubles. It can clear the rows, and can never convict them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import starmap
from operator import attrgetter, itemgetter, truediv

import numpy as np

from cmfo_ref.core.norms import Norm
from cmfo_ref.core.observations import Observed
from cmfo_ref.evidence.arrays import MARGIN, Array
from cmfo_ref.evidence.pairs.groups import Groups, Rows, suspects, tree_order

_LARGEST = 1e100
"""Between this and its inverse nothing overflows, and what underflows is far below the margin."""


def clearly_consistent(rows: Sequence[Observed], norm: Norm, lipschitz: Fraction) -> bool:
    """Whether every pair fits with more room to spare than rounding could explain."""
    slopes = [lipschitz * norm.weight(axis) for axis in range(len(rows[0].x))]
    if not all(slope == 0 or 1 / _LARGEST < slope < _LARGEST for slope in slopes):
        return False
    try:
        with np.errstate(over="raise", under="ignore"):
            rough = _rough(rows, slopes)
    except (OverflowError, FloatingPointError):
        return False
    largest = max(abs(array).max() for array in rough)
    if not 1 / _LARGEST < largest < _LARGEST:
        return False
    # Every number is off by less than 2^-51 times the largest: so are y and α, which are no larger.
    margin = MARGIN * len(slopes) ** 2 * largest
    if rough.floors.max() - rough.ceilings.min() < -margin:
        return True
    order = tree_order(rough.sites, rough.sites)
    rough = rough.ordered(order)
    groups = Groups(norm.kind, rough, boxed=True)
    unclear = suspects(order, lambda *pairs: groups.excess(*pairs) > -margin)
    return next(unclear, None) is None


def _rough(rows: Sequence[Observed], slopes: list[Fraction]) -> Rows:
    points = list(map(attrgetter("x"), rows))
    sites = [_doubles(map(itemgetter(i), points)) * float(slope) for i, slope in enumerate(slopes)]
    ys, alphas = (_doubles(map(attrgetter(name), rows)) for name in ("y", "alpha"))
    return Rows(np.array(sites), ys - alphas, ys + alphas)


def _doubles(numbers: Iterable[Fraction]) -> Array:
    return np.fromiter(starmap(truediv, (n.as_integer_ratio() for n in numbers)), dtype=float)
