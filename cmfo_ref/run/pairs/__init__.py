"""The all-pairs check, and the exact scaled arithmetic that it shares with the audit."""
