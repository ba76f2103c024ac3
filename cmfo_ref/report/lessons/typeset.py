"""Formulas as MathML, which browsers set without a script or a download, and numbers as text."""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from jinja2.ext import Extension
from latex2mathml.converter import convert
from markupsafe import Markup, escape

from cmfo_ref.core.numbers import approximate, readable, round_down, round_up
from cmfo_ref.report.lessons.model import Value, enclosed

_TEX = re.compile(r"(\(?)\$([^$]+)\$(-\w+|[.,;:?)]*)")
"""TeX between dollar signs, with the punctuation that must stay on its line."""
_LONGEST = 14
"""An exact number with more characters than this is shown rounded."""


@cache
def formula(tex: str) -> Markup:
    """The TeX, which is always the lesson's own, as MathML."""
    mathml = convert(tex).replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")
    return Markup(mathml.replace(' display="inline"', ""))


def prose(text: str) -> Markup:
    """Text with TeX between dollar signs."""
    pieces, done = [], 0
    for match in _TEX.finditer(text):
        pieces += [escape(_tied(text[done : match.start()])), _unbroken(match)]
        done = match.end()
    return Markup().join([*pieces, escape(_tied(text[done:]))])


def _unbroken(match: re.Match[str]) -> Markup:
    before, tex, after = match.groups()
    if not before and not after:
        return formula(tex)
    return Markup('<span class="unbroken">{}{}{}</span>').format(before, formula(tex), after)


def _tied(text: str) -> str:
    """Keep "= 3" on the line of the symbol before it."""
    return text.replace(" = ", "\u00a0=\u00a0")


class DollarMath(Extension):
    """Lets a template hold TeX between dollar signs."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        if not (name or "").endswith(".html"):
            return source
        return _TEX.sub(_unbroken, source.replace("$ = ", "$\u00a0=\u00a0"))


def number(value: Value) -> str:
    """The exact value if that is short, else the nearest decimal after a sign that says so."""
    low, high = enclosed(value)
    if low == high and low.denominator == 1:
        return f"{int(low):,}".replace("-", "−")
    if low == high and len(text := readable(low)) <= _LONGEST and "e" not in text:
        return text.replace("-", "−")
    digits, _, power = approximate(low, 3).partition("e")
    return f"≈\u00a0{digits}{'·10' + raised(int(power)) if power else ''}".replace("-", "−")


def raised(exponent: int) -> str:
    return str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def beside(value: Value) -> str:
    """A decimal to stand beside a fraction, so that two of them compare at a glance."""
    return f"≈\u00a0{approximate(enclosed(value).low, 3)}" if "/" in number(value) else ""


def ends(value: Value) -> str:
    """The value for programs: exact, or two decimals around it."""
    low, high = enclosed(value)
    if low == high and low.denominator.bit_length() < 200:
        return str(low)
    return f"{round_down(low, 12)} {round_up(high, 12)}"


def addition(terms: Sequence[Fraction]) -> str:
    signed = (f" {'−' if term < 0 else '+'} {number(abs(term))}" for term in terms[1:])
    return number(terms[0]) + "".join(signed)


def percent(share: Fraction) -> str:
    """A share of a whole, marked as rounded if it is."""
    digits = approximate(100 * share, 3)
    return f"{digits}%" if Fraction(digits) == 100 * share else f"≈\u00a0{digits}%"


def counted(count: int, noun: str) -> str:
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"
