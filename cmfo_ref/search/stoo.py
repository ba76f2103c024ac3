"""c.MF-StoOO (Algorithm 2): c.MF-DOO, with a batch size on every query."""

from fractions import Fraction

from cmfo_ref.core.noise import Noise, batch_size, node_risk
from cmfo_ref.core.norms import Lipschitz
from cmfo_ref.core.numbers import Real
from cmfo_ref.core.partitions import Cell, Partition
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.protocol import Query


class Stoo(Doo):
    """Certified Multi-Fidelity Stochastic Optimistic Optimization.

    Answer each query with the mean of `query.samples` fresh samples. With probability at least
    1 − γ every mean is within its α (Lemma 4.2), and then every certificate is valid.
    """

    def __init__(
        self, partition: Partition, lipschitz: Lipschitz, noise: Noise, *, flat_accuracy: Real = 1
    ) -> None:
        self.noise = noise
        self._batches: dict[int, tuple[int, Fraction]] = {}
        super().__init__(partition, lipschitz, flat_accuracy=flat_accuracy)

    def _query(self, cell: Cell, parent: int | None) -> Query:
        query = super()._query(cell, parent)
        if cell.depth not in self._batches:
            risk = node_risk(self.noise.gamma, self.partition.arity, cell.depth)
            self._batches[cell.depth] = batch_size(self.noise.variance, query.alpha, risk), risk
        samples, risk = self._batches[cell.depth]
        return query._replace(samples=samples, risk=risk)
