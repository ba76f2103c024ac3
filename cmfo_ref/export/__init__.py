"""Writes a proof file as one Coq file, which holds the verified checker of coq/ and runs it."""
