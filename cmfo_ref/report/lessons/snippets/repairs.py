from fractions import Fraction

from cmfo_ref import BoxUnion, Doo, DyadicPartition, PowerCost, theory

f = theory.PiecewiseLinear([(0, 0), ("1/2", "-1/2"), (1, 0)])
ends, epsilon = BoxUnion([[(0, 0)], [(1, 1)]]), Fraction(1, 2**30)

search = Doo(DyadicPartition(ends), lipschitz=1)
rounds = theory.play(search, theory.noiseless(f), epsilon=epsilon, max_queries=99)
packed = theory.pack_line_layers(f.knots, ends, 1, theory.dyadic_layers(1, epsilon))
bound = theory.upper_cost_bound(packed, DyadicPartition(f.domain), 1, 1, PowerCost(0))

print("cost:", len(rounds))
print("bound:", bound.high)
