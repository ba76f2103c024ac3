"""Random formulas over the whole grammar, each with its meaning as a function in mpmath."""

import operator
from fractions import Fraction

import mpmath

mp = mpmath.mp.clone()
mp.dps = 260  # A root at the edge of its domain loses half of these.
NAMES = ["x", "y"]
CIRCULAR = "sin cos tan sec csc cot asin acos atan asec acsc"
HYPERBOLIC = "sinh cosh tanh sech csch coth asinh acosh atanh"
ALL = f"sqrt exp log ln log10 {CIRCULAR} {HYPERBOLIC}"
FUNCTIONS = {name: getattr(mp, name) for name in ALL.split()}
FUNCTIONS |= {f"arc{name[1:]}": FUNCTIONS[name] for name in FUNCTIONS if name.startswith("a")}
FUNCTIONS |= {"abs": abs, "log2": lambda a: mp.log(a, 2)}
OPERATIONS = {
    "({} + {})": operator.add,
    "({} - {})": operator.sub,
    "({} * {})": operator.mul,
    "({} / {})": operator.truediv,
    "({} ^ {})": operator.pow,
    "pow({}, {})": operator.pow,
    "min({}, {})": min,
    "Max({}, {})": max,
}
CONSTANTS = {"pi": +mp.pi, "e": +mp.e, "(-2)": mp.mpf(-2), "(1/3)": mp.mpf(1) / 3}
CONSTANTS |= {text: mp.mpf(text) for text in ("0", "1", "2", "3", "0.5", ".1", "25e-3", "70")}


class Undefined(Exception):
    """The formula has no real value there, or one too large to work with."""


def real(value):
    return mp.mpf(Fraction(value).numerator) / Fraction(value).denominator


def _defined(function, *arguments):
    try:
        value = function(*arguments)
    except ZeroDivisionError:
        raise Undefined from None
    if not isinstance(value, mp.mpf) or not mp.isfinite(value):
        raise Undefined
    return value


def random_formula(rng, depth):
    """Its text, and its value as a function of a list of mpmath numbers."""
    if not depth:
        text = rng.choice([*NAMES * 8, *CONSTANTS])
        return text, lambda x: CONSTANTS[text] if text in CONSTANTS else x[NAMES.index(text)]
    text, f = random_formula(rng, depth - 1)
    if rng.random() < 0.5:
        name = rng.choice(list(FUNCTIONS))
        return f"{name}({text})", lambda x: _defined(FUNCTIONS[name], f(x))
    pattern, other = rng.choice(list(OPERATIONS)), random_formula(rng, rng.randrange(depth))
    (a, f), (b, g) = rng.sample([(text, f), other], 2)
    return pattern.format(a, b), lambda x: _defined(OPERATIONS[pattern], f(x), g(x))
