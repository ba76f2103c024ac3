"""What the result of a run in this process shows."""

from fractions import Fraction

from cmfo_ref.core.numbers import readable
from cmfo_ref.problems.prices import Prices
from cmfo_ref.report import wording
from cmfo_ref.report.findings import Evidence, Findings, Spending, Verdict
from cmfo_ref.run.result import Result
from cmfo_ref.run.summary import assumptions


def result_findings(result: Result) -> Findings:
    problem, prices = result.problem, Prices(result.problem.cost)
    payments = [(r.alpha, Fraction(r.samples or prices.of(r.alpha))) for r in result.rounds]
    spending = Spending(
        "samples" if problem.noise else "cost",
        payments + [(paid.alpha, paid.cost) for paid in result.unused],
        [round_.certificate for round_ in result.rounds],
        confirmed=True,
    )
    evidence = Evidence(
        problem=problem,
        rows=result.observations(),
        point=result.point,
        certificate=result.certificate,
        clash=result.contradiction[:2] if result.contradiction else None,
        spending=spending,
    )
    numbers = []
    if result.optimum is not None:
        numbers.append((f"The {problem.sense}imum", wording.between(result.optimum)))
    if problem.epsilon is not None:
        numbers.append(("Target ε", readable(problem.epsilon)))
    numbers.append(("Rounds", f"{result.queries:,}, by {problem.chosen_algorithm()}"))
    numbers.append(("Cost", wording.total(spending)))
    lipschitz, answers = assumptions(problem)
    verdict = _verdict(result)._replace(assumptions=[f"{lipschitz}.", wording.sentence(answers)])
    return Findings(verdict, evidence, numbers)


def _verdict(result: Result) -> Verdict:
    status, why = str(result.status), wording.sentence(result.message)
    if result.contradiction:
        return Verdict(status, "no", wording.CONTRADICTION, why)
    if result.point is None or result.certificate is None:
        return Verdict(status, "open", "No answer", why)
    noise = result.problem.noise
    gamma = noise.gamma if noise else None
    promise = wording.promise(result.problem, result.point, result.certificate, gamma)
    if result.certified:
        return Verdict(status, "yes", "Certified", promise)
    return Verdict(status, "open", "Target not reached", f"{why} {promise}")
