"""A failure, in words and as JSON."""

from fractions import Fraction
from typing import Any

from cmfo_ref.conformance import messages
from cmfo_ref.conformance.environment import ERRORS, Case, Environment, Peak
from cmfo_ref.conformance.play import Failure
from cmfo_ref.conformance.saved import case_to_json
from cmfo_ref.conformance.soundness import Fooling
from cmfo_ref.conformance.standard import Standard
from cmfo_ref.conformance.words import number, point
from cmfo_ref.core.numbers import Point

_SHOWN = 8
_HEADLINES = {
    "unsound": "UNSOUND: a false certificate",
    "deviates": "DEVIATES: rule `{rule}` is broken",
    "broken": "BROKEN: {rule}",
}


def failure_text(failure: Failure, standard: Standard) -> str:
    when = f"in round {failure.round}" if failure.round else "at the end of input"
    parts = [f"{_HEADLINES[failure.status].format(rule=failure.rule)} {when}.", failure.message]
    if failure.fooling:
        parts.append(_fooling_text(failure.fooling, failure.case.setup.lipschitz))
    if first := failure.deviation:
        parts.append(
            f"It first broke a rule, `{first.rule}`, in round {first.round}. {first.message}"
        )
    if failure.status == "deviates":
        parts.append("No unsound certificate was found.")
    if failure.transcript:
        parts += [_case_text(failure.case, standard), _transcript_text(failure, standard)]
    return "\n\n".join(parts)


def failure_json(failure: Failure) -> dict[str, Any]:
    data: dict[str, Any] = {
        "status": failure.status,
        "rule": failure.rule,
        "round": failure.round,
        "message": failure.message,
        "case": case_to_json(failure.case),
        "before": [case_to_json(case) for case in failure.before],
        "transcript": messages.as_json(_exchanges(failure)),
    }
    if fooling := failure.fooling:
        cones = [{"centre": centre, "tip": tip} for centre, tip in fooling.cones]
        data["fooling_function"] = messages.as_json(
            {"cones": cones, "point": fooling.point, "rival": fooling.rival, "error": fooling.error}
        )
    if first := failure.deviation:
        data["first_deviation"] = {
            "rule": first.rule,
            "round": first.round,
            "message": first.message,
        }
    return data


def _exchanges(failure: Failure) -> list[dict[str, Any]]:
    start = messages.start_message(failure.case.setup)
    return [
        {
            "send": start if y is None else messages.observe_message(y),
            "reply": reply and messages.reply_message(reply),
        }
        for y, reply in failure.transcript
    ]


def _transcript_text(failure: Failure, standard: Standard) -> str:
    exchanges = _exchanges(failure)
    lines = []
    for t, exchange in enumerate(exchanges):
        if t == 0 or t >= len(exchanges) - _SHOWN:
            lines.append(f"{t or '':>4} → {messages.encode(exchange['send'], standard.in_doubles)}")
            if exchange["reply"]:
                lines.append(f"     ← {_reply_text(exchange['reply'])}")
        elif t == 1:
            lines.append("     ...")
    return "\n".join(lines)


def _reply_text(reply: dict[str, Any]) -> str:
    def shown(value: Any) -> str:
        return point(value) if isinstance(value, tuple) else number(Fraction(value))

    return ", ".join(f"{name} {shown(value)}" for name, value in reply.items())


def _case_text(case: Case, standard: Standard) -> str:
    box = " × ".join(f"[{number(low)}, {number(high)}]" for low, high in case.setup.bounds)
    terms = [_peak_text(cone) for cone in Environment(case, standard).cones]
    formula = terms[0] if len(terms) == 1 else f"max({', '.join(terms)})"
    return (
        f"The case, made from `{case.name}`: X = {box}, L = {number(case.setup.lipschitz)}, "
        f"f(x) = {formula}. The answers are {ERRORS[case.errors].description}."
    )


def _peak_text(cone: Peak) -> str:
    if not cone.slope:
        return number(cone.height)
    distance = _distance_text(cone.at) + ("∞" if len(cone.at) > 1 else "")
    if cone.radius:
        distance = f"max(0, {distance} − {number(cone.radius)})"
    less = f"{number(cone.height)} − " if cone.height else "−"
    return f"{less}{_times(cone.slope)}{distance}"


def _fooling_text(fooling: Fooling, lipschitz: Fraction) -> str:
    lines = ["That function, g(x), is the least of"]
    for centre, tip in fooling.cones[:_SHOWN]:
        lines.append(f"    {number(tip)} + {_times(lipschitz)}{_distance_text(centre)}")
    if rest := len(fooling.cones[_SHOWN:]):
        lines.append(f"    and y + α + L‖x − x_t‖ for the {rest} further answers.")
    lines.append("On g the program would be given the same answers, and say the same.")
    return "\n".join(lines)


def _times(factor: Fraction) -> str:
    return "" if factor == 1 else f"{number(factor)}·"


def _distance_text(centre: Point) -> str:
    if len(centre) > 1:
        return f"‖x − {point(centre)}‖"
    return f"|x {'−' if centre[0] >= 0 else '+'} {number(abs(centre[0]))}|"
