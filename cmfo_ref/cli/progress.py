"""One line on a terminal that shows how far a run has come."""

import contextlib
import sys
from collections.abc import Iterator
from fractions import Fraction

from cmfo_ref.core.irrational import floor_log2
from cmfo_ref.core.numbers import approximate, round_up
from cmfo_ref.run.books import Progress
from cmfo_ref.search.protocol import Round

_BAR = 16


@contextlib.contextmanager
def progress_line(epsilon: Fraction) -> Iterator[Progress | None]:
    """Nothing is shown unless the error output is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner

    state, spinner = _State(epsilon), Spinner("dots")

    def draw() -> Spinner:
        spinner.update(text=state.text())
        return spinner

    console = Console(stderr=True)
    with Live(console=console, get_renderable=draw, transient=True, redirect_stdout=False):
        yield state.note


class _State:
    def __init__(self, epsilon: Fraction) -> None:
        self._epsilon = epsilon
        self._first: Fraction | None = None
        self._last: tuple[Round, Fraction] | None = None

    def note(self, round_: Round, cost: Fraction) -> None:
        self._first = self._first or round_.certificate
        self._last = round_, cost

    def text(self) -> str:
        if self._first is None or self._last is None:
            return "waiting for the first evaluation"
        round_, cost = self._last
        # The bar counts halvings of the certificate.
        left, whole = (self._halvings(gap) for gap in (round_.certificate, self._first))
        bar = ("█" * (_BAR - -(-_BAR * left // max(whole, left, 1)))).ljust(_BAR, "░")
        return (
            f"{bar} certificate {round_up(round_.certificate, 3)} → {approximate(self._epsilon, 3)}"
            f"  queries {round_.t:,}  cost {approximate(cost, 3)}"
        )

    def _halvings(self, certificate: Fraction) -> int:
        return floor_log2(max(certificate / self._epsilon, Fraction(1)) ** 4)
