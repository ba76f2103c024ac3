"""The numbers of every chain of every step, worked out again without the lessons' code."""

import math
from fractions import Fraction as F
from functools import cache
from itertools import pairwise

from cmfo_ref import BoxUnion, Doo, DyadicPartition, Noise, PowerCost, maximize, theory
from cmfo_ref.core.noise import batch_size, node_risk
from cmfo_ref.theory import PiecewiseLinear, play, scripted
from cmfo_ref.theory.layers import line_layer
from cmfo_ref.theory.packing import pack_intervals


def joined(xs, ys):
    return PiecewiseLinear(zip(xs.split(), ys.split(), strict=True))


HILLS = joined("0 .3 .5 .725 .95 1", ".4 .55 .45 0 .9 .7")
PRETENDED = {
    "phantom": joined("0 .3 .3625 .6 .85 .95 1", ".4 .55 .55 1.5 .5 .9 .7"),
    "hidden": joined("0 .3 .5 .725 1", ".4 .55 .45 0 0"),
}
RIPPLES = joined(
    "0 .1 .22 .34 .46 .58 .72 .86 1", "-.024 -.004 -.028 -.004 -.024 0 -.028 -.007 -.028"
)
SITES = [F("0.1"), F("0.34"), F("0.58"), F("0.86")]
CELLS = DyadicPartition(HILLS.domain)
ENDS = BoxUnion([[(0, 0)], [(1, 1)]])


def lipschitz_of(key):
    return F(1, 2) if key == "small-l" else F(4)


def hills_run(key, epsilon=F(1, 10), most=39):
    answers = scripted(PRETENDED.get(key, HILLS), ["-1/2", "1/2", 0])
    return play(Doo(CELLS, lipschitz_of(key)), answers, epsilon=epsilon, max_queries=most)


def gap(x):
    return HILLS.maximum - HILLS(x)


def validity(key):
    rounds = hills_run(key)
    for last in rounds:
        end = HILLS(last.recommendation) + last.certificate
        # In an even round a split is half done, and the cells are those from before it.
        cells = rounds[: last.t - 1 + last.t % 2]
        reach = 2 * lipschitz_of(key)
        *_, home = (r for r in cells if abs(r.x[0] - HILLS.maximiser[0]) < r.alpha / reach)
        middle = [HILLS(home.x) + home.alpha, home.y + 2 * home.alpha, last.upper, last.upper]
        yield [HILLS.maximum, *(middle if last.t > 1 else []), end]


@cache
def judged(key):
    rounds, slope, rows = hills_run(key), lipschitz_of(key), []
    for last in rounds[::2]:
        seen, (p,), (top,) = rounds[: last.t], last.recommendation, HILLS.maximiser
        upper = min(r.y + r.alpha + slope * abs(top - r.x[0]) for r in seen)
        lower = max(r.y - r.alpha - slope * abs(p - r.x[0]) for r in seen)
        err = theory.worst_case(seen, [p], HILLS.domain, HILLS.norm, slope).error.high
        rows.append(
            [gap([p]), min(upper - lower, slope * abs(top - p)), err, err, last.certificate]
        )
    return rows


def best(key):
    for *values, certificate in judged("honest" if key == "boaster" else key):
        yield [*values, certificate / 2 if key == "boaster" else certificate]


def bump(key):
    slope = F(1, 2) if key == "small-l" else 1
    answers = scripted(RIPPLES, [1, -1] if key == "inexact" else [0])
    rounds = play(Doo(CELLS, slope), answers, max_queries=40)
    for last in rounds:
        seen, p = rounds[: last.t], last.recommendation
        fine = [r.x[0] for r in seen if r.alpha <= F("0.08")]
        unwatched = [site for site in SITES if all(abs(x - site) > F("0.1") for x in fine)]
        bill = [(4 - len(unwatched)) / F("0.08") ** 2, sum(1 / r.alpha**2 for r in seen)]
        if not unwatched:
            yield bill
            return
        site = min(unwatched, key=lambda site: abs(site - p[0]))
        g = theory.Bumped(RIPPLES, 1, [site], "0.01", p)
        z = site if g.up else min(set(SITES) - {site})
        near = [site + F(n, 10) for n in (-1, 0, 1)]
        steepness = PiecewiseLinear((x, g((x,)).low) for x in near).steepness
        row = max(seen, key=lambda r: abs(g(r.x).low - r.y) / r.alpha)
        fit = [abs(g(row.x).low - row.y), row.alpha]
        yield [steepness, slope, *fit, F("0.03"), g((z,)).low - g(p).low, *bill]


def layers(key):
    slope, epsilon, cost = lipschitz_of(key), F(1, 8), PowerCost(2)
    rounds = hills_run(key, epsilon, 1000)
    strata = theory.dyadic_layers(slope, epsilon)
    packed = theory.pack_line_layers(HILLS.knots, HILLS.domain, slope, strata)
    bound = theory.upper_cost_bound(packed, CELLS, 1, slope, cost).high
    charged = []
    for left in rounds[1::2]:
        shortfall = gap([left.x[0] + left.alpha / slope / 2])
        layer, packing = next(each for each in packed if each.layer.holds(shortfall))
        charged.append(layer)
        large = [epsilon] if layer.above is None else [layer.above, shortfall]
        points = line_layer(HILLS.knots, HILLS.domain, layer)
        few = [charged.count(layer), pack_intervals(points, layer.scale() / slope / 6)]
        paid = sum(cost(r.alpha) for r in rounds[: left.t + 1])
        allowed = cost(slope) + 2 * sum(cost(each.scale() / 6) for each in charged)
        yield [*large, 6 * left.alpha, *few, 13 * packing.high, paid, allowed, bound]


def risk(key):
    noise, slope = Noise(4, "0.05"), lipschitz_of(key)
    variance = 64 if key == "loud" else 4
    coin, tail = theory.two_point_noise(HILLS, variance, 1), cache(theory.two_point_tail)

    def batch(alpha):
        depth = int(slope / alpha).bit_length() - 1
        share = noise.gamma / 10 if key == "flat" else node_risk(noise.gamma, 2, depth)
        return share, batch_size(noise.variance, alpha, share)

    def answer(query):
        return coin(query._replace(samples=batch(query.alpha)[1]))

    chances = spent = 0
    for last in play(Doo(CELLS, slope), answer, epsilon="1/4", max_queries=31):
        share, samples = batch(last.alpha)
        chance = tail(variance, samples, last.alpha)
        chances, spent = chances + chance, spent + share
        one = [chance, 2 * math.exp(-samples * last.alpha**2 / 8), share]
        yield [*one, chances, spent, noise.gamma, gap(last.recommendation), last.certificate]


def separation(domain):
    f = joined("0 .5 1", "0 -.5 0")
    for epsilon in (F(1, 2**bits) for bits in range(2, 31, 2)):
        search = Doo(DyadicPartition(domain), 1)
        *earlier, last = play(search, theory.noiseless(f), epsilon=epsilon, max_queries=1000)
        packed = theory.pack_line_layers(f.knots, domain, 1, theory.dyadic_layers(1, epsilon))
        nearest = min(abs(last.x[0] - r.x[0]) for r in earlier)
        yield [last.alpha / 2, nearest, last.t, 26 * sum(n.high for _, n in packed) + 1]


def dent(domain):
    f = joined("0 1", "0 -1")
    rounds = play(Doo(DyadicPartition(domain), 1), theory.noiseless(f), max_queries=7)
    for last in rounds:
        seen, p = rounds[: last.t], last.recommendation
        margin = min(F(1, 2), *(r.alpha for r in seen))
        gain = margin if domain is not ENDS else 0
        yield [margin, gain, theory.worst_case(seen, p, domain, f.norm, 1).error.high]


def sample_cost(repaired):
    def price(alpha):
        depth = max(-math.log2(alpha), 0 if repaired else -math.inf)
        return math.ceil(200 / alpha**2 * math.log(20 * (depth + 1) * (depth + 2) * 2**depth))

    prices = [price(a) for a in (1.4, 1.5, 1.6, 1.7, 1.8, 1.9, 1.95, 4.2, 4.5, 5, 6)]
    return ([0, now, before] for before, now in pairwise(prices))


def repairs(key):
    return {
        "interval": separation(HILLS.domain),
        "two-points": separation(ENDS),
        "connected": dent(HILLS.domain),
        "disconnected": dent(ENDS),
        "repaired": sample_cost(True),
        "printed": sample_cost(False),
    }[key]


TOP = F("0.7143")
POWERS = range(2, 9)
CURVATURES = {"honest": 50, "small-m": 4, "flat": 50, "large-m": 800}


def domes(x, level=0):
    return max(F("0.35") - (x - F("0.3")) ** 2, 1 - 16 * max(abs(x - TOP) - F(level, 2), 0) ** 2)


def level_of(key):
    return F(1, 10) if key == "flat" else 0


@cache
def smooth_run(key, power):
    """The (x, α) of each query, and the result."""
    rows = []

    def f(x, alpha):
        rows.append((x[0], alpha))
        return domes(x[0], level_of(key))

    return rows, maximize(f, [(0, 1)], curvature=CURVATURES[key], epsilon=F(1, 4**power))


@cache
def sharp_count(level, power):
    options = {"lipschitz": 9, "epsilon": F(1, 4**power), "algorithm": "sharp"}
    return maximize(lambda x, alpha: domes(x[0], level), [(0, 1)], **options).nfev


def curvature(key):
    bound, level = CURVATURES[key], level_of(key)
    for power in POWERS:
        rows, result = smooth_run(key, power)
        (alpha,) = {alpha for _, alpha in rows}
        value = {x: domes(x, level) for x, _ in rows}
        depth, splits = {F(0): -1, F(1): -1}, []
        for x, _ in rows[2:]:
            a, b = max(at for at in depth if at < x), min(at for at in depth if at > x)
            depth[x] = max(depth[a], depth[b]) + 1
            end = max(a, b, key=value.get)
            splits.append((depth[x], abs(end - TOP), end, b - a))

        a, b = max(at for at in depth if at < TOP), min(at for at in depth if at >= TOP)
        chord = (value[b] - value[a]) / (b - a)
        apex = min(max((a + b) / 2 + chord / bound, a), b)
        ceiling = value[a] + alpha + (apex - a) * (chord + bound * (b - apex) / 2)
        best = max(value.values())
        valid = [1 - best, ceiling - best, result.certificate]

        _, distance, end, width = max(splits)
        near = [distance**2, 1 - value[end], bound * width**2 / 8 + alpha]

        depths = math.ceil(math.log(bound / 8, 4)) + power
        busiest = max(list(depth.values()).count(h) for h, *_ in splits)
        few = [len(rows), 2 + depths * busiest, 2 + depths * (2 + math.sqrt(bound / 2))]

        least = 9 * (level + F(1, 2 ** (power + 1))) * 4**power / 4
        yield [*valid, *near, *few, *([least, sharp_count(level, power)] if least <= 300 else [])]


LESSONS = {each.__name__: each for each in (validity, best, bump, layers, risk, repairs, curvature)}


@cache
def expected(lesson, key):
    return list(LESSONS[lesson](key))
