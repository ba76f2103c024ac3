"""Problems, the loop that drives a search against an objective, and its journal."""
