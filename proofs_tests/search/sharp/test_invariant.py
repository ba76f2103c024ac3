"""Sharp's invariant, proved by Z3 and again by cvc5. spec/sharp.md numbers the steps.

The terms come from running the shipped code on symbols. The induction restates the tree's steps,
and the last tests hold the shipped tree to the same claim.
"""

from fractions import Fraction
from types import SimpleNamespace

import pytest
import z3

from cmfo_ref.core import bounds
from cmfo_ref.core.domains import Box
from cmfo_ref.core.norms import L1, SUP
from cmfo_ref.search.sharp import planner
from cmfo_ref.search.sharp.envelope import Cell, Envelope
from cmfo_ref.search.sharp.grid import Cone, Grid
from proofs_tests.search.sharp.faults import FAULTS
from proofs_tests.support.metric import distance, function, lipschitz, metric, points, within
from proofs_tests.support.smt import prove, refute, without
from proofs_tests.support.symbolic import Symbolic, explore, lift, term


@pytest.fixture(autouse=True)
def _floor_division(monkeypatch):
    def floor(self, divisor):
        return Symbolic(z3.ToReal(z3.ToInt(self.term / lift(divisor))))

    monkeypatch.setattr(Symbolic, "__floordiv__", floor, raising=False)


def whole(names):
    return [z3.ToReal(each) for each in z3.Ints(names)]


def cone_step():
    """Step 1. Values and distances count in units, so f is 1-Lipschitz."""
    f, (x, site, z), (y, alpha, allowance) = function("f"), points("x s z"), z3.Reals("y alpha a")

    def top(y, alpha, allowance):
        grid = SimpleNamespace(down=lambda value: value // 1, site=id, _allowance=allowance)
        grid.up = lambda value: Grid.up(grid, value)
        return Grid.cone(grid, (None, y, alpha), 0).top

    hypotheses = {
        "metric": metric(x, site, z),
        "lipschitz": lipschitz(f, x, z, constant=1),
        "accurate": within(y, f(x), alpha),
        "site near x": distance(x, site) <= allowance,
    }
    return hypotheses, f(z) <= term(top, y, alpha, allowance) + distance(site, z)


def peak_step():
    """Step 2, along one axis. Each of the norms grows with the size of every entry."""
    (low, high, site, top), z = whole("low high site top"), z3.Real("z")

    line = SimpleNamespace(length=sum, horizon=None)

    def upper(low, high, site, top):
        return Cell((low,), (high,), line, [Cone((site,), top, 0, 0)], None).upper

    hypotheses = {"above low": low <= z, "below high": z <= high}
    return hypotheses, top + z3.Abs(z - site) <= term(upper, low, high, site, top)


CELL = z3.DeclareSort("Cell")
ANY, CUT, BELOW, ABOVE, HOME = z3.Consts("any cut below above home", CELL)
MAXIMUM, ROOT = z3.Reals("maximum root")
is_leaf, holds = (z3.Function(name, CELL, z3.BoolSort()) for name in ("is_leaf", "holds"))
upper, peak = (z3.Function(name, CELL, z3.RealSort()) for name in ("upper", "peak"))


def invariant(is_leaf, upper, candidates):
    """A leaf holds the maximiser, and each leaf that does has a bound of at least the maximum."""
    return z3.And(
        z3.Or([z3.And(is_leaf(cell), holds(cell)) for cell in candidates]),
        z3.ForAll(ANY, z3.Implies(z3.And(is_leaf(ANY), holds(ANY)), upper(ANY) >= MAXIMUM)),
    )


PEAKS_BOUND = z3.ForAll(ANY, z3.Implies(holds(ANY), peak(ANY) >= MAXIMUM))


def first_step():
    hypotheses = {"steps 1 and 2": PEAKS_BOUND, "the root holds the box": holds(HOME)}
    return hypotheses, invariant(lambda cell: cell == HOME, peak, [HOME])


def add_step():
    """Step 3: any set of leaves may take the new cone's peak."""
    takes = z3.Function("takes", CELL, z3.BoolSort())
    hypotheses = {"before": invariant(is_leaf, upper, [HOME]), "steps 1 and 2": PEAKS_BOUND}
    return hypotheses, invariant(is_leaf, lambda c: z3.If(takes(c), peak(c), upper(c)), [HOME])


def cut_step():
    """Step 3: a leaf gives way to its halves, each with the peak of some cone."""

    def is_half(cell):
        return z3.Or(cell == BELOW, cell == ABOVE)

    hypotheses = {
        "before": invariant(is_leaf, upper, [HOME]),
        "steps 1 and 2": PEAKS_BOUND,
        "the halves cover": z3.Implies(holds(CUT), z3.Or(holds(BELOW), holds(ABOVE))),
    }
    return hypotheses, invariant(
        lambda cell: z3.Or(is_half(cell), z3.And(is_leaf(cell), cell != CUT)),
        lambda cell: z3.If(is_half(cell), peak(cell), upper(cell)),
        [HOME, BELOW, ABOVE],
    )


def certificate_step():
    """Step 4."""
    y, alpha, value = z3.Reals("y alpha value")
    hypotheses = {
        "invariant": invariant(is_leaf, upper, [HOME]),
        "root": z3.ForAll(ANY, z3.Implies(is_leaf(ANY), upper(ANY) <= ROOT)),
        "accurate": within(y, value, alpha),
    }
    return hypotheses, MAXIMUM - value <= bounds.certificate(ROOT, bounds.lower_bound(y, alpha))


def settling_step():
    """The end: whatever y is, the answer brings a tiny leaf to the target. All in units."""
    (lower, target, tiny), (y, alpha, raised, far) = whole("l t tiny"), z3.Reals("y a raised far")
    hypotheses = {
        "asked": alpha <= term(planner.settling_accuracy, target - lower, tiny),
        "the target follows the best row": raised >= y - alpha + (target - lower) - 2,
        "site, radius and allowance": far <= 4 * tiny - 3,
    }
    return hypotheses, y + alpha + 1 + far <= raised


def risk_step():
    """The union bound: a share leaves something of what was left."""
    left, part = z3.Reals("left part")
    hypotheses = {
        "left": z3.And(left > 0, left <= 1),
        "share": 256 * part <= left * left * left * left,
    }
    return hypotheses, left - part > 0


STEPS = cone_step, peak_step, first_step, add_step, cut_step, certificate_step
STEPS += settling_step, risk_step


@pytest.mark.parametrize("step", STEPS)
def test_the_step_is_proved(step):
    hypotheses, claim = step()
    prove(list(hypotheses.values()), claim)


@pytest.mark.parametrize("step", STEPS)
def test_control_the_step_needs_each_hypothesis(step):
    hypotheses, claim = step()
    for name in hypotheses:
        refute(without(hypotheses, name), claim)


@pytest.mark.parametrize(
    ("step", "fault"),
    [
        (cone_step, "a cone without alpha"),
        (peak_step, "a cell without its radius"),
        (certificate_step, "a lower bound without alpha"),
    ],
)
def test_control_a_fault_breaks_its_step(monkeypatch, step, fault):
    monkeypatch.setattr(*FAULTS[fault])
    hypotheses, claim = step()
    refute(list(hypotheses.values()), claim)


def on_all_paths(norm):
    """The shipped tree on two cones and a guess of any heights: is its bound valid everywhere?"""
    grid = Grid(Box([(0, 8), (0, 6)]), norm, Fraction(1), Fraction(2 * 10**5))
    sites, tops, z = [(1, 2), (7, 5)], z3.Reals("top1 top2"), z3.Reals("z1 z2")
    first, second = (Cone(sites[n], Symbolic(tops[n]), 0, n) for n in range(2))
    guess = Cone((4, 1), Symbolic(z3.Real("guess")), 0, None)

    def run(path):
        envelope = Envelope(grid, [first])
        envelope.cut(envelope.highest())
        envelope.expect(guess, -100)
        envelope.add(second, -100)
        return z3.Implies(path.condition, lift(envelope.root.upper) >= MAXIMUM)

    hypotheses = [tops[0] == 0, within(z[0], 4, 4), within(z[1], 3, 3)]
    claims = explore(run, hypotheses)
    for site, top in zip(sites, tops, strict=True):
        across, up = (z3.Abs(z[axis] - site[axis]) for axis in range(2))
        length = across + up if norm == L1 else z3.If(across > up, across, up)
        hypotheses.append(top + length >= MAXIMUM)
    return hypotheses, claims


@pytest.mark.parametrize("norm", [SUP, L1])
def test_the_shipped_tree_is_valid_on_all_paths(norm):
    hypotheses, claims = on_all_paths(norm)
    assert len(claims) > 10
    prove(hypotheses, z3.And(claims))


@pytest.mark.parametrize("fault", ["a forgotten half", "guesses taken for answers"])
def test_control_a_faulty_tree_is_not(monkeypatch, fault):
    monkeypatch.setattr(*FAULTS[fault])
    hypotheses, claims = on_all_paths(SUP)
    refute(hypotheses, z3.And(claims))
