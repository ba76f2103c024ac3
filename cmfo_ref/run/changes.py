"""Telling from the fingerprints among a run's caveats whether its objective has changed."""

from collections.abc import Mapping
from dataclasses import replace

from cmfo_ref.core.caveats import Caveats
from cmfo_ref.objectives.function_prints import function_fingerprint

CHANGED = "the objective changed between evaluations"
"""How each such doubt opens."""
SAME_FUNCTION = Caveats(
    assumptions=(
        "f is the function that gave the journal's earlier rows (its code and settings were "
        "compared, but not the files or libraries that it uses)",
    )
)

_EARLIER = "when the journal's earlier rows were made"
_STATE = "changes as f runs"
"""Stands in for the fingerprint of a counter or a cache."""
_MOST_CHANGES = 5


def merged(old: Caveats, new: Caveats) -> Caveats:
    """Both, with a doubt for each part of the objective that is not what it was."""
    sources = {name: now for name, now in new.sources.items() if old.sources.get(name) != _STATE}
    changed = [name for name, now in sources.items() if old.sources.get(name, now) != now]
    doubts = Caveats(doubts=tuple(map(_change_of, changed[:_MOST_CHANGES])))
    return old | replace(new, sources=sources) | doubts


def state_of(function: object, prints: Mapping[str, str]) -> Caveats:
    """What has changed since `prints` were taken, while the function ran, is no setting of it."""
    now = function_fingerprint(function)
    return Caveats(sources={name: _STATE for name, old in prints.items() if now.get(name) != old})


def from_earlier(old: Caveats, now: Caveats) -> Caveats:
    """A journal's caveats. A mended objective does not mend the values that it gave before."""
    shared = old.sources.keys() & now.sources.keys()
    same = [old.sources[name] in (now.sources[name], _STATE) for name in shared]
    if all(same) if same else old.sources == now.sources:
        return old
    return replace(old, doubts=tuple(map(_of_old, old.doubts)))


def _of_old(doubt: str) -> str:
    if doubt.startswith((CHANGED, _EARLIER)):
        return doubt
    return f"{_EARLIER}: {doubt}. Then start a new journal"


def _change_of(name: str) -> str:
    return (
        f"{CHANGED}: {name} is not what it was, so the values may be those of two functions. "
        "Start a new journal or, if f is the same as before, resume with --same-objective "
        "(same_objective=True in Python)"
    )
