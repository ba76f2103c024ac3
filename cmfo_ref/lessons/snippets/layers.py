from cmfo_ref import Doo, DyadicPartition, PowerCost, theory

xs = ["0", "0.3", "0.5", "0.725", "0.95", "1"]
ys = ["0.4", "0.55", "0.45", "0", "0.9", "0.7"]
f = theory.PiecewiseLinear(zip(xs, ys, strict=True))
cells, cost = DyadicPartition(f.domain), PowerCost(2)

answers = theory.scripted(f, ["-1/2", "1/2", 0])
rounds = theory.play(Doo(cells, 4), answers, epsilon="1/8", max_queries=99)
layers = theory.dyadic_layers(largest_gap=4, epsilon="1/8")
packed = theory.pack_line_layers(f.knots, f.domain, 4, layers)

print("cost:", float(sum(cost(each.alpha) for each in rounds)))
print("bound:", float(theory.upper_cost_bound(packed, cells, 1, 4, cost).high))
