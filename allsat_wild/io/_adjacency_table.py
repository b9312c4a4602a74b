"""An adjacency matrix as a table, with or without labels."""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from allsat_wild.base.inputs import IndexedGraph, Unreadable
from allsat_wild.io._document import Document
from allsat_wild.io._headings import counts
from allsat_wild.io._numbers import Number, as_number, read_numbers, trouble
from allsat_wild.io._table import COMMENT, Table, as_labels, read_table

_WORDS = {"": 0, "na": 0, "nan": 0, "n/a": 0, "-": 0, "false": 0, "true": 1}
_INFINITE = ("inf", "+inf", "infinity", "∞")
_MARKS = {
    **dict.fromkeys((*_INFINITE, "no", "."), 0),
    **dict.fromkeys(("x", "yes", "✓", "✔", "*"), 1),
}
"""These could be labels too, so they count only where a cell must stand."""
_MOST_TITLE_ROWS = 5
_CHOICE = "say --format matrix or --format edges"
_CHOICES = "say --format matrix, biadjacency, incidence or edges"


@dataclass
class _Matrix:
    cells: list[list[Number]]
    words: list[list[str]]
    lines: list[int]
    row_names: list[str] | None
    column_names: list[str] | None
    line: int

    def is_symmetric(self) -> bool:
        pattern = [tuple(map(bool, row)) for row in self.cells]
        return pattern == list(zip(*pattern, strict=True))

    def is_binary(self) -> bool:
        return all(value in (0, 1) for row in self.cells for value in row)

    def is_hollow(self) -> bool:
        """Whether it is square, with only zeros on its diagonal."""
        square = len(self.cells) == len(self.cells[0])
        return square and not any(row[i] for i, row in enumerate(self.cells))


def read_matrix(document: Document) -> IndexedGraph | Iterator[IndexedGraph]:
    if graphs := read_bare_matrices(document):
        return iter(graphs)
    graph = read_adjacency(document, read_table(document), forced=True)
    assert graph is not None
    return graph


def read_bare_matrices(document: Document) -> list[IndexedGraph]:
    """Symmetric 0/1 matrices: several between blank lines, or rows without separators."""
    if not re.match(r"(?:\s|#.*)*+0[01 \t]*\n", document.text):
        return []
    text = COMMENT.sub("", document.text).strip()
    if not re.fullmatch(r"[01\s]+", text):
        return []
    blocks = [block.split("\n") for block in re.split(r"\n\s*\n", text)]
    if len(blocks) == 1 and len(blocks[0][0].split()) > 1:
        return []
    graphs = []
    for block in blocks:
        rows = ["".join(row.split()) for row in block]
        if any(len(row) != len(rows) or row[i] != "0" for i, row in enumerate(rows)):
            return []
        if rows != list(map("".join, zip(*rows, strict=True))):
            return []
        ones = ((u, bit.start()) for u, row in enumerate(rows) for bit in re.finditer("1", row))
        ends = array("i", [end for u, v in ones if u < v for end in (u, v)])
        graphs.append(IndexedGraph(range(len(rows)), ends, undirected=bool(ends)))
    return graphs if max(map(len, blocks)) > 2 else []


def read_adjacency(
    document: Document, table: Table, *, forced: bool, named: bool = False
) -> IndexedGraph | None:
    """None if the table is better read as a list of edges, as it most likely is if `named`."""
    if matrix := _after_its_size(document, table):
        return _graph(document, matrix)
    for skipped in range(min(_MOST_TITLE_ROWS, len(table.rows))):
        if matrix := _as_matrix(table, skipped, forced=forced):
            if named and len(matrix.cells) != len(matrix.cells[0]):
                return None
            return _graph(document, matrix) if forced or _is_meant(document, matrix) else None
        if _value(table.rows[skipped][0]) is not None:
            break
    if forced:
        raise document.error(
            "not a matrix: its rows differ in length, or hold text",
            table.lines[0] if table.lines else 1,
        )
    _refuse_damaged(document, table)
    return None


def _after_its_size(document: Document, table: Table) -> _Matrix | None:
    """A line with n, or with n twice, and then n rows of n cells that are not weighted edges."""
    count = len(table.rows) - 1
    if count < 3 or table.rows[0] not in ([str(count)], [str(count)] * 2):
        return None
    matrix = _as_matrix(table, 1, forced=True)
    if not matrix or matrix.column_names or len(matrix.cells[0]) != count:
        return None
    return matrix if matrix.is_binary() or matrix.is_hollow() else None


def _refuse_damaged(document: Document, table: Table) -> None:
    """A nearly square table of mostly 0s and 1s is no list of edges, whatever else it holds."""
    width = max(table.widths)
    if width < 4 or len(table.rows) < 3 or abs(len(table.rows) - width) > 1:
        return
    cells = [
        (line, field)
        for line, row in zip(table.lines[1:], table.rows[1:], strict=True)
        for field in row[1:]
    ]
    if sum(cell_value(field) in (0, 1) for _, field in cells if field) < 0.7 * len(cells):
        return
    for line, field in cells:
        if cell_value(field) is None:
            raise document.error(
                f"this looks like a matrix, but {field!r} is not a number: "
                "mend it, or say --format edges",
                line,
            )


def _value(field: str) -> Number | None:
    word = _WORDS.get(field.lower())
    return as_number(field) if word is None else word


@lru_cache(maxsize=1024)
def cell_value(field: str) -> Number | None:
    word = _MARKS.get(field.lower())
    return _value(field) if word is None else word


def cell_weights(document: Document, rows: list[list[str]]) -> Callable[[str, int, int], object]:
    """From a cell, its line and its column to its weight. The cells show the decimal mark."""
    numbers = read_numbers(word for row in rows for word in row)

    def weight(word: str, line: int, column: int) -> object:
        if word in numbers or word.lower() in _WORDS or word.lower() in _MARKS:
            return numbers.get(word, cell_value(word))
        return Unreadable(word, f"{document.name}:{line}, cell {column + 1}: {trouble(word)}")

    return weight


def _as_matrix(table: Table, skipped: int, *, forced: bool) -> _Matrix | None:
    """The labels and the cells below the `skipped` rows. None if they form no matrix."""
    first, *rest = rows = table.rows[skipped:]
    width = max(map(len, rows))
    if not forced and width <= 3 and len(rows) > 4:
        return None
    if min(table.widths[skipped + 1 :], default=width) < width:
        return None
    down = [row[0] for row in rest]
    across = first if len(first) == width - 1 and first[0] else first[1:]
    numbered = len(set(down)) == len(down) > 2 and down == across and len(first[0]) != 1
    # A symmetric matrix repeats its first row down its first column too.
    numbered = numbered and (across is first or not first[0] or as_number(first[0]) is None)
    # A matrix of distances has inf in any column.
    is_name = [_value(name) is None and name.lower() not in _INFINITE for name in (*first, *down)]
    if rest and (not first[0] or numbered or any(is_name[len(first) :])):
        row_names, column_names, body = down, across, [row[1:] for row in rest]
        width -= 1
    elif any(is_name) or (len(rest) == width == len(set(first)) > 2):
        row_names, column_names, body = None, first, rest
    else:
        row_names, column_names, body = None, None, rows
    if not body or (column_names is not None and len(column_names) != width):
        return None
    cells = []
    cell = cache(cell_value if width > 2 or not first[0] else _value)
    for row in body:
        values = [value for field in row if (value := cell(field)) is not None]
        if len(values) < len(row):
            return None
        cells.append(values + [0] * (width - len(row)))
    if row_names and column_names:
        column_names = _in_the_case_of(row_names, column_names)
        # R makes a column's name from its number by putting V or X before it.
        if any(column_names == [letter + name for name in row_names] for letter in "VXvx"):
            column_names = row_names
    return _Matrix(
        cells, body, table.lines[-len(body) :], row_names, column_names, table.lines[skipped]
    )


def _in_the_case_of(rows: list[str], columns: list[str]) -> list[str]:
    """A header often has capitals that the first column lacks."""
    spelling = {name.casefold(): name for name in rows}
    folded = [name.casefold() for name in columns]
    if sorted(folded) != sorted(spelling) or len(spelling) < len(rows):
        return columns
    return [spelling[name] for name in folded]


def _is_meant(document: Document, matrix: _Matrix) -> bool:
    """Whether a table that can be read as a matrix is one, and not a list of edges."""
    height, width = len(matrix.cells), len(matrix.cells[0])
    rows, columns = matrix.row_names, matrix.column_names
    binary = matrix.is_binary()
    is_simple_graph = matrix.is_hollow() and matrix.is_symmetric()
    if rows and columns:
        if set(rows) == set(columns):
            # pandas and R number the rows and the columns of a few edges just so.
            if counts(rows) and width in (2, 3) and not (binary or is_simple_graph):
                raise document.error(f"this may be a matrix or edges: {_CHOICE}", matrix.line)
            return True
        differing = [(a, b) for a, b in zip(rows, columns, strict=False) if a != b]
        if height == width > 4 * len(differing) and matrix.is_symmetric():
            document.warn("took row {!r} to be column {!r}".format(*differing[0]))
            matrix.column_names = rows
            return True
    elif height == width > 1 and ((width > 3 and binary) or is_simple_graph):
        return True
    if width + bool(rows) > 3 and (binary or rows or height == width):
        if height != width:
            what = f"it is rectangular, {height} by {width}"
        else:
            what = "its rows and columns have different labels" if rows else "it is not symmetric"
        raise document.error(f"this looks like a matrix, but {what}: {_CHOICES}", matrix.line)
    if height == width == 3 and binary and not rows:
        raise document.error(f"this may be a matrix or three edges: {_CHOICE}", matrix.line)
    return False


def _graph(document: Document, matrix: _Matrix) -> IndexedGraph:
    """Rows and columns with different labels are different vertices."""
    height, width = len(matrix.cells), len(matrix.cells[0])
    names: Sequence[Hashable]
    if matrix.row_names is None and height != width:
        raise document.error(
            f"a matrix of {height} by {width} needs labels on its rows and columns", matrix.line
        )
    if matrix.column_names is None:
        names = [*range(width), *range(width)]
    else:
        names = as_labels([*(matrix.row_names or matrix.column_names), *matrix.column_names])
    if len(set(names[:height])) < height or len(set(names[height:])) < width:
        raise document.error("two rows or two columns have the same label", matrix.line)
    index = {name: v for v, name in enumerate(dict.fromkeys(names))}
    graph = IndexedGraph(list(index), array("i"), is_matrix=len(index) == height)
    words = {word for row in matrix.words for word in row}
    weight = cell_weights(document, matrix.words)
    has_infinity = any(word.lower() in _INFINITE for word in words)
    if "-1" in words and all(
        x == -1 or x > 0 for i, row in enumerate(matrix.cells) for j, x in enumerate(row) if i != j
    ):
        document.warn("took -1 to be the weight of an edge: write 0 where there is none")
    data: list[dict[str, object]] = []
    lines = []
    for i, (row, fields) in enumerate(zip(matrix.cells, matrix.words, strict=True)):
        for j, (value, word) in enumerate(zip(row, fields, strict=False)):
            if value:
                graph.ends.extend((index[names[i]], index[names[height + j]]))
                data.append({"weight": weight(word, matrix.lines[i], j)})
                lines.append(matrix.lines[i])
            elif has_infinity and as_number(word) == 0 and names[i] != names[height + j]:
                raise document.error(
                    "both 0 and inf stand off the diagonal: write only one for 'no edge'",
                    matrix.lines[i],
                )
    graph.edge_data, graph.edge_lines = data, lines
    return graph
