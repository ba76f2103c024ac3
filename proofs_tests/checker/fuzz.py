"""Coverage-guided fuzzing: python -m proofs_tests.checker.fuzz -max_total_time=300

Needs atheris. The arguments are libFuzzer's.
"""

import random
import sys
import tempfile
from pathlib import Path

from cmfo_ref import checker
from proofs_tests.checker import proofs, proofs_v2
from proofs_tests.checker.literal import expected_status
from proofs_tests.checker.proofs import encode

# Too short to reach the limits on numbers and work, which the literal reading leaves out.
MAX_BYTES = 3_000
SYNTAX = [b"[", b"]", b"{", b"}", b'"', b"\\", b",", b":", b"-", b"/", b".", b"e", b"\0", b"\xff"]
WORDS = [b"0", b"1", b"9", b"null", b"true", b"NaN", b'"point"', b'"0"', b"[]", b"\\u0031", b""]


def seeds():
    rng = random.Random(0)
    makers = proofs, proofs_v2
    return [encode(maker.random_proof(rng, *shape)) for maker in makers for shape in maker.SHAPES]


def mangle(rng, data):
    start = rng.randrange(len(data) + 1)
    elsewhere = rng.randrange(len(data) + 1)
    patch = rng.choice([*SYNTAX, *WORDS, rng.randbytes(1), data[elsewhere : elsewhere + 12]])
    return data[:start] + patch + data[start + rng.choice((0, 1, 1, 3)) :]


def compare(data):
    """The checker gives the verdict of the literal reading, in printable words."""
    verdict = checker.check(data)
    assert verdict["status"].replace("bad_input", "invalid") == expected_status(data), data
    assert all(str(value).isprintable() for value in verdict.values()), data


def run_fuzzer(module, inputs, test):
    import atheris

    classes = [value for value in vars(module).values() if isinstance(value, type)]
    for holder in module, *classes:
        for function in vars(holder).values():
            if hasattr(function, "__code__") and function.__module__ == module.__name__:
                atheris.instrument_func(function)
    with tempfile.TemporaryDirectory() as corpus:
        for number, data in enumerate(inputs):
            Path(corpus, str(number)).write_bytes(data)
        atheris.Setup([*sys.argv, f"-max_len={MAX_BYTES}", corpus], test)
        atheris.Fuzz()


if __name__ == "__main__":
    run_fuzzer(checker, seeds(), compare)
