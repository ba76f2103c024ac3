"""A contradiction, and the bound that would mend it, in plain words."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from cmfo_ref.core.numbers import approximate, round_up, short
from cmfo_ref.core.observations import Observed
from cmfo_ref.evidence.bends import Bend
from cmfo_ref.evidence.pairs.consistency import Contradiction
from cmfo_ref.evidence.tiling import Outlier
from cmfo_ref.problems.problem import Problem
from cmfo_ref.report.terms import decimal


def explain(
    contradiction: Contradiction,
    rows: Sequence[Observed],
    problem: Problem,
    place: Callable[[int], str],
) -> str:
    """Names the two rows, and the least L that fits them."""
    first, second = (
        _quoted(rows[index], place(index), problem)
        for index in (contradiction.first, contradiction.second)
    )
    if contradiction.least_lipschitz is None:
        mend = "No Lipschitz bound fits both, so an accuracy is wrong"
    else:
        mend = "The least L that fits both is "
        mend += lipschitz_text(contradiction.least_lipschitz, problem)
        if problem.norm.weights is None:
            mend += f", not {short(problem.slope())}"
    return f"{first}, but {second}. {mend}{_or_noise(problem)}"


def lipschitz_text(
    lipschitz: Fraction, problem: Problem, rounded: Callable[[Fraction], str] = round_up
) -> str:
    """Another L for the problem's norm, in the form that a problem file would give it."""
    if problem.norm.weights is None:
        return rounded(lipschitz)
    pairs = zip(problem.names, problem.norm.weights, strict=True)
    constants = ", ".join(f"{rounded(lipschitz * weight)} for {name}" for name, weight in pairs)
    return f"{constants} (all constants scaled alike)"


def explain_bend(
    bend: Bend,
    rows: Sequence[Observed],
    problem: Problem,
    place: Callable[[int], str],
) -> str:
    """Names the three rows, and the least curvature that fits them."""
    assert problem.curvature is not None
    left, middle, right = (_quoted(rows[index], place(index), problem) for index in bend.rows)
    mend = (
        f"The least curvature along {problem.names[bend.axis]} that fits all three is "
        f"{round_up(bend.least_curvature)}, not {short(problem.curvature[bend.axis])}"
    )
    return f"{left} and {right}, but between them {middle}. {mend}{_or_noise(problem)}"


def explain_outlier(
    outlier: Outlier, rows: Sequence[Observed], problem: Problem, place: Callable[[int], str]
) -> str:
    """Names the row, and the box whose corners it contradicts."""
    corners, way = outlier.corners.rows, "higher" if problem.sense == "max" else "lower"
    return (
        f"{_quoted(rows[outlier.row], place(outlier.row), problem)}, which is {way} than the "
        f"curvature allows between the {len(corners)} rows at the corners of a box around it, "
        f"from {place(corners[0])} to {place(corners[-1])}. So a curvature or an accuracy is too "
        f"small{_or_noise(problem)}"
    )


def _quoted(row: Observed, place: str, problem: Problem) -> str:
    value = f"{approximate(row.y, 17)} ± {decimal(row.alpha, round_up)}"
    return f"{place} gave {value} at {problem.name_point(row.x)}"


def _or_noise(problem: Problem) -> str:
    if problem.noise is None:
        return ""
    return ". Or else the variance is too small, or the chance gamma has struck"
