"""The logs of a test campaign: several files, plans, marked runs, and rows on the box's edge."""

import hashlib
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest

from cmfo_ref import maximize
from cmfo_ref.audit import audit, audit_arrays
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.norms import L2, SUP, per_variable
from cmfo_ref.problems.description import Description
from proofs_tests.audit.helpers import problem_on

LINE = problem_on([(0, 1)], names=("x",))
PLAN = "x,accuracy,value\n0.5,0.01,4\n0.75,0.01,\n"


def test_several_files_name_their_rows_and_their_bytes(read):
    files = {"a.csv": "Test ID,x,gap\nT-7,0,3\n", "plan.csv": PLAN}
    log = read(files, LINE)
    assert log.places == ["a.csv, line 2, Test ID T-7", "plan.csv, line 2"]
    assert (log.rows, log.skipped) == ([((0,), 3, 0), ((F(1, 2),), 4, F("0.01"))], {"empty": 1})
    assert log.inputs == [(n, hashlib.sha256(t.encode()).hexdigest()) for n, t in files.items()]


@pytest.mark.parametrize(
    ("second", "columns", "message"),
    [
        ("x,distance\n1,3\n", None, "disagree: the value is 'gap' in a.csv, but 'distance' in b"),
        ("x,value\n1,3\n", None, "disagree"),
        ("gap,x\n1,3\n", "x=1,value=2", "disagree: x is 'x' in a.csv, but 'gap' in b"),
        ("z,gap\n1,3\n", None, "b.csv: no column is named for x"),
    ],
)
def test_logs_whose_columns_disagree_are_refused(second, columns, message, read):
    with pytest.raises(InputError, match=message):
        read({"a.csv": "x,gap\n0,3\n", "b.csv": second}, LINE, columns=columns)


def test_columns_may_come_in_any_order_but_a_parameter_must_not_differ(read):
    files = {"a.csv": "config/x,config/k,y\n0,1,3\n", "b.csv": "Value,config/k,X\n4,1.0,1\n"}
    assert (len(read(files, LINE).rows), read(files, LINE).doubts) == (2, [])
    files["b.csv"] = files["b.csv"].replace("1.0", "2")
    assert read(files, LINE).doubts[0].startswith("between the files, config/k varies")


@pytest.mark.parametrize("columns", ["x=Speed,value=Gap,accuracy=", "x=3,value=1"])
def test_the_columns_chosen_for_a_log_do_not_upset_its_plan(columns, read):
    log = read({"a.csv": "Gap,Mass,Speed\n3,9,0\n", "plan.csv": PLAN}, LINE, columns=columns)
    assert log.rows == [((0,), 3, 0), ((F(1, 2),), 4, F("0.01"))]


@pytest.mark.parametrize(
    ("names", "header"),
    [
        (("-a", "=b"), "'-a,'=b,accuracy,value"),
        (("-a", "@b"), "-a,@b,accuracy,value"),
        (("value", "accuracy"), "value,accuracy,accuracy,value"),
        (("value", "accuracy"), "value,accuracy,accuracy.1,value.1"),
        (("accuracy", "value"), "accuracy,value,accuracy,value"),
        (("alpha", "y"), "alpha,y,accuracy,value"),
        (("status", "id"), "status,id,accuracy,value"),
        (("params_a", "#b"), "params_a,#b,accuracy,value"),
        (("%slip", "b"), "%slip,b,accuracy,value"),
    ],
)
@pytest.mark.parametrize("resaved", [False, True])
def test_a_partly_filled_plan_is_a_log(names, header, resaved, read):
    text = f"{header}\n0.5,0.25,0.01,4.5\n0.75,0.5,0.01,\n1,1,0.01\n"
    if resaved:
        body = text.removeprefix(header).replace(",", ";").replace(".", ",")
        text = ("\ufeff" + header.replace(",", ";") + body).replace("\n", "\r\n")
    log = read(text, problem_on([(0, 1)] * 2, names=names, limit=9), accuracy=None)
    assert log.rows == [((F("0.5"), F("0.25")), F("4.5"), F("0.01"))]
    assert (log.skipped, log.notes, log.doubts) == ({"empty": 2}, [], [])


def test_the_problem_gives_the_accuracy_and_the_names_of_the_quantity_and_its_units(read):
    words = Description(quantity="least gap", unit="m", units=("m/s",))
    problem = replace(LINE, lipschitz=None, accuracy=F(1, 8), description=words)
    log = read("x [m/s],mass,Least gap (m)\n1,2,3\n", problem, accuracy=None)
    assert log.rows == [((1,), 3, F(1, 8))]
    with pytest.raises(InputError, match="no column is named for x"):
        read("x [km/h],value\n1,2\n", problem)


def test_a_marked_run_is_left_out(read):
    log = read("x,value\n0,3\n0.2,-1.0\n0.4,0.1\n0.6,1e10\n", LINE, skip_values=[-1, 0.1, "1e10"])
    assert (len(log.rows), log.skipped) == (1, {"marked as failed": 3})


@pytest.mark.parametrize("norm", [SUP, L2, per_variable([2, 3])])
def test_a_row_that_misses_by_rounding_moves_and_pays_for_it(norm, read):
    problem = problem_on([(0, "0.3"), (0, 1)], lipschitz=5, norm=norm)
    log = read("x1,x2,value\n0.30000000000000004,1,2\n0.3000001,1,2\n", problem)
    assert log.rows == [((F("0.3"), 1), 2, 5 * norm.weight(0) * F("4e-17"))]
    assert log.skipped == {"outside the box": 1}
    assert log.notes[0].startswith("line 2 misses a bound of the box only by rounding")


def test_without_l_the_move_is_an_assumption(read):
    log = read("x,value\n-2.7e-17,2\n", replace(LINE, lipschitz=None))
    assert (log.rows, "same value on that bound" in log.assumptions[0]) == ([((0,), 2, 0)], True)


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_grid_of_floats_keeps_every_row(kind):
    x = np.linspace(0.3, 0.9, 7).astype(kind)
    bounds = [("0.3", "0.9")]
    verdict = audit_arrays(x, np.zeros(7), bounds, lipschitz=2, accuracy=0)
    assert (len(verdict.log.rows), verdict.log.skipped) == (7, {})
    assert verdict.log.rows[-1].alpha == 2 * max(F(float(x[-1])) - F("0.9"), 0)
    again = audit(problem_on(bounds, lipschitz=2), verdict.log)
    assert (again.log.rows, again.log.notes) == (verdict.log.rows, verdict.log.notes)


def test_a_search_starts_from_such_a_row_too():
    def run(x):
        options = {"lipschitz": 2, "epsilon": 1, "algorithm": "sharp"}
        return maximize(lambda x: F(0), [(0, "0.3")], known=[((x,), 0, 0)], **options)

    result = run(0.1 + 0.2)
    assert result.observations() == [((F("0.3"),), 0, 2 * (F(0.1 + 0.2) - F("0.3")))]
    assert "only by rounding" in result.notes[0]
    with pytest.raises(InputError, match="known row 1: the point is not in the domain"):
        run(0.31)
