"""The value of a formula without variables."""

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import Enclosure
from cmfo_ref.formulas.balls import fraction
from cmfo_ref.formulas.intervals import Trouble
from cmfo_ref.formulas.parser import parse
from cmfo_ref.formulas.precision import at_precision
from cmfo_ref.formulas.ranges import RangeProgram
from cmfo_ref.formulas.tape import quote

BITS = 128


def enclose_constant(text: str) -> Enclosure:
    """Both ends are the value if rational steps lead to it. Raises `InputError`.

    >>> enclose_constant("2^-3 + sqrt(9/4)")
    Enclosure(low=Fraction(13, 8), high=Fraction(13, 8))
    """
    program = at_precision(BITS, lambda tape: RangeProgram(tape, continuous=True), parse(text, ()))
    value = program.constants[-1]
    if isinstance(value, Trouble):
        doubt = "" if value.certain else "it cannot be ruled out that "
        raise InputError(f"{doubt}{quote(text, value.span)} {value.cause}")
    return Enclosure(*map(fraction, value))
