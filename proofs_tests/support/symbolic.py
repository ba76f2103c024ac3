"""Runs ordinary Python code on Z3's reals, following both sides of every comparison."""

import operator
from contextvars import ContextVar
from fractions import Fraction
from functools import cache

import z3

from proofs_tests.support.smt import satisfiable, solver

_current = ContextVar("path")


def lift(number):
    """The Z3 term of a `Symbolic`, an integer or a `Fraction`. Floats are refused."""
    if isinstance(number, Symbolic):
        return number.term
    if isinstance(number, z3.ExprRef):
        return number
    if not isinstance(number, int | Fraction):
        raise TypeError(f"{number!r} is no exact number")
    return _constant(number)


@cache
def _constant(number):
    return z3.RealVal(str(Fraction(number)))


def _arithmetic(operation):
    return (
        lambda self, other: Symbolic(operation(self.term, lift(other))),
        lambda self, other: Symbolic(operation(lift(other), self.term)),
    )


def _comparison(operation):
    return lambda self, other: _current.get().decide(operation(self.term, lift(other)))


class Symbolic:
    """A real number that is not yet chosen. Comparing it forks the path."""

    def __init__(self, term):
        self.term = term

    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    # Without these two, tuples would compare by identity and no tie would ever be met.
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)

    def __neg__(self):
        return Symbolic(-self.term)

    def __bool__(self):
        return self != 0

    def __float__(self):
        """All alike, so that a float which only speeds up an exact comparison decides nothing."""
        return 0.0


class Path:
    """One run. It repeats the `script` of an earlier run's decisions, then makes new ones."""

    def __init__(self, script, made, waiting):
        self._script, self._solver, self._waiting = script, made, waiting
        self._decisions = []
        self.conditions = []

    def decide(self, condition):
        if len(self._decisions) < len(self._script):
            outcome = self._script[len(self._decisions)]
        else:
            outcome = self.allows(condition)
            if outcome and self.allows(z3.Not(condition)):
                self._waiting.append([*self._decisions, False])
        self._decisions.append(outcome)
        self.assume(condition if outcome else z3.Not(condition))
        return outcome

    def assume(self, condition):
        self.conditions.append(condition)
        self._solver.add(condition)

    def allows(self, *conditions):
        """Whether some values that lead down this path also meet the conditions."""
        self._solver.push()
        self._solver.add(*conditions)
        allowed = satisfiable(self._solver)
        self._solver.pop()
        return allowed


def explore(run, assumptions=()):
    """Call `run(path)` once for every feasible path, and yield what it returns.

    `run` must be deterministic. The paths' conditions partition the values that meet `assumptions`.
    """
    made = solver(*assumptions)
    assert satisfiable(made), "the assumptions contradict each other"
    waiting = [[]]
    while waiting:
        made.push()
        path = Path(waiting.pop(), made, waiting)
        token = _current.set(path)
        try:
            result = run(path)
        finally:
            _current.reset(token)
            made.pop()
        yield result


def term(function, *arguments):
    """What `function` returns for Z3 terms, or lists of them, as one term with its branches."""

    def wrap(value):
        if isinstance(value, list | tuple):
            return [wrap(item) for item in value]
        return Symbolic(value) if z3.is_arith(value) else value

    def run(path):
        result = function(*map(wrap, arguments))
        value = z3.BoolVal(result) if isinstance(result, bool) else lift(result)
        return z3.And(*path.conditions), value

    (_, merged), *others = explore(run)
    for condition, value in others:
        merged = z3.If(condition, value, merged)
    return merged
