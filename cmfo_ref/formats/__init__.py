"""Logs, journals and proof files, read and written."""
