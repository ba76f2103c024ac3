"""The model that the theorems speak of does what the shipped code does.

The model takes the ceiling of a·ln(b) in a batch size as given. driver.ml computes it, by another
method than the Python's, so the batch sizes here are tested and not proved.
"""

import json
import random
import subprocess
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from cmfo_ref.core import bounds
from cmfo_ref.core.domains import Box, Domain
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.norms import L1, L2, SUP, Norm, per_variable
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.stoo import Stoo
from cmfo_ref.theory import strategies
from proofs_tests.conformance.vectors import ALGORITHMS, FOLDER
from proofs_tests.coq import build
from proofs_tests.support.broken import BROKEN
from proofs_tests.support.cli import cmfo
from proofs_tests.support.profile import scaled

BUG_DEPTH = 8
"""The planted bug drops the cell bound from the upper bound of any deeper cell."""


def replies(program, messages):
    sent = "".join(json.dumps(message) + "\n" for message in messages)
    printed = subprocess.run(program, input=sent, capture_output=True, text=True, check=True)
    return list(map(json.loads, printed.stdout.splitlines()))


def texts(point):
    return list(map(str, point))


class Watched(DyadicPartition):
    """Notes the representative of each cell that meets X, by its centre, and the greatest depth."""

    def __init__(self, domain, norm, shrink):
        super().__init__(domain, norm)
        self.shrink = shrink
        self.points, self.depth = {}, 0
        self._note(self.root())

    def children(self, cell):
        return iter([self._note(child) for child in super().children(cell)])

    def _note(self, cell):
        if cell.point is not None:
            self.points[",".join(texts(cell.place))] = texts(cell.point)
            self.depth = max(self.depth, cell.depth)
        return cell


def ties(rng, query, search):
    """Few distinct values, so that leaves and recommendations tie."""
    return query.alpha * rng.choice([-2, 0, 1])


def anything(rng, query, search):
    return query.alpha * Fraction(rng.randint(-50, 50), 7)


def descent(rng, query, search):
    """Keeps a child's upper bound at or just over its parent's, so that the search dives."""
    selected = search.selected()
    return (selected.upper if selected else 0) + query.alpha * rng.choice([-2, -1, Fraction(-5, 3)])


@dataclass(frozen=True)
class Case:
    domain: Domain
    norm: Norm = SUP
    lipschitz: Fraction = Fraction(1)
    shrink: Fraction = Fraction(1, 2)
    noise: Noise | None = None
    answer: object = descent
    seed: int = 0
    rounds: int = 80


@st.composite
def cases(draw, domains=strategies.boxes, dimensions=(1, 2, 3), **fixed):
    dimension = draw(st.sampled_from(dimensions))
    sizes = st.fractions(Fraction(1, 9), 9, max_denominator=9)
    risks = st.fractions(Fraction(1, 99), Fraction(98, 99), max_denominator=99)
    weighted = st.lists(sizes, min_size=dimension, max_size=dimension).map(per_variable)
    case = st.builds(
        Case,
        domain=domains(dimension).filter(lambda domain: any(domain.hull().sides())),
        norm=st.sampled_from([SUP, L1, L2]) | weighted,
        lipschitz=sizes,
        shrink=st.sampled_from([Fraction(1, 2), Fraction(2, 3)]),
        noise=st.none() | st.builds(Noise, sizes, risks),
        answer=st.sampled_from([descent, ties, anything]),
        seed=st.integers(0, 2**16),
    )
    return replace(draw(case), **fixed)


def start_message(case, partition):
    hull = case.domain.hull()
    message = {
        "type": "start",
        "algorithm": "stoo" if case.noise else "doo",
        "bounds": list(map(texts, zip(hull.lows, hull.highs, strict=True))),
        "norm": case.norm.kind,
        "lipschitz": str(case.lipschitz),
        "shrink": str(case.shrink),
    }
    if case.noise:
        message |= {"variance": str(case.noise.variance), "gamma": str(case.noise.gamma)}
    if case.norm.weights:
        message["diameter"] = str(partition.diameter)
    if not isinstance(case.domain, Box):
        message["cells"] = list(partition.points)
    return message


def query_fields(query):
    batch = {"samples": query.samples, "risk": str(query.risk)} if query.samples else {}
    return {"x": texts(query.x), "alpha": str(query.alpha), **batch}


def compare(program, case):
    """Hold every output of every round to the model's, and return the depth reached."""
    partition = Watched(case.domain, case.norm, case.shrink)
    setup = partition, case.lipschitz
    search = Stoo(*setup, case.noise) if case.noise else Doo(*setup)
    rng = random.Random(case.seed)
    messages, ours = [], [query_fields(search.ask())]
    for _ in range(case.rounds):
        last = search.tell(case.answer(rng, search.ask(), search))
        messages.append({"type": "observe", "y": str(last.y)})
        ours.append(
            {name: str(getattr(last, name)) for name in ("certificate", "lower", "upper")}
            | {"recommendation": texts(last.recommendation)}
            | query_fields(search.ask())
        )
    theirs = replies(program, [start_message(case, partition), *messages])
    for t, (python, model) in enumerate(zip(ours, theirs, strict=True)):
        for name in model.keys() & {"x", "recommendation"}:
            model[name] = partition.points.get(",".join(model[name]))
        assert python == model, f"the model differs in round {t}"
    return partition.depth


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_model_replays_every_vector(program, algorithm):
    vectors = json.loads((FOLDER / f"{algorithm}.json").read_text(encoding="utf-8"))["vectors"]
    steps = [step for vector in vectors for step in vector["steps"]]
    assert steps
    for step, reply in zip(steps, replies(program, [s["send"] for s in steps]), strict=True):
        assert reply.items() >= step["reply"].items()


@pytest.mark.parametrize(
    ("algorithm", "norm"),
    scaled([("doo", "sup"), ("stoo", "l2")], list(product(ALGORITHMS, ["sup", "l1", "l2"]))),
)
def test_the_model_conforms_strictly(program, algorithm, norm, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = ["--strict", "--json", "--algorithm", algorithm, "--norm", norm]
    outcome = cmfo("conform", *options, "--", *program)
    assert (outcome.code, outcome.json["status"]) == (0, "conforms")


@given(case=cases(strategies.domains))
def test_every_round_agrees_on_any_domain(program, case):
    compare(program, case)


@settings(max_examples=scaled(6, 200))
@given(case=cases(dimensions=(1, 2), answer=descent, rounds=260))
def test_every_round_agrees_to_depth_60(program, case):
    assert compare(program, case) >= 60


@pytest.mark.parametrize("answer", [ties, anything])
@settings(max_examples=scaled(2, 30))
@given(case=cases(rounds=3000))
def test_thousands_of_rounds_agree(program, answer, case):
    compare(program, replace(case, answer=answer))


def test_control_the_planted_bug_in_the_python_fails_the_comparison(program, monkeypatch):
    def upper_bound(y, alpha, variation):
        """The formula is not told the depth. Where L·R = 1 the variation gives it."""
        return y + alpha if variation < Fraction(1, 2**BUG_DEPTH) else y + variation + alpha

    @settings(phases=[Phase.generate])
    @given(case=cases(strategies.domains))
    def comparison(case):
        compare(program, case)

    monkeypatch.setattr(bounds, "upper_bound", upper_bound)
    shallow = Case(Box([(0, 1)]), rounds=2 * BUG_DEPTH)
    assert compare(program, shallow) == BUG_DEPTH
    with pytest.raises(AssertionError, match=f"differs in round {2 * BUG_DEPTH + 3}"):
        compare(program, replace(shallow, rounds=100))
    with pytest.raises(AssertionError, match="the model differs"):
        comparison()


@pytest.mark.parametrize("fault", BROKEN)
def test_control_an_unsound_search_fails_the_comparison(program, fault, monkeypatch):
    monkeypatch.setattr(*BROKEN[fault])
    with pytest.raises(AssertionError, match="the model differs"):
        compare(program, Case(Box([(0, 1), (0, 1)]), answer=anything))


@pytest.mark.usefixtures("built")
def test_control_the_planted_bug_in_the_model_breaks_the_proof_of_lemma_2_3(tmp_path):
    model, sound = "spec/coq/Model.v", "y + variation h + alpha."
    sources = build.sources()
    assert sources[model].count(sound) == 1
    planted = f"if (h <=? {BUG_DEPTH})%nat then y + variation h + alpha else y + alpha."
    sources[model] = sources[model].replace(sound, planted)
    with pytest.raises(build.CoqError, match=r'File "\./proofs_tests/coq/upper/'):
        build.build("proofs_tests/coq/upper/Certificates.v", folder=tmp_path, texts=sources)
    assert (tmp_path / f"{model}o").exists(), "the faulty model is itself well formed"
