"""Problem files (spec/problem-file.md): from TOML to a `Problem`."""

from __future__ import annotations

import os
import re
import tomllib
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cmfo_ref.core.costs import Cost, Levels, PowerCost
from cmfo_ref.core.domains import Box
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.norms import Norm, per_variable
from cmfo_ref.core.numbers import non_negative, positive, readable
from cmfo_ref.run.problems.problem import ObjectiveSpec, Problem
from cmfo_ref.run.text import read_text

if TYPE_CHECKING:
    from cmfo_ref.run.problems.schema import CostTable, ObjectiveTable, ProblemTable

MAX_BYTES = 1_000_000


def load_problem(path: str | os.PathLike[str]) -> Problem:
    """Read a problem file. Nothing that it names is run."""
    path = Path(path)
    text = read_text(path, MAX_BYTES)
    try:
        table = _parse_toml(text.content)
        if text.legacy and not repr(table).isascii():
            raise InputError("has accented text in an unknown code page; save it as UTF-8")
        return problem_from_table(table, path.absolute().parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _parse_toml(content: str) -> dict[str, Any]:
    try:
        # Decimals stay text until they are read exactly.
        return tomllib.loads(content, parse_float=lambda text: text.replace("_", ""))
    except tomllib.TOMLDecodeError as error:
        # Quoting the line shows what an editor hides, such as a no-break space.
        place = re.search(r"at line (\d+)", str(error))
        line = content.split("\n")[int(place[1]) - 1] if place else content.rpartition("\n")[2]
        raise InputError(f"is not valid TOML: {error}: {line[:120]!r}") from None
    except (RecursionError, ValueError):
        raise InputError("is nested too deeply, or holds a number that is too long") from None


def problem_from_table(table: object, folder: Path = Path()) -> Problem:
    """Build a problem from the contents of a file. Relative paths start from `folder`."""
    from cmfo_ref.run.problems.schema import validate  # slow to import

    file = validate(table)
    box = _box(file)
    objective = _objective(file.objective, folder) if file.objective else None
    given = _given_bound(file)
    norm, lipschitz = given or _derived_bound(file, box)
    return Problem(
        names=tuple(file.variables),
        domain=box,
        norm=norm,
        lipschitz=lipschitz,
        sense={"maximize": "max", "minimize": "min"}.get(file.sense, file.sense),
        epsilon=file.epsilon,
        algorithm=file.algorithm,
        objective=objective,
        cost=_cost(file.cost) if file.cost else PowerCost(),
        noise=Noise(file.noise.variance, file.noise.gamma) if file.noise else None,
        derived=given is None,
    )


def _box(file: ProblemTable) -> Box:
    if not file.variables:
        raise InputError("there are no variables; under [variables] add x = { low = 0, high = 1 }")
    for name, variable in file.variables.items():
        if variable.low > variable.high:
            low, high = readable(variable.low), readable(variable.high)
            raise InputError(f"variables.{name}: low {low} is above high {high}; swap them")
    return Box((variable.low, variable.high) for variable in file.variables.values())


def _given_bound(file: ProblemTable) -> tuple[Norm, Fraction] | None:
    if all(variable.lipschitz is None for variable in file.variables.values()):
        return None if file.lipschitz is None else (Norm(file.norm or "sup"), file.lipschitz)
    if file.lipschitz is not None or file.norm is not None:
        raise InputError("give lipschitz either per variable, or at the top with norm; not both")
    constants = []
    for name, variable in file.variables.items():
        if variable.lipschitz is None and variable.low < variable.high:
            raise InputError(f"variables.{name}: lipschitz is missing, though others have one")
        constants.append(non_negative(variable.lipschitz or 0, f"variables.{name}.lipschitz"))
    return per_variable(constants), Fraction(1)


def _derived_bound(file: ProblemTable, box: Box) -> tuple[Norm, Fraction]:
    if file.objective is None or file.objective.expression is None:
        raise InputError("lipschitz is missing; give it at the top, or for each variable")
    from cmfo_ref.objectives.derivation import derive_lipschitz
    from cmfo_ref.objectives.expression import Expression
    from cmfo_ref.theory.geometry import dual_length

    slopes = derive_lipschitz(Expression(file.objective.expression, tuple(file.variables)), box)
    if file.norm is None:
        return per_variable(slopes), Fraction(1)
    lipschitz = dual_length(Norm(file.norm), slopes)
    assert lipschitz is not None
    return Norm(file.norm), lipschitz


def _objective(table: ObjectiveTable, folder: Path) -> ObjectiveSpec:
    if [table.expression, table.python, table.command].count(None) != 2:
        raise InputError("objective: give exactly one of expression, python and command")
    if table.command is None and (table.timeout is not None or table.exact):
        raise InputError("objective: timeout and exact go with command only")
    if table.command == []:
        raise InputError("objective.command is empty; name a program")
    return ObjectiveSpec(
        expression=table.expression,
        python=table.python,
        command=None if table.command is None else tuple(table.command),
        timeout=None if table.timeout is None else positive(table.timeout, "objective.timeout"),
        exact=table.exact,
        folder=folder,
    )


def _cost(table: CostTable) -> Cost:
    if table.levels is None:
        return PowerCost(table.power or 0)
    if table.power is not None:
        raise InputError("cost: give power or levels, not both")
    return Levels((level.accuracy, level.cost) for level in table.levels)
