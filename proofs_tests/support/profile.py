"""How hard the tests try. `CMFO_PROFILE=deep` goes further than the default."""

import os

DEEP = os.environ.get("CMFO_PROFILE") == "deep"


def scaled(quick, deep):
    return deep if DEEP else quick
