"""The online protocol of Section 1.1: one search against one environment."""

from contextlib import suppress

from cmfo_ref.core.numbers import Real, exact
from cmfo_ref.search.protocol import Round, Search, SearchFinished
from cmfo_ref.theory.environments import Environment


def play(
    search: Search, environment: Environment, *, max_queries: int, epsilon: Real | None = None
) -> list[Round]:
    """The rounds up to the first with ξ ≤ `epsilon`, the search's own end, or `max_queries`."""
    target = None if epsilon is None else exact(epsilon, "epsilon")
    rounds = []
    with suppress(SearchFinished):
        for _ in range(max_queries):
            rounds.append(search.tell(environment(search.ask())))
            if target is not None and rounds[-1].certificate <= target:
                break
    return rounds
