"""`cmfo verify`: the stand-alone checker, as a command."""

from typing import Annotated

import typer

from cmfo_ref.cli.common import JsonFlag


def verify(
    proof: Annotated[str, typer.Argument(metavar="PROOF", help="The proof file.")],
    as_json: JsonFlag = False,
    unlimited: Annotated[
        bool, typer.Option("--unlimited", help="Lift the checker's limit on work.")
    ] = False,
) -> None:
    """Check a proof file, and print the statement that it proves.

    Exit 0: the claim is proved. 1: it is refuted, or the file is invalid. 2: the file cannot be
    read. 4: two of its rows contradict each other.
    """
    from cmfo_ref.checker import report

    raise typer.Exit(report(proof, as_json, unlimited))
