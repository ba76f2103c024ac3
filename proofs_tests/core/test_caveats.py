import pytest

from cmfo_ref.core.caveats import NO_CAVEATS, Caveats, LostRun, refusal
from cmfo_ref.core.errors import InputError
from proofs_tests.support.errors import assert_frozen


def test_no_caveats_are_empty_and_cannot_be_changed():
    assert Caveats((), (), (), {}) == NO_CAVEATS
    assert not NO_CAVEATS
    assert_frozen(NO_CAVEATS)


@pytest.mark.parametrize(
    "one",
    [
        Caveats(doubts=("a",)),
        Caveats(notes=("a",)),
        Caveats(assumptions=("a",)),
        Caveats(sources={"f.py": "00"}),
        Caveats(doubts_on_a_limit=("a",)),
        Caveats(lost_runs=(LostRun("failed", "line 2"),)),
    ],
)
def test_a_single_caveat_of_any_kind_is_kept(one):
    assert one
    assert one | NO_CAVEATS == NO_CAVEATS | one == one


def test_joining_keeps_the_order_and_drops_repeats():
    first = Caveats(("b", "a"), ("n",), ("y", "x"), {"f.py": "00"})
    second = Caveats(("c", "b"), ("m", "n"), ("x", "w"), {"g.py": "11"})
    sources = {"f.py": "00", "g.py": "11"}
    assert first | second == Caveats(("b", "a", "c"), ("n", "m"), ("y", "x", "w"), sources)


def test_joining_keeps_the_signs_for_later_questions():
    one, two = LostRun("failed", "line 2"), LostRun("not finite", "line 3", float("inf"))
    first = Caveats(doubts_on_a_limit=("b",), lost_runs=(two,))
    second = Caveats(doubts_on_a_limit=("a", "b"), lost_runs=(one, two))
    assert first | second == Caveats(doubts_on_a_limit=("b", "a"), lost_runs=(two, one))
    assert (one.y, one.x) == (None, None)


@pytest.mark.parametrize(
    ("on_a_limit", "why"), [(True, "a verdict on a limit"), (False, "--strict")]
)
def test_a_refusal_gives_its_reason_and_every_doubt(on_a_limit, why):
    error = refusal(["one", "two"], on_a_limit=on_a_limit)
    assert isinstance(error, InputError)
    assert str(error) == f"no verdict, since {why} allows no doubt:\n  - one\n  - two"


def test_a_run_that_was_ever_waived_stays_so():
    plain, other = LostRun("failed", "line 2"), LostRun("failed", "line 3")
    waived = plain._replace(waived=True)
    before, after = Caveats(lost_runs=(plain, other)), Caveats(lost_runs=(waived,))
    assert (before | after).lost_runs == (after | before).lost_runs == (waived, other)
    assert plain.waived is False
