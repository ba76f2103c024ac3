from cmfo_ref import Doo, DyadicPartition
from cmfo_ref.theory import PiecewiseLinear, play, scripted, worst_case

xs = ["0", "0.3", "0.5", "0.725", "0.95", "1"]
ys = ["0.4", "0.55", "0.45", "0", "0.9", "0.7"]
f = PiecewiseLinear(zip(xs, ys, strict=True))

search = Doo(DyadicPartition(f.domain), lipschitz=4)
rounds = play(search, scripted(f, ["-1/2", "1/2", 0]), max_queries=39)
p = rounds[-1].recommendation
worst = worst_case(rounds, p, f.domain, f.norm, lipschitz=4)

print("true error:", float(f.maximum - f(p)))
print("err:", float(worst.error.high))
print("ξ:", float(rounds[-1].certificate))
