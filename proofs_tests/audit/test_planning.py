"""Plans of tests that close an audit's gaps."""

import csv
from dataclasses import replace
from fractions import Fraction as F

import pytest

from cmfo_ref import InputError, Levels
from cmfo_ref.audit import audit, read_log, write_plan
from cmfo_ref.core.norms import per_variable
from cmfo_ref.core.numbers import round_up
from cmfo_ref.core.observations import Observation
from proofs_tests.audit.helpers import problem_on


def hill(x):
    return -sum((value - F(1, 3)) ** 2 for value in x)


def settled(problem, alpha, rounds=40, **question):
    rows = [Observation(problem.box().centre(), hill(problem.box().centre()), alpha)]
    for _ in range(rounds):
        verdict = audit(problem, rows, **question)
        if not (tests := verdict.plan(8)):
            return verdict
        assert len(tests) == len(set(tests)) <= 8
        for x, accuracy in tests:
            assert problem.box().contains(x)
            assert all(F(round_up(value, 15)) == value for value in x)
            rows.append(Observation(x, hill(x) + accuracy, accuracy))
    raise AssertionError("the plans did not settle it")


@pytest.mark.parametrize(
    "bounds",
    [
        {"lipschitz": 1, "norm": per_variable([2, 2])},
        {"lipschitz": None, "curvature": (2, 2)},
        {"lipschitz": 3, "curvature": (2, 2)},
    ],
    ids=["cones", "corners", "both"],
)
@pytest.mark.parametrize("alpha", [F(0), F(1, 100)], ids=str)
def test_plans_settle_a_limit_and_a_claim(bounds, alpha):
    problem = problem_on([(0, 1), (0, 1)], **bounds)
    assert settled(problem, alpha, at_most="0.15").status == "holds"
    assert settled(problem, alpha, at_most="-0.05").status == "violated"
    assert settled(problem, alpha, at_least="-1.1").status == "holds"
    proved = settled(problem, alpha, claim="0.2")
    assert proved.status == "proved"
    assert {row.alpha for row in proved.log.rows} == {alpha}


def test_bounds_that_are_no_decimals_still_get_short_ones_inside():
    problem = problem_on([(F(1, 3), F(5, 7))], 1)
    assert settled(problem, F(0), at_most="0.02").holds


def test_levels_are_chosen_from():
    levels = Levels([("0.1", 1), ("0.001", 5)])
    verdict = settled(problem_on([(0, 1)], 2, cost=levels), F(1, 10), at_most="0.05")
    assert verdict.holds
    assert {row.alpha for row in verdict.log.rows} == {F(1, 10), F(1, 1000)}


def test_one_exact_row_does_not_make_the_plan_exact():
    rows = [([0], 0, 0), (["0.1"], 0, "0.1"), (["0.2"], 0, "0.1")]
    tests = audit(problem_on([(0, 1)]), rows, at_most="0.3").plan(3)
    assert {test.accuracy for test in tests} == {F(1, 10)}


def test_no_plan_asks_for_an_accuracy_that_nobody_offered():
    problem, rows = problem_on([(0, "0.1")]), [([0], 0, 1)]
    with pytest.raises(InputError, match="too close to the limit for tests of accuracy 1"):
        audit(problem, rows, at_most="0.5").plan(8)
    finer = audit(replace(problem, accuracy=F(1, 10)), rows, at_most="0.5").plan(8)
    assert {test.accuracy for test in finer} == {F(1, 10)}


@pytest.mark.parametrize("names", [("=1+1", "-x"), ("Größe", "a,b"), ("value", "accuracy")])
def test_a_plan_keeps_its_names_as_text_and_is_a_log_once_filled_in(tmp_path, names):
    problem, path = problem_on([(-1, 1), (0, 1)], 2, names=names), tmp_path / "plan.csv"
    tests = audit(problem, [([0, 0], 0, "0.01")], at_most=1).plan(4)
    write_plan(tests, names, path)
    header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    assert not any(name.startswith(("=", "-")) for name in header)
    assert (header[2:], [row[-1] for row in rows]) == (["accuracy", "value"], [""] * len(tests))
    with pytest.raises(InputError, match="exists already"):
        write_plan(tests, names, path)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *([*row[:-1], "0.5"] for row in rows)])
    log = read_log(path, problem.with_limit(1, None))
    assert (log.rows, log.doubts) == ([(x, F(1, 2), alpha) for x, alpha in tests], [])
