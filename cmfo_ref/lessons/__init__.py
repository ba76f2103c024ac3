"""Six lessons on the paper's proofs, as a site that works from a file.

For a lesson NAME, NAME.py runs the library, pictures/NAME.py draws, templates/NAME.html holds the
words, and snippets/NAME.py is the code that the page ends with.
"""

from cmfo_ref.lessons.site import write_lessons

__all__ = ["write_lessons"]
