import pytest

from cmfo_ref.conformance import check
from cmfo_ref.conformance.cases import cases_for
from proofs_tests.support.profile import DEEP


@pytest.fixture
def in_tmp_path(tmp_path, monkeypatch):
    """A failing run saves its case in the working folder."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def without_the_longest_case(monkeypatch):
    """It takes over half of a run, so most tests leave it to the deep profile."""
    if not DEEP:
        monkeypatch.setattr(check, "cases_for", lambda *given: cases_for(*given)[:-1])
