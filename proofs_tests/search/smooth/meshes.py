"""Helpers for tests of the parts of smooth. One unit is 1."""

from fractions import Fraction as F

from cmfo_ref.core.domains import Box
from cmfo_ref.core.norms import SUP
from cmfo_ref.core.observations import Observation
from cmfo_ref.search.smooth.mesh import Mesh
from cmfo_ref.search.units import Units

ROOM = 400_001


def units_for(widths):
    return Units(F(ROOM), len(widths), [axis for axis, width in enumerate(widths) if width])


def row_at(x, y=0, alpha=0):
    return Observation(tuple(map(F, x)), F(y), F(alpha))


def mesh_on(widths, curvature, rows=(), lipschitz=None, norm=SUP, given=()):
    """A mesh on a box from the origin, which has entered the rows."""
    box = Box((0, width) for width in widths)
    mesh = Mesh(box, list(map(F, curvature)), norm, lipschitz, units_for(widths), given)
    for index, row in enumerate(rows):
        mesh.add(mesh.key(row.x), row, index)
    mesh.tighten(mesh.root)
    return mesh
