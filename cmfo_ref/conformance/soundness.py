"""Holds certificates to err_τ, the least that any certified algorithm may output (Lemma 3.2)."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from cmfo_ref.conformance.ceiling import Ceiling
from cmfo_ref.conformance.messages import Setup
from cmfo_ref.core.domains import Box
from cmfo_ref.core.norms import Norm
from cmfo_ref.core.numbers import Point, exact
from cmfo_ref.core.observations import Observation
from cmfo_ref.problems.problem import Problem


class Fooling(NamedTuple):
    """g(x), the least of tip + L‖x − centre‖ over the `cones`. It fits every answer, and
    g(`rival`) − g(`point`) ≥ `error`, which is above the certificate."""

    cones: tuple[tuple[Point, Fraction], ...]
    """(centre, tip): first the recommended point's, then one for each answer."""
    point: Point
    rival: Point
    error: Fraction
    proof: dict[str, Any]
    """The same as a refutation, in the form of a proof file."""


class Soundness:
    """Judges the certificates of one case. The rows must only grow from call to call."""

    def __init__(self, setup: Setup[Fraction]) -> None:
        self._problem = Problem(
            names=tuple(f"x{axis + 1}" for axis in range(len(setup.bounds))),
            domain=Box(setup.bounds),
            norm=Norm(setup.norm),
            lipschitz=setup.lipschitz,
        )
        self._ceiling, self._rows_seen = Ceiling(setup), 0
        self._enough: dict[Point, Fraction] = {}
        self.shortfall = Fraction(0)

    def fool(
        self, rows: Sequence[Observation], point: Point, certificate: Fraction, slack: Fraction
    ) -> Fooling | None:
        """A function on which the certificate is false by more than `slack`, if one is found."""
        for row in rows[self._rows_seen :]:
            self._ceiling.add(row)
        self._rows_seen = len(rows)
        if self._ceiling.clears(point, certificate):
            return None
        # More rows never raise err_τ, so a certificate that was enough for a point stays enough.
        if point in self._enough and certificate >= self._enough[point]:
            return None
        return self._audit(rows, point, certificate, slack)

    def _audit(
        self, rows: Sequence[Observation], point: Point, certificate: Fraction, slack: Fraction
    ) -> Fooling | None:
        from cmfo_ref.audit import audit  # slow to import, and a passing run seldom needs it

        error = audit(self._problem, rows, point=point).best_certificate
        assert error is not None, "every case is consistent"
        self._enough[point] = error.high
        if certificate + slack >= error.low:
            self.shortfall = max(self.shortfall, error.low - certificate)
            return None
        claim = max(certificate + slack, Fraction(0))
        verdict = audit(self._problem, rows, point=point, claim=claim)
        if verdict.status != "refuted":
            return None
        proof = verdict.proof()
        at_point = exact(proof["value_at_point"])
        cones = ((point, at_point), *((x, y + alpha) for x, y, alpha in rows))
        rival = tuple(map(exact, proof["rival"]))
        return Fooling(cones, point, rival, exact(proof["value_at_rival"]) - at_point, proof)
