"""The flags that say how to read a log, for every command that reads one."""

from typing import Annotated

from cmfo_ref.cli.common import option

AccuracyFlag = Annotated[
    str | None, option("A", "A bound on each logged value's error, unless a column gives it.")
]
ColumnsFlag = Annotated[
    str | None,
    option("x1=NAME,value=NAME", "The log's columns by name or number; also accuracy, status, id."),
]
SheetFlag = Annotated[
    list[str] | None,
    option("NAME", "A sheet of a workbook, by name or number. Repeat it for several."),
]
SkipValueFlag = Annotated[
    list[str] | None, option("V", "Leave out rows with this value, which marks a failed run.")
]
ConfirmFlag = Annotated[
    list[str] | None, option("WORD", "Settle a doubt about the log. The doubt gives the word.")
]
MaxRowsFlag = Annotated[
    str | None, option("N", "Read tables of up to N rows. The default is a million.")
]
