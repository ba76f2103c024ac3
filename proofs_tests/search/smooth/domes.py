"""Functions with a known maximum that bend just as sharply as their curvature bound allows."""

from dataclasses import dataclass
from fractions import Fraction

from hypothesis import strategies as st

from cmfo_ref.core.domains import Box
from cmfo_ref.theory import always_high, always_low, noiseless, scripted, seeded_random
from cmfo_ref.theory.strategies import boxes, points


@dataclass(frozen=True)
class Domes:
    """The highest of a few parabolic domes, each given as (summit, height). It has kinks."""

    box: Box
    curvature: tuple[Fraction, ...]
    domes: list

    def __call__(self, x):
        return max(
            height
            - sum(m * (u - v) ** 2 for m, u, v in zip(self.curvature, x, summit, strict=True)) / 2
            for summit, height in self.domes
        )

    @property
    def maximum(self):
        return max(height for _, height in self.domes)

    def slopes(self):
        """A Lipschitz constant for each variable."""
        return [m * side for m, side in zip(self.curvature, self.box.sides(), strict=True)]


def _among(*values):
    return st.sampled_from([Fraction(value) for value in values])


@st.composite
def games(draw):
    """Such a function, and an environment for it."""
    dimension = draw(st.integers(1, 3))
    box = draw(boxes(dimension))
    curvature = tuple(draw(_among(2, "1/3", 40, 0)) for _ in range(dimension))
    dome = st.tuples(points(box), _among(0, "1/50", -1, "7/3"))
    f = Domes(box, curvature, draw(st.lists(dome, min_size=1, max_size=3)))
    kinds = [noiseless, always_high, always_low, lambda f: seeded_random(f, 1)]
    kinds.append(lambda f: scripted(f, [1, -1, -1]))
    return f, draw(st.sampled_from(kinds))(f)
