"""Certificate against cost, and cost by accuracy."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate

from matplotlib.axes import Axes

from cmfo_ref.core.irrational import floor_log2
from cmfo_ref.core.numbers import round_up
from cmfo_ref.report.figures import style
from cmfo_ref.report.figures.scales import brief, log10, number_logarithms
from cmfo_ref.report.figures.style import Panel
from cmfo_ref.report.scene import Scene, Spending
from cmfo_ref.report.terms import decimal

MAX_BARS = 14
MAX_WHOLE = 10**6


def cost_panels(scene: Scene) -> list[Panel]:
    spending = scene.spending
    if spending is None or not spending.payments:
        counts = [(row.alpha, Fraction(1)) for row in scene.rows]
        caption = "No costs are recorded, so each evaluation counts once."
        bars = Panel("Evaluations by accuracy", caption, partial(_draw_bars, counts, "count"))
        return [bars] if _accuracies_differ(counts) else []
    caption = "The certificate after each round, computed from the evaluations. It need not fall."
    if not spending.confirmed:
        caption = (
            "The certificate after each round, as the file states it. Only the last is checked."
        )
    progress = Panel("Certificate against cost", caption, partial(_draw_progress, scene, spending))
    caption = "Each bar is the share of the whole that was paid at that accuracy, with the amount."
    bars = Panel("Cost by accuracy", caption, partial(_draw_bars, spending.payments, spending.unit))
    progressed = len(spending.certificates) > 1 and not scene.clash and scene.problem.limit is None
    return [progress] * progressed + [bars] * _accuracies_differ(spending.payments)


def _accuracies_differ(payments: Sequence[tuple[Fraction, Fraction]]) -> bool:
    """One bar would show nothing."""
    return any(alpha != payments[0][0] for alpha, _ in payments)


def _draw_progress(scene: Scene, spending: Spending, axes: Axes) -> None:
    totals = accumulate(cost for _, cost in spending.payments)
    pairs = list(zip(totals, spending.certificates, strict=False))
    shown = [(log10(total), log10(xi)) for total, xi in pairs if total > 0 and xi > 0]
    label = "certificate" if spending.confirmed else "certificate, as the file states it"
    x, y = [x for x, _ in shown], [y for _, y in shown]
    axes.plot(x, y, color=style.BLUE, drawstyle="steps-post", label=label)
    axes.plot(x[-1:], y[-1:], "o", color=style.BLUE)
    if epsilon := scene.problem.epsilon:
        label = f"target ε = {decimal(epsilon, round_up)}"
        axes.axhline(log10(epsilon), color=style.SOFT, dashes=(4, 2), linewidth=1, label=label)
        y.append(log10(epsilon))
    if hidden := len(pairs) - len(shown):
        axes.plot([], [], " ", label=f"not drawn: {hidden:,} with certificate or cost ≤ 0")
    axes.set(xlim=_around(x), xlabel=f"total {spending.unit} (log scale)")
    axes.set(ylim=_around(y), ylabel="certificate (log scale)")
    number_logarithms(axes.xaxis)
    number_logarithms(axes.yaxis)


def _around(values: list[float]) -> tuple[float, float]:
    low, high = min(values, default=0), max(values, default=0)
    room = max(0.04 * (high - low), 0.2 - (high - low) / 2)
    return low - room, high + room


def _draw_bars(payments: Sequence[tuple[Fraction, Fraction]], unit: str, axes: Axes) -> None:
    groups = by_accuracy(payments)
    total = sum(cost for _, cost in groups) or 1
    shares = [float(100 * cost / total) for _, cost in groups]
    bars = axes.barh(range(len(groups)), shares, color=style.BLUE, height=0.7)
    axes.bar_label(bars, [_amount(cost) for _, cost in groups], padding=3, fontsize=9)
    axes.set_yticks(range(len(groups)), [name for name, _ in groups], fontsize=9)
    axes.set(xlim=(0, 1.25 * max(*shares, 1)), ylim=(max(len(groups), 5) - 0.4, -0.6))
    axes.set_xticks([tick for tick in axes.get_xticks() if tick <= min(100, axes.get_xlim()[1])])
    axes.set(xlabel=f"share of the total {unit}, %", ylabel="accuracy α")


def by_accuracy(payments: Sequence[tuple[Fraction, Fraction]]) -> list[tuple[str, Fraction]]:
    """The cost at each accuracy, coarsest first. Too many for a chart are pooled into ranges."""
    totals: dict[Fraction, Fraction] = defaultdict(Fraction)
    for alpha, cost in payments:
        totals[alpha] += cost
    exact = [("exact", totals.pop(Fraction(0)))] if 0 in totals else []
    alphas = sorted(totals, reverse=True)
    pools: dict[int, list[Fraction]] = defaultdict(list)
    if len(alphas) <= MAX_BARS:
        pools |= {n: [alpha] for n, alpha in enumerate(alphas)}
    else:
        # Each range spans as many halvings, so that bars of the dyadic searches compare fairly.
        halvings = floor_log2(alphas[0] / alphas[-1]) // MAX_BARS + 1
        for alpha in alphas:
            pools[floor_log2(alphas[0] / alpha) // halvings].append(alpha)
    named = [
        (_span(pool), sum(map(totals.__getitem__, pool), Fraction(0))) for pool in pools.values()
    ]
    return named + exact


def _amount(cost: Fraction) -> str:
    return f"{int(cost):,}" if cost.denominator == 1 and cost < MAX_WHOLE else brief(cost)


def _span(alphas: list[Fraction]) -> str:
    return " to ".join(dict.fromkeys(map(brief, (alphas[-1], alphas[0]))))
