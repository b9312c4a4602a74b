"""The quick way through a large table of plain integers. Any doubt leaves it to the slow way."""

from __future__ import annotations

import io
import warnings
from array import array
from typing import Any

_WORTH_NUMPY = 200_000


def integer_pairs(text: str) -> Any:
    """An array with the two numbers of each line; None if the text is short or not just that."""
    if len(text) < _WORTH_NUMPY or text.encode().translate(None, b"0123456789 \t\n"):
        return None
    import numpy as np

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            table = np.loadtxt(io.StringIO(text), dtype=np.int64, ndmin=2)
    except (ValueError, Warning):
        return None
    return table if table.shape[1] == 2 else None


def as_ends(pairs: Any) -> array[int]:
    return array("i", pairs.astype("intc").tobytes())


def renumbered(pairs: Any) -> tuple[list[int], array[int]]:
    """The distinct numbers as they first appear, and the pairs as places among those."""
    import numpy as np

    values, first, inverse = np.unique(pairs.ravel(), return_index=True, return_inverse=True)
    order = np.argsort(first)
    return values[order].tolist(), as_ends(np.argsort(order)[inverse])
