"""The reading flags and the readers' refusals, through the commands."""

import json

import pytest
from typer.testing import CliRunner

from cmfo_ref.cli.main import app
from cmfo_ref.formats.logs import reader

PROBLEM = 'lipschitz = 1\n[variables]\nx = { low = 0, high = 1 }\n[objective]\nexpression = "%s"\n'


@pytest.fixture
def cmfo(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, formula in {"up": "x/2", "spaced": "x / 2", "down": "-x/2"}.items():
        (tmp_path / f"{name}.toml").write_text(PROBLEM % formula)
    (tmp_path / "log.csv").write_text(
        "trial,params_x,value\n1,0,0\n2,0.2,-1\n3,1,0.5\nAverage,0.4,-0.167\n"
    )
    return lambda line: CliRunner().invoke(app, line.split())


def test_a_doubt_blocks_a_limit_until_it_is_settled(cmfo):
    line = "audit log.csv --problem up.toml --accuracy 0 --skip-value -1 --at-most 1 --json"
    assert (cmfo(line).exit_code, "--confirm final" in cmfo(line).output) == (2, True)
    verdict = json.loads(cmfo(f"{line} --confirm final").stdout)
    assert verdict["status"] == "holds"
    assert verdict["skipped_by_reason"] == {"marked as failed": 1, "summary": 1}


def test_a_search_starts_without_the_summary_and_keeps_the_doubt(cmfo):
    line = "optimize up.toml --algorithm sharp --epsilon 0.1 --start-from log.csv --accuracy 0"
    done = cmfo(f"{line} --skip-value -1")
    assert (done.exit_code, done.output.count("--confirm final")) == (0, 1)
    assert "starting from 2 rows" in done.output
    assert cmfo(f"{line} --skip-value -1 --strict").exit_code == 2


def test_the_journal_of_another_objective_is_refused(cmfo):
    assert cmfo("optimize up.toml --epsilon 0.1 --journal run.jsonl").exit_code == 0
    assert cmfo("audit run.jsonl --problem spaced.toml").exit_code == 0
    for logs in "run.jsonl", "log.csv run.jsonl --accuracy 0":
        refused = cmfo(f"audit {logs} --problem down.toml")
        assert (refused.exit_code, "another objective" in refused.output) == (2, True)


def test_lack_of_memory_is_said_plainly(cmfo, monkeypatch):
    def fail(*arguments):
        raise MemoryError

    monkeypatch.setattr(reader, "read_table", fail)
    done = cmfo("audit log.csv --problem up.toml --accuracy 0")
    assert (done.exit_code, done.output.startswith("cmfo: ran out of memory")) == (3, True)
