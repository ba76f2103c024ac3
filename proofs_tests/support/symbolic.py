"""Runs ordinary Python code on Z3's reals, following both sides of every comparison."""

import operator
from contextvars import ContextVar
from fractions import Fraction
from functools import cache

import z3

from proofs_tests.support.smt import all_of, assume, satisfiable, solver

_current = ContextVar("path")
_built = {}


def lift(number):
    """The Z3 term of a `Symbolic`, an integer or a `Fraction`. Floats are refused."""
    if isinstance(number, Symbolic):
        return number.term
    if isinstance(number, z3.ExprRef):
        return number
    if not isinstance(number, int | Fraction):
        raise TypeError(f"{number!r} is no exact number")
    return _constant(number.numerator, number.denominator)


@cache
def _constant(numerator, denominator):
    return z3.RealVal(f"{numerator}/{denominator}")


def _apply(operation, *terms):
    """Every path builds the same terms again, and Z3's bindings are slow: remember them."""
    key = operation, *map(id, terms)
    if key not in _built:
        _built[key] = operation(*terms), terms  # the terms live on, so no id is used twice
    return _built[key][0]


def _arithmetic(operation):
    return (
        lambda self, other: Symbolic(_apply(operation, self.term, lift(other))),
        lambda self, other: Symbolic(_apply(operation, lift(other), self.term)),
    )


def _comparison(operation):
    return lambda self, other: _current.get().decide(_apply(operation, self.term, lift(other)))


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
        return Symbolic(_apply(operator.neg, self.term))

    def __abs__(self):
        return Symbolic(_apply(z3.Abs, self.term))

    def __bool__(self):
        return self != 0

    def __float__(self):
        """All alike, so that a float which only speeds up an exact comparison decides nothing."""
        return 0.0


class Path:
    """One run. It repeats the `script` of an earlier run's decisions, then makes new ones.

    The solver holds one scope per decision. Those of the script are still there, but for the last.
    """

    def __init__(self, script, made, waiting):
        self._script, self._solver, self._waiting = script, made, waiting
        self._decisions = []
        self._facts = []
        made.pop(made.num_scopes() - max(len(script) - 1, 0))

    def is_new(self):
        """Whether no earlier path came this far."""
        return len(self._decisions) >= len(self._script)

    @property
    def condition(self):
        """A term that is true of just those values that lead down the path so far."""
        return all_of(self._facts)

    def decide(self, question):
        denial = _apply(z3.Not, question)
        if not self.is_new():
            outcome = self._script[len(self._decisions)]
        elif (outcome := satisfiable(self._solver, question)) and satisfiable(self._solver, denial):
            self._waiting.append([*self._decisions, False])
        self._decisions.append(outcome)
        self._facts.append(question if outcome else denial)
        if self.is_new():
            self._solver.push()
            assume(self._solver, self._facts[-1])
        return outcome


def explore(run, assumptions=()):
    """Call `run(path)` once for every feasible path, and list what it returns.

    `run` must be deterministic. The paths' conditions partition the values that meet `assumptions`.
    """
    made = solver(*assumptions)
    if not satisfiable(made):
        raise RuntimeError("the assumptions contradict each other")
    waiting, results = [[]], []
    while waiting:
        path = Path(waiting.pop(), made, waiting)
        token = _current.set(path)
        try:
            results.append(run(path))
        finally:
            _current.reset(token)
    return results


def term(function, *arguments):
    """What `function` returns for Z3 terms, or lists of them, as one term with its branches."""

    def wrap(value):
        if isinstance(value, list | tuple):
            return [wrap(item) for item in value]
        return Symbolic(value) if z3.is_arith(value) else value

    def run(path):
        result = function(*map(wrap, arguments))
        return path.condition, z3.BoolVal(result) if isinstance(result, bool) else lift(result)

    (_, merged), *others = explore(run)
    for condition, value in others:
        merged = z3.If(condition, value, merged)
    return merged
