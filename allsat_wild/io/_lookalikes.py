"""Rows of numbers that are a valid list of edges, but may have been written as something else.

Each is refused if the rows hold evidence for the other reading, and else read with a warning.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise
from typing import Any

from allsat_wild.base.columns import end_columns
from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.io._document import Document
from allsat_wild.io._headings import HEADER_CHOICE, counts, has_column_numbers
from allsat_wild.io._numbers import as_number
from allsat_wild.io._table import Table, is_count, is_integer

WAY_OUT = (
    "say --format edges if the first two columns are the edges, "
    "or name the edges' columns source and target"
)


def check_first_edge(document: Document, graph: IndexedGraph, table: Table | None = None) -> None:
    """A header of numbers would pass for an edge, one of whose ends most often has no other."""
    if document.options.header is not None or len(graph.ends) < 4:
        return
    if _may_be_column_numbers(document, graph) or (table and has_column_numbers(table)):
        document.warn(f"took the first line to be an edge, not pandas' header: {HEADER_CHOICE}")
    elif _may_be_sizes(graph):
        document.warn(f"took the first line to be an edge, not the graph's size: {HEADER_CHOICE}")


def _may_be_column_numbers(document: Document, graph: IndexedGraph) -> bool:
    """pandas writes `0,1` above unnamed columns. A path may well begin with that edge."""
    if not re.match(r'"?0"?[,;|\t]"?1\b', document.text):
        return False
    is_path = graph.ends[1:-1:2] == graph.ends[2::2]
    return not is_path and graph.ends[0] not in graph.ends[2:]


def _may_be_sizes(graph: IndexedGraph) -> bool:
    """`n m`, above vertices that are words, or that are numbered up to n and not up to m."""
    n, m = (graph.labels[end] for end in graph.ends[:2])
    if isinstance(n, int) and isinstance(m, int):
        is_beyond = n <= len(graph.labels) and m > n + 1
        if not is_beyond or any(v != m and isinstance(v, int) and v > n for v in graph.labels):
            return False
        return graph.ends[1] not in graph.ends[2:]
    if not is_count(str(n)) or not is_count(str(m)):
        return False
    return not any(is_integer(str(graph.labels[end])) for end in graph.ends[2:])


def check_transposed(document: Document, rows: Sequence[Sequence[Any]]) -> None:
    """Two weighted edges look like the tails and the heads of three."""
    if len(rows) != 2 or any(len(row) != 3 for row in rows):
        return
    are_vertices = all(is_integer(x) and x[0] != "-" for row in rows for x in map(str, row))
    names = [str(row[0]) for row in rows]
    are_named = min(map(len, names)) > 1 and end_columns(names) is not None
    if are_named or (are_vertices and all(u != v for u, v in zip(*rows, strict=True))):
        document.warn(
            "took the two rows to be weighted edges: "
            "if each column is an edge, as in an edge_index, transpose them"
        )


def check_blocks(document: Document, table: Table) -> None:
    """Programming contests put many graphs in a file, perhaps under their number."""
    rows = table.rows
    blocks = sized_blocks(_with_sizes_joined(iter(rows)))
    below = sized_blocks(_with_sizes_joined(islice(rows, 1, None))) if len(rows[0]) == 1 else 0
    if max(blocks, below) < 2 and not (below and rows[0] == ["1"]):
        return
    what = "these may be graphs that each start with 'VERTICES EDGES': give each its own file"
    # A few edges can fit by chance, but they would be different pairs, or each stand both ways.
    arcs = {(row[0], row[1]) for row in rows if len(row) == 2 and row[0] != row[1]}
    if len(arcs) == len(rows) and all((v, u) in arcs for u, v in arcs):
        return
    if len(set(map(frozenset, arcs))) < len(rows):
        raise document.error(f"{what}, or {WAY_OUT}", table.lines[0])
    document.warn(f"took every line to be an edge, but {what}; --format edges confirms edges")


def _with_sizes_joined(rows: Iterator[list[str]]) -> Iterator[list[int]]:
    """The two sizes may have a line each. What is no count becomes -1."""
    for row in rows:
        fields = row + next(rows, []) if len(row) == 1 else row
        yield [int(x) if is_count(x) else -1 for x in fields]


def sized_blocks(rows: Iterable[Sequence[int]]) -> int:
    """How many blocks of `n m` and m edges the rows are, or 0. A last `0 0` counts as one."""
    blocks = edges = vertices = left = 0
    for row in rows:
        if left and len(row) > 1 and max(row[:2]) <= vertices:
            left, edges = left - 1, edges + 1
        elif not left and len(row) == 2 and min(row) >= 0:
            (vertices, left), blocks = row, blocks + 1
        else:
            return 0
    # The star `1 0`, `2 0`, ... is no series of graphs without edges.
    return 0 if left or edges < blocks else blocks


def check_clauses(document: Document, table: Table) -> None:
    """Edges of weight 0 look like clauses of two positive literals."""
    rows = table.rows
    if table.separator or not all(row[-1] == "0" for row in rows):
        return
    if max(map(len, rows)) < 3 or not all(map(is_integer, rows[-1])):
        return
    what = "each line ends in 0, like a CNF that lacks its header 'p cnf VARIABLES CLAUSES'"
    if any(len(row) != 3 or row[0][:1] == "-" or row[1][:1] == "-" for row in rows):
        raise document.error(f"{what}: --lenient reads it so; {WAY_OUT}", table.lines[0])
    document.warn(f"{what}: took the lines to be edges of weight 0; --format edges confirms that")


def check_row_numbers(document: Document, table: Table) -> None:
    """pandas and R number the rows. A weighted tree, as `child parent weight`, starts alike."""
    rows = table.rows
    if not counts(table.column(0)):
        return
    whole = [all(is_integer(row[i]) for row in rows) for i in (1, 2)]
    if whole[0] != whole[1] or len({(v, w) for _, v, w, *_ in rows if v != w}) < len(rows):
        return
    has_loop = any(row[0] == row[1] for row in rows)
    is_path = all(row[1] == after[0] for row, after in pairwise(rows))
    if whole[0] and is_path and not has_loop:
        return
    weights: dict[frozenset[str], str] = {}
    if (
        has_loop
        or any(as_number(row[2]) is None for row in rows)
        or any(weights.setdefault(frozenset(row[:2]), row[2]) != row[2] for row in rows)
        or (
            rows[0][0] == "0"  # as in pandas; from 1, a weighted forest is the likelier
            and not {row[1] for row in rows}.isdisjoint(row[2] for row in rows)
            and _is_connected(row[1:3] for row in rows)
            and not _is_connected(row[:2] for row in rows)
            and not _is_numbered_forest(rows)
        )
    ):
        raise document.error(
            "the first column may number the rows: add a header such as 'id,source,target'; "
            + WAY_OUT,
            table.lines[0],
        )
    document.warn(
        "took the first column to be vertices, though it may number the rows: "
        "a header such as 'id,source,target', or --format edges, says which"
    )


def _is_numbered_forest(rows: list[list[str]]) -> bool:
    """Whether the first two columns make a forest on 0, 1, 2, ..., with no number left out."""
    import networkx as nx

    G: nx.MultiGraph[str] = nx.MultiGraph([(u, v) for u, v, *_ in rows])
    return set(G) == set(map(str, range(len(G)))) and nx.is_forest(G)


def _is_connected(edges: Iterable[Sequence[str]]) -> bool:
    import networkx as nx

    return nx.is_connected(nx.Graph([(u, v) for u, v in edges]))
