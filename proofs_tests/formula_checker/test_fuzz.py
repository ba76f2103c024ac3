"""A quick, seeded run of the fuzzer's properties."""

import random

from proofs_tests.checker.fuzz import mangle
from proofs_tests.formula_checker.fuzz import compare_file, compare_formula, mangled_formula, seeds
from proofs_tests.support.profile import scaled


def test_mangled_bytes_get_a_status_in_printable_words():
    rng = random.Random(0)
    statuses = {compare_file(mangle(rng, data)) for data in seeds() * scaled(200, 10_000)}
    assert statuses == {"proved", "holds", "violated", "invalid", "bad_input"}


def test_mangled_formulas_are_read_as_cmfo_reads_them():
    rng = random.Random(0)
    outcomes = {compare_formula(mangled_formula(rng)) for _ in range(scaled(500, 10_000))}
    assert outcomes == {"no formula", "no value", "same value"}
