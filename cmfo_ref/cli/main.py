"""The entry point: it registers the commands and turns exceptions into exit codes."""

import importlib
import io
import json
import sys
import traceback

import typer

from cmfo_ref.cli.common import Exit, complain
from cmfo_ref.core.errors import InputError

# Each is a module of this package with a function of the same name.
COMMANDS = ("optimize", "examples", "audit", "verify", "conform", "bounds", "report", "lessons")

app = typer.Typer(
    help="Certified optimisation of Lipschitz functions, in exact arithmetic.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _name in COMMANDS:
    try:
        app.command(_name)(getattr(importlib.import_module(f"cmfo_ref.cli.{_name}"), _name))
    except ModuleNotFoundError:
        pass


@app.callback()
def _root() -> None:
    pass


def main() -> None:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="cmfo")
    except InputError as error:
        complain(f"cmfo: {error}")
        if "--json" in sys.argv:
            print(json.dumps({"status": "bad_input", "message": str(error)}))
        sys.exit(Exit.BAD_INPUT)
    except Exception:
        traceback.print_exc()
        complain("cmfo: this is a bug in cmfo, and no verdict on your problem.")
        sys.exit(Exit.BUG)
