"""Twenty standard test problems with known optima.

`hjlNN` are from Hansen, Jaumard and Lu, Mathematical Programming 55, 1992. `lipschitz_per_axis`
bounds each partial derivative, and `optimum` is correct to 20 digits. `too_small_lipschitz` is a
constant in circulation that the slope at `steepest_at` shows to be wrong.

`curvature_per_axis` is 5% above the largest second derivative at 200,000 points, so it is not
proved. `corner_evaluations` is what a plain corner search in floats takes for ε = 10⁻⁶.
"""

import json
from fractions import Fraction
from pathlib import Path

from cmfo_ref.problems.files import problem_from_table

STANDARD = {
    entry["name"]: entry
    for entry in json.loads(Path(__file__).with_name("standard_problems.json").read_text())
}


def standard_problem(name, **keys):
    """The named problem, at ε = LR/10^4 in 1-d, LR/200 in 2-d and LR/50 beyond."""
    entry = STANDARD[name]
    axes = list(zip(entry["bounds"], entry["lipschitz_per_axis"], strict=True))
    lr = sum(Fraction(slope) * (Fraction(high) - Fraction(low)) for (low, high), slope in axes)
    variables = {
        f"x{n}": {"low": low, "high": high, "lipschitz": slope}
        for n, ((low, high), slope) in enumerate(axes, 1)
    }
    table = {
        "sense": entry["sense"],
        "epsilon": lr / {1: 10**4, 2: 200}.get(len(axes), 50),
        "variables": variables,
        "objective": {"expression": entry["expression"]},
    }
    return problem_from_table(table | keys)
