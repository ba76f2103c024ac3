"""A row that sums up the others is left out or doubted, and an evaluation is neither."""

import random
import statistics
from itertools import product

import pytest

from cmfo_ref.audit import audit
from proofs_tests.audit.helpers import problem_on

LINE = problem_on([(0, 1)], names=("x",))
ROWS = ["0,0", "0.1,0.1", "0.9,0.1", "1,0"]
STATISTICS = [statistics.mean, statistics.median, statistics.stdev, min, max]


def table(header, rows, above=(), below=()):
    return "\n".join([header, *above, *rows, *below, ""])


@pytest.mark.parametrize("side", ["above", "below"])
@pytest.mark.parametrize("prefix", ["", "T-"])
@pytest.mark.parametrize("header", ["trial", "", "Versuch"])
@pytest.mark.parametrize("label", ["Average", "MEAN:", "Keskiarvo", "", "all 4"])
def test_a_labelled_average_does_not_prove_the_claim(label, header, prefix, side, read):
    rows = [f"{prefix}{number},{row}" for number, row in enumerate(ROWS, 1)]
    log = read(table(f"{header},x,value", rows, **{side: [f"{label},0.5,0.05"]}), LINE)
    assert (len(log.rows), log.skipped, log.doubts) == (4, {"summary": 1}, [])
    assert audit(LINE, log, claim="0.2").status == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        table("x,value", ROWS, below=["Average,0.05"]),
        table("x,value,", [f"{row}," for row in ROWS], below=["0.5,0.05,<- all"]),
        table("day,x,value", [f"Monday,{row}" for row in ROWS], below=[",0.5,0.05"]),
        table("x,value,state", [f"{row},ok" for row in ROWS], below=["0.5,0.05,mean"]),
        table("name,x,value", map("{},{}".format, "abcd", ROWS), below=["Total,0.3,0.3"]),
        "id;x;value\n1;0;0\n2;0,1;0,1\n3;0,9;0,1\n4;1;0\n\nØ;0,5;0,05\n",
        "id,x,value\n1,0,0\n2,0.1,0.1\nlow,0.05,0.05\n3,0.9,0.1\n4,1,0\nhigh,0.95,0.05\n",
    ],
)
def test_a_summary_shows_itself_in_many_ways(text, read):
    log = read(text, LINE)
    assert (len(log.rows), list(log.skipped), log.doubts) == (4, ["summary"], [])


@pytest.mark.parametrize(
    "text",
    [
        table("x,value", ROWS, below=["0.5,0.05"]),
        table("x,value", ROWS, above=["0.5,0.05"]),
        table("x,value", [*ROWS, "0.75,"], below=["", "0.55,0.05"]),
        table("id,x,value", map("{},{}".format, "1234", ROWS), below=["2.5,0.5,0.05"]),
        table("id,x,value", map("{},{}".format, "1234", ROWS), below=["Target,0.4,0.3"]),
    ],
)
def test_what_cannot_be_told_is_doubted_until_it_is_confirmed(text, read):
    log, settled = read(text, LINE), read(text, LINE, confirm="rows")
    assert (len(log.rows), len(log.doubts)) == (5, 1)
    assert (len(settled.rows), settled.doubts) == (5, [])


def test_settling_a_doubt_does_not_bring_back_a_plain_summary(read):
    rows = map("{},{}".format, "1234", ROWS)
    text = table("id,x,value", rows, ["first,0.3,0.2"], ["Average,0.46,0.08"])
    assert read(text, LINE, confirm="rows").skipped == {"summary": 1}
    everything = read(text, LINE, confirm="no-summaries")
    assert (len(everything.rows), everything.doubts) == (6, [])


@pytest.mark.parametrize("seed", range(30))
def test_any_block_of_rounded_statistics_is_found_without_a_label(seed, read):
    rng = random.Random(seed)
    rows = [[rng.uniform(0, 9) for _ in range(3)] for _ in range(rng.randint(4, 40))]
    chosen = rng.sample(STATISTICS, rng.randint(1, 4))
    block = [",".join(f"{f(c):.3f}" for c in zip(*rows, strict=True)) for f in chosen]
    lines = [",".join(map(repr, row)) for row in rows]
    log = read(table("x1,x2,value", lines, **{rng.choice(["above", "below"]): block}))
    assert len(log.doubts) == len(block)
    assert read(table("x1,x2,value", lines)).doubts == []


def test_a_block_of_statistics_below_a_grid_is_doubted(read):
    rows = [f"{a},{b},{a * a + b * (1 - a)}" for a, b in product(range(3), repeat=2)]
    assert len(read(table("x1,x2,value", rows, below=["1,1,1.666667", "2,2,4"])).doubts) == 2


@pytest.mark.parametrize("size", [2, 3, 5])
@pytest.mark.parametrize("f", [lambda a, b: 0, lambda a, b: a * b, lambda a, b: a + b, max])
def test_a_grid_has_no_summary(f, size, read):
    rows = [f"{a},{b},{f(a, b)}" for a, b in product(range(size), repeat=2)]
    log = read(table("x1,x2,value", rows))
    assert (len(log.rows), log.doubts, log.notes) == (size**2, [], [])


@pytest.mark.parametrize(
    "text",
    [
        table("id,x,value", map("{},{}".format, "12345", [*ROWS, "0.5,0.05"])),
        table("x,value", [*ROWS[:2], "0.5,0.05", *ROWS[2:]]),
        "pool,x,value\nmax,0,1\nmean,0.3,2\nmax,0.4,4\nnone,0.6,3\nnone,1,1\n",
        "case,x,value\nmin,0,1\nslow,0.3,2\nnominal,0.4,4\nfast,0.6,3\nmax,1,2\n",
        "test,x,value\nT1,0,1\nT2,0.3,2\nT2b,0.4,4\nT3,0.6,3\nbaseline,1,2\n",
    ],
)
def test_an_evaluation_that_resembles_a_summary_is_kept(text, read):
    log = read(text, LINE)
    assert (len(log.rows), log.doubts) == (5, [])
