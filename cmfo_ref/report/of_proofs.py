"""What a proof file shows. The verdict is the checker's."""

import json
from dataclasses import replace
from fractions import Fraction

from cmfo_ref import checker
from cmfo_ref.audit import Proof, parse_proof
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import readable
from cmfo_ref.core.observations import Observation, least_lipschitz
from cmfo_ref.evidence.pairs.consistency import Contradiction, find_contradiction
from cmfo_ref.report import wording
from cmfo_ref.report.contradictions import explain
from cmfo_ref.report.findings import Evidence, Findings, Tiling, Verdict
from cmfo_ref.run.summary import assumptions

_FITS = "No two evaluations contradict each other, so some function fits them all."
_UNFIT = (
    "The checker takes on trust that some function fits the evaluations. This report compared "
    "every pair, and none does, so that statement is worth nothing."
)


def proof_findings(data: bytes, source: str) -> Findings:
    checked = checker.check(data)
    if checked["status"] == "invalid":
        statement = f"The checker rejects this file, at {checked['message']}. "
        statement += "That says nothing for or against its claim."
        return Findings(Verdict("invalid", "no", "Invalid: this file proves nothing", statement))
    proof = _parsed(data, source)
    problem, numbers = proof.problem, [("Evaluations", f"{len(proof.rows):,}")]
    checks = [f"The checker accepts the file: {checked['statement']}"]
    if clash := _contradiction(proof):
        statement = explain(clash, proof.rows, problem, lambda index: f"observations[{index}]")
        checks += [] if proof.pair else [_UNFIT]
        verdict = Verdict("inconsistent", "no", wording.CONTRADICTION, f"{statement}.")
        evidence = Evidence(problem=problem, rows=proof.rows, clash=clash[:2])
    else:
        assert proof.claim is not None
        checks.append(_FITS)
        numbers.insert(0, ("Certificate claimed", wording.bound(proof.claim)))
        verdict, evidence = verdict_of(proof), evidence_of(proof)
    verdict = verdict._replace(assumptions=_assumptions(proof), checks=checks)
    return Findings(verdict, evidence, numbers)


def _parsed(data: bytes, source: str) -> Proof:
    """A valid proof. If some name is blank or unprintable, all are quoted, as by the checker."""
    try:
        return parse_proof(data, source)
    except InputError:
        file = json.loads(data)
        for variable in file["variables"]:
            variable["name"] = ascii(variable["name"])
        return parse_proof(json.dumps(file).encode(), source)


def verdict_of(proof: Proof) -> Verdict:
    """For a valid cover or refutation, on rows that some function fits."""
    assert proof.point is not None
    assert proof.claim is not None
    if proof.rival is None:
        statement = wording.promise(proof.problem, proof.point, proof.claim, proof.gamma)
        return Verdict("proved", "yes", "Proved", statement)
    statement = wording.rebuttal(proof.problem, proof.point, proof.rival, proof.claim)
    return Verdict("refuted", "no", wording.REFUTATION, statement)


def evidence_of(proof: Proof) -> Evidence:
    """For the same proofs as `verdict_of`."""
    evidence = Evidence(problem=proof.problem, rows=proof.rows, point=proof.point)
    if proof.kind == "cover":
        tiling = Tiling("The cover", proof.leaves)
        return replace(evidence, certificate=proof.claim, tiling=tiling)
    ends = (proof.point, proof.value_at_point), (proof.rival, proof.value_at_rival)
    witness = [Observation(x, y, Fraction(0)) for x, y in ends if x is not None and y is not None]
    return replace(evidence, refuted=proof.claim, witness=witness)


def _contradiction(proof: Proof) -> Contradiction | None:
    problem, rows = proof.problem, proof.rows
    if proof.pair is None:
        return find_contradiction(rows, problem.norm, problem.slope())
    first, second = sorted(proof.pair)
    return Contradiction(first, second, least_lipschitz(rows[first], rows[second], problem.norm))


def _assumptions(proof: Proof) -> list[str]:
    accuracy = "Every value is within its stated accuracy of f."
    if proof.gamma:
        accuracy = (
            f"With probability at least {readable(1 - proof.gamma)}, every value is within its "
            "stated accuracy of f. The batch sizes behind this are not in a proof file."
        )
    own = "The evaluations and the ranges in the file are those of your own problem."
    return [f"{assumptions(proof.problem)[0]}.", accuracy, own]
