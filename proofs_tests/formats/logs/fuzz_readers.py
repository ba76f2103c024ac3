"""The readers give a verdict or an `InputError`, whatever the bytes.

The tests run `exercise` on seeded mutations. To fuzz it by coverage, with Atheris:

    python -m proofs_tests.formats.logs.fuzz_readers -max_total_time=60
"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

SAMPLES = Path(__file__).parents[2] / "samples"


def seeds():
    from proofs_tests.formats.logs.saved_logs import SAME_ROWS

    logs = [log if isinstance(log, bytes) else log.encode() for log in SAME_ROWS.values()]
    real = sorted(Path(__file__).with_name("written").iterdir())
    logs += [b"".join(path.read_bytes().splitlines(keepends=True)[:4]) for path in real]
    ours = sorted([*SAMPLES.glob("proof-*.json"), *SAMPLES.glob("journal-*.jsonl")])
    return logs + [path.read_bytes() for path in ours]


def exercise(data):
    """Whether some reader took the bytes. Any proof that comes of them must be valid."""
    from cmfo_ref.audit import audit, audit_journal, parse_proof
    from cmfo_ref.core.errors import InputError
    from cmfo_ref.files.decoding import decode
    from cmfo_ref.formats.journals.reader import is_journal, parse_journal
    from cmfo_ref.formats.logs.reader import parse_log
    from proofs_tests.audit.helpers import checked, problem_on

    with suppress(InputError):
        return bool(parse_proof(data, "fuzz"))
    with suppress(InputError):
        text, problem = decode(data, "fuzz"), problem_on([(-5, 10), (0, 15)], 500)
        if is_journal(text.content):
            verdict = audit_journal(parse_journal(text.content, "fuzz"), work=50_000)
        else:
            verdict = audit(problem, parse_log(text, "fuzz", problem, None, 0), work=50_000)
        assert str(verdict)
        if verdict.has_proof():
            said = checked(verdict.proof())
            assert said in ("proved", "refuted", "inconsistent") or "limit" in said, said
        return True
    return False


def main():
    import atheris

    with atheris.instrument_imports(include=["cmfo_ref"]):
        import cmfo_ref.audit  # noqa: F401
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds()):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([*sys.argv, corpus], exercise)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
