"""The search `interval`: branch and bound on the formula itself (spec/formula-proof.md)."""
