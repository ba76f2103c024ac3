"""The README and the docs as tests.

A page's `python` and `sh` blocks run in order in one empty folder. A block that opens with
`# file: NAME` is written there instead. A command must exit with 0, or with N after `# exit N`.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from proofs_tests.support.cli import cmfo

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("spec/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(?:# file: (\S+)\n)?(.*?)^```$", re.M | re.S)
RUNNABLE = [page for page in PAGES if re.search(r"^```(sh|python)$", page.read_text("utf-8"), re.M)]


def name(page):
    return str(page.relative_to(ROOT))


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


@pytest.mark.parametrize("page", RUNNABLE, ids=name)
def test_the_code_on_a_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    namespace = {"__name__": "page"}
    for language, file, text in BLOCK.findall(page.read_text("utf-8")):
        if file:
            (tmp_path / file).write_text(text, "utf-8")
        elif language == "python":
            exec(compile(text, name(page), "exec"), namespace)
        elif language == "sh":
            for line in filter(str.strip, text.replace("\\\n", "").splitlines()):
                run_command(line)


def test_the_readme_shows_what_its_first_command_prints():
    readme = PAGES[0].read_text("utf-8")
    arguments = re.search(r"\.venv/bin/cmfo (.*)", readme)[1].split()
    assert f"```text\n{cmfo(*arguments).out}```" in readme


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    for target, anchor in re.findall(r"\]\((?!https:)([^)#\s]*)#?([^)\s]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", linked.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]


def test_the_readme_lists_every_page():
    listed = PAGES[0].read_text("utf-8") + (ROOT / "spec/README.md").read_text("utf-8")
    assert [name(page) for page in PAGES[1:] if f"{page.name})" not in listed] == []
