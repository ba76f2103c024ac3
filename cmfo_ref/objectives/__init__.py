"""Objectives: a formula, a Python function or an external command."""
