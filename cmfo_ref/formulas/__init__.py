"""Parsing, evaluating and bounding a formula (spec/expressions.md)."""
