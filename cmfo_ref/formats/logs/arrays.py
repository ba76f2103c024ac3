"""A NumPy array as a table. Nothing is ever unpickled."""

import io
import math
import tokenize
from decimal import Decimal

from cmfo_ref.core.errors import InputError
from cmfo_ref.formats.logs.tables import Table, require_few_rows


def read_array(data: bytes, max_rows: int) -> Table:
    """A row for each evaluation. Only an array with named fields has a header."""
    import numpy as np
    from numpy.lib import format as npy

    file = io.BytesIO(data)
    try:
        first = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(file)
        _require_table(shape, bool(dtype.names), dtype.hasobject)
        require_few_rows(shape[0], max_rows)
        if math.prod(shape) * max(dtype.itemsize, 1) > len(data):
            raise InputError("is an array that was cut short")
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except InputError:
        raise
    except (ValueError, TypeError, SyntaxError, EOFError, tokenize.TokenError) as error:
        raise InputError(f"is a damaged array: {error}") from None
    table = Table(list(dtype.names or [""] * shape[1]), noun="row")
    table.records += enumerate((list(map(_text, row)) for row in array.tolist()), 1)
    return table


def _require_table(shape: tuple[int, ...], has_fields: bool, has_objects: bool) -> None:
    if has_objects:
        raise InputError(
            "holds Python objects, and loading them could run any code; "
            "save numbers, with numpy.save(name, array.astype(float))"
        )
    if len(shape) != (1 if has_fields else 2) or min(shape) < 1:
        raise InputError(
            f"is an array of shape {shape}; it needs a row for each evaluation, "
            "with the variables and then the value"
        )


def _text(value: object) -> str:
    """A float is written out in full, so that it keeps its exact binary value."""
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    return str(Decimal(value) if isinstance(value, float) else value).strip()
