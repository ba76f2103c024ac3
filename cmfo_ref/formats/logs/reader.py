"""Reading one log file or several. Nothing that they name is run."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import Real
from cmfo_ref.files.decoding import Text, decode, read_bytes
from cmfo_ref.files.inputs import Input, fingerprint
from cmfo_ref.formats.journals.reader import Journal, is_journal, parse_journal
from cmfo_ref.formats.logs.log import Log
from cmfo_ref.formats.logs.of_journals import journal_log, standing_in
from cmfo_ref.formats.logs.of_tables import table_log
from cmfo_ref.formats.logs.reading import Choices, Reading, checked_reading
from cmfo_ref.problems.problem import Problem

MAX_BYTES = 500_000_000

FileName = str | os.PathLike[str]


class LogFile(NamedTuple):
    """A file that has been read once, and is not looked at again."""

    path: Path
    origin: Input
    contents: Journal | Text


def read_log(
    path: FileName | Iterable[FileName],
    problem: Problem,
    *,
    columns: Choices = None,
    accuracy: Real | None = None,
    sheet: str | int | None = None,
    skip_values: Iterable[Real] | Real | None = None,
    confirm: Iterable[str] | str | None = None,
    max_rows: int | None = None,
) -> Log:
    """Read a table or a noiseless journal, or a list of them, into one log.

    `columns` settles what the names leave open, as {"x1": NAME, "value": NAME} or as the text of
    `--columns`. `accuracy` is the least α of every row; it is required unless a column or the
    problem gives α. `sheet` is a workbook's sheet, by name or by number from 1. Rows whose value
    is among `skip_values` are left out. `confirm` takes the words that the log's doubts ask for.
    `max_rows` lifts the limit of a million rows.
    """
    reading = checked_reading(columns, accuracy, sheet, skip_values, confirm, max_rows)
    paths = [path] if isinstance(path, str | os.PathLike) else list(path)
    return joined_log([open_log(Path(each)) for each in paths], problem, reading)


def open_log(path: Path) -> LogFile:
    return log_file(read_bytes(path, MAX_BYTES), path)


def log_file(data: bytes, path: Path) -> LogFile:
    """`open_log`, for bytes already read."""
    origin, text = fingerprint(path, data), decode(data, str(path))
    if is_journal(text.content):
        return LogFile(path, origin, replace(parse_journal(text.content, str(path)), origin=origin))
    return LogFile(path, origin, text)


def lone_journal(files: Sequence[LogFile], reading: Reading) -> Journal | None:
    """The journal, if that is all there is. It has a problem of its own, and can be replayed."""
    if len(files) != 1 or not isinstance(files[0].contents, Journal):
        return None
    _refuse_table_options(files, reading)
    return files[0].contents


def joined_log(files: Sequence[LogFile], problem: Problem, reading: Reading) -> Log:
    """The rows of all the files."""
    if not files:
        raise InputError("give at least one log")
    _refuse_table_options(files, reading)
    logs = [_log(file, problem, reading) for file in files]
    log = logs[0] if len(logs) == 1 else _joined(logs, _short_names(files))
    try:
        log.require_rows()
    except InputError as error:
        raise InputError(f"{', '.join(str(file.path) for file in files)}: {error}") from None
    return log


def _refuse_table_options(files: Sequence[LogFile], reading: Reading) -> None:
    if reading.is_for_tables() and all(isinstance(file.contents, Journal) for file in files):
        raise InputError(
            f"{files[0].path}: a journal has its own accuracies; drop --accuracy and --columns, "
            "and any --sheet or --skip-value"
        )


def _log(file: LogFile, problem: Problem, reading: Reading) -> Log:
    try:
        if not isinstance(file.contents, Journal):
            return replace(table_log(file.contents, problem, reading), inputs=[file.origin])
        if file.contents.problem.noise is not None:
            raise InputError("a noisy journal's rows only hold by chance, so they are no plain log")
        return journal_log(file.contents, standing_in(problem, file.contents.problem))
    except InputError as error:
        raise InputError(f"{file.path}: {error}") from None


def _short_names(files: Sequence[LogFile]) -> list[str]:
    """Each file's name, with its folder only where two have the same name."""
    counts = Counter(file.path.name for file in files)
    return [file.path.name if counts[file.path.name] == 1 else str(file.path) for file in files]


def _joined(logs: Sequence[Log], names: Sequence[str]) -> Log:
    whole, skipped = Log(), Counter[str]()
    for log, name in zip(logs, names, strict=True):
        whole.rows += log.rows
        whole.places += [f"{name}, {place}" for place in log.places]
        whole.notes += [f"{name}: {note}" for note in log.notes]
        whole.doubts += [f"{name}: {doubt}" for doubt in log.doubts]
        whole.assumptions += [f"{name}: {assumed}" for assumed in log.assumptions]
        whole.inputs += log.inputs
        whole.mapping = {**log.mapping, **whole.mapping}
        skipped.update(log.skipped)
    return replace(whole, skipped=dict(skipped))
