"""Reading a diagram from Python: its nodes, its rows and its members."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, takewhile
from typing import TypeAlias, TypeVar

from allsat_wild import _core
from allsat_wild.base.limits import check_deadline

RawRow: TypeAlias = tuple[bytes, Sequence[int]]
"""A symbol for each variable, and its link, or -1 for none: see cpp/diagram/wildcards.hpp."""

Batch: TypeAlias = tuple[int, bytearray]
"""A number of members, and their packed bits."""

NODE, ONE, FREE, CONSTANT = range(4)
"""The tags in the two low bits of a reference; the other bits are an index or a variable."""
NOTHING, EMPTY_SET = 3, 7
"""The two constants: no member, and the empty set alone."""

# What one call fetches from the core: enough to repay the call, and little enough for the cache.
_MOST_ROWS, _MOST_CELLS = 1024, 2**17
_MOST_MEMBERS, _MOST_BITS = 2**16, 2**22

T = TypeVar("T")


class Nodes:
    """The arrays of cpp/diagram/diagram.hpp."""

    def __init__(self, diagram: _core.Diagram) -> None:
        self.variables, self.root, self.is_union, starts, edges = diagram.arrays()
        self._starts = memoryview(starts).cast("I")
        self._edges = memoryview(edges).cast("I")

    def children(self, node: int) -> list[int]:
        return self._edges[self._starts[node] : self._starts[node + 1]].tolist()

    def fold(self, leaf: Callable[[int], T], combine: Callable[[bool, list[T]], T]) -> T:
        """The root's value, from leaf(reference) and combine(is_union, values of the children)."""
        uses = [0] * len(self.is_union)
        for ref in self._edges:
            if ref & 3 == NODE:
                uses[ref >> 2] += 1
        values: dict[int, T] = {}

        def take(ref: int) -> T:
            if ref & 3 != NODE:
                return leaf(ref)
            uses[ref >> 2] -= 1
            return values[ref >> 2] if uses[ref >> 2] > 0 else values.pop(ref >> 2)

        for node, is_union in enumerate(self.is_union):
            check_deadline()
            values[node] = combine(bool(is_union), [take(ref) for ref in self.children(node)])
        return take(self.root)


def chunk_sizes(largest: int) -> Iterator[int]:
    """Small at first, so that the first result comes at once."""
    size = 1
    while True:
        yield size
        size = min(8 * size, max(largest, 1))


def row_chunk_sizes(variables: int) -> Iterator[int]:
    return chunk_sizes(min(_MOST_ROWS, _MOST_CELLS // (variables + 1)))


def batch_sizes(variables: int) -> Iterator[int]:
    return chunk_sizes(min(_MOST_MEMBERS, _MOST_BITS // (variables + 1)))


def drain_rows(take: Callable[[int], list[RawRow]], variables: int) -> Iterator[RawRow]:
    for size in row_chunk_sizes(variables):
        rows = take(size)
        yield from rows
        if len(rows) < size:
            return


def drain_batches(take: Callable[[int], Batch], sizes: Iterator[int]) -> Iterator[Batch]:
    for size in sizes:
        batch = take(size)
        if batch[0] > 0:
            yield batch
        if batch[0] < size:
            return


def rows_of(diagram: _core.Diagram) -> Iterator[RawRow]:
    return drain_rows(_core.RowStream(diagram).next, diagram.variables)


def cubes_of(diagram: _core.Diagram) -> Iterator[RawRow]:
    return drain_rows(_core.CubeStream(diagram).next, diagram.variables)


def polled(items: Iterable[T]) -> Iterator[T]:
    for item in items:
        check_deadline()
        yield item


def _chunks(items: Iterator[T], sizes: Iterator[int]) -> Iterator[list[T]]:
    return takewhile(bool, (list(islice(items, size)) for size in sizes))


def parts_of_rows(variables: int, rows: Iterable[RawRow]) -> Iterator[_core.Diagram]:
    """Keeps the order of the rows."""
    for chunk in _chunks(polled(rows), row_chunk_sizes(variables)):
        yield _core.Diagram.of_rows(variables, chunk)


def parts_of_members(
    variables: int, members: Iterator[list[int]], largest: int
) -> Iterator[_core.Diagram]:
    for chunk in _chunks(members, chunk_sizes(largest)):
        yield _core.Diagram.of_members(variables, chunk)


def cells_of(row: RawRow) -> list[str]:
    """The text of each cell. Wildcards are numbered from the left; a tie names its target."""
    symbols, links = row
    cells = list(symbols.decode())
    numbers: dict[int, int] = {}
    for i, link in enumerate(links):
        if link >= 0:
            is_tie = cells[i] in "=!"
            cells[i] += str(link + 1 if is_tie else numbers.setdefault(link, len(numbers) + 1))
    return cells


def row_line(row: RawRow) -> bytes:
    return " ".join(cells_of(row)).encode() + b"\n"


def smoothed(diagram: _core.Diagram) -> _core.Diagram:
    """With a variable for each literal: 2v says that v is in, and 2v + 1 that it is out."""
    n = diagram.variables
    return diagram.substitute(2 * n, ((2 * v + 1, -2 * v - 2) for v in range(n)))


def union_of(variables: int, diagrams: Sequence[_core.Diagram]) -> _core.Diagram:
    """The diagrams must share no member."""
    if len(diagrams) == 1:
        return diagrams[0]
    return _core.Diagram.disjoint_union(variables, [(diagram, ()) for diagram in diagrams])
