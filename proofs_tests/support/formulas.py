"""Random formulas as trees, and their values by mpmath, which shares no code with the product."""

import operator
from fractions import Fraction

import mpmath

NAMES = ("x", "y")
SLACK = Fraction(1, 10**60)
"""Far more than the oracle's own error on these small trees."""

_MP = mpmath.mp.clone()
_MP.dps = 400
_SIGNS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_UNARY = ("sin", "cos", "tan", "exp", "log", "sqrt", "abs", "-")
_RARE = ("asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh")
_RARE += ("sec", "csc", "cot", "sech", "csch", "coth", "asec", "acsc", "ln", "log10")
_LEAVES = (*NAMES * 4, "0", "1", "2", "3", "0.5", "0.1", "pi", "e")
_EXPONENTS = ("0", "1", "2", "2", "3", "0.5", "1.5", ("-", "1"), ("-", "2"), "x", "y")


def random_tree(random, depth):
    kind = random.random()
    if depth == 0 or kind < 0.1:
        return random.choice(_LEAVES)
    first = random_tree(random, depth - 1)
    if kind < 0.42:
        return random.choice(_UNARY if kind < 0.32 else _RARE), first
    if kind < 0.55:
        return "**", first, random.choice(_EXPONENTS)
    return random.choice([*_SIGNS, "min", "max"]), first, random_tree(random, depth - 1)


def random_bounds(random):
    lows = [Fraction(random.randint(-6, 9), 3) for _ in NAMES]
    return [(low, low + Fraction(random.choice([0, 1, 1, 4, 8, 20]), 8)) for low in lows]


def random_point(random, bounds):
    """Often on a face, where the extremes tend to be."""
    shares = [random.choice([0, 1, Fraction(random.randint(0, 96), 96)]) for _ in bounds]
    return [low + (high - low) * share for (low, high), share in zip(bounds, shares, strict=True)]


def text_of(tree):
    if isinstance(tree, str):
        return tree
    head, *parts = tree[0], *map(text_of, tree[1:])
    if head.isalpha() or len(parts) == 1:
        return f"{head}({', '.join(parts)})"
    return f"({parts[0]}){head}({parts[1]})"


def value_of(tree, point):
    """A Fraction within SLACK of the value, or None where there is none.

    Raises OverflowError for a tree whose steps are too large or too small to judge.
    """
    try:
        return _value(tree, dict(zip(NAMES, point, strict=True)))
    except (ZeroDivisionError, ValueError):
        return None


def _value(tree, variables):
    if isinstance(tree, str):
        if tree in ("pi", "e"):
            return _fraction(+getattr(_MP, tree))
        return variables[tree] if tree in variables else Fraction(tree)
    head, *values = tree[0], *(_value(part, variables) for part in tree[1:])
    if any(value and not 1e-30 < abs(value) < 1e30 for value in values):
        raise OverflowError
    if head in ("abs", "min", "max"):
        return {"abs": abs, "min": min, "max": max}[head](*values)
    if head in _SIGNS:
        return _SIGNS[head](*values) if values[1:] else -values[0]
    if head == "**" and values[1].denominator == 1:
        return values[0] ** values[1]
    function = _MP.power if head == "**" else getattr(_MP, head)
    return _fraction(function(*(_MP.mpf(v.numerator) / v.denominator for v in values)))


def _fraction(value):
    if not isinstance(value, _MP.mpf) or not _MP.isfinite(value):
        raise ValueError
    if not -2000 < _MP.mag(value or 1) < 500:  # a larger value would leave too few places
        raise OverflowError
    return Fraction(*mpmath.libmp.to_rational(value._mpf_))
