"""What a verdict rests on: the problem, its file, and its form in a journal."""
