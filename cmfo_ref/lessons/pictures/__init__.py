"""What the lessons draw. Nothing here decides a number that a page shows."""
