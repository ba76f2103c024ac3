"""Calling a Python function, a model file or a program."""
