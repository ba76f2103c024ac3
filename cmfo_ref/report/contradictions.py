"""A contradiction, and the Lipschitz bound that would mend it, in plain words."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from cmfo_ref.core.numbers import approximate, round_up, short
from cmfo_ref.core.observations import Observed
from cmfo_ref.evidence.pairs.consistency import Contradiction
from cmfo_ref.problems.problem import Problem


def explain(
    contradiction: Contradiction,
    rows: Sequence[Observed],
    problem: Problem,
    place: Callable[[int], str] = lambda index: f"evaluation {index + 1}",
) -> str:
    """Names the two rows, and the least L that fits them."""
    first, second = (
        f"{place(index)} gave {approximate(rows[index].y, 17)} ± "
        f"{round_up(rows[index].alpha)} at {problem.name_point(rows[index].x)}"
        for index in (contradiction.first, contradiction.second)
    )
    if contradiction.least_lipschitz is None:
        mend = "No Lipschitz bound fits both, so an accuracy is wrong"
    else:
        mend = "The least L that fits both is "
        mend += lipschitz_text(contradiction.least_lipschitz, problem)
        if problem.norm.weights is None:
            mend += f", not {short(problem.slope())}"
    if problem.noise:
        mend += ". Or else the variance is too small, or the chance gamma has struck"
    return f"{first}, but {second}. {mend}"


def lipschitz_text(
    lipschitz: Fraction, problem: Problem, rounded: Callable[[Fraction], str] = round_up
) -> str:
    """Another L for the problem's norm, in the form that a problem file would give it."""
    if problem.norm.weights is None:
        return rounded(lipschitz)
    pairs = zip(problem.names, problem.norm.weights, strict=True)
    constants = ", ".join(f"{rounded(lipschitz * weight)} for {name}" for name, weight in pairs)
    return f"{constants} (all constants scaled alike)"
