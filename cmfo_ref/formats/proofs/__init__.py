"""Proof files (spec/proof-file.md): their contents, reading and writing."""
