"""Lesson 6: where the paper needs repair (spec/errata.md)."""

from cmfo_ref.report.lessons.errata import connected, sample_cost, separation
from cmfo_ref.report.lessons.model import Lesson


def lesson() -> Lesson:
    return Lesson(
        "repairs",
        "Where the paper needs repair",
        "Errata",
        "The main results stand. Three small statements do not, and you can watch each one fail.",
        [*separation.scenarios(), *connected.scenarios(), *sample_cost.scenarios()],
        separation.question(),
    )
