"""System programs that some tests need."""

import os
import shutil

import pytest


def find_tool(names, reason):
    """The first of `names` on PATH. With none the test is skipped, or fails if CI=true."""
    for name in names:
        if path := shutil.which(name):
            return path
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason)
    pytest.skip(reason)
