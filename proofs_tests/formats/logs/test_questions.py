"""What was left out of a log counts against a verdict, whenever and however the limit is given."""

import math
import re
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from cmfo_ref import maximize, prove
from cmfo_ref.audit import audit, audit_arrays, audit_journal
from cmfo_ref.core.errors import InputError
from cmfo_ref.problems.description import Description
from proofs_tests.audit.helpers import problem_on

LINE = problem_on([(0, 1)], names=("x",))
LIMITED = LINE.with_limit(None, 2)
read_as = pytest.mark.parametrize("as_read", [LINE, LIMITED, LINE.with_limit(9, None)])


def table(row):
    return f"x,value,status\n0,3,ok\n{row}\n"


def refused(sign):
    return pytest.raises(InputError, match=f"(?s)allows no doubt.*{re.escape(sign)}")


@read_as
@pytest.mark.parametrize(
    ("row", "reason", "value"),
    [
        ("1.01,1,ok", "outside the box", "1"),
        ("1,1,failed", "failed", "1"),
        ("#1,1,ok", "commented out", "1"),
        (",1,ok", "empty", "1"),
        *(
            (f"1,{cell},ok", "not finite", "-inf")
            for cell in ("-inf", "-Infinity", "−∞", "-1.#INF")
        ),
    ],
)
def test_a_lost_run_beyond_the_limit_stops_the_verdict(row, reason, value, as_read, read):
    sign = f"line 3 was left out ({reason}), but its value {value} is beyond the limit"
    with refused(sign):
        audit(LINE, read(table(row), as_read), at_least=2)
    with refused(sign):
        prove(lambda x: 3, [(0, 1)], at_least=2, lipschitz=1, known=read(table(row), as_read))
    confirmed = audit(LINE, read(table(row), as_read, confirm="left-out"), at_least=2)
    assert (confirmed.status, confirmed.log.notes[0].startswith(sign)) == ("holds", True)


@read_as
@pytest.mark.parametrize("row", ["1,nan,ok", "1,-1,ok", "1,inf,ok", "1,2,failed"])
def test_any_other_failed_run_gets_a_note_under_a_limit(row, as_read, read):
    log = read(table(row), as_read, skip_values=-1)
    verdict = audit(LINE, log, at_least=2)
    (note,) = verdict.log.notes
    assert (verdict.status, note.startswith("line 3 is a run that failed")) == ("holds", True)
    assert (log.notes, audit(LIMITED, verdict.log).log.notes) == ([], [note])


@pytest.mark.parametrize("row", ["1.5,1,ok", "1,1,pruned", "1,1,running"])
def test_a_row_that_plainly_says_nothing_of_f_in_the_box_is_no_doubt(row, read):
    verdict = audit(LIMITED, read(table(row), LINE))
    assert verdict.status == "holds"
    assert "its value 1 is beyond the limit" in verdict.log.notes[0]


def test_the_doubt_names_the_row_that_is_near_the_box_and_its_file(read):
    files = {"a.csv": table("1.5,1,ok"), "b.csv": table("1.01,0,ok")}
    with refused("b.csv, line 3 was left out (outside the box), but its value 0 is beyond"):
        audit(LIMITED, read(files, LINE))


def test_a_row_that_was_outside_a_smaller_box_counts_against_a_larger_one(read):
    with refused("line 3 was left out (outside the box)"):
        audit(problem_on([(0, 9)], names=("x",)), read(table("5,1,ok"), LINE), at_least=2)


@pytest.mark.parametrize(
    ("sense", "cell", "doubted"),
    [("max", "inf", True), ("min", "-inf", True), ("max", "-inf", False), ("min", "inf", False)],
)
def test_an_infinite_value_on_the_side_of_the_optimum_is_a_doubt(sense, cell, doubted, read):
    problem = replace(LINE, sense=sense)
    verdict = audit(problem, read(table(f"1,{cell},ok"), problem), claim=1)
    said = [doubt.partition(":")[0] for doubt in verdict.log.doubts]
    sign = f"line 3 was left out (not finite), but its value {cell} is beyond every {sense}imum"
    assert (verdict.status, said, verdict.log.notes) == ("proved", [sign] * doubted, [])


@pytest.mark.parametrize(
    ("x", "y", "accuracy"),
    [
        (1, 1, math.nan),
        (math.nan, 1, 0),
        (None, 1, 0),
        (1.01, 1, 0),
        *((1, y, 0) for y in (-math.inf, np.float32("-inf"), Decimal("-inf"))),
    ],
)
def test_rows_from_python_are_weighed_alike(x, y, accuracy):
    def judged(limit):
        rows = {"x": [0, x], "y": [3, y], "accuracy": [0, accuracy]}
        return audit_arrays(**rows, bounds=[(0, 1)], lipschitz=1, **limit)

    with refused("is beyond the limit: mend the row if it is a real result, or else remove it"):
        judged({"at_least": 2})
    assert judged({"at_most": 4}).status == "holds"


@pytest.mark.parametrize("y", [math.nan, Decimal("sNaN"), None])
def test_a_missing_value_from_python_gets_a_note(y):
    verdict = audit(LIMITED, [(0, 3, 0), (1, y, 0)])
    assert verdict.log.notes[0].startswith("row 2 is a run that failed or has no value")


def test_error_bars_count_against_a_limit_alone(read):
    log = read({"a.csv": "x,value,uncertainty\n0,3,2\n", "b.csv": "x,value\n1,3\n"}, LINE)
    assert audit(LINE, log, claim=1, strict=True).status == "proved"
    with refused("a.csv: uncertainty goes up to 2"):
        audit(LINE, log, at_least=2)


def test_another_unit_counts_against_a_claim_too(read):
    problem = replace(LINE, description=Description(unit="m"))
    log = read("x,value\n[-],ft\n0,3\n", problem)
    assert "is in 'ft', but the problem has 'm'" in audit(problem, log, claim=1).log.doubts[0]
    with refused("is in 'ft'"):
        audit(problem, log, at_least=2)


def test_a_journal_may_be_judged_on_a_narrower_box(tmp_path):
    path = tmp_path / "run.jsonl"
    maximize(lambda x, _: x[0], {"x": (0, 1)}, lipschitz=1, epsilon="0.01", journal=path)
    verdict = audit_journal(path, problem=problem_on([(0, "0.96")], names=("x",)), at_most="0.99")
    assert "(outside the box), but its value" in verdict.log.notes[0]
    assert verdict.log.doubts == []
