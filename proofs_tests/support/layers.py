"""Functions whose layers are known, for the statements about S."""

from fractions import Fraction as F

from hypothesis import strategies as st

from cmfo_ref.core.domains import Box
from cmfo_ref.core.norms import SUP
from cmfo_ref.core.numbers import Enclosure
from cmfo_ref.theory import Landscape, PiecewiseLinear, diameter, dyadic_layers, pack_line_layers

PEAK = PiecewiseLinear([(-1, 0), (0, 1), (1, 0)])
FLAT = PiecewiseLinear([(0, 0), (1, 0)])
EPSILONS = st.fractions(F(1, 64), F(7, 8), max_denominator=64)


@st.composite
def unit_lines(draw):
    """Piecewise linear and 1-Lipschitz on [0, 1]."""
    slopes = draw(st.lists(st.integers(-4, 4), min_size=1, max_size=6))
    n = len(slopes)
    return PiecewiseLinear((F(k, n), F(sum(slopes[:k]), 4 * n)) for k in range(n + 1))


def exact_layers(f, epsilon, lipschitz=1, domain=None):
    """The paper's layers of a piecewise-linear f, on its own interval or on a part of it."""
    domain = domain or f.domain
    layers = dyadic_layers(lipschitz * diameter(domain, SUP).high, epsilon)
    return pack_line_layers(f.knots, domain, lipschitz, layers)


def dome(dimension, power):
    """The landscape of f = −‖x‖^power on [−1, 1]^d, in the sup norm. Its L is `power`."""

    def enclose(box):
        nearest = max(max(low, -high, 0) for low, high in box.bounds())
        farthest = max(max(-low, high) for low, high in box.bounds())
        return Enclosure(-(farthest**power), -(nearest**power))

    cube = Box([(-1, 1)] * dimension)
    return Landscape(lambda x: -(max(map(abs, x)) ** power), cube, SUP, power, enclose)


def step_costs(thresholds):
    """1{α ≤ s} and 1{α < s}. On these thresholds, every cost is a positive sum of them."""
    for s in sorted(set(thresholds)):
        yield lambda alpha, s=s: F(alpha <= s)
        yield lambda alpha, s=s: F(alpha < s)
