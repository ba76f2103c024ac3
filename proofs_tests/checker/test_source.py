"""The checker is short, exact and stands alone."""

import ast
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cmfo_ref import checker
from proofs_tests.checker.proofs import encode, example

SOURCE = Path(checker.__file__).read_text(encoding="utf-8")
NODES = list(ast.walk(ast.parse(SOURCE)))
EXACT_MODULES = {"argparse", "collections.abc", "fractions", "itertools", "json", "operator", "re"}
EXACT_MODULES |= {"decimal", "sys", "traceback", "typing"}


def test_it_imports_only_from_the_standard_library():
    plain = {name.name for node in NODES if isinstance(node, ast.Import) for name in node.names}
    parts = {node.module for node in NODES if isinstance(node, ast.ImportFrom)}
    assert plain | parts <= EXACT_MODULES
    assert {module.split(".")[0] for module in EXACT_MODULES} <= sys.stdlib_module_names


def test_nothing_in_it_makes_a_float_or_runs_code():
    constants = {type(node.value) for node in NODES if isinstance(node, ast.Constant)}
    names = {node.id for node in NODES if isinstance(node, ast.Name)}
    powers = [node for node in NODES if isinstance(getattr(node, "op", None), ast.Pow)]
    assert not constants & {float, complex}
    assert not names & {"float", "complex", "truediv", "pow", "eval", "exec", "__import__"}
    assert not any(isinstance(node, ast.Div) for node in NODES)
    assert {ast.unparse(power.right) for power in powers} <= {
        "len(wide)",
        "30",
        "100",
        "len(decimals)",
    }


@pytest.mark.parametrize(
    ("proof", "code", "status"),
    [
        (example("cover"), 0, "proved"),
        (example("refutation"), 1, "refuted"),
        (example("inconsistent"), 4, "inconsistent"),
        (example("cover", claim="0.99"), 1, "invalid"),
    ],
)
def test_it_runs_alone_without_site_packages_or_assertions(tmp_path, proof, code, status):
    shutil.copy(checker.__file__, tmp_path)
    (tmp_path / "proof.json").write_bytes(encode(proof))
    command = [sys.executable, "-I", "-S", "-O", "checker.py", "proof.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout.splitlines()[0]) == (code, f"status: {status}")
