"""A journal as a log."""

from collections.abc import Iterator
from dataclasses import replace

from cmfo_ref.core.errors import InputError
from cmfo_ref.formats.journals.reader import Journal
from cmfo_ref.formats.logs.log import CUT_SHORT, Log, admitted
from cmfo_ref.problems.problem import Problem


def standing_in(problem: Problem, own: Problem) -> Problem:
    """The journal's `own` problem, with the box and the Lipschitz bound of the other."""
    if (problem.names, problem.sense) != (own.names, own.sense):
        raise InputError(
            f"the journal is of a {own.sense}imum over {', '.join(own.names)}, "
            f"but the problem asks for a {problem.sense}imum over {', '.join(problem.names)}"
        )
    if problem.noise not in (None, own.noise):
        raise InputError("the problem's [noise] is not that of the journal")
    own = replace(own, domain=problem.domain, norm=problem.norm)
    return replace(own, lipschitz=problem.lipschitz, derived=problem.derived)


def journal_log(journal: Journal, problem: Problem) -> Log:
    log = Log(journal.observations(), list(places(journal)))
    if journal.torn:
        log.skip(CUT_SHORT)
    return admitted(log, problem.box())


def places(journal: Journal) -> Iterator[str]:
    """A name for each of `journal.observations()`."""
    yield from (f"given row {n}" for n in range(1, len(journal.given) + 1))
    yield from (f"round {round_.t}" for round_ in journal.rounds)
    yield from (f"unused evaluation {n}" for n in range(1, len(journal.unused) + 1))
