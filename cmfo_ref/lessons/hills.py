"""The example that four lessons share: a broad hill, a narrow peak, and ways to be misled."""

from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.numbers import Point
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.lessons.typeset import number
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.leaves import Leaf
from cmfo_ref.search.protocol import Round
from cmfo_ref.theory import PiecewiseLinear, scripted

HILLS = PiecewiseLinear(
    [(0, "0.4"), ("0.3", "0.55"), ("0.5", "0.45"), ("0.725", 0), ("0.95", "0.9"), (1, "0.7")]
)
PARTITION = DyadicPartition(HILLS.domain)
OFFSETS = ("-1/2", "1/2", 0)
"""The errors of the answers, in turn, in units of α."""
EPSILON = Fraction(1, 10)
ROUNDS = 39


class World(NamedTuple):
    """What the search is told. The truth is always `HILLS`."""

    key: str
    label: str
    note: str
    lipschitz: Fraction = HILLS.steepness
    answered: PiecewiseLinear = HILLS
    """The function that the answers are within α of."""


HONEST = World(
    "honest",
    "All hypotheses hold",
    f"$L$ = {number(HILLS.steepness)} is the steepest slope of $f$. "
    "The answers are inexact, but each is within the accuracy $\\alpha$ that was asked.",
)
_SMALL_L = Fraction(1, 2)
SMALL_L = World(
    "small-l",
    "$L$ is too small",
    f"The search is told $L$ = {number(_SMALL_L)}. That fits the left hill, "
    f"but the peak's slope is {number(HILLS.steepness)}. The answers are honest.",
    lipschitz=_SMALL_L,
)
PHANTOM = World(
    "phantom",
    "Lies: a phantom peak",
    "$L$ is right, but the environment lies: it reports a tall peak where $f$ has a valley.",
    answered=PiecewiseLinear(
        [*HILLS.knots[:2], ("0.3625", "0.55"), ("0.6", "1.5"), ("0.85", "0.5"), *HILLS.knots[-2:]]
    ),
)
HIDDEN = World(
    "hidden",
    "Lies: the peak is hidden",
    "$L$ is right, but the environment lies: it reports flat ground where $f$ has its peak.",
    answered=PiecewiseLinear([*HILLS.knots[:-2], (1, 0)]),
)


class Moment(NamedTuple):
    """A run, just after one of its rounds."""

    rounds: list[Round]
    selected: Leaf
    leaves: list[Leaf]
    """The cells that covered X when `selected` was chosen, itself among them."""

    @property
    def last(self) -> Round:
        return self.rounds[-1]


def watch(world: World, epsilon: Fraction = EPSILON, most: int = ROUNDS) -> list[Moment]:
    """Run c.MF-DOO, and keep what it knew after each round."""
    search = Doo(PARTITION, world.lipschitz)
    environment = scripted(world.answered, OFFSETS)
    rounds: list[Round] = []
    moments: list[Moment] = []
    while len(rounds) < most and not (rounds and rounds[-1].certificate <= epsilon):
        rounds.append(search.tell(environment(search.ask())))
        selected = search.selected()
        assert selected is not None
        others = [leaf for leaf in search.leaves() if not holds(selected, centre(leaf))]
        moments.append(Moment(list(rounds), selected, [selected, *others]))
    return moments


def centre(leaf: Leaf) -> Point:
    assert leaf.cell.point is not None
    return leaf.cell.point


def holds(leaf: Leaf, x: Point) -> bool:
    return PARTITION.region(leaf.cell)[0].holds(x[0])


def gap(x: Point) -> Fraction:
    """max f − f(x)."""
    return HILLS.maximum - HILLS(x)
