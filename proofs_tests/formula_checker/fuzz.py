"""Coverage-guided fuzzing: python -m proofs_tests.formula_checker.fuzz -max_total_time=300

Needs atheris. The arguments are libFuzzer's. Each input is tried as a file, and as a formula.
"""

import random
from fractions import Fraction

from cmfo_ref import formula_checker
from cmfo_ref.core.errors import InputError
from cmfo_ref.objectives.expression import Expression
from proofs_tests.checker.fuzz import run_fuzzer
from proofs_tests.checker.proofs import encode
from proofs_tests.formula_checker.arithmetic import enclosure, evaluator
from proofs_tests.formula_checker.corruptions import SHAPES, random_proof
from proofs_tests.formula_checker.examples import box, example
from proofs_tests.formula_checker.random_formulas import NAMES, random_formula

PIECES = [*"()()+-*/^,. \n−πeE_1xy²", "**", "e-", "arc", "SIN", "log1", "min(", ""]
POINT = [Fraction(3, 7), Fraction(5, 4)]
ALPHA = Fraction(1, 10**30)


def seeds():
    rng = random.Random(0)
    return [encode(random_proof(rng, *shape)) for shape in SHAPES]


def mangled_formula(rng):
    text, _ = random_formula(rng, rng.randint(1, 3))
    if rng.random() < 0.5:
        text = text.replace("(", "", 1)[::-1].replace(")", "", 1)[::-1]
    for _ in range(rng.choice((0, 1, 1, 2))):
        start = rng.randrange(len(text) + 1)
        text = text[:start] + rng.choice(PIECES) + text[start + rng.choice((0, 1)) :]
    return text


def compare_file(data):
    """Any bytes get a status in printable words, which is returned."""
    verdict = formula_checker.check(data)
    assert formula_checker.as_text(verdict).replace("\n", "").isprintable(), data
    return verdict["status"]


def compare_formula(text):
    """The checker and cmfo, whose parsers share nothing, give a text the same meaning."""
    try:
        theirs = Expression(text, NAMES)
    except InputError:
        theirs = None
    try:
        formula_checker.Formula(text, NAMES)
    except formula_checker.Invalid:
        assert theirs is None, text
        return "no formula"
    assert theirs is not None, text
    sides = box(*(f"{part} {part}" for part in POINT))
    if compare_file(encode(example(formula=text, variables=sides, limit="1000000"))) != "holds":
        return "no value"
    low, high = enclosure(evaluator(text, "fine"), *zip(POINT))
    if low < -(10**100):
        return "no value"
    assert low - ALPHA <= theirs(POINT, ALPHA) <= high + ALPHA, text
    return "same value"


def compare(data):
    compare_file(data)
    compare_formula(data.decode(errors="replace"))


if __name__ == "__main__":
    rng = random.Random(0)
    formulas = [random_formula(rng, 3)[0].encode() for _ in range(100)]
    run_fuzzer(formula_checker, seeds() + formulas, compare)
