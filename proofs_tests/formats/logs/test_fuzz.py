"""A quick, seeded round of `fuzz_readers`."""

import random

from proofs_tests.formats.logs.fuzz_readers import exercise, seeds
from proofs_tests.support.profile import scaled

SPLINTERS = [
    *(bytes([byte]) for byte in b',;\t "\n\r#%.-/0179eD{}[]:\x00\xff'),
    *(b"nan", b"1e400", b"1/0", b"null", b"x1", b"value", b"alpha", b"\\ud800", b"9" * 50),
]


def mutated(rng, data):
    for _ in range(rng.randint(1, 3)):
        start = rng.randint(0, len(data))
        end = start + rng.choice([0, 1, 1, 5, len(data)])
        data = data[:start] + rng.choice([b"", data[start:end] * 2, *SPLINTERS]) + data[end:]
    return data


def test_no_mutation_of_a_good_file_crashes_a_reader_or_yields_a_bad_proof():
    rng, good = random.Random(0), seeds()
    assert all(map(exercise, good))
    taken = [exercise(mutated(rng, rng.choice(good))) for _ in range(scaled(1500, 100_000))]
    assert 0.1 < sum(taken) / len(taken) < 0.9
