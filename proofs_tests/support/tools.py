"""System programs that some tests need."""

import os
import shutil

import pytest


def find_tool(names, reason):
    """The first of `names` on PATH."""
    for name in names:
        if path := shutil.which(name):
            return path
    return missing(reason)


def missing(reason):
    """Skip the test, or fail it if CI=true."""
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason)
    pytest.skip(reason)
