"""What a table leaves open, though it can be read.

A doubt needs a specific sign in the table, and says how to settle it. What is true of many clean
tables is a plain note.
"""

import re
import shlex
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cmfo_ref.core.errors import InputError
from cmfo_ref.formats.logs import names as known
from cmfo_ref.formats.logs.cells import is_number_like, lack
from cmfo_ref.formats.logs.columns import Columns
from cmfo_ref.formats.logs.log import Log
from cmfo_ref.formats.logs.names import folded, state_in
from cmfo_ref.formats.logs.reading import CONFIRMATIONS
from cmfo_ref.formats.logs.statuses import says_no
from cmfo_ref.formats.logs.tables import Record, Table

_DECIMAL = re.compile(r"[0-9][.,eEdD]|[.,][0-9]")
_MOST_REMARKS = 20
_MOST_STATES = 20
"""A column with more different cells than this is no status."""


class Doubt(NamedTuple):
    sign: str
    remedy: str
    """What to do if the doubt is justified."""
    word: str | None
    """What `--confirm` takes if it is not. None for rows that came from no file."""
    on_a_limit: bool = False
    """It is too common to count against a claim about the optimum."""


Remark = Doubt | str
"""A doubt, or a plain note."""


def remark(log: Log, remarks: Iterable[Remark], confirmed: frozenset[str]) -> None:
    """Add notes and doubts to the log. A doubt that the user has settled becomes a note."""
    notes: list[str] = []
    always: list[str] = []
    on_a_limit: list[str] = []
    for each in remarks:
        if isinstance(each, str):
            notes.append(each)
        elif each.word is None:
            always.append(f"{each.sign}: {each.remedy}")
        elif each.word in confirmed:
            notes.append(as_confirmed(each.sign, each.word))
        else:
            settle = f"give --confirm {each.word} if {CONFIRMATIONS[each.word]}"
            doubts = on_a_limit if each.on_a_limit else always
            doubts.append(f"{each.sign}: {each.remedy}, or {settle}")
    log.notes += notes[:_MOST_REMARKS]
    log.doubts += always[:_MOST_REMARKS]
    log.doubts_on_a_limit += on_a_limit[:_MOST_REMARKS]


def as_confirmed(sign: str, word: str) -> str:
    return f"{sign}, but you confirmed that {CONFIRMATIONS[word]}"


def first_row_doubts(table: Table, variables: Sequence[str]) -> list[Remark]:
    """Unnamed columns are headed 0,1,… by pandas, and that looks like an evaluation."""
    if any(table.names) or not table.records or not table.separator:
        return []
    rows = ([record[index] for index in range(len(table.names))] for _, record in table.records)
    first = next(rows)
    counted = [cell for cell in first if not known.BOOKKEEPING.fullmatch(folded(cell))]
    if len(counted) < 2 or counted != list(map(str, range(len(counted)))):
        return []
    place = table.place(table.records[0][0])
    sign = f"{place} could be an evaluation, or the header that pandas writes"
    others = list(rows)
    above_index = first[0] != "0" and any(row[0].isdigit() for row in others)
    decimals = (is_number_like(cell) and _DECIMAL.search(cell) for row in others for cell in row)
    # In a whitespace table, going without a header is the rule.
    if above_index or (table.separator.strip() and any(decimals)):
        header = table.separator.join([*first[: first.index("0")], *variables, "value"])
        raise InputError(
            f"{sign}; if it is a header, replace it with the columns' names, like {header!r}, "
            "and if not, put such a line above it"
        )
    return [Doubt(sign, "delete it if it is a header", "rows")]


def column_remarks(table: Table, columns: Columns, used: list[Record]) -> Iterator[Remark]:
    """What the columns say of the rows that were `used`."""
    yield from _on_statuses(table, columns, used)
    yield from _on_accuracy(table, columns)
    for index in columns.unused:
        yield from _on_unused(table, columns, index, used)
    for index, is_parameter in possible_inputs(table, columns):
        if len(distinct(used, index)) > 1:
            yield unknown_input(table.label(index), is_parameter)


def unknown_input(name: str, is_parameter: bool) -> Remark:
    sign = f"{name} varies, and is no variable of the problem"
    if is_parameter:
        return Doubt(sign, "add it to the problem if f depends on it", "independent")
    return f"{sign}: f must not depend on it"


def possible_inputs(table: Table, columns: Columns) -> list[tuple[int, bool]]:
    """The unused columns that f could depend on, and whether the table calls them parameters."""
    names = list(map(folded, table.names))
    unused = [index for index in columns.unused if not known.CONSTRAINT.fullmatch(names[index])]
    if any(known.is_parameter(name) for name in names):
        return [(index, True) for index in unused if known.is_parameter(names[index])]
    if any(map(known.DAKOTA.fullmatch, names)):  # its variables come before its responses
        first = next((i for i, name in enumerate(names) if known.RESPONSE.fullmatch(name)), None)
        sure = max(columns.variables) if first is None else first
        own = (i for i in unused if not known.DAKOTA_OWN.fullmatch(names[i]))
        return [(index, index < sure) for index in own if index < columns.value]
    if any(map(known.AX.fullmatch, names)):
        return [(index, False) for index in unused if not known.AX_OWN.fullmatch(names[index])]
    named = (index for index in unused if known.is_measurement(names[index]))
    printed = known.is_printed_by_bayes(names)  # it has no results but the target
    return [(i, printed) for i in named if any(map(is_number_like, table.distinct(i)))]


def distinct(used: list[Record], index: int) -> set[str]:
    return {record[index] for record in used} - {""}


def _on_statuses(table: Table, columns: Columns, used: list[Record]) -> Iterator[Doubt]:
    for status in columns.statuses:
        words = {state_in(cell) for cell in distinct(used, status.column)} - {*known.NO_STATE}
        if not status.strict and (unknown := words - status.reasons.keys()):
            sign = f"{table.label(status.column)} holds {max(unknown)[:40]!r}, an unknown status"
            yield Doubt(sign, "call finished rows complete, and the others failed", "final")
    names = list(map(folded, table.names))
    if columns.statuses or columns.is_plan or any(map(known.STATUS.fullmatch, names)):
        return
    if any(name.startswith(("params_", "params/")) for name in names) and any(
        known.OPTUNA_OWN.fullmatch(name) for name in names
    ):
        sign = "the table is Optuna's but has no state, so it may hold values of pruned trials"
        yield Doubt(sign, "export it with its column state", "final")
    elif "arm_name" in names:
        sign = "the table is Ax's but has no status, so it may hold trials that were stopped early"
        yield Doubt(sign, "export it with its column trial_status", "final")


def _on_accuracy(table: Table, columns: Columns) -> Iterator[Doubt]:
    """Settings come before results, and beside a loss, alpha and accuracy mean other things."""
    if columns.accuracy is None or "accuracy" in columns.settled:
        return
    name = table.names[columns.accuracy]
    is_alpha = folded(name) != "accuracy"
    among_settings = is_alpha and columns.accuracy < max(*columns.variables, columns.value)
    learned = known.LEARNED.fullmatch(folded(table.names[columns.value]))
    if among_settings or learned:
        other = "a parameter" if is_alpha else "a score"
        yield Doubt(
            f"{name} was taken for the bound on each value's error, but could be {other}",
            "if so, ignore it with --columns accuracy= and give --accuracy A",
            "bound",
        )


def _on_unused(table: Table, columns: Columns, index: int, used: list[Record]) -> Iterator[Remark]:
    label, name = table.label(index), folded(table.names[index])
    if known.is_parameter(name):
        return
    cells = distinct(used, index)
    as_status = "--columns " + shlex.quote(f"status={table.names[index] or index + 1}")
    if known.CONSTRAINT.fullmatch(name):
        if not all(map(lack, cells)):
            sign = f"{label} holds constraints, but the verdict is about the whole box"
            yield Doubt(sign, "narrow the box until all of it is feasible", "unconstrained")
    elif known.INCONCLUSIVE.fullmatch(known.flag_in(name)):
        if count := sum(says_no(record[index]) for record in used):
            sign = f"{label} is false in {count:,} of {len(used):,} rows"
            if name == "done" and count == len(used) and "training_iteration" in table.names:
                yield f"{sign}, as it is when Ray Tune's functions return by themselves"
            else:
                yield Doubt(sign, f"leave them out with {as_status}", "final")
    elif name == "training_iteration" and len(cells) > 1:
        sign = f"{label} varies, so some values may be of trials that had not finished"
        yield Doubt(sign, "remove the rows of such trials", "final")
    elif name == "interface" and len(cells) > 1:
        sign = f"{label} varies, so the values may come from models of different accuracy"
        yield Doubt(sign, "give each row's accuracy in a column", "accuracy")
    elif "status" not in columns.settled and (word := _bad_ending(cells)):
        sign = f"{label} holds {word[:40]!r}, so it could be a status"
        yield Doubt(sign, f"heed it with {as_status}, or remove such rows", "final")
    elif name and index > columns.value and "eval_id" in map(folded, table.names):
        yield f"{label} is a further response: if it is a constraint, the verdict ignores it"


def _bad_ending(cells: set[str]) -> str | None:
    """A cell that says that its run did not finish. Beside "pass", "fail" judges the result."""
    if len(cells) > _MOST_STATES:
        return None
    states = {state_in(cell): cell for cell in cells}
    harmless = {*known.NO_STATE, *(("fail", "failed") if {"pass", "passed"} & {*states} else ())}
    bad = (
        cell for state, cell in states.items() if known.REASONS.get(state) and state not in harmless
    )
    return min(bad, default=None)
