"""The two values that refute a claim: as low as can be at the point, and as high at a rival."""

import math
from fractions import Fraction
from operator import sub

from cmfo_ref.evidence.envelope.cones import Cones
from cmfo_ref.evidence.scaling import Exact, Site, size

_ROOT_BITS = (8, 64, 512, 4096)


def worst_values(cones: Cones, rival: Site) -> tuple[Fraction, Fraction] | None:
    """g(p) and g(rival), for the g that attains err_τ, such that both fit every row.

    Euclidean ones are irrational. They are rounded towards each other, the rival's more finely,
    until they fit. None if they never do.
    """
    scaled = cones.scaled
    if cones.kind != "l2":
        values = cones.base, cones.base + cones.height(rival)
        return Fraction(values[0], scaled.scale), Fraction(values[1], scaled.scale)
    sites = scaled.sites()
    to_point, to_rival = (
        [size("l2", map(sub, site, other)) for site in sites] for other in (cones.origin, rival)
    )
    apart = size("l2", map(sub, rival, cones.origin))
    for bits in _ROOT_BITS:
        zoom = 4**bits
        floors = [floor * zoom for floor in scaled.floors]
        ceilings = [ceiling * zoom for ceiling in scaled.ceilings]
        low = max(map(sub, floors, (_root_down(square, bits) << bits for square in to_point)))
        tops = zip([low, *ceilings], [apart, *to_rival], strict=True)
        high = min(top + _root_down(square, 2 * bits) for top, square in tops)
        if all(
            max(floor - value, value - ceiling, 0) ** 2 <= square * zoom**2
            for value, squares in ((low, to_point), (high, to_rival))
            for floor, ceiling, square in zip(floors, ceilings, squares, strict=True)
        ):
            return Fraction(low, scaled.scale * zoom), Fraction(high, scaled.scale * zoom)
    return None


def _root_down(square: Exact, bits: int) -> int:
    """√square · 2^bits, rounded down."""
    return math.isqrt(math.floor(square * 4**bits))
