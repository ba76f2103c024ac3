"""Kills real runs at random moments, and checks what their journals keep."""

import fcntl
import json
import random
import signal
import subprocess
import sys
import time

from cmfo_ref import load_problem, optimize, read_journal
from proofs_tests.support.runs import command, model, problem_file, script

CMFO = [sys.executable, "-m", "cmfo_ref"]
SOLVER = 'echo "$0 $1 $2" >> calls; sleep 0.002; echo "$0"'
VARIABLES = "[variables]\nx = {low=0, high=1, lipschitz=1}\ny = {low=0, high=1, lipschitz=0.5}"


def whole_lines(path):
    return path.read_bytes().split(b"\n")[:-1] if path.exists() else []


def wait_until(condition, process):
    while not condition() and process.poll() is None:
        time.sleep(0.001)


def wait_until_hung(folder, process):
    """On a busy machine a program can hang before cmfo has had the turn to name it to its guard."""
    wait_until((folder / "hung").exists, process)
    time.sleep(0.3)


def hanging_run(folder, kind, *flags):
    """A run that hangs in round 2, holding `lock`: in a model, its program, or a command."""
    lock, sign = str(folder / "lock"), str(folder / "hung")
    hang = f"import fcntl, time; fcntl.flock(held := open({lock!r}, 'w'), 1); open({sign!r}, 'w')"
    hang += "; time.sleep(99)"
    if kind == "nested":
        hang = f"import subprocess; subprocess.run([sys.executable, '-c', {hang!r}])"
    if kind == "command":
        objective = script(f"if sys.argv[1] != '0.5': {hang}\nprint(0)", "{x}")
    else:
        objective = model(folder, f"print('chatter')\nif alpha < 1: {hang}\nreturn 0")
    process = subprocess.Popen(
        [*CMFO, "optimize", problem_file(folder, objective), "--journal", "j", "--json", *flags],
        cwd=folder,
        stdout=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: [
            signal.signal(n, signal.SIG_DFL) for n in (signal.SIGINT, signal.SIGHUP)
        ],
    )
    wait_until_hung(folder, process)
    assert process.poll() is None
    return process


def wait_for_release(path):
    """Fails unless all that hold the lock end, long before their sleep would."""
    deadline = time.monotonic() + 30
    with path.open("w") as lock:
        while time.monotonic() < deadline:
            try:
                return fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                time.sleep(0.01)
    raise AssertionError("a simulator is still running")


def kill_and_resume(folder, algorithm, workers, epsilon, kills, seed):
    """Returns how many kills struck a live run, and how many evaluations were made twice."""
    noise = "\n[noise]\nvariance = 1e-6\ngamma = 0.05" if algorithm == "stoo" else ""
    solver = command("sh", "-c", SOLVER, "{x}", "{y}", "{samples}" if noise else "{alpha}")
    top = f'epsilon = {epsilon}\nalgorithm = "{algorithm}"'
    path, journal = problem_file(folder, solver, top=top, tables=VARIABLES + noise), folder / "j"
    start = [*CMFO, "optimize", path, "--journal", journal, "--resume", "--workers", str(workers)]
    generator, struck, kept = random.Random(seed), 0, []
    for _ in range(kills):
        with subprocess.Popen(start, stdout=subprocess.DEVNULL) as process:
            goal = len(kept) + generator.randrange(12)
            wait_until(lambda goal=goal: len(whole_lines(journal)) >= goal, process)
            time.sleep(generator.random() / 100)
            seen = whole_lines(journal)
            process.kill()
        struck += process.returncode < 0
        assert seen[: len(kept)] == kept
        kept = whole_lines(journal)
        assert kept[: len(seen)] == seen
    result = json.loads(subprocess.run([*start, "--json"], capture_output=True, check=True).stdout)
    assert whole_lines(journal)[: len(kept)] == kept
    recorded = read_journal(journal)
    repeated = len(whole_lines(folder / "calls")) - len(recorded.evaluations())
    assert 0 <= repeated <= struck * workers
    assert result["queries"] == len(recorded.rounds)
    if algorithm != "sharp":
        assert recorded.rounds == optimize(load_problem(path), lambda x, _: x[0]).rounds
    return struck, repeated
