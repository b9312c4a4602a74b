"""The output of an algorithm that lists single sets, as rows."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence

from allsat_wild import _core
from allsat_wild.base.diagrams import RawRow


def rows_of_members(
    lister: Callable[[Sequence[Sequence[int]]], Iterable[Collection[int]]], graph: _core.Graph
) -> Iterator[RawRow]:
    """One row of 0s and 1s for each set that `lister` finds in the graph."""
    blank, one = b"0" * graph.size, ord("1")
    for member in lister(graph.adjacency()):
        cells = bytearray(blank)
        for v in member:
            cells[v] = one
        yield bytes(cells), ()
