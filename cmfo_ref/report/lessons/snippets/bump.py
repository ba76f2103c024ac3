from cmfo_ref import Doo, DyadicPartition
from cmfo_ref.theory import Bumped, PiecewiseLinear, noiseless, play

xs = ["0", ".12", ".245", ".37", ".495", ".62", ".745", ".87", "1"]
ys = [f"{n}/1000" for n in (-28, -4, -29, -4, -25, 0, -25, -5, -31)]
f = PiecewiseLinear(zip(xs, ys, strict=True))

search = Doo(DyadicPartition(f.domain), lipschitz=1)
rounds = play(search, noiseless(f), max_queries=15)
p = rounds[-1].recommendation
g = Bumped(f, 1, centre=["0.12"], scale="0.01", recommendation=p)

assert all(abs(g(each.x).low - each.y) <= each.alpha for each in rounds)
print("g(z) − g(p):", g(g.centre).low - g(p).low)
print("cost so far:", sum(1 / each.alpha**2 for each in rounds))
