"""Emergency braking: how much of the gap to an obstacle is left once the car stands still?

The car keeps its speed during the reaction delay. Then the brakes build up over a short time, and
the speed v falls until it is 0, by

    dv/dt = −(friction·g·min(1, t/T) + k·v²).

The deceleration grows with t and with v. So a step that uses its largest value keeps a computed
speed below the true one, and a step that uses its smallest keeps one above. The true stopping
distance lies between theirs, and the step is halved until they are close enough.
"""

from collections.abc import Sequence
from fractions import Fraction

OBSTACLE = 32.5  # metres ahead when it is first seen
GRAVITY = 9.81  # g, in m/s²
BUILD_UP = 0.3  # T, in seconds
DRAG = 0.0004  # k, in 1/m
FINEST = 1e-4  # metres. Half of alpha is kept back for rounding, which is far below this.


def least_gap(x: Sequence[Fraction | float], alpha: Fraction | float) -> float:
    """The gap in metres, to within alpha. It is negative if the car hits the obstacle."""
    if alpha < FINEST:
        raise ValueError(f"this solver gives an accuracy of {FINEST} m at best")
    speed, delay, friction = map(float, x)
    step = 0.1
    while True:
        short = _stopping_distance(speed, friction, step, hardest=True)
        long = _stopping_distance(speed, friction, step, hardest=False)
        if long - short <= alpha:
            return OBSTACLE - speed * delay - (short + long) / 2
        step /= 2


def _stopping_distance(speed: float, friction: float, step: float, *, hardest: bool) -> float:
    """The distance if each step brakes as hard as the true car can in it, or else as softly."""
    time = distance = 0.0
    while True:
        braking = _deceleration(time + step, speed, friction)
        if not hardest:
            braking = _deceleration(time, max(speed - step * braking, 0), friction)
        if speed <= step * braking:
            return distance + speed**2 / (2 * braking) if speed else distance
        distance += step * (speed - step * braking / 2)
        time, speed = time + step, speed - step * braking


def _deceleration(time: float, speed: float, friction: float) -> float:
    return friction * GRAVITY * min(1, time / BUILD_UP) + DRAG * speed**2
