"""The three errata that lesson 6 steps through, each beside its repair."""
