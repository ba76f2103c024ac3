"""Runs a stand-alone checker as a script, in this process."""

import runpy
import sys
from pathlib import Path

import pytest

from proofs_tests.support.cli import Outcome


def run_script(module, monkeypatch, capsys, *arguments):
    monkeypatch.setattr(sys, "argv", [Path(module.__file__).name, *map(str, arguments)])
    monkeypatch.setenv("COLUMNS", "100")
    with pytest.raises(SystemExit) as stop:
        runpy.run_path(module.__file__, run_name="__main__")
    return Outcome(stop.value.code, *capsys.readouterr())
