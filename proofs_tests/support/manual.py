"""Runs the code on a page of a manual.

A page's `python` and `sh` blocks run in order in one empty folder. A block that opens with
`# file: NAME` is written there instead. A command must exit with 0, or with N after `# exit N`.
Each line of an `output` block must be among those that the last command printed.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from proofs_tests.support.cli import cmfo

BLOCK = re.compile(r"^```(\w*)\n(?:# file: (\S+)\n)?(.*?)^```$", re.M | re.S)


def run_command(line):
    expected = re.search(r"# exit (\d+)$", line)
    words = shlex.split(line, comments=True)
    if words[0] == "cmfo" and not re.search(r"[|>&$]", line):
        outcome = cmfo(*words[1:])  # in this process, which saves the start-up
        code, shown = outcome.code, outcome.out + outcome.err
    else:
        done = subprocess.run(["sh", "-c", line], capture_output=True, text=True)
        code, shown = done.returncode, done.stdout + done.stderr
    assert code == (int(expected[1]) if expected else 0), f"{line}\n{shown}"
    return shown


def run_page(page, folder, monkeypatch, left_out=()):
    """`left_out` lists commands that are not to be run."""
    monkeypatch.chdir(folder)
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    namespace, shown = {"__name__": "page"}, ""
    for language, file, text in BLOCK.findall(page.read_text("utf-8")):
        if file:
            (folder / file).write_text(text, "utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), namespace)
        elif language == "sh":
            for line in filter(str.strip, text.replace("\\\n", "").splitlines()):
                if line not in left_out:
                    shown = run_command(line)
        elif language == "output":
            assert set(text.splitlines()) <= {"", *shown.splitlines()}, shown
