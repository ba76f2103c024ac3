"""Another function, or another setting of it, has another fingerprint. Being run changes none."""

import subprocess
import sys
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pytest

from cmfo_ref import InputError, prove
from cmfo_ref.objectives.function_prints import function_fingerprint
from proofs_tests.support.runs import LINE, Counted


def scaled(x, k):
    return k * x[0]


@dataclass
class Model:
    k: object
    calls: int = 0

    def gain(self):
        return self.k

    def __call__(self, x):
        self.calls += 1
        return self.gain() * x[0]


def in_a_module(source):
    exec(compile(source, "model.py", "exec"), names := {})
    return names["f"]


def closed_over(value):
    return lambda x: x[0] * np.sum(value)


MAKERS = {
    "closure": closed_over,
    "list": lambda k: closed_over([k]),
    "array": lambda k: closed_over(np.array([k])),
    "partial": lambda k: partial(scaled, k=k),
    "object": Model,
    "method": lambda k: Model(k).__call__,
    "name": lambda k: in_a_module(f"def design{k}(x): return {k} * x[0]\nf = design{k}"),
    "global": lambda k: in_a_module(f"K = {k}\nf = lambda x: sum(K * v for v in x)"),
    "dict": lambda k: in_a_module(f"P = {{'k': {k}}}\nf = lambda x: P['k'] * x[0]"),
    "helper": lambda k: in_a_module(f"def g(v): return {k} * v\nf = lambda x: g(x[0])"),
}


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_a_limit_is_not_proved_with_another_design_s_journal(tmp_path, make):
    options = {"lipschitz": 6, "at_most": "5.5", "journal": tmp_path / "j", "resume": True}
    first = make(5)
    assert prove(first, LINE, **options)
    assert prove(first, LINE, **options)
    assert prove(make(5), LINE, **options)
    with pytest.raises(InputError, match="same_objective=True"):
        prove(make(6), LINE, **options)


@pytest.mark.parametrize(
    "source",
    [
        "n = 0\ndef f(x):\n global n\n n += 1",
        "calls = []\ndef f(x): calls.append(x)",
        "memo = {}\ndef f(x): memo[x] = 1",
        "def make():\n n = 0\n def f(x):\n  nonlocal n\n  n += 1\n return f\nf = make()",
        "def f(x): return x and f(0)",
    ],
)
def test_counters_and_caches_are_no_settings(source):
    f = in_a_module(source)
    before = function_fingerprint(f)
    f(1)
    assert function_fingerprint(f) == before


def test_any_callable_has_a_fingerprint():
    nested = []
    for _ in range(5000):
        nested = [nested]
    kinds = Counted(), cache(scaled), np.sum, abs, closed_over(nested), closed_over(10**5000)
    assert [len(function_fingerprint(kind)) for kind in kinds] == [1] * len(kinds)


def test_the_fingerprint_is_the_same_at_every_start():
    code = (
        "from cmfo_ref.objectives.function_prints import function_fingerprint as of\n"
        "class M:\n a, b, c = 1, 'b', object()\n"
        " def __call__(self, x): return self.a, self.b, self.c, x in {'p', 'q', 'r'}\n"
        "print(of(M()))"
    )
    starts = [subprocess.check_output([sys.executable, "-c", code]) for _ in range(2)]
    assert starts[0] == starts[1]
