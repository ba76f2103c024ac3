"""What every page shares: the templates' settings, and writing a file."""

from importlib.metadata import version
from pathlib import Path

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from cmfo_ref.core.errors import InputError

VERSION = version("cmfo-ref")


def environment(*packages: str) -> Environment:
    """Templates from those packages and this one. Every value put into them is escaped."""
    loaders = [PackageLoader(package) for package in (*packages, "cmfo_ref.report")]
    templates = Environment(
        loader=ChoiceLoader(loaders),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals["version"] = VERSION
    return templates


def save(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"{error.filename or path}: cannot be written: {error.strerror}; choose another place"
        ) from None
