"""Journals (spec/journal.md): their lines, reading, writing and resuming."""
