"""A journal that is read beside a problem must still be about that problem."""

import pytest

from proofs_tests.support.cli import cmfo
from proofs_tests.support.runs import model, problem_file

VARIABLE = '[variables]\nx = {low=0, high=1, lipschitz=1, unit="m"}'
CHANGES = {
    "units": ("problem.toml", '"m"', '"km"', "the journal gives x in 'm'"),
    "accuracy": ("problem.toml", "0.001", "0.002", "the problem's accuracy is 0.002"),
    "same-objective": ("model.py", "return 0", "return 0  # 9", "model.py has changed"),
}


@pytest.fixture
def files(tmp_path):
    objective = model(tmp_path, "return 0") + "\naccuracy = 0.001"
    problem, journal = problem_file(tmp_path, objective, tables=VARIABLE), tmp_path / "run.jsonl"
    assert cmfo("prove", problem, "--at-most", 1, "--journal", journal).code == 0
    return problem, journal


def commands(problem, journal):
    return [
        ["audit", journal, "--problem", problem, "--at-most", 1],
        ["prove", problem, "--start-from", journal, "--at-most", 1],
    ]


def test_an_unchanged_problem_raises_no_doubt(files):
    assert [cmfo(*command).code for command in commands(*files)] == [0, 0]


@pytest.mark.parametrize("word", CHANGES)
def test_a_change_since_the_journal_is_a_doubt_until_it_is_confirmed(tmp_path, files, word):
    name, old, new, sign = CHANGES[word]
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
    for command in commands(*files):
        refused = cmfo(*command)
        assert refused.code == 2
        assert sign in refused.err
        assert f"--confirm {word}" in refused.err
        confirmed = cmfo(*command, "--confirm", word)
        assert (confirmed.code, sign in confirmed.out) == (0, True)


def test_an_auditor_needs_none_of_the_objective_s_files(tmp_path, files):
    (tmp_path / "model.py").unlink()
    assert cmfo(*commands(*files)[0]).code == 0
