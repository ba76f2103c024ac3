"""A checker with one planted bug, as a control for the tests that should catch it."""

from pathlib import Path


def with_bug(module, sound, broken):
    """The module's `check`, once the one place that reads `sound` reads `broken`."""
    source, names = Path(module.__file__).read_text(encoding="utf-8"), {"__name__": __name__}
    assert source.count(sound) == 1
    exec(source.replace(sound, broken), names)
    return names["check"]
