"""The imports are as docs/architecture.md says. `lint-imports` checks the order of the layers."""

import re
from graphlib import CycleError, TopologicalSorter

import pytest

from proofs_tests.support import import_diagram
from proofs_tests.support.import_diagram import DIAGRAM, PAGE

PACKAGE = PAGE.parents[1] / "cmfo_ref"


@pytest.fixture(scope="module")
def modules():
    return import_diagram.module_imports()


def test_no_imports_run_in_a_circle(modules):
    assert "cmfo_ref.report.notebook" in modules["cmfo_ref.report.presentable"]  # in a function
    assert "cmfo_ref.audit" in modules["cmfo_ref.cli.audit"]
    try:
        TopologicalSorter(modules).prepare()
    except CycleError as error:
        pytest.fail(" is imported by ".join(error.args[1]))


def test_the_diagram_is_current(modules):
    mend = "run: python -m proofs_tests.support.import_diagram"
    assert DIAGRAM.search(PAGE.read_text("utf-8"))[0] == import_diagram.diagram(modules), mend


def test_the_page_names_every_package_and_only_files_that_exist(modules):
    named = set(re.findall(r"`([\w/]+(?:/|\.py))`", PAGE.read_text("utf-8")))
    assert [name for name in named if not (PACKAGE / name).exists()] == []
    parts = {name.removesuffix("/").removesuffix(".py") for name in named}
    assert set(import_diagram.package_imports(modules)) <= parts
