"""The machinery behind `Expression` and `derive_lipschitz` (spec/expressions.md). All internal."""
