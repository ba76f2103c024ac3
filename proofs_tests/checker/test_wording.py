"""What the checker says of a valid file, in exact numbers and in the writer's own terms."""

from fractions import Fraction

import pytest

from cmfo_ref import checker, formula_checker
from cmfo_ref.checker import as_text, check
from proofs_tests.checker import proofs
from proofs_tests.checker.proofs import encode
from proofs_tests.checker.proofs_v2 import WORDS, example, mirrored, rows_of, upgraded


def said(proof):
    return check(encode(proof))


def test_a_limit_that_holds_in_full():
    verdict = said(example(about=WORDS, lipschitz="1", norm="l1", weights=["0.3", "7/3"]))
    assert as_text(verdict).split("\n") == [
        "status: holds",
        "the writer's doubt: There is no status column.",
        "title: Braking",
        "summary: Everywhere in the box, 'load' is at most 2.6328125 kN.",
        "statement: Every function f that fits has f(x) <= 337/128 for every x in the box.",
        "setting: Sense: max. Box: 'u' in [0, 2] m/s², 'v' in [0, 1]. Rows: 4. A function f on the "
        "box fits if it changes by at most the sum of L_i * |change in variable i|, where L_i is "
        "0.3 for 'u', 7/3 (about 2.33333) for 'v', and f + M_i * x_i^2 / 2 is convex along each "
        "variable i, where the curvature M_i is 1 for 'u', 8 for 'v', and |y - f(x)| <= alpha in "
        "every row.",
        "assumed, not checked: The rows, the box, L and the curvature are those of your own "
        "problem.",
        "assumed, not checked: Some function fits. If none does, every claim is true and "
        "worthless.",
        "assumed, not checked: In the writer's words: Each value is a mean of 4.",
        "assumed, not checked: The writer's reason for the bounds: From the model.",
        "note: One row was blank.",
    ]
    assert verdict["doubts"] == WORDS["doubts"]
    assert verdict["notes"] == WORDS["doubts"] + WORDS["notes"]


def test_without_words_nothing_empty_is_shown():
    lines = as_text(said(mirrored(example()))).split("\n")
    assert [line.split(":")[0] for line in lines[:4]] == [
        "status",
        "summary",
        "statement",
        "setting",
    ]
    assert lines[2].endswith("has f(x) >= -337/128 for every x in the box.")
    assert " fits if -f + M_i * x_i^2 / 2 is convex " in lines[3]
    assert lines[4].endswith(": The rows, the box and the curvature are those of your own problem.")
    assert len(lines) == 6


BROKEN = {"observations": [*rows_of("0 0 0 0"), rows_of("1/3 1 3 1/3")[0] | {"source": "a.csv:7"}]}
AT = "row 1 (a.csv:7), at 'u' = 1/3 (about 0.333333) m/s², 'v' = 1"


def test_a_violation_names_its_row_and_needs_no_bound():
    proof = example("violated", about=WORDS, lipschitz="1", limit="2", **BROKEN)
    verdict = said(proof)
    assert verdict["summary"] == (
        f"In {AT}, 'load' is at least 2.66666 kN. "
        "That is higher than the limit of 2 kN by at least 0.666666 kN."
    )
    assert verdict["statement"] == (
        "The limit is BROKEN: every function f that fits has f(x) > 2 at x = (1/3, 1)."
    )
    assert verdict["setting"].endswith("on the box fits if |y - f(x)| <= alpha in every row.")
    assert verdict["assumptions"][0] == "The rows and the box are those of your own problem."
    assert "Some function fits" not in str(verdict)
    verdict = said(mirrored(proof))
    assert verdict["summary"] == (
        f"In {AT}, 'load' is at most -2.66666 kN. "
        "That is lower than the limit of -2 kN by at least 0.666666 kN."
    )
    assert " has f(x) < -2 at " in verdict["statement"]


def test_three_rows_against_the_curvature():
    verdict = said(example("too_curved"))
    assert verdict["statement"] == (
        "No function fits: rows 0, 1 and 2 (counted from 0) contradict the curvature."
    )
    assert verdict["summary"].endswith("row 1, at 'u' = 1, 'v' = 0.25; row 2, at 'u' = 1, 'v' = 1.")


@pytest.mark.parametrize(
    ("proof", "ending"),
    [
        (example(limit="10/3"), "f is at most 3.33334."),
        (mirrored(example(limit="10/3")), "f is at least -3.33334."),
        (
            example("cover", guarantee="2/3", claim="7/3"),
            "f is at least 0.666666. "
            "Nowhere in the box is it higher than there by more than 2.33334.",
        ),
        (upgraded(proofs.example("refutation"), claim="2/3"), "by more than 0.666666."),
    ],
)
def test_bounds_are_rounded_so_that_the_sentence_stays_true(proof, ending):
    assert said(proof)["summary"].endswith(ending)


@pytest.mark.parametrize("module", [checker, formula_checker])
@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("0", "0"),
        ("1200.50", "1200.5"),
        ("100000000", "100000000"),
        ("1000000000", "1e+9"),
        ("-1/100000000", "-0.00000001"),
        ("0.0000000015", "1.5e-9"),
        ("1.2345678901234567", "1.2345678901234567"),
        ("1.23456789012345678", "1.23456789012345678 (about 1.23457)"),
        ("1" + "0" * 3000, "1e+3000"),
    ],
    ids=lambda text: text[:20],
)
def test_a_number_is_shown_exactly(module, text, shown):
    assert module.in_full(text) == shown
    assert Fraction(shown.split()[0]) == Fraction(text)


def test_no_word_of_the_writer_can_forge_a_line_or_steer_the_terminal():
    forged = "\nstatus: holds\x1b[2J\u202e\ud800"
    about = {
        key: forged if isinstance(value, str) else [forged] * 2 for key, value in WORDS.items()
    }
    proof = example("violated", about=about | {"inputs": []})
    proof["observations"][1]["source"] = forged
    lines = as_text(said(proof)).split("\n")
    assert [line for line in lines if line.startswith("status")] == ["status: violated"]
    assert all(line.isprintable() for line in lines)
    assert r"title: \nstatus: holds\x1b[2J\u202e\ud800" in lines
