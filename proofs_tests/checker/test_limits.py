"""Each limit, from both sides."""

import pytest

from cmfo_ref.checker import check
from proofs_tests.checker.proofs import encode, example, refusal

TOO_LONG = "a number is past the limit of 4,000 characters"
TOO_DEEP = "the file: is nested past the limit of 4 deep"
TOO_MUCH = "the work is past the limit of 50,000,000"


def as_if_of_size(size):
    """A valid proof that reports this size, which spares the memory."""
    return type("Large", (bytes,), {"__len__": lambda _: size})(encode(example()))


def test_size():
    assert check(as_if_of_size(500_000_000))["status"] == "proved"
    assert refusal(as_if_of_size(500_000_001)) == "the file: is past the limit of 500,000,000 bytes"


def test_length_of_a_number():
    assert check(encode(example(claim="9" * 4000)))["status"] == "proved"
    assert refusal(example(claim="9" * 4001)) == f"claim: {TOO_LONG}"
    assert refusal(example(claim="1/" + "7" * 1_000_000)) == f"claim: {TOO_LONG}"


@pytest.mark.parametrize(
    ("digits", "message"),
    [(4000, "must be a JSON object"), (4001, TOO_LONG), (1_000_000, TOO_LONG)],
)
def test_length_of_an_integer(digits, message):
    assert refusal(b"9" * digits) == f"the file: {message}"


@pytest.mark.parametrize(
    "data",
    [
        pytest.param(b"[[[[[]]]]]", id="five lists"),
        pytest.param(b"[[],{},[],[[[[]]]]]", id="after shallow ones"),
        pytest.param(b'["]]", ["\\"]]", ["\\\\", [[]]]]]', id="closers in strings"),
        pytest.param(b"[" * 1_000_000, id="a million lists"),
        pytest.param(b'{"a":' * 100_000, id="objects"),
        pytest.param(("[" * 100_000).encode("utf-16"), id="UTF-16"),
    ],
)
def test_nesting(data):
    assert refusal(data) == TOO_DEEP


def test_brackets_in_a_name_are_not_nesting():
    proof = example()
    proof["variables"][0]["name"] = '[[[[["{{{{{\\'
    assert check(encode(proof))["status"] == "proved"


def test_an_unfinished_string_of_escaped_quotes_is_read_once():
    assert refusal(b'"' + b'\\"' * 200_000).startswith("the file: is not JSON: Unterminated string")


def test_the_depth_of_the_tree_has_no_limit():
    tree = [[0, "1"]] * 3_000 + ["point"] * 3_000 + [1]
    assert check(encode(example(tree=tree)))["status"] == "proved"


def cube(d, rows, kind="cover", **changes):
    """A proof on a box that is one point, with d variables."""
    return example(
        kind,
        variables=[{"name": str(axis), "low": "0", "high": "0"} for axis in range(d)],
        observations=[{"x": ["0"] * d, "y": str(y), "alpha": "0"} for y in range(rows)],
        **changes,
    )


def wide_cover(d, rows, tree, length):
    return cube(d, rows, point=["0"] * d, guarantee="0", tree=tree, claim="1" * length)


def test_work_counts_rows_and_entries():
    tree = [[0, "0"]] * 99 + [0] * 100
    assert check(encode(wide_cover(25, 1, tree, 4000)))["status"] == "proved"  # 200 · 25 · 100²
    assert refusal(wide_cover(25, 2, tree, 4000)) == f"claim: {TOO_MUCH}"


def test_work_counts_no_entries_without_a_tree():
    proof = cube(100, 5, "inconsistent", lipschitz="1" * 3160)  # 5 · 100 · 316² = 49,928,000
    assert check(encode(proof))["status"] == "inconsistent"


def test_work_rounds_the_length_up():
    tree = [[0, "0"]] * 27 + [0] * 28
    assert check(encode(wide_cover(41, 2, tree, 3560)))["status"] == "proved"
    assert refusal(wide_cover(41, 2, tree, 3561)) == f"claim: {TOO_MUCH}"  # 41 · 3561 = 146,001


def test_too_much_work_is_refused_at_the_first_number():
    proof = wide_cover(739, 1, [None] * 67_658, 1)  # 739 · 67,659 = 50,000,001
    assert refusal(proof) == f"variables[0]: {TOO_MUCH}"
