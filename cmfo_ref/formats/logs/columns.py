"""Which column holds what. Whatever names leave open, the user has to settle."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cmfo_ref.core.errors import InputError
from cmfo_ref.formats.logs import names as known
from cmfo_ref.formats.logs.names import folded
from cmfo_ref.formats.logs.reading import Choices
from cmfo_ref.formats.logs.statuses import Status, further_status, main_status
from cmfo_ref.formats.logs.tables import Table

_ROLES = {"value": "value", "y": "value", "accuracy": "accuracy", "alpha": "accuracy"}
_ROLES |= {"status": "status", "state": "status"}
_MOST_LISTED = 20


class Columns(NamedTuple):
    """Indices into a table's names."""

    variables: list[int]
    value: int
    accuracy: int | None
    statuses: list[Status]
    unused: list[int]


class Matcher:
    """Finds the columns of some variables. `choices` maps a variable, or "value", "accuracy" or
    "status", to a column's name or its number from 1. An empty name means no column."""

    def __init__(self, variables: Sequence[str], choices: Choices, legacy: bool) -> None:
        self._variables, self._legacy = variables, legacy
        self._chosen: dict[str | int, str] = {}
        for key, column in _pairs(choices):
            if (role := self._role(key.strip())) in self._chosen:
                raise InputError(f"--columns gives {key.strip()!r} twice")
            self._chosen[role] = str(column).strip()
        self._spellings = [self._spell(axis, name) for axis, name in enumerate(variables)]

    def is_header(self, names: list[str]) -> bool:
        present = set(map(folded, names))
        return all(
            not present.isdisjoint(spellings) and not self._chosen.get(axis, "").isdigit()
            for axis, spellings in enumerate(self._spellings)
        )

    def match(self, table: Table) -> Columns:
        names = [folded(name) for name in table.names]
        found = {role: self._choice(table, text) for role, text in self._chosen.items()}
        if not any(names) and not found:
            return self._in_order(table)
        for axis, variable in enumerate(self._variables):
            if found.get(axis) is None:
                hits = _named(table, self._spellings[axis], variable)
                free = [hit for hit in hits if hit not in found.values()]
                found[axis] = _only(table, free, variable, required=True)
        tuner = any(map(known.TUNER.fullmatch, names))
        patterns = {"status": known.STATUS, "accuracy": known.ACCURACY, "value": known.VALUE}
        for role, pattern in patterns.items():
            if role not in found and not (tuner and role == "accuracy"):
                free = [index for index in range(len(names)) if index not in found.values()]
                hits = [index for index in free if pattern.fullmatch(names[index])]
                if role == "value":
                    hits = _possible_values(names, free, hits)
                found[role] = _only(table, hits, self._key(role), required=role == "value")
        return self._checked(table, found)

    def _checked(self, table: Table, found: Mapping[str | int, int | None]) -> Columns:
        used = [index for index in found.values() if index is not None]
        if len(set(used)) < len(used) or (value := found["value"]) is None:
            raise InputError("--columns must give each variable and the value a column of its own")
        variables = [found[axis] or 0 for axis in range(len(self._variables))]
        unused = [index for index in range(len(table.names)) if index not in used]
        statuses = [] if (main := found.get("status")) is None else [main_status(table, main)]
        if "status" not in self._chosen:
            results = (i for i in unused if not known.is_parameter(folded(table.names[i])))
            statuses += filter(None, (further_status(table, index) for index in results))
        unused = sorted(set(unused) - {status.column for status in statuses})
        return Columns(variables, value, found.get("accuracy"), statuses, unused)

    def _in_order(self, table: Table) -> Columns:
        count, keys = len(self._variables), [*self._variables, self._key("value")]
        words = {folded(word) for word in re.split(r"[\s,;|]+", " ".join(table.titles))}
        if len(table.names) != count + 1:
            cause = (
                f"it has {len(table.names)} columns and no header, and {count + 1} were expected"
            )
        elif all(not words.isdisjoint(spellings) for spellings in self._spellings):
            cause = "the lines above the table name the variables, but not column by column"
        else:
            return Columns(list(range(count)), count, None, [], [])
        example = ",".join(f"{key}={number}" for number, key in enumerate(keys, 1))
        raise InputError(f"{cause}; say which column is which, like --columns {example}")

    def _role(self, key: str) -> str | int:
        """A variable's index, or another role. With @ in front, a role wins over a variable."""
        alike = [axis for axis, name in enumerate(self._variables) if folded(name) == folded(key)]
        if key in self._variables or len(alike) == 1:
            return self._variables.index(key) if key in self._variables else alike[0]
        if (role := _ROLES.get(folded(key).removeprefix("@"))) is None:
            keys = ", ".join([*self._variables, "value", "accuracy", "status"])
            raise InputError(f"--columns: {key!r} is unknown; use {keys}")
        return role

    def _key(self, role: str) -> str:
        return f"@{role}" if role in map(folded, self._variables) else role

    def _spell(self, axis: int, variable: str) -> set[str]:
        if chosen := self._chosen.get(axis):
            return self._as_read(chosen)
        prefixes = ("", *known.PARAMETER_PREFIXES)
        spellings = {prefix + name for prefix in prefixes for name in self._as_read(variable)}
        return spellings | {f"{key}/{axis + 1}" for key in ("x", "point")}

    def _as_read(self, name: str) -> set[str]:
        return set(map(folded, {name} | (known.misread(name) if self._legacy else set())))

    def _choice(self, table: Table, text: str) -> int | None:
        if not text:
            return None
        hits = _named(table, self._as_read(text), text)
        if not hits and re.fullmatch("[0-9]{1,9}", text) and 1 <= int(text) <= len(table.names):
            return int(text) - 1
        if len(hits) != 1:
            count = "more than one column" if hits else "no column"
            raise InputError(f"--columns: {count} is {text!r}; it has {_listed(table)}")
        return hits[0]


def label(table: Table, index: int) -> str:
    return table.names[index] or f"column {index + 1}"


def _pairs(choices: Choices) -> list[tuple[str, int | str]]:
    if not isinstance(choices, str):
        return list((choices or {}).items())
    # A comma starts the next pair only if an equals sign follows, since names may hold commas.
    pairs = [part.partition("=") for part in re.split(r",(?=[^,=]*=)", choices)]
    if not all(equals for _, equals, _ in pairs):
        raise InputError(f"--columns: cannot read {choices!r}; write it like x1=NAME,value=NAME")
    return [(key, column) for key, _, column in pairs]


def _named(table: Table, spellings: set[str], name: str) -> list[int]:
    """The columns with one of those spellings. Letter case counts only to tell them apart."""
    hits = [index for index, found in enumerate(table.names) if folded(found) in spellings]
    return [index for index in hits if table.names[index].endswith(name)] or hits


def _only(table: Table, hits: list[int], key: str, required: bool) -> int | None:
    if len(hits) > 1:
        cause = f"{key} could be in any of {_listed(table, hits)}"
    elif required and not hits:
        cause = f"no column is named for {key}, among {_listed(table)}"
    else:
        return hits[0] if hits else None
    raise InputError(f"{cause}; choose by name or number, with --columns {key}=NAME")


def _listed(table: Table, indices: Sequence[int] | None = None) -> str:
    indices = range(len(table.names)) if indices is None else indices
    shown = ", ".join(repr(label(table, index)[:60]) for index in indices[:_MOST_LISTED])
    return shown + (", ..." if len(indices) > _MOST_LISTED else "")


def _possible_values(names: list[str], free: list[int], named: list[int]) -> list[int]:
    """The columns that could hold the value, given those that are `named` like it."""
    measured = [index for index in free if known.is_measurement(names[index])]
    if len(named) != 1 or not known.LETTER.fullmatch(names[named[0]]):
        return named or measured
    # Ax and Dakota write parameters and results alike, under the names that the user gave them.
    if any(known.AX.fullmatch(name) or known.DAKOTA.fullmatch(name) for name in names):
        return measured
    return [index for index in measured if index in named or known.OUTCOME.fullmatch(names[index])]
