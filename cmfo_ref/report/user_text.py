"""Text from a user's file, made fit to show."""

MAX_SHOWN = 2000


def visible(text: str) -> str:
    """Spell out control characters, which could hide or reorder what stands around them."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def shortened(text: str, limit: int) -> str:
    """`visible`, with the middle left out if it is longer than `limit`."""
    text = visible(text)
    return text if len(text) <= limit else f"{text[: limit // 2]}…{text[1 - limit // 2 :]}"


def shown(text: str) -> str:
    """`shortened`, to what a paragraph can hold."""
    return shortened(text.replace(".\n", ". "), MAX_SHOWN)


def sentence(clause: str) -> str:
    return f"{capitalised(clause).rstrip('.')}."


def capitalised(clause: str) -> str:
    """A symbol or a file's name at the start keeps its case."""
    first_word = clause.partition(" ")[0].rstrip(",")
    is_word = first_word.isascii() and first_word.isalpha() and first_word not in ("f", "x", "cmfo")
    return clause[0].upper() + clause[1:] if is_word else clause
