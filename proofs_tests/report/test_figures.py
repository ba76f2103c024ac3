from fractions import Fraction as F

import numpy as np
import pytest
from matplotlib.figure import Figure

from cmfo_ref import Box, Observation, Problem, maximize, minimize, per_variable
from cmfo_ref.audit import examine
from cmfo_ref.report import page
from cmfo_ref.report.figures.costs import MAX_BARS, by_accuracy
from cmfo_ref.report.figures.scales import Scale
from cmfo_ref.report.figures.sheets import function_panels, panels_of
from cmfo_ref.report.findings import Findings
from cmfo_ref.report.scene import Boxes, Scene, Spending
from cmfo_ref.report.verdicts import verdict
from proofs_tests.support.profile import scaled
from proofs_tests.support.reports import peak, run


def drawn(panel):
    axes = Figure().add_subplot()
    panel.draw(axes)
    return {line.get_label(): line.get_xydata() for line in axes.lines}


@pytest.mark.parametrize(("search", "sign"), [(maximize, 1), (minimize, -1)])
def test_the_fooling_function_fits_and_attains_the_best_certificate(search, sign):
    result = search(
        lambda x, alpha: sign * peak(x, alpha), [(0, 1)], lipschitz=1, epsilon="0.01", max_queries=8
    )
    x, g = drawn(function_panels(result.findings().scene())[0])["fooling function"].T
    for row in result.rounds:
        assert abs(np.interp(float(row.x[0]), x, g) - row.y) <= row.alpha + 1e-9
    assert (abs(np.diff(g)) <= np.diff(x) + 1e-9).all()
    error = max(sign * g) - sign * np.interp(float(result.point[0]), x, g)
    assert error == pytest.approx(5 / 16)  # err_τ of the worked run


@pytest.mark.parametrize(("algorithm", "title"), [("doo", "The cells"), ("sharp", "The cover")])
def test_the_boxes_drawn_in_two_variables_fill_the_square(tmp_path, algorithm, title):
    run(2, algorithm=algorithm, journal=tmp_path / "run")
    panel = function_panels(examine(tmp_path / "run").scene())[0]
    (outlines,) = (xy for label, xy in drawn(panel).items() if label.startswith("boxes"))
    corners = outlines.reshape(-1, 6, 2)
    assert panel.title == title
    assert len(corners) > 4
    assert (corners[:, 2] - corners[:, 0]).prod(axis=1).sum() == pytest.approx(1)


def test_many_accuracies_are_pooled_evenly_and_lose_no_cost():
    bars = by_accuracy([(F(1, 2**n), F(3)) for n in range(39)] + [(F(0), F(1))])
    assert len(bars) <= MAX_BARS + 1
    assert bars[0] == ("0.25 to 1", 9)
    assert [cost for _, cost in bars] == [9] * 13 + [1]


def test_an_axis_shows_ranges_that_doubles_cannot():
    narrow = Scale(1 - F(1, 10**400), 1 + F(3, 10**400))
    assert narrow.title("x") == "x − 1, in units of 1e-400"
    assert narrow(1 + F(2, 10**400)) == 2


@pytest.mark.parametrize(
    ("bounds", "lipschitz"),
    [
        ([(2, 2)], 1),
        ([(0, 1)], 0),
        ([(0, 1), (5, 5)], [1, 1]),
        ([(0, 1), (0, 1)], [0, 1]),
        ([(0, 10**400)], 10**400),
        ([(1, 1 + F(1, 10**400))], F(1, 10**400)),
    ],
    ids=["fixed", "constant", "one fixed", "one idle", "huge", "tiny"],
)
def test_odd_problems_are_drawn_with_the_recommended_point_in_view(bounds, lipschitz):
    result = maximize(lambda *_: 7, bounds, lipschitz=lipschitz, epsilon=1, max_queries=3)
    scene = result.findings().scene()
    for panel in panels_of(scene)[:2]:
        drawn(panel)
    axes = Figure().add_subplot()
    function_panels(scene)[0].draw(axes)
    (mark,) = (line for line in axes.lines if line.get_label() == "best point")
    assert axes.viewLim.contains(*mark.get_xydata()[0])


@pytest.mark.parametrize("dimension", scaled([1], [1, 2]))
def test_a_page_of_100_000_rounds_is_under_5_megabytes(dimension):
    # Scattered numbers compress worst. The benchmark `reports` measures real runs.
    pool = [F(n, 4096) for n in range(1, 4097)]
    picks = np.random.default_rng(0).integers(len(pool), size=(100_000, 4)).tolist()
    rows = [
        Observation((pool[a], pool[b])[:dimension], pool[c], pool[d % 99]) for a, b, c, d in picks
    ]
    problem = Problem(
        names=("a", "b")[:dimension],
        domain=Box([(0, 1)] * dimension),
        norm=per_variable([1] * dimension),
        lipschitz=10**4,
    )
    scene = Scene(
        problem=problem,
        rows=rows,
        boxes=Boxes("The cells", lambda: [(row.x, row.x[::-1], 0) for row in rows[:2000]]),
        spending=Spending("cost", [(r.alpha, r.y) for r in rows], [r.y for r in rows], True),
    )
    findings = Findings(verdict=verdict("undecided", "none"), scene=lambda: scene)
    assert len(page(findings).encode()) < 5_000_000
