"""Problems for `interval`: the twenty standard ones, and sixteen formulas of 2 to 10 variables.

The sixteen are standard test functions, and cases like those that users of interval optimisers
report. Their `optimum` is good to 10⁻⁹.
"""

import json
from fractions import Fraction
from pathlib import Path

from cmfo_ref.problems.files import problem_from_table
from proofs_tests.support.standard import STANDARD

OPTIMUM_ERROR = Fraction(1, 10**9)
FORMULAS = STANDARD | {
    entry["name"]: entry
    for entry in json.loads(Path(__file__).with_name("standard_formulas.json").read_text())
}


def formula_problem(text, bounds, **keys):
    """`bounds` maps names to (low, high). By default it is for `interval`, at ε = 10⁻⁶."""
    variables = {name: {"low": low, "high": high} for name, (low, high) in bounds.items()}
    table = {"algorithm": "interval", "epsilon": "1e-6", "variables": variables} | keys
    return problem_from_table(table | {"objective": {"expression": text}}, derive=False)


def standard_formula(name, **keys):
    entry = FORMULAS[name]
    bounds = {f"x{n}": side for n, side in enumerate(entry["bounds"], 1)}
    return formula_problem(entry["expression"], bounds, sense=entry["sense"], **keys)
