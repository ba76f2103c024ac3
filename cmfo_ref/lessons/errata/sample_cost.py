"""Section 4's c_γ is no cost function beyond α = LR."""

import math
from collections.abc import Callable
from fractions import Fraction

from cmfo_ref.core.domains import Box
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.numbers import Enclosure
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.formulas.expression import Expression
from cmfo_ref.lessons.model import Chain, Line, Scenario, Step, exactly
from cmfo_ref.lessons.pictures import repairs as pictures
from cmfo_ref.lessons.typeset import number
from cmfo_ref.theory import SampleCost

_NOISE = Noise(variance=100, gamma="0.1")
_ALPHAS = [Fraction(n, 20) for n in (28, 30, 32, 34, 36, 38, 39, 84, 90, 100, 120)]
_UNDEFINED = (2, 4)
_TOPIC = "Samples per query"
_DEPTH = "(log(1/alpha)/log(2))"
_AS_PRINTED = Expression(
    f"2*v/alpha**2 * log(2*({_DEPTH} + 1)*({_DEPTH} + 2)/alpha/gamma)", ["alpha", "v", "gamma"]
)
"""c_γ before its ceiling, for LR = 1, K = 2 and δ = 1/2, where K^h is 1/α."""


def scenarios() -> list[Scenario]:
    setting = (
        r"Section 4 prices accuracy $\alpha$ at $c_\gamma(\alpha)$ samples, by way of the depth "
        rf"$h = \log_2(1/\alpha)$ that asks for it. Here $LR = 1$, the noise has the "
        rf"variance $\mathsf{{v}}$ = {_NOISE.variance}, and the risk is "
        rf"$\gamma$ = {number(_NOISE.gamma)}."
    )
    repaired = SampleCost(_NOISE, DyadicPartition(Box([(0, 1)])), Fraction(1))
    return [
        Scenario(
            "repaired",
            "Repaired",
            f"{setting} The repair holds $h$ at 0 where it would be negative.",
            _steps(repaired, None),
            _TOPIC,
        ),
        Scenario(
            "printed",
            "As printed",
            rf"{setting} Beyond $\alpha = 1$ that depth is negative.",
            _steps(_as_printed, _UNDEFINED),
            _TOPIC,
        ),
    ]


def _as_printed(alpha: Fraction) -> Fraction:
    point = [(value, value) for value in (alpha, _NOISE.variance, _NOISE.gamma)]
    low, high = (Fraction(math.ceil(end)) for end in _AS_PRINTED.enclose(point))
    return exactly(Enclosure(low, high))


def _steps(cost: Callable[[Fraction], Fraction], undefined: tuple[int, int] | None) -> list[Step]:
    prices = [(alpha, cost(alpha)) for alpha in _ALPHAS]
    return [_step(prices, index, undefined) for index in range(1, len(prices))]


def _step(
    prices: list[tuple[Fraction, Fraction]], index: int, undefined: tuple[int, int] | None
) -> Step:
    (finer, before), (alpha, price) = prices[index - 1 : index + 1]
    lines = [
        Line("", "0", 0),
        Line("≤", rf"c_\gamma({number(alpha)})", price, "A cost is never negative."),
        Line("≤", rf"c_\gamma({number(finer)})", before, "Less accuracy never costs more."),
    ]
    chain = Chain("What Theorem 2.4 asks of a cost", lines)
    story = rf"At $\alpha$ = {number(alpha)}, the formula asks for {number(price)} samples."
    if chain.holds():
        outcome = "Here it behaves as a cost should."
    else:
        outcome = "This is no cost function, so Theorem 2.4 cannot be applied to it as it stands."
    plot = pictures.prices(prices, index, undefined)
    return Step(f"α = {number(alpha)}", story, [plot], [chain], outcome)
