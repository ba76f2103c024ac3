"""The command as a real process: signals, terminals, start-up and a real Dask cluster."""

import json
import os
import pty
import signal
import subprocess
import sys

import pytest

from cmfo_ref import read_journal
from proofs_tests.support.cli import cmfo
from proofs_tests.support.kills import (
    CMFO,
    hanging_run,
    kill_and_resume,
    wait_for_release,
)
from proofs_tests.support.profile import scaled
from proofs_tests.support.runs import SQUARE, model, problem_file, run


def test_help_imports_no_numeric_library():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *CMFO[1:], "--help"], capture_output=True, text=True
    )
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "optimize" in done.stdout
    assert "typer" in imported
    assert not imported & {
        "numpy",
        "scipy",
        "flint",
        "sympy",
        "matplotlib",
        "mpmath",
        "distributed",
    }


@pytest.mark.parametrize("kind", [("doo", 1, 0.25), ("stoo", 4, 0.25), ("sharp", 3, 0.02)], ids=str)
def test_kills_at_random_moments_lose_nothing(tmp_path, kind):
    struck, _ = kill_and_resume(tmp_path, *kind, kills=scaled(3, 15), seed=1)
    assert struck > 0


@pytest.mark.parametrize(
    ("kind", "workers", "number"),
    [
        ("python", "2", signal.SIGINT),
        ("command", "1", signal.SIGINT),
        ("command", "2", signal.SIGTERM),
    ],
)
def test_a_signal_ends_the_run_and_its_evaluations(tmp_path, kind, workers, number):
    with hanging_run(tmp_path, kind, "--workers", workers) as process:
        os.killpg(process.pid, number)
        shown = json.loads(process.communicate()[0])
    assert (process.returncode, shown["status"], shown["certificate"]) == (3, "interrupted", "1")
    assert "x = 0.25" in shown["message"]
    assert read_journal(tmp_path / "j").status == "interrupted"
    wait_for_release(tmp_path / "lock")


@pytest.mark.parametrize(
    ("kind", "number"),
    [("command", signal.SIGHUP), ("command", signal.SIGKILL), ("nested", signal.SIGKILL)],
)
def test_a_simulator_does_not_outlive_a_run_that_had_no_last_word(tmp_path, kind, number):
    with hanging_run(tmp_path, kind) as process:
        process.send_signal(number)
    assert process.returncode == -number
    wait_for_release(tmp_path / "lock")


def test_a_live_run_keeps_others_out_and_its_workers_die_with_it(tmp_path):
    with hanging_run(tmp_path, "python") as process:
        second = cmfo("optimize", "worked", "--journal", tmp_path / "j", "--resume")
        process.kill()
    assert second.code == 2
    assert "another run is writing" in second.err
    wait_for_release(tmp_path / "lock")


def test_progress_shows_on_a_terminal_only():
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100", "PYTHONUTF8": "1"}
    start = [*CMFO, "optimize", "worked", "--json"]
    done = subprocess.run(start, stdout=subprocess.PIPE, stderr=terminal, env=environment)
    shown = os.read(screen, 1 << 16).decode()
    os.close(screen), os.close(terminal)
    assert f"→ 0.01  queries {json.loads(done.stdout)['queries']}" in shown
    assert cmfo("optimize", "worked").err == ""


@pytest.mark.filterwarnings("ignore")
def test_a_dask_worker_is_killed_in_mid_run(tmp_path):
    from distributed import LocalCluster

    body = f"""\
if alpha == 1/8 and not os.path.exists({str(tmp_path / "killed")!r}):
    open({str(tmp_path / "killed")!r}, "w").close()
    os.kill(os.getppid(), 9)
    time.sleep(999)
return 1 - max(abs(value - Fraction(1, 3)) for value in x)"""
    tables = "[variables]\nx = {low=0, high=1}\ny = {low=0, high=1}"
    path = problem_file(
        tmp_path, model(tmp_path, body), top="epsilon=0.2\nlipschitz=1", tables=tables
    )
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        flags = ("--scheduler", cluster.scheduler_address, "--journal", tmp_path / "j")
        assert cmfo("optimize", path, *flags).code == 0
    assert (tmp_path / "killed").exists()
    assert read_journal(tmp_path / "j").rounds == run(bounds=SQUARE, epsilon="0.2").rounds
