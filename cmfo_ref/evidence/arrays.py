"""Helpers that run on arrays of doubles, to guide, and on arrays of exact numbers, to decide."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cmfo_ref.evidence.scaling import Exact

Array = NDArray[Any]

MARGIN = 2.0**-44
"""Per variable, over a hundred times the error of the few operations that we do on `shares`."""
_SHARE_BITS = 60


def exact_array(numbers: Sequence[Exact] | Sequence[Sequence[Exact]]) -> Array:
    """Python's own numbers in an array: nothing overflows, and nothing is rounded."""
    return np.array(numbers, dtype=object)


def shares(numbers: Array, whole: Exact) -> Array:
    """`numbers` / `whole` as doubles. Those in [−1, 1] are off by less than 2^-52."""
    ticks: Array = numbers * (whole.denominator << _SHARE_BITS) // whole.numerator
    return np.asarray(ticks.astype(float) / 2.0**_SHARE_BITS)


def sizes(kind: str, parts: Iterable[Array]) -> Array:
    """The norms (squared for `l2`) of vectors without negative entries, given axis by axis."""
    if kind == "l2":
        parts = (part * part for part in parts)
    total: Array = reduce(np.maximum if kind == "sup" else np.add, parts)
    return total
