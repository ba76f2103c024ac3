"""The allow-list: the words and signs that a formula may hold."""

import difflib
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cmfo_ref.core.errors import InputError

CONSTANTS = ("pi", "e")
FUNCTIONS = ("sin", "cos", "tan", "exp", "log", "sqrt", "abs", "min", "max")
MAX_CHARACTERS = 200_000

_NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{_NAME}(?:\.{_NAME})*)|(?P<sign>\*\*|[-+*/(),])|(?P<other>\S)"
)
_MENDS = {
    "^": "write a power with **, as in x**2",
    "²³": "write a power with **, as in x**2",
    "×·⋅∗": "write a product with *",
    "÷:": "write a quotient with /",
    "–—‐‑": "write a minus with -",
    "[]{}": "use round brackets, and call each variable by its name",
    "|": "write abs(x) for |x|",
    "√": "write sqrt(x)",
    "=": "give only the right-hand side, without comparisons",
    "<>?": "there are no comparisons; min, max and abs can join pieces",
    "\\": "a formula may run over several lines without it",
}
_SPELLINGS = {
    "ln": "log",
    "π": "pi",
    "fabs": "abs",
    "maximum": "max",
    "minimum": "min",
    "pow": "x**y",
    "log10": "log(x)/log(10)",
    "log2": "log(x)/log(2)",
    "sinh": "(exp(x) - exp(-x))/2",
    "cosh": "(exp(x) + exp(-x))/2",
    "tanh": "1 - 2/(exp(2*x) + 1)",
}


class Token(NamedTuple):
    kind: str
    """`number`, `name`, `sign` or `end`."""
    text: str
    start: int
    end: int


def tokens(text: str) -> Iterator[Token]:
    """Split a formula. Any white space separates, and − is a minus."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"expression: is longer than {MAX_CHARACTERS:,} characters, the limit")
    for match in _TOKEN.finditer(text.replace("−", "-")):
        token = Token(match.lastgroup or "other", match[0], match.start(), match.end())
        if token.kind == "other":
            mend = _mend_for(token.text) or "the signs are + - * / ** ( ) and the comma"
            raise fault(text, token, f"{token.text!r} is not allowed; {mend}")
        yield token
    yield Token("end", "", len(text.rstrip()), len(text.rstrip()))


def fault(text: str, token: Token, cause: str) -> InputError:
    """The error for a fault at `token`."""
    lines = text[: token.start].split("\n")
    line = f"line {len(lines)}, " if "\n" in text.strip() else ""
    return InputError(f"expression, {line}column {len(lines[-1]) + 1}: {cause}")


def check_names(names: Sequence[str]) -> None:
    """Refuse a variable that a formula could not name, or could mistake for something else."""
    for name in names:
        if not isinstance(name, str) or not re.fullmatch(_NAME, name):
            raise InputError(
                f"expression: a formula cannot name the variable {name!r}; "
                "use letters, digits and _, and begin with a letter"
            )
        if name in CONSTANTS + FUNCTIONS:
            kind = "constant" if name in CONSTANTS else "function"
            raise InputError(
                f"expression: the variable {name!r} has the name of a {kind}; "
                f"rename it, for example to {name}_"
            )
    if len(set(names)) != len(names):
        raise InputError("expression: two variables have the same name; rename one")


def unknown_name(name: str, variables: Sequence[str]) -> str:
    """What to say about a name that is not on the list."""
    name = name[:40]
    known = {word.lower(): word for word in (*FUNCTIONS, *CONSTANTS, *variables)} | _SPELLINGS
    bare = name.rpartition(".")[2].lower()
    close = difflib.get_close_matches(bare, known, n=1, cutoff=0.65)
    guess = _mend_for(name[-1]) or (close and f"did you mean {known[close[0]]}?")
    listed = ", ".join(variables[:12]) + (", ..." if variables[12:] else "")
    choices = f"the variables are {listed}, and the other names {', '.join(FUNCTIONS + CONSTANTS)}"
    return f"unknown name {name!r}; {guess or choices}"


def _mend_for(character: str) -> str | None:
    return next((mend for signs, mend in _MENDS.items() if character in signs), None)
