"""The braking example's accuracy and constants, against SciPy's solver."""

import random
from itertools import product

import pytest
from scipy.integrate import solve_ivp

from cmfo_ref import load_problem
from cmfo_ref.examples import braking, example_path


def true_gap(speed, delay, friction):
    def motion(time, state):
        ramp = min(1, time / 0.3)
        return [state[1], -friction * 9.81 * ramp - 0.0004 * state[1] ** 2]

    def stopped(time, state):
        return state[1]

    stopped.terminal = True
    close = {"rtol": 1e-11, "atol": 1e-11, "method": "DOP853"}
    built_up = solve_ivp(motion, (0, 0.3), [0, speed], **close).y[:, -1]
    rest = solve_ivp(motion, (0.3, 10), built_up, events=stopped, **close)
    return 32.5 - speed * delay - rest.y_events[0][0][0]


def points_of(problem):
    bounds = [(float(low), float(high)) for low, high in problem.box().bounds()]
    rng = random.Random(1)
    return [*product(*bounds), *([rng.uniform(*side) for side in bounds] for _ in range(6))]


@pytest.mark.parametrize("alpha", [2, 0.05, 0.005])
def test_the_solver_keeps_half_of_its_accuracy_in_hand(alpha):
    for x in points_of(load_problem(example_path("braking_faster"))):
        assert abs(braking.least_gap(x, alpha) - true_gap(*x)) <= alpha / 2


@pytest.mark.parametrize("name", ["braking", "braking_faster"])
def test_the_constants_are_the_derived_ones_and_bound_the_slopes(name):
    problem = load_problem(example_path(name))
    (_, speed), (_, delay), (friction, _) = problem.box().bounds()
    lasts = speed / (friction * 9.81) + 0.15
    assert f"= {lasts + 0.005:.2f} s" in problem.description.justification
    derived = delay + lasts, speed, 9.81 * lasts**2 / 2
    for axis, constant in enumerate(problem.norm.weights):
        assert derived[axis] <= constant <= 1.03 * derived[axis]
        steepest = max(
            abs(true_gap(*x[:axis], x[axis] + 1e-4, *x[axis + 1 :]) - true_gap(*x)) / 1e-4
            for x in points_of(problem)
        )
        assert 0.8 * constant <= steepest <= constant + 1e-6
