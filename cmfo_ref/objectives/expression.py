"""A formula as an objective, under the name that the manual gives it."""

from cmfo_ref.formulas.expression import Expression

__all__ = ["Expression"]
