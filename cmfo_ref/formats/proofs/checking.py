"""Gives a proof file to the stand-alone checker that it is meant for."""

from typing import Any

from cmfo_ref import checker, formula_checker


def check_proof(data: bytes, unlimited: bool = False) -> dict[str, Any]:
    """The verdict on the bytes of a proof file, whether it rests on rows or on a formula."""
    verdict = checker.check(data, unlimited)
    return formula_checker.check(data, unlimited) if "checker" in verdict else verdict
