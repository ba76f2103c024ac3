"""The lower bound on c.MF-DOO's queries, against c.MF-DOO itself."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

from cmfo_ref import optimize
from cmfo_ref.problems.derived_bound import with_derived_bound
from cmfo_ref.run.formula_choice import least_doo_queries
from proofs_tests.support import formulas
from proofs_tests.support.profile import scaled
from proofs_tests.support.standard import standard_problem
from proofs_tests.support.standard_formulas import formula_problem


@pytest.mark.parametrize(
    ("name", "looser"), [("hjl02", 1), ("hjl12", 1), ("branin", 8), ("hartmann_3", 10)]
)
def test_the_floor_is_below_the_count_and_near_it(name, looser):
    problem = standard_problem(name, algorithm="doo")
    problem = replace(problem, epsilon=problem.epsilon * looser)
    queries = optimize(problem).queries
    assert least_doo_queries(problem, queries + 1) <= queries
    assert least_doo_queries(problem, queries // 5) >= queries // 5


def test_the_floor_holds_on_random_formulas_whether_or_not_l_is_right():
    random, judged = Random(2), 0
    while judged < scaled(25, 2000):
        text = formulas.text_of(formulas.random_tree(random, 3))
        bounds = dict(zip(formulas.NAMES, formulas.random_bounds(random), strict=True))
        sense = random.choice(["max", "min"])
        problem = with_derived_bound(formula_problem(text, bounds, algorithm="doo", sense=sense))
        whole = problem.lipschitz and problem.norm.length(problem.box().sides()).high
        if not whole:
            continue
        slope, epsilon = random.choice([1, 1, 3, Fraction(1, 2)]), whole / random.randint(1, 40)
        problem = replace(problem, lipschitz=slope, epsilon=epsilon)
        result = optimize(problem, max_queries=600)
        if result.certified:
            judged += 1
            assert least_doo_queries(problem, result.queries + 1) <= result.queries, problem
