import pytest

from proofs_tests.support.cli import cmfo

STALE = '<meta name="generator" content="cmfo lessons">an earlier site'


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """The command's outcome and its folder, which held an old page and a file of the user's."""
    folder = tmp_path_factory.mktemp("lessons") / "my lessons #1"
    folder.mkdir()
    (folder / "best.html").write_text(STALE)
    (folder / "notes.txt").write_text("mine")
    return cmfo("lessons", "--out", folder, "--json"), folder


@pytest.fixture(scope="session")
def site(written):
    outcome, folder = written
    assert outcome.code == 0, outcome.err
    return folder
