"""Each limit on a file, from both sides."""

import pytest

from cmfo_ref.checker import check
from proofs_tests.checker.proofs import encode, example, refusal

TOO_LONG = "a number is past the limit of 4,000 characters"
TOO_DEEP = "the file: is nested past the limit of 4 deep"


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
