"""Journals on other systems. Those are simulated, by taking away what they lack."""

import errno
import fcntl
import os
import subprocess
import sys

import pytest

from cmfo_ref import InputError, read_journal
from proofs_tests.support.kills import wait_for_release, wait_until_hung
from proofs_tests.support.runs import peak, problem_file, run, script

WITHOUT_POSIX = """\
import os, subprocess, sys
sys.modules["fcntl"] = None
del os.killpg
from cmfo_ref.cli.main import main
main()"""
HANG_ONCE = """\
import fcntl, time
if sys.argv[1] == '0.25' and not os.path.exists('hung'):
    os.fork(); fcntl.flock(held := open('lock', 'w'), 1); open('hung', 'w'); time.sleep(60); 1 / 0
print(sys.argv[1])"""


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_where_flock_is_unsupported_a_file_beside_it_keeps_others_out(tmp_path, monkeypatch, code):
    def unsupported(*_):
        raise OSError(code, os.strerror(code))

    def f(x, alpha):
        with pytest.raises(InputError, match=r"another run is writing.*j\.lock"):
            run(journal=tmp_path / "j", resume=True)
        return peak(x)

    monkeypatch.setattr(fcntl, "flock", unsupported)
    assert run(f, journal=tmp_path / "j", max_queries=1).queries == 1
    assert run(journal=tmp_path / "j", resume=True).certified
    assert os.listdir(tmp_path) == ["j"]


def test_without_fcntl_and_killpg_a_killed_run_leaves_nothing_running_and_resumes(tmp_path):
    path = problem_file(tmp_path, script(HANG_ONCE, "{x}"), top="epsilon = 0.9")
    start = [sys.executable, "-c", WITHOUT_POSIX, "optimize", path, "--journal", "j", "--resume"]
    with subprocess.Popen(start, cwd=tmp_path) as process:
        wait_until_hung(tmp_path, process)
        process.kill()
    wait_for_release(tmp_path / "lock")
    done = subprocess.run(start, cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert read_journal(tmp_path / "j").status == "certified"


@pytest.mark.parametrize("supported", [True, False])
def test_macos_gets_the_full_sync_where_the_disk_has_it(tmp_path, monkeypatch, supported):
    full, plain = [], []

    def control(file, command):
        if not supported:
            raise OSError(errno.ENOTSUP, "not supported")
        full.append(command)

    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", control)
    monkeypatch.setattr(os, "fsync", plain.append)
    run(journal=tmp_path / "j", max_queries=3)
    assert (full, len(plain)) == (([51] * 5, 1) if supported else ([], 6))  # the folder's is plain
