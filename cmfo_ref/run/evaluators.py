"""From a problem's `[objective]`, or a function, to something that answers queries."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor
from fractions import Fraction
from functools import partial

from cmfo_ref.core.costs import Levels
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.floats import FloatGuard, to_float
from cmfo_ref.core.numbers import Point
from cmfo_ref.objectives.command import Command
from cmfo_ref.objectives.function import Function, FunctionObjective
from cmfo_ref.objectives.model_file import ModelFile
from cmfo_ref.objectives.programs import Programs
from cmfo_ref.problems.problem import ObjectiveSpec, Problem

Evaluator = Callable[[Point, Fraction, int | None], Fraction]
"""From x, α and the batch size to an exact value in the user's sense, or `EvaluationError`."""

_LONGEST_TIMEOUT = 1e9


def make_evaluator(
    problem: Problem, function: Function | None, executor: Executor | None = None
) -> Evaluator:
    """It can be pickled if `function` can. A model file is tried out where it will be run."""
    guard, spec = FloatGuard(problem.norm, problem.slope()), problem.objective
    if function is not None:
        if not callable(function):
            raise InputError(f"the objective must be a function, not {type(function).__name__}")
        return FunctionObjective(function, guard)
    if spec is None:
        raise InputError("[objective] is missing; give expression, python or command")
    if spec.expression is not None:
        from cmfo_ref.formulas.expression import Expression

        return partial(_without_noise, Expression(spec.expression, problem.names))
    if spec.python is not None:
        return FunctionObjective(_model(ModelFile(spec.python, spec.folder), executor), guard)
    return _command(problem, spec)


def abandon(evaluator: Evaluator) -> None:
    """Kill the programs that it has running in this process."""
    if isinstance(evaluator, Command):
        evaluator.programs.stop()


def _without_noise(
    formula: Callable[[Point, Fraction], Fraction], x: Point, alpha: Fraction, samples: int | None
) -> Fraction:
    return formula(x, alpha)


def _model(model: ModelFile, executor: Executor | None) -> ModelFile:
    try:
        executor.submit(model.check).result() if executor else model.check()
    except BrokenExecutor:
        raise InputError(f"objective.python: loading {model.path} crashed Python") from None
    return model


def _command(problem: Problem, spec: ObjectiveSpec) -> Command:
    assert spec.command
    timeout = None if spec.timeout is None else min(to_float(spec.timeout), _LONGEST_TIMEOUT)
    command = Command(
        arguments=spec.command,
        names=problem.names,
        box=problem.domain.hull(),
        norm=problem.norm,
        lipschitz=problem.slope(),
        programs=Programs(spec.folder, timeout),
        exact=spec.exact,
        fixed_accuracy=problem.noise is not None or isinstance(problem.cost, Levels),
    )
    command.check(spec.folder.absolute(), problem.noise is not None)
    return command
