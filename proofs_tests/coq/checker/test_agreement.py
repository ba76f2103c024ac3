"""On the corruption corpus, the Python checker accepts just what the verified one does."""

import functools
import json
import random
import subprocess

import pytest

from cmfo_ref import checker
from proofs_tests.checker.corruptions import MAKERS
from proofs_tests.checker.planted import with_bug
from proofs_tests.checker.proofs import encode
from proofs_tests.checker.test_corruptions import COUNTS, shape_of, spoilt
from proofs_tests.coq.checker.shapes import as_words
from proofs_tests.coq.ocaml import compiled
from proofs_tests.support.profile import scaled


@pytest.fixture(scope="module")
def in_coq(tmp_path_factory):
    """For each file: "valid", "invalid", or "misshapen" if it never reaches the Coq checker."""
    program = compiled("verified", "proofs_tests/coq/checker", tmp_path_factory.mktemp("verified"))

    @functools.cache
    def judge(*files):
        lines = {data: words for data in files if (words := as_words(data))}
        text = "".join(f"{line}\n" for line in lines.values())
        said = subprocess.run(program, input=text, capture_output=True, text=True, check=True)
        return dict.fromkeys(files, "misshapen") | dict(
            zip(lines, said.stdout.split(), strict=True)
        )

    return judge


def disagreements(verdicts, check=checker.check):
    for data, verdict in verdicts.items():
        if (verdict == "valid") != ("statement" in check(data)):
            yield data


@pytest.mark.parametrize("version", COUNTS)
def test_both_checkers_accept_the_same_spoilt_proofs(in_coq, version, record_property):
    verdicts = in_coq(*spoilt(version))
    assert list(disagreements(verdicts)) == []
    for outcome in "valid", "invalid":
        files = [data for data, verdict in verdicts.items() if verdict == outcome]
        record_property(outcome, len(files))
        assert {shape_of(json.loads(data)) for data in files} >= set(MAKERS[version].SHAPES)
    record_property("all", len(verdicts))


@pytest.mark.parametrize("maker", MAKERS.values(), ids=MAKERS)
def test_coq_accepts_proofs_with_no_slack(in_coq, maker):
    rng = random.Random(1)
    files = [encode(maker.random_proof(rng, *shape)) for shape in maker.SHAPES * scaled(2, 20)]
    assert set(in_coq(*files).values()) == {"valid"}


@pytest.mark.parametrize(
    ("version", "sound", "broken"),
    [
        (1, "return rise <= room", "return rise < room"),
        (1, "need(not stack,", "need(True,"),
        (2, "for axis in reversed(wide):", "for axis in wide:"),
    ],
)
def test_control_a_bug_in_the_python_is_a_disagreement(in_coq, version, sound, broken):
    assert any(disagreements(in_coq(*spoilt(version)), with_bug(checker, sound, broken)))
