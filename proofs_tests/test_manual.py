"""The README and the docs as tests."""

import importlib
import inspect
import re
from pathlib import Path

import pytest

from proofs_tests.support.cli import cmfo
from proofs_tests.support.manual import BLOCK, run_page

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md"]
PAGES += [*sorted(ROOT.glob("docs/**/*.md")), *sorted(ROOT.glob("spec/*.md"))]
RUNNABLE = [page for page in PAGES if re.search(r"^```(sh|python)$", page.read_text("utf-8"), re.M)]


def name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", RUNNABLE, ids=name)
def test_the_code_on_a_page_runs(page, tmp_path, monkeypatch):
    run_page(page, tmp_path, monkeypatch)


def test_the_readme_shows_what_its_first_command_prints(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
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


@pytest.mark.parametrize("part", ["", ".audit", ".report", ".conformance", ".examples", ".theory"])
def test_every_public_name_is_in_the_manual_and_has_a_docstring(part):
    module = importlib.import_module(f"cmfo_ref{part}")
    manual = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/**/*.md"))
    code = " ".join(re.findall(r"```.*?```|`[^`]*`", manual, re.S))
    assert [name for name in module.__all__ if not re.search(rf"\b{name}\b", code)] == []
    defined = [getattr(module, name) for name in module.__all__]
    own = [each for each in defined if inspect.isclass(each) or inspect.isfunction(each)]
    assert [each.__name__ for each in own if not each.__doc__] == []
