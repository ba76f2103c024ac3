"""One record of findings, shown as text, JSON, a page or a notebook cell."""
