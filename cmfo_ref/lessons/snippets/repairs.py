from fractions import Fraction

from cmfo_ref import BoxUnion, Doo, DyadicPartition, PowerCost, theory

f = theory.PiecewiseLinear([(0, 0), ("1/2", "-1/2"), (1, 0)])
ends, eps = BoxUnion([[(0, 0)], [(1, 1)]]), Fraction(1, 2**30)

search = Doo(DyadicPartition(ends), lipschitz=1)
rounds = theory.play(search, theory.noiseless(f), epsilon=eps, max_queries=99)
layers = theory.dyadic_layers(largest_gap=1, epsilon=eps)
packed = theory.pack_line_layers(f.knots, ends, 1, layers)
cells = DyadicPartition(f.domain)  # the interval's R, δ and ν
bound = theory.upper_cost_bound(packed, cells, 1, 1, PowerCost(0))

print("cost:", len(rounds))
print("bound:", bound.high)
