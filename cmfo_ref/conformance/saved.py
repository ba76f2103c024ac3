"""The file that holds a failing case, so that it can be replayed. See spec/conformance.md."""

import json
from collections.abc import Callable
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

from cmfo_ref.conformance import messages
from cmfo_ref.conformance.environment import ERRORS, MAX_ROUNDS, Case, Peak
from cmfo_ref.conformance.messages import Setup
from cmfo_ref.conformance.standard import Standard
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.floats import to_float
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.numbers import parse_number
from cmfo_ref.files.decoding import read_text
from cmfo_ref.files.outputs import require_replaceable

FORMAT, VERSION = "cmfo-conformance-failure", 1
_MAX_BYTES = 2**24
_MAX_CASES = 100
T = TypeVar("T")


def case_to_json(case: Case) -> dict[str, Any]:
    setup = case.setup._asdict()
    fields = {key: setup[key] for key in ("bounds", "lipschitz", "variance", "gamma")}
    fields |= {"base": case.base, "peaks": [peak._asdict() for peak in case.peaks]}
    fields |= {"errors": case.errors, "seed": case.seed, "rounds": case.rounds}
    return {"name": case.name, **messages.as_json(fields)}


def save_failure(path: Path, standard: Standard, failure: dict[str, Any]) -> None:
    require_replaceable(path, FORMAT)
    data = {"format": FORMAT, "version": VERSION, "options": messages.as_json(asdict(standard))}
    try:
        path.write_text(json.dumps(data | failure, indent=1) + "\n", encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def load_failure(path: Path) -> tuple[Standard, list[Case]]:
    """The options, and the cases to play in order. No edit to the file can make one dishonest."""
    data = _read_json(path)
    try:
        if data.get("format") != FORMAT:
            raise InputError(f"format: is not {FORMAT}; give a file that cmfo conform saved")
        if data.get("version") != VERSION:
            raise InputError(
                f"version: must be the integer {VERSION}; a later one needs a new cmfo"
            )
        standard = _field(data, "options", _standard)
        before = _field(data, "before", lambda v: _list(v, 0, _MAX_CASES))
        cases = [_field({"before": c}, "before", lambda v: _case(v, standard)) for c in before]
        return standard, [*cases, _field(data, "case", lambda v: _case(v, standard))]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read_json(path: Path) -> dict[str, Any]:
    try:
        data = json.loads(read_text(path, _MAX_BYTES).content, parse_float=str)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not JSON ({error}); save the failure again") from None
    if not isinstance(data, dict):
        raise InputError(f"{path}: is not a JSON object; give a file that cmfo conform saved")
    return data


def _field(table: object, key: str, read: Callable[[Any], T]) -> T:
    if not isinstance(table, dict):
        raise InputError("must be an object")
    if key not in table:
        raise InputError(f"{key}: is missing")
    try:
        return read(table[key])
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def _standard(table: object) -> Standard:
    return Standard(
        _field(table, "algorithm", _text),
        _field(table, "norm", _text),
        _field(table, "tolerance", lambda value: None if value is None else _number(value)),
        _field(table, "strict", _flag),
        _field(table, "soundness_only", _flag),
    )


def _case(table: object, standard: Standard) -> Case:
    bounds = _field(table, "bounds", lambda value: tuple(map(_interval, _list(value, 1, 4))))
    setup = Setup(standard.algorithm, bounds, standard.norm, _field(table, "lipschitz", _number))
    if setup.lipschitz <= 0:
        raise InputError("lipschitz: must be above 0")
    if standard.algorithm == "stoo":
        noise = Noise(_field(table, "variance", _number), _field(table, "gamma", _number))
        setup = setup._replace(variance=noise.variance, gamma=noise.gamma)
    if standard.in_doubles:
        messages.converted(setup, _require_double)
    peaks = _field(table, "peaks", lambda v: [_peak(p, len(bounds)) for p in _list(v, 1, 100)])
    if (errors := _field(table, "errors", _text)) not in ERRORS:
        raise InputError(f"errors: must be one of {', '.join(ERRORS)}")
    return Case(
        _field(table, "name", _text),
        setup,
        tuple(peaks),
        errors,
        _field(table, "rounds", lambda value: _whole(value, MAX_ROUNDS)),
        _field(table, "base", _number),
        _field(table, "seed", lambda value: _whole(value, 2**32 - 1)),
    )


def _peak(table: object, dimension: int) -> Peak:
    return Peak(
        _field(table, "at", lambda value: tuple(map(_share, _list(value, dimension, dimension)))),
        _field(table, "height", _share),
        _field(table, "slope", _share),
        _field(table, "radius", _share),
    )


def _interval(value: object) -> tuple[Fraction, Fraction]:
    low, high = map(_number, _list(value, 2, 2))
    if low >= high:
        raise InputError("each low must be below its high")
    return low, high


def _number(value: object) -> Fraction:
    if type(value) not in (str, int):
        raise InputError('must be a number, such as "1/3"')
    number = parse_number(str(value), "the number", max_digits=100)
    if abs(number) > 10**40:
        raise InputError("must be at most 1e40 in size")
    return number


def _require_double(number: Fraction) -> None:
    if to_float(number) != number:
        raise InputError(f"{number} is no double, which a case under a tolerance needs")


def _share(value: object) -> Fraction:
    if not 0 <= (number := _number(value)) <= 1:
        raise InputError("must be from 0 to 1")
    return number


def _whole(value: object, most: int) -> int:
    if (number := _number(value)).denominator != 1 or not 0 <= number <= most:
        raise InputError(f"must be a whole number from 0 to {most}")
    return int(number)


def _list(value: object, least: int, most: int) -> list[object]:
    if not isinstance(value, list) or not least <= len(value) <= most:
        count = least if least == most else f"{least} to {most}"
        raise InputError(f"must be a list of {count} items")
    return value


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise InputError("must be text in quotes")
    return value


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError("must be true or false")
    return value
