"""Encloses err_τ, the top of h, and settles on which side of a claim it lies."""

import math
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.audit.geometry.carving import carve
from cmfo_ref.audit.geometry.cones import Cones, Piece
from cmfo_ref.audit.geometry.progress import Progress
from cmfo_ref.run.scaling import Exact, simplest
from cmfo_ref.run.work import OutOfWork, Work

FEW_CONES = 200
"""Up to here, carving alone is quicker than importing NumPy."""
_CROWD = 4
"""Cubes are carved once halving has left fewer centres than this in a box."""
_BISECTIONS = 4
_RESOLUTION = 64
"""Halving and square roots cannot close a gap of so few scaled units."""


class Summit(NamedTuple):
    """The searches that gave the best lower and the best upper bound."""

    below: Progress
    above: Progress

    def within(self, tolerance: Fraction) -> bool:
        resolution = 0 if self.above.cones.kind == "sup" else _RESOLUTION
        return self.above.high - self.below.low <= tolerance * self.above.high + resolution

    def joined(self, other: Progress) -> "Summit":
        return Summit(
            other if other.low > self.below.low else self.below,
            other if other.high < self.above.high else self.above,
        )


def find_summit(cones: Cones, claim: Fraction | None, tolerance: Fraction, work: Work) -> Summit:
    """Half of the work goes into the top itself. The rest is for the claim, if that is still open,
    or else for narrowing an enclosure that is wider than `tolerance` times its upper end."""
    first = search(Progress(cones, work.part(work.left / 2), tolerance))
    summit = Summit(first, first)
    if claim is not None:
        threshold = simplest(claim * cones.scaled.scale)
        if first.low <= threshold < first.high:
            summit = summit.joined(search(Progress(cones, work, Fraction(0), threshold)))
    for _ in range(_BISECTIONS if cones.kind == "sup" else 0):
        if not summit.within(tolerance):
            middle = math.floor(Fraction(summit.below.low + 2 * summit.above.high, 3))
            attempt = Progress(cones, work.part(work.left / 2), tolerance, middle)
            summit = summit.joined(search(attempt))
    return summit


def search(progress: Progress) -> Progress:
    """Go on until the goal is met, the threshold is exceeded, or the work is spent."""
    cones = progress.cones
    if cones.reach <= progress.goal() or (cones.kind == "sup" and len(cones.all) <= FEW_CONES):
        progress.finished(_finish(cones.whole(), progress))
        return progress
    from cmfo_ref.audit.geometry.halving import halve

    for piece in halve(progress, _CROWD if cones.kind == "sup" else 0):
        progress.finished(_finish(piece, progress))
    # Doubles chose the pieces' cones, so the lower bound is taken from all cones again.
    progress.low = cones.height(progress.site)
    return progress


def _finish(piece: Piece, progress: Progress) -> Exact:
    """The most that h is on the piece, after carving it if that is possible."""
    if piece.upper > progress.goal() and progress.cones.kind == "sup":
        leaf = progress.nodes[piece.node]
        with suppress(OutOfWork):
            carve(piece, progress)
            if not progress.exceeded():
                return progress.goal()
        progress.nodes[piece.node] = leaf
    return piece.upper
