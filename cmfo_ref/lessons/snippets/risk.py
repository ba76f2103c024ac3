from cmfo_ref import DyadicPartition, Noise, Stoo
from cmfo_ref.theory import PiecewiseLinear, play, two_point_noise

xs = ["0", "0.3", "0.5", "0.725", "0.95", "1"]
ys = ["0.4", "0.55", "0.45", "0", "0.9", "0.7"]
f = PiecewiseLinear(zip(xs, ys, strict=True))

noise = Noise(variance=4, gamma="0.05")
search = Stoo(DyadicPartition(f.domain), 4, noise)
rounds = play(search, two_point_noise(f, 4, seed=1), max_queries=31)

print("last share:", rounds[-1].risk)
print("risk spent:", sum(each.risk or 0 for each in rounds))
print("ξ:", rounds[-1].certificate)
