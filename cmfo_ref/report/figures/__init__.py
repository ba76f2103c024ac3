"""A report's pictures. They are drawn in floats, and decide nothing."""
