"""A Python function as an objective."""

import sysconfig
import traceback
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

from cmfo_ref.core.errors import EvaluationError
from cmfo_ref.core.floats import FloatGuard
from cmfo_ref.core.numbers import Point
from cmfo_ref.objectives.batches import summarise

Function = Callable[[Point, Any], Any]
"""f(x, alpha) or, under noise, f(x, m)."""

_NOT_THE_USERS = (
    f"{Path(__file__).parents[1]}/",
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib")),
    "<frozen",
)


class FunctionObjective:
    """Calls the function, and turns whatever comes back into an exact value or an error."""

    def __init__(self, function: Function, guard: FloatGuard) -> None:
        self._function = function
        self._guard = guard

    def __call__(self, x: Point, alpha: Fraction, samples: int | None) -> Fraction:
        try:
            answer = self._function(x, alpha if samples is None else samples)
            if samples is not None and _is_batch(answer):
                batch = summarise(answer, samples)
                if batch.rounded_to:
                    self._guard.require(batch.rounded_to, x, batch.largest, alpha)
                return batch.mean
            if getattr(answer, "size", None) == 1:
                answer = answer.reshape(())[()]  # NumPy's one number, still in its own format
        except EvaluationError:
            raise
        except (Exception, SystemExit) as error:  # sys.exit(0) must not pass for our own exit 0
            raise EvaluationError(f"the objective raised {describe(error)}") from error
        return self._guard.admit(answer, x, alpha)


def _is_batch(answer: object) -> bool:
    many = isinstance(answer, Iterable) and getattr(answer, "ndim", None) != 0
    return many and not isinstance(answer, str | bytes | Mapping)


def describe(error: BaseException) -> str:
    """An exception in one line, with the place in the user's code that it came from."""
    text = f"{type(error).__name__}: {error}".removesuffix(": ")
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if not frame.filename.startswith(_NOT_THE_USERS):
            return f"{text} ({Path(frame.filename).name}, line {frame.lineno})"
    return text
