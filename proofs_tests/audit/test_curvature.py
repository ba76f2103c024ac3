"""Audits that rest on a curvature bound."""

import random
from fractions import Fraction as F
from itertools import product

import pytest

from cmfo_ref import InputError
from cmfo_ref.audit import audit, audit_arrays
from cmfo_ref.core.observations import Observation
from proofs_tests.audit.helpers import checked, problem_on
from proofs_tests.support.profile import scaled

SQUARE = [(0, 1), (0, 1)]


def grid(steps, dimension=2):
    return list(product([F(n, steps) for n in range(steps + 1)], repeat=dimension))


def flat(points, bounds=SQUARE, curvature=(8, 8), **options):
    found = audit_arrays(
        points, [0] * len(points), bounds, curvature=curvature, accuracy=0, **options
    )
    if found.has_proof():
        assert checked(found.proof()) == {"audited": "proved"}.get(found.status, found.status)
    return found


def test_a_full_grid_proves_exactly_the_corner_bound():
    # Each axis adds M·w²/8.
    assert flat(grid(4), at_most=F(1, 8)).holds
    short = flat(grid(4), at_most=F(1, 8) - F(1, 10**20))
    assert (short.status, short.optimum) == ("gaps", (0, F(1, 8)))
    assert short.point not in grid(4)
    assert flat(grid(4), at_least=F(-1, 8)).optimum == (F(-1, 8), 0)


def test_a_missing_test_costs_only_the_cells_around_it():
    points = [x for x in grid(8) if x != (F(1, 2), F(1, 2))]
    assert F(1, 32) < flat(points, at_most=1).optimum.high <= F(1, 8)


def test_a_grid_that_stops_short_of_the_range_leaves_a_gap_there():
    found = flat(grid(4), bounds=[(0, 1), (0, F(9, 8))], at_most=99)
    assert (found.status, found.optimum) == ("gaps", None)
    assert found.point[1] > 1


def test_cones_cover_what_the_corners_leave_out():
    fringe = [(F(n, 32), F(33, 32)) for n in range(33)]
    options = {"bounds": [(0, 1), (0, F(67, 64))], "at_most": F(1, 8)}
    points = grid(4) + fringe
    assert flat(points, **options).status == "gaps"
    assert flat(points, lipschitz=4, curvature=None, **options).status == "gaps"
    assert flat(points, lipschitz=4, **options).holds
    assert flat(points[:-9], lipschitz=4, **options).status == "gaps"


def test_a_claim_is_proved_or_left_open_but_never_refuted():
    assert flat(grid(4)).best_certificate == (0, F(1, 8))
    assert flat(grid(4), claim=F(1, 8)).status == "proved"
    for lipschitz in None, 100:
        assert flat(grid(4), claim=F(1, 9), lipschitz=lipschitz).status == "undecided"
    assert flat(grid(4), claim=F(1, 80), lipschitz=F(1, 10)).status == "proved"
    assert flat(grid(4)[1:], claim=9).status == "undecided"
    with pytest.raises(InputError, match="the point must be that of some row"):
        flat(grid(4), point=["0.1", "0.1"])


def test_it_says_how_far_it_looked():
    assert "lines with three or more rows: 5 along x1, 5 along x2" in flat(grid(4)).checks[-1]
    assert "hardly test the curvature" in flat(grid(1)).checks[-1]


def test_three_rows_on_a_line_contradict_it():
    found = audit_arrays([0, 1, 2], [0, 1, 0], [(0, 2)], curvature=[1], accuracy=0, at_most=9)
    assert found.status == checked(found.proof()) == "inconsistent"
    assert "is 2, not 1" in found.message


def test_a_row_inside_a_cell_contradicts_its_corners():
    def judged(height):
        x, y = [*grid(1), (F(1, 4), F(1, 2))], [0, 0, 0, 0, height]
        return audit_arrays(x, y, SQUARE, curvature=[8, 8], accuracy=0, at_most=9)

    assert judged(F(7, 4)).holds
    found = judged(F(176, 100))
    assert (found.status, found.outlier.row, found.has_proof()) == ("inconsistent", 4, False)
    assert "row 5 gave 1.76" in found.message


def test_no_function_that_fits_is_ever_above_the_bound():
    rng, proved = random.Random(3), 0
    for _ in range(scaled(40, 1500)):
        dimension, sense = rng.randint(1, 3), rng.choice(["max", "min"])
        curvature = [F(rng.randint(0, 6)) for _ in range(dimension)]
        peaks = [[F(rng.randint(0, 12), 12) for _ in range(dimension + 1)] for _ in range(2)]

        def f(x, peaks=peaks, curvature=curvature):
            return max(
                top / 4
                - sum(m * (v - c) ** 2 / 2 for m, v, c in zip(curvature, x, at, strict=True))
                for top, *at in peaks
            )

        bounds = [(0, 1)] * dimension
        lipschitz = rng.choice([None, sum(curvature)])
        problem = problem_on(bounds, lipschitz, sense=sense, curvature=curvature)
        axes = [{F(0), F(1), *(F(rng.randint(0, 7), 7) for _ in range(2))} for _ in bounds]
        points = [x for x in product(*axes) if rng.random() < 0.95]
        points += [tuple(F(rng.randint(0, 9), 9) for _ in bounds) for _ in range(2)]
        rows = []
        for x in points:
            alpha = F(rng.randint(0, 2), 50)
            rows.append(Observation(x, problem.oriented(f(x) + alpha * rng.randint(-1, 1)), alpha))
        highest = max(top / 4 for top, *_ in peaks)
        for room in -F(1, 10**9), F(1, 10), F(1, 2):
            found = audit(problem, rows, **{problem.limit_key(): problem.oriented(highest + room)})
            assert found.status in (("holds", "gaps") if room > 0 else ("gaps", "violated"))
            if found.optimum:
                assert found.optimum.low <= problem.oriented(highest) <= found.optimum.high
            if found.holds:
                assert checked(found.proof()) == "holds"
                proved += 1
    assert proved >= 30
