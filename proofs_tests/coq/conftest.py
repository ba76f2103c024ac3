import pytest

from proofs_tests.coq.build import build, need_coq


@pytest.fixture(scope="session")
def built():
    """Every Coq source, compiled."""
    need_coq()
    build()
