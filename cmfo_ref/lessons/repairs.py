"""Lesson 6: where the paper needs repair (spec/errata.md)."""

from cmfo_ref.lessons.errata import connected, sample_cost, separation
from cmfo_ref.lessons.model import Lesson


def lesson() -> Lesson:
    scenarios = [*separation.scenarios(), *connected.scenarios(), *sample_cost.scenarios()]
    return Lesson(
        "repairs",
        "Where the paper needs repair",
        "Errata",
        "The main results stand. Some small statements do not, and you can watch three fail.",
        scenarios,
        scenarios[1].address(),
        separation.question(),
    )
