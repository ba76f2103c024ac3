"""Fills in the findings of a proof file. The verdict is the checker's."""

import json
from dataclasses import replace
from functools import partial

from cmfo_ref import checker
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.observations import least_lipschitz
from cmfo_ref.evidence.pairs.consistency import Contradiction, find_contradiction
from cmfo_ref.formats.proofs.contents import Proof
from cmfo_ref.formats.proofs.files import parse_proof
from cmfo_ref.report.assumptions import bounds_assumed
from cmfo_ref.report.contradictions import explain
from cmfo_ref.report.findings import Fact, Findings
from cmfo_ref.report.scene import Scene, proof_scene
from cmfo_ref.report.terms import Terms
from cmfo_ref.report.verdicts import verdict

_FITS = "no two evaluations contradict each other, so some function fits them all"
_UNFIT = (
    "the checker takes on trust that some function fits the evaluations. This report compared "
    "every pair, and none does, so that statement is worth nothing"
)


def proof_findings(data: bytes, source: str) -> Findings:
    checked = checker.check(data)
    if checked["status"] == "invalid":
        statement = f"the checker rejects this file, at {checked['message']}. "
        return Findings(verdict=verdict("invalid", f"{statement}That says nothing about its claim"))
    if "statement" not in checked:
        return Findings(verdict=verdict(checked["status"], checked["message"]))
    proof = _parsed(data, source)
    problem, terms = proof.problem, Terms(proof.problem, proof.gamma)
    found = Findings(
        verdict=verdict(checked["status"], checked["statement"]),
        facts=[Fact("rows", f"{len(proof.rows):,}")],
        checks=[f"the checker accepts the file: {checked['statement']}"],
        assumptions=_assumptions(proof),
        problem=problem,
        scene=partial(proof_scene, proof),
    )
    if clash := _contradiction(proof):
        statement = explain(clash, proof.rows, problem, lambda index: f"observations[{index}]")
        return replace(
            found,
            verdict=verdict("inconsistent", statement),
            checks=[*found.checks, *([] if proof.pair else [_UNFIT])],
            scene=partial(Scene, problem=problem, rows=proof.rows, clash=clash[:2]),
        )
    if proof.claim is None:
        return found
    said = terms.unjustified(proof.claim) if proof.rival else terms.within(proof.claim)
    return replace(
        found,
        verdict=verdict(checked["status"], said),
        facts=[*terms.point_facts(proof.point, None), *found.facts],
        checks=[*found.checks, _FITS],
    )


def _parsed(data: bytes, source: str) -> Proof:
    """A valid proof. If some name is blank or unprintable, all are quoted, as by the checker."""
    try:
        return parse_proof(data, source)
    except InputError:
        file = json.loads(data)
        for variable in file["variables"]:
            variable["name"] = ascii(variable["name"])
        return parse_proof(json.dumps(file).encode(), source)


def _contradiction(proof: Proof) -> Contradiction | None:
    problem, rows = proof.problem, proof.rows
    if problem.lipschitz is None:
        return None
    if proof.pair is None:
        return find_contradiction(rows, problem.norm, problem.slope())
    first, second = sorted(proof.pair)
    return Contradiction(first, second, least_lipschitz(rows[first], rows[second], problem.norm))


def _assumptions(proof: Proof) -> list[str]:
    chance = Terms(proof.problem, proof.gamma).chance()
    accuracy = f"{chance}every value is within its accuracy of f"
    own = "the evaluations and the ranges in the file are those of your own problem"
    return [*bounds_assumed(proof.problem), accuracy, own]
