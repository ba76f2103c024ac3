"""Seven lessons on the proofs behind the searches, as a site that works from a file.

For a lesson NAME, NAME.py runs the library, pictures/NAME.py draws, templates/NAME.html holds the
words, and snippets/NAME.py is the code that the page ends with. theorems.py reads the Coq
statements to which the lessons link.
"""

from cmfo_ref.lessons.site import write_lessons

__all__ = ["write_lessons"]
