"""Edge lists, as plain text, CSV or TSV."""

from __future__ import annotations

import re
from array import array
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from allsat_wild import _core
from allsat_wild.base.columns import end_columns, plain_name
from allsat_wild.base.diagrams import polled
from allsat_wild.base.inputs import IndexedGraph, Unreadable
from allsat_wild.io._declared_sizes import (
    apply_sizes,
    is_bipartite,
    take_sizes,
    with_declared_sizes,
)
from allsat_wild.io._document import Document
from allsat_wild.io._edge_header import Header, find_header, take_unknown_header
from allsat_wild.io._headings import HEADER_CHOICE
from allsat_wild.io._lookalikes import sized_blocks
from allsat_wild.io._numbers import as_number, read_numbers, trouble
from allsat_wild.io._table import COMMENT, Table, as_labels, is_integer, read_table

_NO_ENDS = ("", "id", "index", "no", "unnamed0", "edgeid", "weight", "time", "timestamp")
"""Headings of a first column that holds no vertices."""
_BULK_SIZE = 2**17
"""Characters from which the core reads a list of numbered edges. That skips most checks."""
_ROWS_SAMPLED = 200
"""The rows by which it is judged whether the vertices are numbers."""


def read_edge_list(document: Document) -> IndexedGraph:
    graph = read_in_bulk(document) or read_with_dicts(document)
    if graph is None:
        table = read_table(document)
        graph, _ = read_rows(document, table, find_header(document, table))
    return with_declared_sizes(document, graph)


def read_in_bulk(document: Document) -> IndexedGraph | None:
    """None unless the file is large, and plainly has two numbered vertices on each line."""
    text = document.text
    if len(text) < _BULK_SIZE or document.options.header is not None or is_bipartite(document):
        return None
    cut = text.find("\n", 4096)
    text = (COMMENT.sub("", text[:cut]) + text[cut:]).lstrip()
    first, _, rest = text.partition("\n")
    names = re.split(r"[\s,;]+", first.strip())
    if len(names) == 2 and end_columns(names) == (0, 1):
        text = rest
    if not (found := _core.labelled_ends(text.encode())):
        return None
    labels, ends = found[0], array("i", found[1])
    if len(ends) < 10:
        return None
    pairs = ((labels[ends[i]], labels[ends[i + 1]]) for i in range(0, len(ends), 2))
    lines_below, second = len(ends) // 2 - 1, labels[ends[1]]
    may_give_size = lines_below in (second, 2 * second) or sized_blocks(pairs)
    return None if may_give_size else IndexedGraph(labels, ends)


def read_with_dicts(document: Document) -> IndexedGraph | None:
    """None unless a dict of attributes follows each edge, as NetworkX writes it."""
    if document.options.header or "}" not in document.text[:4096]:
        return None
    from allsat_wild.io._edge_lines import read_networkx_edges

    return read_networkx_edges(document)


def read_rows(
    document: Document, table: Table, named: Header | None
) -> tuple[IndexedGraph, list[str]]:
    """The graph, and the names of the columns if they have any. The table keeps only its body."""
    sizes = None if named or document.options.header is False else take_sizes(document, table)
    header: list[str] = []
    columns = (0, 1)
    if named:
        header, columns = named.names, named.ends
        if skipped := [row for row in table.rows[: max(named.rows - 1, 0)] if len(row) > 1]:
            document.warn(f"skipped {' '.join(skipped[0])[:60]!r} and the rest above the header")
        table.drop(named.rows)
    elif not sizes and document.options.header is not False:
        header = take_unknown_header(document, table)
        if len(header) > 2 and plain_name(header[0]) in _NO_ENDS:
            columns = (1, 2)
    names = [plain_name(name) for name in header]
    weight = None
    if "weight" in names:
        weight = names.index("weight")
    elif not header or (named and not named.rows):
        weight = 2
    _check_widths(document, table, header)
    _check_footer(document, table, header, columns)

    index: dict[str, int] = {}
    ends = array("i")
    rows, lines = [], []
    has_sides = is_bipartite(document)
    for line, row in polled(zip(table.lines, table.rows, strict=True)):
        if row == header:
            continue
        fields = [row[i] for i in columns if i < len(row) and row[i]]
        if has_sides:
            fields = [side + field for side, field in zip("LR", fields, strict=False)]
        vertices = [index.setdefault(field, len(index)) for field in fields]
        if len(vertices) == 2:  # one alone is an isolated vertex
            ends.extend(vertices)
            rows.append(row)
            lines.append(line)
        elif weight is not None and weight < len(row) and as_number(row[weight]):
            raise document.error(
                "a weight, but not two ends: remove the line if it is a total, "
                "or the weight if it is an isolated vertex",
                line,
            )
    labels = as_labels(list(index))
    merged = {label: v for v, label in enumerate(dict.fromkeys(labels))}
    if len(merged) < len(labels):  # 7, 07 and 7.0
        ends = array("i", [merged[labels[end]] for end in ends])
    graph = IndexedGraph(list(merged), ends, edge_lines=lines)
    places = {name: i for i, name in enumerate(header) if name and i not in columns}
    if weight is not None:
        places["weight"] = weight
    for name in list(places):
        if header.count(name) > 1 or (name == "weight" and names.count(name) > 1):
            document.warn(f"left out the columns named {name!r}, since there are several")
            del places[name]
    graph.edge_data = _attributes(document, rows, lines, places, has_header=bool(header))
    if sizes:
        apply_sizes(document, graph, *sizes)
    return graph, header


def _attributes(
    document: Document,
    rows: list[list[str]],
    lines: list[int],
    places: Mapping[str, int],
    *,
    has_header: bool,
) -> Sequence[Mapping[str, Any]] | None:
    """Each column under its name. In a column of numbers, any other cell is `Unreadable`."""
    found: dict[str, list[Any]] = {}
    for name, i in places.items():
        if name != "weight" and plain_name(name) == "weight":
            continue
        cells = [row[i] if i < len(row) else "" for row in rows]
        numbers = read_numbers(cells)
        if numbers or any(as_number(cell) is not None for cell in set(cells)):
            found[name] = [
                numbers[cell]
                if cell in numbers
                else Unreadable(cell, f"{document.name}:{line}, column {i + 1}: {trouble(cell)}")
                for cell, line in zip(cells, lines, strict=True)
            ]
        elif has_header and any(cells):
            found[name] = cells
    if len(found) == 1:  # the usual case, and several times as fast
        return [{name: value} for name, values in found.items() for value in values]
    return [dict(zip(found, x, strict=True)) for x in zip(*found.values(), strict=True)] or None


def _check_widths(document: Document, table: Table, header: list[str]) -> None:
    """A row of another length may be a list of neighbours, a label with blanks, or cut short."""
    if (
        not document.text.endswith("\n")
        and len(table.rows) > 1
        and table.lines[-1] == document.last_line
        and table.widths[-1] < min(table.widths[:-1])
    ):
        raise document.error("the last line is cut short", table.lines[-1])
    widths = Counter(len(row) for row in table.rows if len(row) > 1)
    usual = max(len(header), *(width for width, _ in widths.most_common(1)), 2)
    for line, row in zip(table.lines, table.rows, strict=True):
        if len(row) > usual or (not table.separator and not header and 1 < len(row) < usual):
            raise document.error(
                f"{len(row)} fields where other lines have {usual}: each line holds one edge, "
                "and a label with blanks needs quotes (for METIS say --format metis)",
                line,
            )


def _check_footer(
    document: Document, table: Table, header: list[str], columns: tuple[int, int]
) -> None:
    """Below numbered vertices, a last line with words is a total or a remark."""
    sample = table.rows[:_ROWS_SAMPLED]
    numbered = sum(all(is_integer(row[i]) for i in columns if i < len(row)) for row in sample)
    if numbered <= max(4, 0.9 * len(sample)) or document.options.header is not None:
        return
    last = table.rows[-1]
    if last != header and any(
        last[i] and not is_integer(last[i]) for i in columns if i < len(last)
    ):
        raise document.error(
            f"{' '.join(last)!r} is not an edge between numbers like the others: "
            f"remove it, or {HEADER_CHOICE}",
            table.lines[-1],
        )
