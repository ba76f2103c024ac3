"""A quick, seeded run of the fuzzer's property on files."""

import random

from proofs_tests.checker.fuzz import mangle
from proofs_tests.formula_checker.fuzz import compare_file, seeds
from proofs_tests.support.profile import scaled


def test_mangled_bytes_get_a_status_in_printable_words():
    rng = random.Random(0)
    statuses = {compare_file(mangle(rng, data)) for data in seeds() * scaled(200, 10_000)}
    assert statuses == {"proved", "holds", "violated", "invalid", "bad_input"}
