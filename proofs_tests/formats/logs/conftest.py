import pytest

from cmfo_ref.audit import read_log
from proofs_tests.audit.helpers import problem_on

PROBLEM = problem_on([(-5, 10), (0, 15)])


@pytest.fixture
def read(tmp_path):
    """Reads contents as log.txt, or a dictionary of them as several files."""

    def read(content, problem=PROBLEM, **options):
        files = content if isinstance(content, dict) else {"log.txt": content}
        for name, data in files.items():
            (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return read_log([tmp_path / name for name in files], problem, **{"accuracy": 0} | options)

    return read
