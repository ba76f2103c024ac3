from fractions import Fraction as F

import pytest

from cmfo_ref import theory
from cmfo_ref.core.norms import L1, L2, SUP
from cmfo_ref.search.protocol import Query
from cmfo_ref.theory import Adaptive, PiecewiseLinear
from proofs_tests.support.errors import refused

RAMP = PiecewiseLinear([(0, 1), (4, 9)])


def answers(environment, *places, alpha=2):
    return [environment(Query((F(place),), F(alpha))) for place in places]


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        (theory.noiseless, [3, 7, 3, 9]),
        (theory.always_high, [5, 9, 5, 11]),
        (theory.always_low, [1, 5, 1, 7]),
        (theory.deceptive, [5, 5, 5, 7]),
        (theory.collaborative, [1, 5, 5, 7]),
        (lambda f: theory.scripted(f, ["1/2", -1, 0]), [4, 5, 3, 10]),
    ],
)
def test_each_environment_errs_as_it_says(kind, expected):
    assert answers(kind(RAMP), 1, 3, 1, 4) == expected


def test_random_answers_repeat_with_the_seed_and_fill_the_error_bar():
    first, again, other = (answers(theory.seeded_random(RAMP, s), *[1] * 300) for s in (1, 1, 2))
    assert first == again != other
    assert set(first) == {3 + F(step, 8) for step in range(-16, 17)}


def test_an_adaptive_environment_picks_from_the_answers_that_still_fit():
    environment = Adaptive(SUP, 3, [1, -1, "1/2"])
    # The intervals are [−7, 7], [0, 10] and [3/2, 11/2].
    assert answers(environment, 0, 1, 2, "1/2") == [0, 7, 0, F(9, 2)]
    assert environment.observations[1] == ((1,), 7, 2)


@pytest.mark.parametrize(("norm", "highest"), [(SUP, 4), (L1, 7), (L2, 5)])
def test_an_adaptive_environment_measures_in_its_norm(norm, highest):
    environment = Adaptive(norm, 1, [1])
    assert [environment(Query((F(3 * k), F(4 * k)), F(0))) for k in (0, 1)] == [0, highest]


def test_bad_input_is_refused():
    for offsets in [], [0, "-1.01"]:
        with refused("give one or more offsets, each from -1 to 1"):
            theory.scripted(RAMP, offsets)
    with refused("an offset: expected a number, got NoneType"):
        Adaptive(SUP, 1, [None])
    with refused("lipschitz must be 0 or more, not -1"):
        Adaptive(SUP, -1, [0])
