"""Signs that a valid formula was written for a program that reads it in another way."""

import re

from cmfo_ref.core.caveats import Caveats

_SPREADSHEET_LOG = re.compile(r"\bLOG\s*\(")
_NUMBER_WITH_COMMA = re.compile(r"(?<![\w.])[0-9]+,([0-9]+)")


def misreadings(formula: str) -> Caveats:
    doubts = []
    if _SPREADSHEET_LOG.search(formula):
        doubts.append(
            "the formula's LOG is read as the natural logarithm, but in a spreadsheet its base is "
            "10. Write LN or LOG10"
        )
    spaced = re.search(r",\s", formula)
    for found in _NUMBER_WITH_COMMA.finditer(formula):
        if spaced or re.match("0[0-9]", found[1]):
            doubts.append(
                f"the formula's {found[0][:40]} is read as two arguments. If that is meant, put a "
                "space after the comma. If it is one number, write it like 10000 or 0.5"
            )
            break
    return Caveats(tuple(doubts))
