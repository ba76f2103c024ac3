"""The rule on batch sizes."""

from fractions import Fraction

from cmfo_ref.conformance.messages import Fault, Setup
from cmfo_ref.conformance.words import number
from cmfo_ref.core.noise import batch_size, node_risk
from cmfo_ref.core.numbers import to_text
from cmfo_ref.search.protocol import Query


class Batches:
    """The batch sizes of one case of c.MF-StoOO."""

    def __init__(self, setup: Setup[Fraction], tolerance: Fraction) -> None:
        assert setup.variance is not None
        assert setup.gamma is not None
        self._variance, self._gamma = setup.variance, setup.gamma
        self._arity = 2 ** len(setup.bounds)
        self._tolerance = tolerance
        self._sizes: dict[int, int] = {}

    def exact(self, depth: int, alpha: Fraction) -> int:
        """m(h), given a(h)."""
        if depth not in self._sizes:
            self._sizes[depth] = batch_size(self._variance, alpha, self._risk(depth))
        return self._sizes[depth]

    def check(self, query: Query, depth: int, alpha: Fraction, t: int) -> None:
        assert query.samples is not None
        exact = self.exact(depth, alpha)
        if query.samples == exact:
            return
        # The formula is linear in v, so scaling v scales the number under the ceiling.
        risk = self._risk(depth)
        least = batch_size(self._variance * (1 - self._tolerance), max(alpha, query.alpha), risk)
        most = batch_size(self._variance * (1 + self._tolerance), min(alpha, query.alpha), risk)
        if least <= query.samples <= most:
            return
        raise Fault(
            "samples",
            f"The program asks for {to_text(Fraction(query.samples))} samples at depth {depth}. "
            f"With α = {number(alpha)} and risk = γ/((h + 1)(h + 2)·K^h) = {number(risk)}, the "
            f"batch size ⌈2v/α² · ln(2/risk)⌉ is {exact}."
            + (" Too few void the guarantee of 1 − γ." if query.samples < exact else ""),
            t,
        )

    def _risk(self, depth: int) -> Fraction:
        return node_risk(self._gamma, self._arity, depth)
