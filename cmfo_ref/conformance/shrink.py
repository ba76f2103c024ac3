"""Makes a failing case smaller and plainer, for as long as it fails in the same way.

Every attempt gets a fresh process, so that what is reported can be replayed. The effort is counted
in attempts and rounds, never in seconds, so the result does not depend on the machine.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from cmfo_ref.conformance.cases import flat, unit_setup
from cmfo_ref.conformance.environment import Case
from cmfo_ref.conformance.play import Failure
from cmfo_ref.conformance.session import Bench
from cmfo_ref.conformance.standard import Standard

_MAX_ATTEMPTS = 40
_MAX_ROUNDS = 10_000
_PLAINEST_ERRORS = ("none", "low", "high", "swing", "extremes")


def shrink(bench: Bench, failure: Failure) -> tuple[Failure, bool]:
    """The smaller failure, and whether the failure happened again at all."""
    if failure.rule == "hang":
        return failure, True  # each attempt would cost a whole timeout
    shrinker = _Shrinker(bench, failure)
    # A program that forgets to reset its state fails only after another case.
    histories = dict.fromkeys([(), failure.before[-1:], failure.before])
    if not any(shrinker.attempt(before, failure.case) for before in histories):
        return failure, False
    if shrinker.best.round == 0:  # it fails at the end of input, so perhaps after any case
        shrinker.attempt(shrinker.best.before, replace(failure.case, rounds=0))
    while shrinker.has_effort_left() and shrinker.improve():
        pass
    return shrinker.best, True


class _Shrinker:
    def __init__(self, bench: Bench, failure: Failure) -> None:
        self._bench = bench
        self.best = failure
        self._tried: set[Case] = set()
        self._rounds = 0

    def has_effort_left(self) -> bool:
        return len(self._tried) < _MAX_ATTEMPTS and self._rounds < _MAX_ROUNDS

    def improve(self) -> bool:
        for case in _simpler(self.best.case, self._bench.standard):
            if case != self.best.case and case not in self._tried and self.has_effort_left():
                self._tried.add(case)
                if self.attempt(self.best.before, case):
                    return True
        return False

    def attempt(self, before: tuple[Case, ...], case: Case) -> bool:
        self._rounds += sum(each.rounds for each in (*before, case))
        found = self._bench.again(before, case, to_the_end=self.best.round == 0)
        if found is None or found.rule != self.best.rule:
            return False
        self.best = found
        return True


def _simpler(case: Case, standard: Standard) -> Iterator[Case]:
    setup = case.setup
    for axis in reversed(range(case.dimension if case.dimension > 1 else 0)):
        bounds = setup.bounds[:axis] + setup.bounds[axis + 1 :]
        peaks = tuple(p._replace(at=p.at[:axis] + p.at[axis + 1 :]) for p in case.peaks)
        yield replace(case, setup=setup._replace(bounds=bounds), peaks=peaks)
    unit = unit_setup(standard, case.dimension)
    yield replace(case, setup=unit, base=Fraction(0))
    yield replace(case, setup=setup._replace(bounds=unit.bounds))
    yield replace(case, setup=setup._replace(lipschitz=unit.lipschitz))
    yield replace(case, setup=setup._replace(variance=unit.variance, gamma=unit.gamma))
    yield replace(case, base=Fraction(0))
    yield replace(case, peaks=flat(case.dimension))
    for index in range(len(case.peaks) if len(case.peaks) > 1 else 0):
        yield replace(case, peaks=case.peaks[:index] + case.peaks[index + 1 :])
    for errors in _PLAINEST_ERRORS:
        if errors == case.errors:
            break
        yield replace(case, errors=errors)
