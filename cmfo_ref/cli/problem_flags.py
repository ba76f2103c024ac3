"""A problem given on the command line: a formula, and `--var NAME=LOW:HIGH` for each variable."""

from typing import Any

from cmfo_ref.core.errors import InputError
from cmfo_ref.problems.files import problem_from_table
from cmfo_ref.problems.problem import Problem


def formula_problem(
    formula: str, variables: list[str], minimize: bool, lipschitz: str | None, norm: str | None
) -> Problem:
    """Any Lipschitz bound that is missing is left for the run to derive."""
    if not variables:
        raise InputError("--formula needs each variable's range, like --var x=0:1")
    ranges: dict[str, Any] = {}
    for text in variables:
        name, _, rest = (part.strip() for part in text.partition("="))
        numbers = rest.split(":")
        if len(numbers) not in (2, 3):
            raise InputError(f"--var {text}: write NAME=LOW:HIGH, or NAME=LOW:HIGH:LIPSCHITZ")
        if name in ranges:
            raise InputError(f"--var {text}: the variable {name} is given twice")
        ranges[name] = dict(zip(("low", "high", "lipschitz"), numbers, strict=False))
    table = {"sense": "min" if minimize else "max", "lipschitz": lipschitz, "norm": norm}
    given = {key: value for key, value in table.items() if value is not None}
    given_formula = {"variables": ranges, "objective": {"expression": formula}}
    return problem_from_table(given | given_formula, derive=False)
