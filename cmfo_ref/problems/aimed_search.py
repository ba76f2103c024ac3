"""Sharp or smooth for a problem, and the ε to use where the problem gives none."""

from collections.abc import Sequence
from fractions import Fraction

from cmfo_ref.core.costs import Levels, PowerCost
from cmfo_ref.core.curvature import bulge
from cmfo_ref.core.errors import EvaluationError
from cmfo_ref.core.observations import Observed
from cmfo_ref.problems.prices import Prices
from cmfo_ref.problems.problem import Problem
from cmfo_ref.problems.upright import upright
from cmfo_ref.search.accuracies import reachable_epsilon
from cmfo_ref.search.sharp import Sharp
from cmfo_ref.search.smooth import Smooth
from cmfo_ref.search.units import power_of_ten

FINE = Fraction(1, 10**6)
"""The default ε as a part of the problem's scale, unless cones must settle a limit."""
FINE_BY_CONES = {1: Fraction(1, 10**4), 2: Fraction(1, 10**4), 3: Fraction(1, 10**3)}
"""The part in that case, by the number of variables. The last also serves for more."""
FINEST = Fraction(1, 10**12)
"""The least default ε as a part of the limit. Floats of that size can give no finer answers."""


def row_algorithm(problem: Problem) -> str:
    """Which of sharp and smooth serves the problem, whatever else it names."""
    return "sharp" if problem.curvature is None or problem.algorithm == "sharp" else "smooth"


def aimed_search(
    problem: Problem,
    rows: Sequence[Observed] = (),
    *,
    given: int | None = None,
    risk_spent: Fraction = Fraction(0),
) -> Sharp | Smooth:
    """The search for the problem's limit or, without one, its optimum, starting from `rows`.

    The rows are in the user's sense, while the search maximises. The first `given` rows, by
    default all, are from elsewhere, and the rest from this search.
    """
    box, epsilon = problem.box(), problem.epsilon or default_epsilon(problem)
    cost = problem.cost if isinstance(problem.cost, Levels | PowerCost) else Prices(problem.cost).of
    known = upright(rows, problem)
    limit = None if problem.limit is None else problem.oriented(problem.limit)
    if row_algorithm(problem) == "sharp":
        return Sharp(
            box,
            problem.norm,
            problem.slope(),
            epsilon,
            cost=cost,
            noise=problem.noise,
            known=known,
            risk_spent=risk_spent,
            limit=limit,
        )
    return Smooth(
        box,
        problem.curvature or (),
        epsilon,
        norm=problem.norm,
        lipschitz=problem.lipschitz,
        cost=cost,
        noise=problem.noise,
        known=known,
        given=len(known) if given is None else given,
        risk_spent=risk_spent,
        limit=limit,
    )


def default_epsilon(problem: Problem) -> Fraction:
    """A small part of the problem's scale, rounded down to one digit, above what levels allow."""
    algorithm, part = problem.chosen_algorithm(), FINE
    size = abs(problem.limit or Fraction(0))
    if algorithm == "interval":
        return _one_digit(part * min(_span_of_formula(problem) or Fraction(1), Fraction(1)))
    if algorithm == "sharp" and problem.limit is not None:
        free = sum(side > 0 for side in problem.domain.hull().sides())
        part = FINE_BY_CONES[min(max(free, 1), max(FINE_BY_CONES))]
    room = part * (scale(problem) or max(size, Fraction(1)))
    return _one_digit(max(room, FINEST * size)) + epsilon_floor(problem)


def _span_of_formula(problem: Problem) -> Fraction | None:
    """A bound on how much the formula varies. None if that is hard to say."""
    from cmfo_ref.formulas.expression import Expression  # slow to import

    try:
        low, high = Expression(problem.formula() or "", problem.names).enclose(problem.box())
    except EvaluationError:
        return None
    return high - low


def _one_digit(number: Fraction) -> Fraction:
    digit = power_of_ten(number)
    return number // digit * digit


def epsilon_floor(problem: Problem) -> Fraction:
    """Sharp and smooth can reach any ε above this."""
    return reachable_epsilon(problem.cost) if isinstance(problem.cost, Levels) else Fraction(0)


def scale(problem: Problem) -> Fraction:
    """How far f can rise above its known values: by L across the box, or by its curvature."""
    sides, rises = problem.domain.hull().sides(), []
    if problem.chosen_algorithm() == "smooth" and problem.curvature is not None:
        rises.append(sum(map(bulge, problem.curvature, sides), Fraction(0)) / 4)
    if problem.lipschitz is not None or not rises:
        rises.append(problem.slope() * problem.norm.length(sides).high)
    return min(rises)
