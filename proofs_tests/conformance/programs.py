"""Commands to test, and other things that these tests share."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import jsonschema

import cmfo_ref

REFERENCE = [sys.executable, "-m", "cmfo_ref.conformance.reference"]
C_SOURCE = Path(cmfo_ref.__file__).parent / "examples" / "c" / "doo.c"
SAMPLE = Path(__file__).parents[1] / "samples" / "conformance-failure-v1.json"
"""A short case on [0, 1], which the implementation `NoBonus` fails."""
_SCHEMAS = Path(__file__).parents[2] / "spec" / "schemas"


def c_compiler():
    return next(filter(None, map(shutil.which, ("cc", "gcc", "clang"))), None)


def build_c(source, folder):
    """Compile `source`, and return the command that runs it."""
    program = str(folder / "doo")
    flags = ["-std=c99", "-O2", "-Wall", "-Wextra", "-Werror"]
    subprocess.run([c_compiler(), *flags, "-o", program, str(source), "-lm"], check=True)
    return [program]


def require_schema(name, data):
    schema = json.loads((_SCHEMAS / f"{name}.schema.json").read_text(encoding="utf-8"))
    jsonschema.Draft202012Validator.check_schema(schema)
    assert [e.message for e in jsonschema.Draft202012Validator(schema).iter_errors(data)] == []
