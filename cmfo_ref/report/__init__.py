"""Pictures and pages: reports on journals and proof files, and the lessons."""
