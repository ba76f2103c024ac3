"""The audit as a Python function, on rows or on arrays."""

from collections.abc import Iterable, Mapping
from typing import Any

from cmfo_ref.audit.judge import DEFAULT_TOLERANCE, Question, judge
from cmfo_ref.audit.outcome import Audit
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import Point, Real, exact, non_negative, positive, readable
from cmfo_ref.evidence.work import DEFAULT_WORK
from cmfo_ref.formats.logs.log import Log, coordinates, is_array
from cmfo_ref.formats.logs.of_rows import admitted
from cmfo_ref.problems.arguments import Bounds, domain_and_names, lipschitz_bound
from cmfo_ref.problems.problem import Problem


def audit(
    problem: Problem,
    rows: Log | Iterable[Any],
    *,
    point: Iterable[Real] | Mapping[str, Real] | Real | None = None,
    claim: Real | None = None,
    tolerance: Real = DEFAULT_TOLERANCE,
    work: int = DEFAULT_WORK,
) -> Audit:
    """Find the best certificate that the rows support for `point`, and judge `claim` by it.

    A row is (x, y, alpha), or has those attributes, and promises |y − f(x)| ≤ alpha. Rows that are
    not finite or not in the box are left out and counted. The default point is the row with the
    best guaranteed value. Outside the sup norm and 1-d, the enclosure is narrowed to `tolerance`
    times its upper end. Past `work` steps, the verdict is what is known by then.
    """
    refuse_noise(problem)
    question = checked_question(problem, point, claim, tolerance, work)
    return judge(problem, admitted(rows, problem), question)


def audit_arrays(
    x: Any,
    y: Any,
    bounds: Bounds,
    *,
    lipschitz: Real | Iterable[Real],
    accuracy: Any,
    norm: str | None = None,
    sense: str = "max",
    point: Iterable[Real] | Mapping[str, Real] | Real | None = None,
    claim: Real | None = None,
    tolerance: Real = DEFAULT_TOLERANCE,
    work: int = DEFAULT_WORK,
) -> Audit:
    """`audit`, for n points `x`, n values `y`, and one accuracy or n of them.

    `bounds`, `lipschitz` and `norm` are as for `maximize`.

    >>> audit_arrays([0.5], [0], [(0, 1)], lipschitz=1, accuracy=0).best_certificate.high
    Fraction(1, 2)
    """
    box, names = domain_and_names(bounds, None)
    chosen, constant = lipschitz_bound(lipschitz, norm, names)
    problem = Problem(names=names, domain=box, norm=chosen, lipschitz=constant, sense=sense)
    points, values = _listed(x, "x"), _listed(y, "y")
    if is_array(accuracy):
        accuracies = _listed(accuracy, "accuracy")
    else:
        accuracies = [non_negative(accuracy, "accuracy")] * len(values)
    if not len(points) == len(values) == len(accuracies):
        raise InputError(
            f"x has {len(points)} points, y {len(values)} values and accuracy {len(accuracies)}; "
            "give one of each per row"
        )
    rows = zip(points, values, accuracies, strict=True)
    return audit(problem, rows, point=point, claim=claim, tolerance=tolerance, work=work)


def refuse_noise(problem: Problem) -> None:
    if problem.noise is not None:
        raise InputError(
            "under [noise] only a journal can be audited, since it records the batch sizes; "
            "to take a log's accuracies as given, remove [noise]"
        )


def checked_question(
    problem: Problem, point: Any, claim: Real | None, tolerance: Real, work: int
) -> Question:
    return Question(
        None if point is None else _point(problem, point),
        None if claim is None else non_negative(claim, "the claim"),
        min(positive(tolerance, "the tolerance"), exact(1)),
        int(min(positive(work, "the work limit"), exact(2**62))),
    )


def _point(problem: Problem, point: Any) -> Point:
    if isinstance(point, Mapping):
        if set(point) != set(problem.names):
            raise InputError(f"the point must name each of {', '.join(problem.names)}, and no more")
        point = [point[name] for name in problem.names]
    values = [exact(v, "the point") for v in coordinates(point, len(problem.names), "the point")]
    for name, value, (low, high) in zip(problem.names, values, problem.box().bounds(), strict=True):
        if not low <= value <= high:
            raise InputError(
                f"the point is outside the box: {name} = {readable(value)} "
                f"is not in [{readable(low)}, {readable(high)}]"
            )
    return tuple(values)


def _listed(array: Any, what: str) -> list[Any]:
    if not is_array(array):
        raise InputError(f"{what} must be a list or an array, with one entry per row")
    # Iterating over a data frame would give the names of its columns.
    return list(array.to_numpy() if hasattr(array, "to_numpy") else array)
