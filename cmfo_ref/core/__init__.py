"""Exact numbers, norms, domains, partitions and the bound formulas. Standard library only."""
