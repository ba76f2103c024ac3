"""A certified search for functions of bounded curvature. spec/smooth.md says why it is sound."""

from cmfo_ref.search.smooth.search import MAX_VARIABLES, Smooth

__all__ = ["MAX_VARIABLES", "Smooth"]
