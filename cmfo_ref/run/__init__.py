"""Drives a search against an objective, and keeps the books of the run."""
