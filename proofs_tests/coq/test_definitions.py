"""The definitions in spec/coq/ have the values that the Python computes.

Each value comes from the shipped code, on seeded inputs. Coq then proves that its own definition
has exactly that value.
"""

import random
from fractions import Fraction as F

import pytest

from cmfo_ref.core.costs import PowerCost
from cmfo_ref.core.domains import Box
from cmfo_ref.core.norms import L1, L2, SUP, per_variable
from cmfo_ref.core.observations import Observation
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.theory import PiecewiseLinear, complexity, dyadic_layers
from cmfo_ref.theory.best_certificate import Envelopes, WorstFunction
from cmfo_ref.theory.cost_bounds import LOWER_BETA, lower_constant, upper_constant
from proofs_tests.coq import build
from proofs_tests.support.layers import exact_layers
from proofs_tests.support.profile import DEEP

pytestmark = pytest.mark.usefixtures("built")

CASES = 20 if DEEP else 2
PREAMBLE = """
From Coq Require Import Reals List Lra Lia.
From CmfoSpec Require Import Space Lower Upper.
From CmfoProofs Require Import Line.
Import ListNotations.
Open Scope R_scope.
Ltac unfold_all := cbv - [Rabs Rmin Rmax Rplus Rminus Ropp Rmult Rdiv Rinv IZR sqrt].
Ltac plain x :=
  lazymatch x with
  | context [Rabs _] => fail | context [Rmin _ _] => fail | context [Rmax _ _] => fail | _ => idtac
  end.
Ltac evaluate := unfold_all; repeat match goal with
  | |- context [Rabs ?x] =>
      plain x; (rewrite (Rabs_pos_eq x) by lra) || (rewrite (Rabs_left x) by lra)
  | |- context [Rmax ?x ?y] =>
      plain (x, y); (rewrite (Rmax_left x y) by lra) || (rewrite (Rmax_right x y) by lra)
  | |- context [Rmin ?x ?y] =>
      plain (x, y); (rewrite (Rmin_left x y) by lra) || (rewrite (Rmin_right x y) by lra)
  end; lra.
"""


def real(value):
    return f"({F(value).numerator} / {F(value).denominator})"


def sequence(terms, default="0"):
    return f"(fun i => nth i [{'; '.join(terms)}] {default})"


def point(x):
    return f"(point_of {len(x)} {sequence(map(real, x))})"


def norm_name(norm):
    if norm.weights:
        return f"(weighted_l1_norm {sequence(map(real, norm.weights))})"
    return f"{norm.kind}_norm"


def goal(claim, tactic="evaluate"):
    return f"Goal {claim}. Proof. {tactic}. Qed.\n"


def fraction(rng, low, high):
    return F(rng.randint(12 * low, 12 * high), 12)


def worst_function_goals(rng, error):
    for norm in SUP, L1, per_variable([F(1, 3), 2]):
        p, x, *queries = [(fraction(rng, -1, 1), fraction(rng, -1, 1)) for _ in range(4)]
        rows = [Observation(at, at[0] / 3, fraction(rng, 0, 1)) for at in queries]
        envelopes = Envelopes(rows, norm, F(3, 2))
        # Rounds are numbered from 1, so each column starts with a row that is never read.
        xs, ys, alphas = zip(rows[0], *rows, strict=True)
        columns = (
            sequence(map(point, xs), point(p)),
            *(sequence(map(real, c)) for c in (alphas, ys)),
        )
        given = f"{norm_name(norm)} (3 / 2) (Build_log 2 {len(rows)} {' '.join(columns)})"
        for name, value in [
            (f"upper_envelope {given}", envelopes.upper(x)),
            (f"lower_envelope {given}", envelopes.lower(x)),
            (f"worst_function {given} {point(p)}", WorstFunction(envelopes, p)(x)),
        ]:
            yield goal(f"{name} {point(x)} = {real(value.low + error)}")


def euclidean_goals(rng, error):
    x = tuple(fraction(rng, -2, 2) for _ in range(3))
    low, high = (real(end + error) for end in L2.length(x))
    yield goal(
        f"{low} <= l2_norm {point(x)} <= {high}",
        f"rewrite <- (sqrt_square {low}), <- (sqrt_square {high}) by lra;"
        " split; apply sqrt_le_1_alt; evaluate",
    )


def scale_goals(rng, error):
    """Also where ε₀/ε is a power of 2, which is where a ceiling could go wrong."""
    largest = fraction(rng, 1, 5)
    for epsilon in largest / 8, largest * F(rng.randint(1, 99), 100):
        *layers, _ = dyadic_layers(largest, epsilon)
        given = f"{real(largest)} {real(epsilon)}"
        count = f"rewrite (scale_count_is {given} {len(layers) - 1}) by (simpl; lra)"
        for k, layer in enumerate(layers, 1):
            ends = [(k, layer.above + error), (k - 1, layer.up_to)]
            claim = " /\\ ".join(f"scale {given} {at} = {real(value)}" for at, value in ends)
            yield goal(claim, f"unfold scale; {count}; simpl; lra")
        dimension, steepness = rng.randint(1, 4), fraction(rng, 0, 1)
        constant = lower_constant(dimension, 2, steepness, len(layers) + 1)
        yield goal(
            f"lower_constant {dimension} 2 {real(steepness)} (scale_count {given})"
            f" = {real(constant + error)}",
            f"{count}; unfold_all; field",
        )


def flat_sum_goals(rng, error):
    """Also where the radius divides the length, which is where strict separation shows."""
    length, lipschitz = fraction(rng, 1, 3), fraction(rng, 1, 3)
    for epsilon in lipschitz * length / 4, F(rng.randint(20, 99), 100):
        packed = exact_layers(PiecewiseLinear([(0, 0), (length, 0)]), epsilon, lipschitz)
        total = complexity(packed, LOWER_BETA, PowerCost(1)).low + error
        yield goal(
            f"is_complexity sup_norm (interval {real(length)}) (fun _ => 0) 0 {real(lipschitz)}"
            f" Rinv 16 ({real(lipschitz)} * {real(length)}) {real(epsilon)} {real(total)}",
            f"apply flat_complexity with (n := {packed[-1].packing.low - 1}%nat); simpl;"
            " lia || lra || field",
        )


def upper_constant_goals(rng, error):
    d = rng.randint(1, 4)
    cells = DyadicPartition(Box([(0, fraction(rng, 1, 3)) for _ in range(d)]), L1)
    yield goal(
        f"forall P : partition {d}, arity P = {cells.arity}%nat ->"
        f" diameter P = {real(cells.diameter)} ->"
        f" upper_constant P {real(cells.separation)} = {real(upper_constant(cells, d) + error)}",
        "intros P K D; unfold upper_constant; rewrite K, D; simpl; field",
    )


KINDS = [worst_function_goals, euclidean_goals, scale_goals, flat_sum_goals, upper_constant_goals]


def test_coq_proves_the_values_that_the_python_computes(tmp_path):
    rng = random.Random(0)
    goals = [each for kind in KINDS for _ in range(CASES) for each in kind(rng, 0)]
    assert "all proved" in build.check(
        PREAMBLE + "".join(goals) + goal("True", 'idtac "all proved"; easy'), tmp_path
    )


@pytest.mark.parametrize("kind", KINDS)
def test_control_a_value_off_by_a_billionth_is_not_proved(kind, tmp_path):
    with pytest.raises(build.CoqError, match=r"Cannot find witness|not a valid (ring|field)"):
        build.check(PREAMBLE + next(kind(random.Random(0), F(1, 10**9))), tmp_path)
