"""What the cost bounds need to know of a problem's formula: its layers and its steepest slope."""

from fractions import Fraction

from cmfo_ref.core.domains import Box
from cmfo_ref.core.errors import EvaluationError, InputError
from cmfo_ref.core.numbers import Enclosure, Point, readable_point
from cmfo_ref.formulas.derivation import derive_lipschitz
from cmfo_ref.formulas.expression import Expression
from cmfo_ref.problems.problem import Problem
from cmfo_ref.theory.geometry import dual_length
from cmfo_ref.theory.landscape import Landscape
from cmfo_ref.theory.layers import Layer


class FormulaSurvey:
    """Packs the layers within `work` boxes, of which up to a quarter go into finding max f."""

    def __init__(self, problem: Problem, layers: list[Layer], work: int) -> None:
        assert problem.objective is not None
        assert problem.objective.expression is not None
        self._problem = problem
        self._formula = Expression(problem.objective.expression, problem.names)
        epsilon = layers[-1].up_to
        self._accuracy = epsilon / 2**16
        self._has_ranges = True
        landscape = Landscape(
            self._value, problem.domain, problem.norm, problem.slope(), self._range
        )
        self._maximum = landscape.maximum(epsilon / 2**10, work // 4)
        self.packed = landscape.pack(layers, self._maximum, work - landscape.examined)
        self.examined = landscape.examined

    def layers_of(self, x: Point) -> list[int]:
        """The index of each layer that may hold x."""
        value = self._value(x)
        least, most = self._maximum.low - value.high, self._maximum.high - value.low
        return [k for k, (layer, _) in enumerate(self.packed) if not layer.misses(least, most)]

    def steepness(self) -> Fraction | None:
        """At least Lip(f) in the problem's norm, or None if no bound is found."""
        if self._problem.derived:
            return self._problem.slope()
        try:
            slopes = derive_lipschitz(self._formula, self._problem.box())
        except InputError:
            return None
        return dual_length(self._problem.norm, slopes)

    def _value(self, x: Point) -> Enclosure:
        try:
            y = self._problem.oriented(self._formula(x, self._accuracy))
        except EvaluationError as error:
            raise EvaluationError(f"at {readable_point(x)}, {error}") from None
        return Enclosure(y - self._accuracy, y + self._accuracy)

    def _range(self, box: Box) -> Enclosure | None:
        if not self._has_ranges:
            return None
        try:
            return Enclosure(*sorted(map(self._problem.oriented, self._formula.enclose(box))))
        except EvaluationError:
            # Failing is slow, so do not try again. The Lipschitz bound alone still gives ranges.
            self._has_ranges = False
            return None
