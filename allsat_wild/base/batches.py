"""Batches of bit-packed members. Variable 0 is the highest bit of a member's first byte."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from allsat_wild.base.diagrams import Batch, polled
from allsat_wild.base.limits import require_memory


def packed(count: int, variables: int, members: Iterable[Iterable[int]]) -> Batch:
    width = (variables + 7) // 8
    require_memory(count * width)
    data = bytearray(count * width)
    for place, member in enumerate(polled(members)):
        for v in member:
            data[place * width + v // 8] |= 0x80 >> v % 8
    return count, data


def interleaved(count: int, variables: int, rows: Sequence[tuple[Batch, Sequence[int]]]) -> Batch:
    """Each batch goes to the places that are named with it."""
    width = (variables + 7) // 8
    whole = bytearray(count * width)
    for (_, data), places in rows:
        for i, place in enumerate(places):
            whole[place * width : (place + 1) * width] = data[i * width : (i + 1) * width]
    return count, whole
