from fractions import Fraction

from cmfo_ref import Doo, DyadicPartition
from cmfo_ref.theory import Bumped, PiecewiseLinear, noiseless, play

xs = ["0", "0.1", "0.22", "0.34", "0.46", "0.58", "0.72", "0.86", "1"]
ys = [f"{n}/1000" for n in (-24, -4, -28, -4, -24, 0, -28, -7, -28)]
f = PiecewiseLinear(zip(xs, ys, strict=True))

search = Doo(DyadicPartition(f.domain), lipschitz=1)
rounds = play(search, noiseless(f), max_queries=15)
p = rounds[-1].recommendation
g = Bumped(f, 1, centre=["0.58"], scale="0.01", recommendation=p)

assert all(abs(g(each.x).low - each.y) <= each.alpha for each in rounds)
z = (Fraction("0.1"),)
print("g(z) − g(p):", float(g(z).low - g(p).low))
print("cost so far:", sum(1 / each.alpha**2 for each in rounds))
