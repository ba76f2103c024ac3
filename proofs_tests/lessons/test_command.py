"""`cmfo lessons`, and the files that it writes."""

import ast
import re
from pathlib import Path

import pytest

from proofs_tests.lessons.reading import GIVES_WAY, source, text_of
from proofs_tests.support.cli import cmfo

ROOT = Path(__file__).parents[2]
PROSE = ["index", *GIVES_WAY]
PAGES = [*PROSE, "theorems"]


def test_it_replaces_an_earlier_site_and_leaves_other_files(written):
    outcome, folder = written
    assert (outcome.code, outcome.json["index"]) == (0, str(folder / "index.html"))
    assert {path.name for path in folder.iterdir()} == {"notes.txt", *(f"{n}.html" for n in PAGES)}
    assert (folder / "notes.txt").read_text() == "mine"
    assert "an earlier site" not in source(folder, "best")


@pytest.mark.parametrize("name", ["index", "repairs", "theorems"])
def test_it_never_overwrites_a_page_of_the_users(tmp_path, name):
    mine = tmp_path / f"{name}.html"
    mine.write_text("my course")
    outcome = cmfo("lessons", "--out", tmp_path)
    assert outcome.code == 2
    assert f"{mine}: exists and is no lesson" in outcome.err
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(mine, "my course")]


def test_a_file_is_no_folder(tmp_path):
    mine = tmp_path / "lessons.html"
    mine.write_text("my course")
    outcome = cmfo("lessons", "--out", mine)
    assert (outcome.code, mine.read_text()) == (2, "my course")
    assert f"{mine}: is a file" in outcome.err


@pytest.mark.parametrize("name", PAGES)
def test_every_link_leads_to_a_page_of_the_site(site, name):
    links = set(re.findall(r'(?:href|src)="([^"#]+)', source(site, name)))
    assert links | {f"{name}.html"} == {"data:,", *(f"{page}.html" for page in PAGES)}


@pytest.mark.parametrize("name", PROSE)
def test_no_tex_is_left_unset(site, name):
    body = re.sub(r"<(script|style)>.*?</\1>", "", source(site, name), flags=re.S)
    assert "<math>" in body
    assert not re.findall(r"[$\\^].{0,20}", text_of(body))


@pytest.mark.parametrize("lesson", GIVES_WAY)
def test_the_checks_that_a_lesson_names_exist(site, lesson):
    page = source(site, lesson).replace("<wbr>", "")
    named = re.findall(r"<code>(proofs_tests/\S+\.py)::(\w+)</code>", page)
    assert len(named) >= 3
    for path, test in named:
        module = ast.parse((ROOT / path).read_text(encoding="utf-8"))
        assert test in {node.name for node in module.body if isinstance(node, ast.FunctionDef)}
