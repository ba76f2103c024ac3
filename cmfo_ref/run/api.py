"""`maximize` and `minimize`: a run from plain Python values."""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from fractions import Fraction
from typing import Any, TypedDict, Unpack

from cmfo_ref.core.costs import Cost, PowerCost
from cmfo_ref.core.errors import EvaluationError, InputError
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.norms import Norm
from cmfo_ref.core.numbers import Real, positive
from cmfo_ref.core.observations import Observed
from cmfo_ref.objectives.function import Function
from cmfo_ref.problems.arguments import Bounds, domain_and_names, lipschitz_bound
from cmfo_ref.problems.problem import Problem
from cmfo_ref.run.books import Progress
from cmfo_ref.run.driver import optimize
from cmfo_ref.run.result import Result, Status


class Options(TypedDict, total=False):
    """The optional arguments of `maximize` and `minimize`."""

    norm: str | Norm
    names: Sequence[str] | None
    algorithm: str | None
    cost: Callable[[Fraction], Any] | None
    noise: Noise | None
    max_queries: int | None
    budget: Real | None
    journal: str | os.PathLike[str] | None
    resume: bool
    workers: int | None
    executor: Executor | None
    known: Iterable[Observed]
    progress: Progress | None
    strict: bool
    same_objective: bool


class _WithResult(BaseException):
    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return str(self.result)


class RunFailed(_WithResult, EvaluationError):
    """The objective or the journal failed. `result` holds the last valid certificate."""


class Inconsistent(_WithResult, ValueError):
    """Two evaluations contradict the Lipschitz bound or their accuracies. `result` names them."""


class Interrupted(_WithResult, KeyboardInterrupt):
    """Ctrl-C. `result` holds the last valid certificate."""


_RAISED = {
    Status.FAILED: RunFailed,
    Status.INCONSISTENT: Inconsistent,
    Status.INTERRUPTED: Interrupted,
}


def maximize(
    f: Function,
    bounds: Bounds,
    *,
    lipschitz: Real | Iterable[Real],
    epsilon: Real,
    **options: Unpack[Options],
) -> Result:
    """Find a point whose value is certified to be within `epsilon` of the maximum.

    >>> result = maximize(lambda x, alpha: -abs(x[0] - 0.3), [(0, 1)], lipschitz=1, epsilon=0.01)
    >>> result.certified, abs(result.point[0] - 0.3) <= result.certificate <= 0.01
    (True, True)

    f: `f(x, alpha)` gives the value at x, a tuple of `Fraction`s, to within alpha. Under `noise`,
        `f(x, m)` gives m fresh samples, or their mean. `f(x)` gets a NumPy array of floats, and
        gives the value or, under `noise`, one sample.
    bounds: a (low, high) pair for each variable, in a list or in a dict by name; SciPy's
        `Bounds`; or a `Box`, `Ball` or `BoxUnion`.
    lipschitz: one constant in the `norm` ("sup" by default, "l1", "l2"), or one per variable.
    names: of the variables, for messages and files. By default x1, x2, ...
    algorithm: "doo" (the default), "stoo" (the default under noise) or "sharp".
    cost: a `PowerCost`, `Levels`, or any function of alpha. By default each evaluation costs 1.
    noise: a `Noise`. The cost then counts samples.
    max_queries, budget: stop at so many rounds, or before the cost would pass the budget.
    journal, resume: write the run to this file; go on from what the file holds.
    workers, executor: evaluate so many points at once, in threads or in that executor.
    known: `Observation`s for sharp to start from.
    progress: called with each new `Round` and the cost so far.
    strict: raise `InputError` where the result would have `doubts`.
    same_objective: on resuming, vouch that f is as it was, though its code has changed.

    A limit, or an accuracy out of reach, gives a result that is not `certified`. Raises
    `InputError`, or one of `RunFailed`, `Inconsistent` and `Interrupted` with the `result` so far.
    """
    return _run("max", f, bounds, lipschitz, epsilon, options)


def minimize(
    f: Function,
    bounds: Bounds,
    *,
    lipschitz: Real | Iterable[Real],
    epsilon: Real,
    **options: Unpack[Options],
) -> Result:
    """`maximize`, for the minimum. All values in the result are those of f, not of −f."""
    return _run("min", f, bounds, lipschitz, epsilon, options)


def _run(
    sense: str,
    f: Function,
    bounds: Bounds,
    lipschitz: Real | Iterable[Real],
    epsilon: Real,
    options: Options,
) -> Result:
    rest: dict[str, Any] = dict(options)
    if unknown := rest.keys() - Options.__optional_keys__:
        raise TypeError(f"{sense}imize() got an unexpected keyword argument {min(unknown)!r}")
    domain, names = domain_and_names(bounds, rest.pop("names", None))
    norm, constant = lipschitz_bound(lipschitz, rest.pop("norm", None), names)
    problem = Problem(
        names=names,
        domain=domain,
        norm=norm,
        lipschitz=constant,
        sense=sense,
        epsilon=positive(epsilon, "epsilon"),
        algorithm=rest.pop("algorithm", None),
        cost=_cost(rest.pop("cost", None)),
        noise=rest.pop("noise", None),
    )
    result = optimize(problem, f, **rest)
    if result.status in _RAISED:
        raise _RAISED[result.status](result) from result.cause
    return result


def _cost(cost: Cost | None) -> Cost:
    if cost is not None and not callable(cost):
        raise InputError("cost must be a function of alpha, such as PowerCost(2) or Levels([...])")
    return PowerCost() if cost is None else cost
