"""Small problems, and problem files, for the tests of whole runs."""

import json
import sys
from fractions import Fraction

from cmfo_ref import checker, maximize
from cmfo_ref.audit import prove_run

LINE = [(0, 1)]
SQUARE = [(0, 1), (0, 1)]


def peak(x, alpha=None):
    """1-Lipschitz in the sup norm, with its maximum 1 at (1/3, ..., 1/3)."""
    return 1 - max(abs(value - Fraction(1, 3)) for value in x)


def run(f=peak, bounds=LINE, **options):
    return maximize(f, bounds, **{"lipschitz": 1, "epsilon": "1/100"} | options)


def checked(result):
    """The checker's status for the run's proof."""
    return checker.check(json.dumps(prove_run(result)).encode())["status"]


class Counted:
    """Wraps an objective, and keeps the arguments of each call."""

    def __init__(self, f=peak):
        self.f, self.calls = f, []

    def __call__(self, x, accuracy):
        self.calls.append((x, accuracy))
        return self.f(x, accuracy)


def problem_file(folder, objective='expression = "1 - abs(x - 1/3)"', *, top="", tables=""):
    path = folder / "problem.toml"
    top = top if "epsilon" in top else f"epsilon = 0.01\n{top}"
    variables = "" if "[variables]" in tables else "[variables]\nx = {low=0, high=1, lipschitz=1}"
    path.write_text(f"{top}\n{variables}\n[objective]\n{objective}\n{tables}\n", encoding="utf-8")
    return path


def model(folder, body):
    """The `[objective]` line for f(x, alpha) with that body."""
    head = "import os, sys, time\nfrom fractions import Fraction\ndef f(x, alpha):\n"
    (folder / "model.py").write_text(head + "".join(f"    {line}\n" for line in body.splitlines()))
    return 'python = "model.py:f"'


def command(*arguments):
    return f"command = {json.dumps(arguments)}"


def script(code, *arguments):
    """The `[objective]` line for a Python program."""
    return command(sys.executable, "-I", "-S", "-c", f"import os, sys\n{code}", *arguments)


def model_with_helpers(folder, imported, late, read):
    """A problem whose peak is at the sum: of a module's, a late import's and a file's number."""
    folder.mkdir(exist_ok=True)
    (folder / "helper.py").write_text(f"PART = {imported}")
    (folder / "late.py").write_text(f"PART = {late}")
    (folder / "data.txt").write_text(str(read))
    (folder / "model.py").write_text(
        "import helper, pathlib\n"
        "READ = float(pathlib.Path(__file__).with_name('data.txt').read_text())\n"
        "def f(x, alpha):\n"
        "    import late\n"
        "    return -abs(x[0] - helper.PART - late.PART - READ)\n"
    )
    return problem_file(folder, 'python = "model.py:f"')
