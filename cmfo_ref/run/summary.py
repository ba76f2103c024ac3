"""A result in plain words, with what it rests on, and as JSON."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from cmfo_ref.core.numbers import approximate, readable, round_down, round_up, to_text
from cmfo_ref.problems.problem import ALGORITHMS, Problem

if TYPE_CHECKING:
    from cmfo_ref.run.result import Result


def result_text(result: "Result") -> str:
    problem = result.problem
    best = f"{problem.sense}imum"
    if result.certified:
        assert result.certificate is not None
        lines = [f"Certified{_chance(problem)}: f at this point is within"]
        lines[0] += f" {round_up(result.certificate)} of the {best}."
    elif result.contradiction:
        lines = [f"No verdict: the evaluations contradict the assumptions: {result.message}."]
    else:
        lines = [f"Not certified: {result.message}" + ("" if "\n" in result.message else ".")]
        if result.certificate is not None:
            bound = round_up(result.certificate)
            lines += [f"So far{_chance(problem)}, f at this point is within {bound} of the {best}."]
    lines.append("")
    if result.point is not None and result.optimum is not None:
        low, high = result.optimum
        digits = _digits_to_tell_apart(low, high)
        lines.append(f"  point      {problem.name_point(result.point)}")
        lines.append(f"  {best}    between {round_down(low, digits)} and {round_up(high, digits)}")
    lines.append(f"  queries    {result.queries:,} ({ALGORITHMS[problem.chosen_algorithm()]})")
    if result.given:
        lines.append(f"  given      {len(result.given):,} from a log")
    if result.unused:
        lines.append(f"  unused     {len(result.unused):,} evaluated ahead, paid for and kept")
    lines.append(f"  cost       {_amount(result.cost)}{' samples' if problem.noise else ''}")
    if result.certificate is not None:
        lines += ["", "This assumes that", *(f"  - {line}" for line in _rests_on(result))]
    return "\n".join(lines)


def assumptions(problem: Problem) -> list[str]:
    """What a certificate for this problem rests on."""
    if problem.norm.weights is None:
        bound = f"{readable(problem.slope())}·‖u − v‖ in the {problem.norm.kind} norm"
    else:
        pairs = zip(problem.names, problem.norm.weights, strict=True)
        bound = " + ".join(f"{readable(problem.slope() * w)}·|Δ{name}|" for name, w in pairs)
    source = "derived from the formula" if problem.derived else "as given: no run can confirm it"
    if problem.noise:
        answers = "samples are independent, and sub-Gaussian about f(x) with variance "
        answers += readable(problem.noise.variance)
    else:
        answers = "every answer was within the accuracy asked"
    return [f"|f(u) − f(v)| ≤ {bound} ({source})", answers]


def result_json(result: "Result") -> dict[str, Any]:
    """Exact numbers are strings that `Fraction` reads."""
    problem, point, optimum = result.problem, result.point, result.optimum
    data: dict[str, Any] = {
        "status": str(result.status),
        "message": result.message,
        "point": point and dict(zip(problem.names, map(to_text, point), strict=True)),
        "certificate": _text(result.certificate),
        "optimum": optimum and list(map(to_text, optimum)),
        "queries": result.queries,
        "cost": to_text(result.cost),
        "unused_evaluations": len(result.unused),
        "sense": problem.sense,
        "algorithm": problem.chosen_algorithm(),
        "epsilon": _text(problem.epsilon),
        "lipschitz": to_text(problem.slope()),
        "norm": problem.norm.kind,
        "assumptions": _rests_on(result),
    }
    if problem.norm.weights is not None:
        constants = (to_text(problem.slope() * weight) for weight in problem.norm.weights)
        data["lipschitz"] = dict(zip(problem.names, constants, strict=True))
    if problem.noise:
        data["gamma"] = to_text(problem.noise.gamma)
    if result.reachable_epsilon is not None:
        data["reachable_epsilon"] = to_text(result.reachable_epsilon)
    if found := result.contradiction:
        data["contradiction"] = {
            "evaluations": [found.first + 1, found.second + 1],
            "least_lipschitz": _text(found.least_lipschitz),
        }
    return data


def _rests_on(result: "Result") -> list[str]:
    given = ["the given rows are values of this same f, within their accuracies"]
    return assumptions(result.problem) + (given if result.given else [])


def _text(number: Fraction | None) -> str | None:
    return None if number is None else to_text(number)


def _chance(problem: Problem) -> str:
    if problem.noise is None:
        return ""
    return f" with probability at least {readable(1 - problem.noise.gamma)}"


def _amount(cost: Fraction) -> str:
    return f"{int(cost):,}" if cost.denominator == 1 and cost < 10**15 else approximate(cost)


def _digits_to_tell_apart(low: Fraction, high: Fraction) -> int:
    ratio = max(abs(low), abs(high)) // (high - low) if high > low else 0
    return max(6, 3 + ratio.bit_length() * 3 // 10)
