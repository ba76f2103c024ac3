"""A quick, seeded run of the fuzzer's property."""

import random

from cmfo_ref.checker import check
from proofs_tests.checker.fuzz import compare, mangle, seeds
from proofs_tests.support.profile import scaled


def test_mangled_bytes_get_the_verdict_of_the_literal_reading():
    rng, statuses = random.Random(0), set()
    for data in seeds() * scaled(100, 5_000):
        for _ in range(rng.choice((1, 1, 2, 5))):
            data = mangle(rng, data)
        compare(data)
        statuses.add(check(data)["status"])
    assert statuses == {"proved", "refuted", "inconsistent", "holds", "violated", "invalid"}
