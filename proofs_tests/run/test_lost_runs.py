"""A run of f that gave no row is not forgotten by a journal, whatever is asked of it later."""

import json
import math
from pathlib import Path

import jsonschema
import pytest

from cmfo_ref import InputError, RunFailed, prove, read_journal
from cmfo_ref.audit import audit_journal, examine, read_log
from proofs_tests.audit.helpers import problem_on
from proofs_tests.support.cli import cmfo
from proofs_tests.support.runs import LINE, command, problem_file, run

SCHEMA = json.loads((Path(__file__).parents[2] / "spec/schemas/journal.schema.json").read_text())
PROBLEM = problem_on(LINE)


class Flaky:
    """0 everywhere, but for its `faults`, which are the answers to its first calls."""

    def __init__(self, *faults):
        self.faults = list(faults)

    def __call__(self, x, alpha):
        return self.faults.pop(0) if self.faults else 0


@pytest.fixture
def journal(tmp_path):
    path = tmp_path / "run.jsonl"
    yield path
    for line in path.read_text().splitlines():
        jsonschema.Draft202012Validator(SCHEMA).validate(json.loads(line))


def fail(journal, *answers, **options):
    with pytest.raises(RunFailed):
        run(Flaky(*answers), journal=journal, **options)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_journal_keeps_an_infinite_answer(journal, workers):
    fail(journal, math.inf, workers=workers)
    (lost,) = read_journal(journal).caveats.lost_runs
    assert (lost.reason, lost.y) == ("not finite", math.inf)


def test_an_infinite_answer_stops_a_later_verdict_on_a_limit(journal):
    fail(journal, 0, math.inf)
    with pytest.raises(InputError, match="its value inf is beyond the limit"):
        audit_journal(journal, at_most=5)
    assert audit_journal(journal, at_most=5, confirm="left-out").holds
    other_side = audit_journal(journal, at_least=-5)
    assert other_side.holds
    assert "is a run that failed" in str(other_side)


@pytest.mark.parametrize("said", ["the objective's value: inf is", "printed 'Infinity',"])
def test_a_released_journal_tells_of_an_infinite_answer_in_its_last_message(journal, said):
    run(Flaky(), journal=journal, max_queries=1)
    *lines, stop = map(json.loads, journal.read_text().splitlines())
    stop |= {"status": "failed", "message": f"at x1 = 0.25: {said} not a finite number"}
    journal.write_text("".join(json.dumps(line) + "\n" for line in [*lines, stop]))
    with pytest.raises(InputError, match="its value inf is beyond the limit"):
        audit_journal(journal, at_most=5)
    assert "the last evaluation is a run that failed" in str(audit_journal(journal, at_least=-5))


def test_a_resume_that_never_asks_there_again_gives_no_verdict(journal):
    options = {"lipschitz": 1, "journal": journal, "resume": True}
    with pytest.raises(RunFailed):
        prove(Flaky(0, math.inf), LINE, at_most="0.1", **options)
    with pytest.raises(InputError, match="its value inf is beyond the limit"):
        prove(Flaky(), LINE, at_most=5, **options)
    known = read_log(journal, PROBLEM, confirm="left-out")
    assert prove(Flaky(), LINE, lipschitz=1, at_most=5, known=known)


def test_a_failure_is_forgotten_once_f_answers_there(journal):
    fail(journal, 0, math.inf)
    result = run(Flaky(), journal=journal, resume=True, strict=True)
    assert (result.certified, result.notes) == (True, ())
    assert read_journal(journal).caveats.lost_runs == ()


def test_a_failure_without_a_value_is_a_note(journal):
    fail(journal, 0, math.nan)
    found = examine(journal)
    assert not found.doubts
    assert any("the evaluation at x1 = 0.25 is a run that failed" in note for note in found.notes)


def test_a_program_that_prints_inf_is_kept_too(tmp_path, journal):
    path = problem_file(
        tmp_path, command("sh", "-c", '[ "$0" = 0.5 ] && echo 0 || echo inf', "{x}")
    )
    assert cmfo("optimize", path, "--journal", journal).code == 3
    refused = cmfo("audit", journal, "--at-most", 5)
    assert (refused.code, "--confirm left-out" in refused.err) == (2, True)
    assert cmfo("audit", journal, "--at-most", 5, "--confirm", "left-out").code == 0


def test_what_a_starting_log_left_out_outlasts_the_run(tmp_path, journal):
    (tmp_path / "old.csv").write_text("x1,value,status\n0,0,ok\n1,7,failed\n")
    known = read_log(tmp_path / "old.csv", PROBLEM, accuracy=0)
    assert prove(Flaky(), LINE, lipschitz=1, at_most=9, known=known, journal=journal)
    sign = "line 3 was left out .failed., but its value 7 is beyond the limit"
    with pytest.raises(InputError, match=sign):
        audit_journal(journal, at_most=5)
    with pytest.raises(InputError, match=sign):
        prove(Flaky(), LINE, lipschitz=1, at_most=5, journal=journal, resume=True)


def test_a_confirmation_on_resuming_stays_in_the_journal_as_a_note(tmp_path, journal):
    (tmp_path / "old.csv").write_text("x1,value,status\n0,0,ok\n1,7,failed\n")
    options = {"lipschitz": 1, "journal": journal, "resume": True}
    for limit, confirm in (9, None), (5, "left-out"):
        known = read_log(tmp_path / "old.csv", PROBLEM, accuracy=0, confirm=confirm)
        assert prove(Flaky(), LINE, at_most=limit, known=known, **options)
    assert len(read_journal(journal).caveats.lost_runs) == 1
    for found in examine(journal), prove(Flaky(), LINE, at_most=5, **options):
        assert found
        assert "its value 7 is beyond the limit, but you confirmed" in str(found)


def test_a_doubt_at_the_end_of_a_refused_run_reaches_its_journal(tmp_path, journal):
    (tmp_path / "solve.sh").write_text('echo 0; [ "$1" = 0.5 ] || echo "# $1" >> solve.sh')
    path = problem_file(tmp_path, command("sh", "solve.sh", "{x}"))
    assert cmfo("prove", path, "--at-most", "0.3", "--journal", journal).code == 2
    assert "solve.sh is not what it was" in read_journal(journal).caveats.doubts[0]
    assert cmfo("audit", journal).code == 2


def test_new_answers_do_not_dispel_a_doubt_on_the_digits_of_given_rows(journal):
    first = run(lambda x, _: f"{float(x[0]) / 3:.2f}", journal=journal, algorithm="sharp")
    assert first.doubts
    known = read_log(journal, PROBLEM)
    result = run(lambda x, _: f"{float(x[0]) / 3:.17e}", algorithm="sharp", known=known)
    assert "in the run that made the given rows" in result.doubts[0]


@pytest.mark.parametrize("lost", ["1", "[1]", "[{}]", '[{"reason": "", "place": "", "y": "x"}]'])
def test_malformed_lost_runs_are_refused(tmp_path, lost):
    path = tmp_path / "j"
    run(journal=path, max_queries=1)
    path.write_text(path.read_text().replace('{"t"', f'{{"caveats": {{"lost_runs": {lost}}}, "t"'))
    with pytest.raises(InputError, match="line 2"):
        read_journal(path)
