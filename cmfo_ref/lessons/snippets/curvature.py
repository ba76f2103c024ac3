from fractions import Fraction as F

from cmfo_ref import maximize


def f(x: tuple[F, ...], alpha: F) -> F:
    hill = F("0.35") - (x[0] - F("0.3")) ** 2
    peak = 1 - 16 * (x[0] - F("0.7143")) ** 2
    return max(hill, peak)


box, epsilon = [(0, 1)], F(1, 4**4)
smooth = maximize(f, box, curvature=50, epsilon=epsilon)  # try curvature=4
sharp = maximize(f, box, lipschitz=9, epsilon=epsilon, algorithm="sharp")

print("evaluations of smooth:", smooth.nfev)
print("evaluations of sharp:", sharp.nfev)
