"""The parts of a problem, from the arguments of a Python call."""

from collections.abc import Iterable
from fractions import Fraction

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.norms import Norm, per_variable
from cmfo_ref.core.numbers import Real, non_negative


def lipschitz_bound(
    lipschitz: Real | Iterable[Real], norm: str | Norm | None
) -> tuple[Norm, Fraction]:
    """The norm and L, from one constant or from one for each variable."""
    if isinstance(lipschitz, str) or not isinstance(lipschitz, Iterable):
        chosen = norm if isinstance(norm, Norm) else Norm("sup" if norm is None else norm)
        return chosen, non_negative(lipschitz, "lipschitz")
    if norm is not None:
        raise InputError("give lipschitz either per variable, or as one number with norm; not both")
    return per_variable(lipschitz), Fraction(1)
