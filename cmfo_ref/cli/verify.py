"""`cmfo verify`: the stand-alone checkers, as a command."""

from typing import Annotated

import typer

from cmfo_ref.cli.common import Exit, JsonFlag, finish


def verify(
    proof: Annotated[str, typer.Argument(metavar="PROOF", help="The proof file.")],
    as_json: JsonFlag = False,
    unlimited: Annotated[
        bool, typer.Option("--unlimited", help="Lift the checker's limit on work.")
    ] = False,
) -> None:
    """Check a proof file, and print the statement that it proves.

    Exit 0: the claim is proved, or the limit holds. 1: it is refuted or violated, or the file is
    invalid. 2: the file cannot be read. 3: checking it is too much work. 4: its rows contradict
    each other.
    """
    from cmfo_ref import checker
    from cmfo_ref.formats.proofs.checking import check_proof

    verdict = checker.check_file(proof, unlimited, check_proof)
    finish(Exit(checker.EXIT_CODES[verdict["status"]]), as_json, verdict, checker.as_text(verdict))
