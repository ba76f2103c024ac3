"""Lets whatever has findings show them in a terminal and in a notebook."""

from abc import ABC, abstractmethod

from cmfo_ref.report.findings import Findings


class Presentable(ABC):
    @abstractmethod
    def findings(self) -> Findings: ...

    def __str__(self) -> str:
        return str(self.findings())

    def _repr_html_(self) -> str:
        from cmfo_ref.report.notebook import cell  # Matplotlib takes a second to load.

        return cell(self.findings())
