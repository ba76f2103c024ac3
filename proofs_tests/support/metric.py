"""Spaces for Z3. What is proved of the arbitrary metric space holds in every norm and dimension.

Axioms are stated at named points only. Those points are arbitrary, so nothing is lost, and the
solvers can exhibit models.
"""

from functools import reduce
from itertools import combinations, permutations

import z3

from cmfo_ref.theory.geometry import boxes_of
from proofs_tests.support.symbolic import lift

POINT = z3.DeclareSort("X")
L = z3.Real("L")
distance = z3.Function("distance", POINT, POINT, z3.RealSort())


def points(names):
    return z3.Consts(names, POINT)


def function(name):
    """An arbitrary function from X to the reals."""
    return z3.Function(name, POINT, z3.RealSort())


def metric(*among):
    """The axioms of a distance, among these points."""
    return z3.And(
        *(distance(u, u) == 0 for u in among),
        *(distance(u, v) >= 0 for u, v in combinations(among, 2)),
        *(distance(u, v) == distance(v, u) for u, v in combinations(among, 2)),
        *(distance(u, w) <= distance(u, v) + distance(v, w) for u, v, w in permutations(among, 3)),
    )


def lipschitz(f, *among, constant=L):
    """|f(u) − f(v)| ≤ constant·‖u − v‖, among these points."""
    return z3.And([f(u) - f(v) <= constant * distance(u, v) for u, v in permutations(among, 2)])


def within(value, centre, radius):
    return z3.And(centre - radius <= value, value <= centre + radius)


def in_domain(point, domain):
    """That a vector of terms lies in a box, or in a union of boxes."""

    def in_box(box):
        sides = zip(point, box.bounds(), strict=True)
        return z3.And([z3.And(lift(low) <= at, at <= lift(high)) for at, (low, high) in sides])

    return z3.Or([in_box(box) for box in boxes_of(domain)])


def distance_in(norm, u, v):
    """‖u − v‖ for vectors of terms or numbers, in the sup norm or a weighted l1 norm."""
    sizes = [z3.Abs(lift(a) - lift(b)) for a, b in zip(u, v, strict=True)]
    if norm.kind == "sup":
        return reduce(lambda a, b: z3.If(a > b, a, b), sizes)
    assert norm.kind == "l1"
    return sum(lift(norm.weight(axis)) * size for axis, size in enumerate(sizes))
