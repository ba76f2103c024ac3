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
from cmfo_ref.files.decoding import read_text
from cmfo_ref.problems.description import Description
from cmfo_ref.problems.problem import ObjectiveSpec, Problem

if TYPE_CHECKING:
    from cmfo_ref.problems.schema import CostTable, ObjectiveTable, ProblemTable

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
    from cmfo_ref.problems.schema import validate  # slow to import

    file = validate(table)
    box = _box(file)
    objective = _objective(file.objective, folder) if file.objective else None
    given, why_none = _given_bound(file), ""
    bound: tuple[Norm, Fraction | None] | None = given
    if given is None and objective and objective.expression is not None:
        bound, why_none = _derived_bound(objective.expression, file, box)
    norm, lipschitz = bound or (Norm(file.norm or "sup"), None)
    problem = Problem(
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
        derived=given is None and lipschitz is not None,
        curvature=_per_variable(file, "curvature"),
        accuracy=file.objective.accuracy if file.objective else None,
        description=_description(file),
        why_no_lipschitz=why_none,
    )
    return problem.with_limit(file.at_most, file.at_least)


def _box(file: ProblemTable) -> Box:
    if not file.variables:
        raise InputError("there are no variables; under [variables] add x = { low = 0, high = 1 }")
    for name, variable in file.variables.items():
        if variable.low > variable.high:
            low, high = readable(variable.low), readable(variable.high)
            raise InputError(f"variables.{name}: low {low} is above high {high}; swap them")
    return Box((variable.low, variable.high) for variable in file.variables.values())


def _given_bound(file: ProblemTable) -> tuple[Norm, Fraction] | None:
    on_variables = any(variable.lipschitz is not None for variable in file.variables.values())
    if on_variables and (file.lipschitz is not None or file.norm is not None):
        raise InputError("give lipschitz either per variable, or at the top with norm; not both")
    if (constants := _per_variable(file, "lipschitz")) is not None:
        return per_variable(constants), Fraction(1)
    return None if file.lipschitz is None else (Norm(file.norm or "sup"), file.lipschitz)


def _per_variable(file: ProblemTable, key: str) -> tuple[Fraction, ...] | None:
    """The constants under that key. If one variable has it, all need it that are not fixed."""
    if all(getattr(variable, key) is None for variable in file.variables.values()):
        return None
    constants = []
    for name, variable in file.variables.items():
        if getattr(variable, key) is None and variable.low < variable.high:
            raise InputError(f"variables.{name}: {key} is missing, though others have one")
        constants.append(non_negative(getattr(variable, key) or 0, f"variables.{name}.{key}"))
    return tuple(constants)


def _derived_bound(
    formula: str, file: ProblemTable, box: Box
) -> tuple[tuple[Norm, Fraction | None] | None, str]:
    """The bound, or else the reason why none was found."""
    from cmfo_ref.formulas.derivation import derive_lipschitz
    from cmfo_ref.formulas.expression import Expression
    from cmfo_ref.theory.geometry import dual_length

    expression = Expression(formula, tuple(file.variables))
    try:
        slopes = derive_lipschitz(expression, box)
    except InputError as error:
        return None, str(error)
    if file.norm is None:
        return (per_variable(slopes), Fraction(1)), ""
    return (Norm(file.norm), dual_length(Norm(file.norm), slopes)), ""


def _description(file: ProblemTable) -> Description:
    units = tuple(variable.unit for variable in file.variables.values())
    return Description(
        title=file.title,
        quantity=file.quantity,
        unit=file.unit,
        units=units if any(units) else (),
        justification=file.justification,
    )


def _objective(table: ObjectiveTable, folder: Path) -> ObjectiveSpec | None:
    if table.model_fields_set == {"accuracy"}:  # the tests run elsewhere
        return None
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
