"""`cmfo bounds`: its figures, against those that are known exactly."""

from fractions import Fraction as F

import pytest

from cmfo_ref.core.costs import PowerCost
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.theory import PiecewiseLinear, lower_cost_bound, upper_cost_bound
from proofs_tests.support.cli import cmfo
from proofs_tests.support.layers import exact_layers

LINE = "x = { low = 0, high = 1 }"
PEAK = "-abs(x - 0.3)"
LEVELS = "[cost]\nlevels = [{ accuracy = 0.5, cost = 1 }, { accuracy = 0.02, cost = 100 }]"


@pytest.fixture
def bounds(tmp_path):
    def run(*flags, f=PEAK, top="epsilon = 0.1\nlipschitz = 2", variables=LINE, rest=""):
        path = tmp_path / "problem.toml"
        path.write_text(f'{top}\n[variables]\n{variables}\n[objective]\nexpression = "{f}"\n{rest}')
        return cmfo("bounds", path, *flags)

    return run


def assert_adds_up(data):
    """The layers' shares make the totals, and the run obeys the upper bound in each layer."""
    rest = F(data["cost"]) - F(data["first_query"])
    paid = [list(map(F, layer["cost"])) for layer in data["layers"]]
    uppers = [F(layer["upper_bound"]) for layer in data["layers"]]
    assert sum(low for low, _ in paid) <= rest <= sum(high for _, high in paid)
    assert sum(low for low, _ in paid) > rest / 2
    assert all(low <= upper for (low, _), upper in zip(paid, uppers, strict=True))
    assert sum(uppers) + F(data["first_query"]) == F(data["upper_bound"])
    assert F(data["lower_bound"] or 0) <= F(data["cost"]) <= F(data["upper_bound"])


def test_the_figures_err_to_the_safe_side_of_the_exact_ones(bounds):
    outcome = bounds("--json", rest="[cost]\npower = 2")
    data, cost = outcome.json, PowerCost(2)
    assert (outcome.code, data["status"], data["notes"]) == (0, "certified", [])
    assert (data["steepness"], data["lipschitz_proved"], data["constant"]) == ("1", True, "26")
    assert_adds_up(data)
    f = PiecewiseLinear([(0, "-0.3"), ("0.3", 0), (1, "-0.7")])
    packed = exact_layers(f, F(1, 10), 2)
    for (layer, exact), shown in zip(packed, data["layers"], strict=True):
        assert [end and F(end) for end in shown["gap"]] == list(layer)
        assert int(shown["packing"][0]) <= exact.low <= int(shown["packing"][1]) <= exact.low + 2
    upper = upper_cost_bound(packed, DyadicPartition(f.domain), 1, 2, cost).high
    lower = lower_cost_bound(packed, 1, 2, 1, cost).low
    assert upper <= F(data["upper_bound"]) <= 1.5 * upper
    assert lower / 1.5 <= F(data["theorem_3_1"]) <= lower
    assert data["lower_bound"] == data["lemma_3_4"] == "100"


def test_the_table_for_people(bounds):
    assert bounds("--epsilon", "1/4", f="7").out.splitlines() == [
        "Cost to certify epsilon = 0.25",
        "  at least    1  any certified algorithm, if it is answered exactly (Lemma 3.4)",
        "  this run   63  c.MF-DOO, 63 queries",
        "  at most   209  c.MF-DOO, in every environment (Theorem 2.4, a = 26)",
        "",
        "layer  gap up to  packing number  Theorem 3.1  this run  upper bound",
        " root                                                 1            1",
        "    1          2               0            0         0            0",
        "    2          1               0            0         0            0",
        "    3        0.5               0            0         0            0",
        "X_eps       0.25               8      0.03076        62          208",
        "total                                 0.03076        63          209",
    ]


def test_theorem_3_1_takes_over_where_there_is_much_to_pack(bounds):
    outcome = bounds("--epsilon", "1e-6", "--max-queries", 3, f="0")
    assert outcome.code == 3
    # 2,000,000 points, over 65 and 22 layers.
    assert " 1398  any certified algorithm, if it is answered exactly (Theorem 3.1)" in outcome.out
    assert "3 queries, not certified" in outcome.out


def test_minimising_is_maximising_the_negative(bounds):
    mirrored = bounds("--json", f="abs(x - 0.3)", top='sense = "min"\nepsilon = 0.1\nlipschitz = 2')
    assert mirrored.json == bounds("--json").json


@pytest.mark.parametrize(("norm", "steepness"), [("sup", 7), ("l1", 4), ("l2", 5)])
def test_two_variables_and_a_fixed_one_in_each_norm(bounds, norm, steepness):
    variables = f"{LINE}\ny = {{ low = 0, high = 1 }}\nz = {{ low = 2, high = 2 }}"
    top = f'epsilon = 2\nlipschitz = 8\nnorm = "{norm}"'
    data = bounds("--json", f="3*x - 4*y + z", top=top, variables=variables).json
    assert_adds_up(data)
    assert F(data["steepness"]) == steepness
    assert F(data["constant"]) == pytest.approx(4 * 13**2)
    assert F(data["theorem_3_1"]) > 0


def test_less_work_only_widens(bounds):
    rough, fine = (bounds("--json", "--work", work).json for work in (100, 20_000))
    assert rough["boxes_examined"] <= 100
    assert F(rough["theorem_3_1"]) < F(fine["theorem_3_1"])
    assert F(rough["upper_bound"]) > F(fine["upper_bound"])


def test_under_noise_it_counts_samples(bounds):
    noise = "[noise]\nvariance = 1\ngamma = 0.05"
    data = bounds("--json", rest=noise).json
    assert_adds_up(data)
    assert (data["algorithm"], data["lower_bound"], data["first_query"]) == ("stoo", None, "3")
    assert "probability at least 0.95 (Proposition 4.1" in bounds(rest=noise).out


def test_the_run_is_of_the_papers_algorithm_whichever_the_file_names(bounds):
    sharp = bounds("--json", top='algorithm = "sharp"\nepsilon = 0.1\nlipschitz = 2')
    assert sharp.json == bounds("--json").json


@pytest.mark.parametrize(
    ("problem", "missing", "note"),
    [
        ({"rest": LEVELS}, ["upper_bound"], "no level gives"),
        (
            {"rest": LEVELS, "top": "epsilon = 0.01\nlipschitz = 2"},
            ["lower_bound", "upper_bound"],
            "No algorithm can certify",
        ),
        ({"top": "epsilon = 1\nlipschitz = 2"}, ["lower_bound"], "below L·diam(X)/2"),
        ({"top": "epsilon = 0.1"}, [], "Theorem 3.1 gives 0"),
        ({"f": "sqrt(x)**2"}, ["steepness"], "assume the Lipschitz bound"),
        ({"f": "max(0, 0.001 - 9*abs(x - 0.3))"}, [], "assume the Lipschitz bound"),
    ],
)
def test_a_bound_that_does_not_apply_is_explained(bounds, problem, missing, note):
    data = bounds("--json", **problem).json
    assert [key for key in ("lower_bound", "upper_bound", "steepness") if not data[key]] == missing
    assert note in " ".join(data["notes"])
    assert note in bounds(**problem).out


@pytest.mark.parametrize(
    ("f", "code", "status", "words"),
    [
        ("30*x", 4, "inconsistent", "least L"),
        ("1/(x - 0.5)", 3, "failed", "divides by zero"),
        # The run never comes to this point, but the search for the maximum does.
        ("0*log(abs(x - 511/512)) + x", 3, "failed", "at (0.998046875)"),
    ],
)
def test_no_figures_rest_on_a_broken_assumption(bounds, f, code, status, words):
    outcome = bounds("--json", f=f)
    assert (outcome.code, list(outcome.json)) == (code, ["status", "message"])
    assert outcome.json["status"] == status
    assert words in outcome.json["message"]


def test_an_interrupt_is_no_answer(bounds, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("cmfo_ref.cost_bounds.cost_report.FormulaSurvey", interrupt)
    outcome = bounds()
    assert (outcome.code, outcome.out) == (3, "No bounds: interrupted\n")


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        ({"top": "lipschitz = 2"}, "epsilon is missing"),
        ({"top": "epsilon = 2\nlipschitz = 2"}, "must be below L·diam(X) = 2"),
        ({"top": "epsilon = 1", "f": "7"}, "must be below L·diam(X) = 0"),
        ({"top": "epsilon = 1e-99\nlipschitz = 2"}, "more than 200 layers"),
        (
            {"variables": "\n".join(LINE.replace("x", f"x{n}") for n in range(33)), "f": "x0"},
            "more than 32 variables",
        ),
    ],
)
def test_bad_input_names_the_file(bounds, problem, message):
    outcome = bounds(**problem)
    assert outcome.code == 2
    assert "problem.toml: " in outcome.err
    assert message in outcome.err


def test_an_example_needs_a_formula():
    assert cmfo("bounds", "worked").code == 0
    assert "fin: bounds need f as a formula" in cmfo("bounds", "fin").err
