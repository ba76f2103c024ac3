"""Checks on a function that is offered as evidence. Its values are enclosures."""

from itertools import permutations


def check_fits(g, rows):
    for row in rows:
        low, high = g(row.x)
        assert row.y - row.alpha <= high, "the function is below an answer"
        assert low <= row.y + row.alpha, "the function is above an answer"


def check_lipschitz(g, points, norm, lipschitz):
    values = {point: g(point) for point in points}
    for u, v in permutations(values, 2):
        assert values[u].low - values[v].high <= lipschitz * norm.distance(u, v).high, "too steep"
