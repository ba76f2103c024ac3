import pytest

from cmfo_ref import Ball, Noise, maximize
from cmfo_ref.audit import audit, audit_arrays, read_log
from proofs_tests.support.reports import peak, pictures, run, words


def test_a_result_shows_its_verdict_assumptions_and_two_pictures():
    cell = run(2, names=["<script>", "$x^$"])._repr_html_()
    assert words(cell).startswith("Certified f at this point is within")
    assert "Assumed: |f(u) − f(v)| ≤ 1·|Δ<script>| + 1·|Δ$x^$|" in words(cell)
    assert "<script" not in cell
    assert "$x" not in cell  # A notebook would typeset it.
    assert list(pictures(cell)) == ["The evaluations", "Certificate against cost"]


def test_a_result_on_a_ball_shows_its_cost():
    result = maximize(peak, Ball([0, 0], 1), lipschitz=2, epsilon="0.1", max_queries=5)
    cell = result._repr_html_()
    assert words(cell).startswith("? Not certified")
    assert list(pictures(cell)) == ["Certificate against cost"]


def test_a_result_without_evaluations_has_no_answer():
    assert words(run(budget="1/2")._repr_html_()).startswith("? Not certified")


def test_a_point_of_many_variables_is_still_shown():
    assert "point x1 = 0.5, x2 = 0.5" in words(run(7, max_queries=1)._repr_html_())


def test_the_cost_shown_is_the_cost_paid():
    for result, unit in (run(cost=lambda a: 1 / a), ""), (run(noise=Noise(1, 0.5)), " samples"):
        assert dict(result.findings().table())["cost"] == f"{int(result.cost):,}{unit}"


@pytest.mark.parametrize(
    ("y", "claim", "opening"),
    [
        ([0, 0], None, "Audited f at this point is within 0.5 of the maximum."),
        ([0, 0], "0.4", "✗ Refuted"),
        ([0, 2], 1, "✗ Inconsistent"),
    ],
)
def test_an_audit_shows_its_verdict(y, claim, opening):
    found = audit_arrays([0, 1], y, [(0, 1)], lipschitz=1, accuracy=0, claim=claim)
    assert words(found._repr_html_()).startswith(opening)


def test_an_audit_shows_the_notes_on_its_log(tmp_path):
    problem, path = run().problem, tmp_path / "log.csv"
    path.write_text("x1,value\n0,0\n1,0")
    cell = audit(problem, read_log(path, problem, accuracy=0))._repr_html_()
    assert "Note: line 3 has no line end" in words(cell)
