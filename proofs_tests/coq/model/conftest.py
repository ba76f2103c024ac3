import pytest

from proofs_tests.coq.ocaml import compiled


@pytest.fixture(scope="session")
def program(tmp_path_factory):
    """The command that runs the extracted model."""
    return compiled("model", "proofs_tests/coq/model", tmp_path_factory.mktemp("model"))
