import pytest

from cmfo_ref import Ball, Noise, maximize
from cmfo_ref.audit import audit, audit_arrays, read_log
from cmfo_ref.report.notebook import result_html
from cmfo_ref.report.of_results import result_findings
from proofs_tests.support.reports import peak, pictures, run, words


def test_a_result_shows_its_verdict_assumptions_and_two_pictures():
    cell = run(2, names=["<script>", "$x^$"])._repr_html_()
    assert words(cell).startswith("✓ Certified The value at <script> = ")
    assert "Assumed: |f(u) − f(v)| ≤ 1·|Δ<script>| + 1·|Δ$x^$|" in words(cell)
    assert "<script" not in cell
    assert "$x" not in cell  # A notebook would typeset it.
    assert list(pictures(cell)) == ["The evaluations", "Certificate against cost"]


def test_a_result_on_a_ball_shows_its_cost():
    result = maximize(peak, Ball([0, 0], 1), lipschitz=2, epsilon="0.1", max_queries=5)
    cell = result_html(result)
    assert words(cell).startswith("? Target not reached")
    assert list(pictures(cell)) == ["Certificate against cost"]


def test_a_result_without_evaluations_has_no_answer():
    assert words(result_html(run(budget="1/2"))).startswith("? No answer")


def test_a_point_of_many_variables_is_still_shown():
    assert "Recommended point x1 = 0.5, x2 = 0.5" in words(result_html(run(7, max_queries=1)))


def test_the_cost_shown_is_the_cost_paid():
    for result, unit in (run(cost=lambda a: 1 / a), ""), (run(noise=Noise(1, 0.5)), " samples"):
        assert dict(result_findings(result).numbers)["Cost"] == f"{int(result.cost):,}{unit}"


@pytest.mark.parametrize(
    ("y", "claim", "opening"),
    [
        ([0, 0], None, "✓ Proved The value at x1 = 0 is within 0.5 of the maximum."),
        ([0, 0], "0.4", "✗ Refuted"),
        ([0, 2], 1, "✗ No verdict"),
    ],
)
def test_an_audit_shows_its_verdict(y, claim, opening):
    found = audit_arrays([0, 1], y, [(0, 1)], lipschitz=1, accuracy=0, claim=claim)
    assert words(found._repr_html_()).startswith(opening)


def test_an_audit_shows_the_notes_on_its_log(tmp_path):
    problem, path = run().problem, tmp_path / "log.csv"
    path.write_text("x1,value\n0,0\n1,0")
    cell = audit(problem, read_log(path, problem, accuracy=0))._repr_html_()
    assert "Note that line 3 has no line end" in words(cell)
