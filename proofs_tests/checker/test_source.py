"""Each checker is exact and stands alone."""

import ast
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cmfo_ref import checker, formula_checker

SAMPLES = Path(__file__).parents[1] / "samples"
EXACT_MODULES = {"argparse", "collections", "collections.abc", "decimal", "fractions", "functools"}
EXACT_MODULES |= {"itertools", "json", "operator", "re", "sys", "traceback", "typing"}
EXACT_NAMES = {("math", "ceil"), ("math", "floor")}


@pytest.fixture(params=[checker, formula_checker], ids=lambda module: module.__name__)
def nodes(request):
    return list(ast.walk(ast.parse(Path(request.param.__file__).read_text(encoding="utf-8"))))


def test_it_imports_only_exact_parts_of_the_standard_library(nodes):
    plain = {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    parts = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    names = {(node.module, name.name) for node in parts for name in node.names}
    assert plain | {module for module, _ in names - EXACT_NAMES} <= EXACT_MODULES
    assert {module.split(".")[0] for module in EXACT_MODULES} <= sys.stdlib_module_names


def test_nothing_in_it_makes_a_float_or_runs_code(nodes):
    constants = {type(node.value) for node in nodes if isinstance(node, ast.Constant)}
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    powers = [node for node in nodes if isinstance(getattr(node, "op", None), ast.Pow)]
    assert not constants & {float, complex}
    assert not names & {"float", "complex", "truediv", "pow", "eval", "exec", "__import__"}
    assert not any(isinstance(node, ast.Div) for node in nodes)
    for power in powers:  # An int to a negative power would be a float.
        counts = ast.unparse(power.right).startswith(
            ("len(", "degree", "MAX_LENGTH", "FINE_DIGITS")
        )
        exact = ast.unparse(power.left).startswith("Fraction(")
        assert counts or exact or isinstance(power.right, ast.Constant)


@pytest.mark.parametrize(
    ("module", "sample", "code", "status"),
    [
        (checker, "cover-v1", 0, "proved"),
        (checker, "refutation-v1", 1, "refuted"),
        (checker, "too_curved-v2", 4, "inconsistent"),
        (formula_checker, "formula-cover-v2", 0, "proved"),
        (formula_checker, "formula-violated-v2", 1, "violated"),
    ],
)
def test_it_runs_alone_without_site_packages_or_assertions(tmp_path, module, sample, code, status):
    script = shutil.copy(module.__file__, tmp_path)
    command = [sys.executable, "-I", "-S", "-O", script, SAMPLES / f"proof-{sample}.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout.splitlines()[0]) == (code, f"status: {status}")
