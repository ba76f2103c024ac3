"""Lets whatever has findings show them in a terminal and in a notebook."""

import warnings
from abc import ABC, abstractmethod

from cmfo_ref.report.findings import Findings


class Presentable(ABC):
    @abstractmethod
    def findings(self) -> Findings: ...

    def _true_without_a_limit(self) -> bool:
        """Programs may rely on such an outcome being true, so a no can only be warned of."""
        if not (found := self.findings()):
            message = (
                f"without a limit, every {type(self).__name__} is true, though the status of this "
                f"one is {found.verdict.status}; test its status instead"
            )
            warnings.warn(message, stacklevel=3)
        return True

    def __str__(self) -> str:
        return str(self.findings())

    def _repr_html_(self) -> str:
        from cmfo_ref.report.notebook import cell  # Matplotlib takes a second to load.

        return cell(self.findings())
