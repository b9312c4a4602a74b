"""The numbers of vertices and edges that an edge list declares, in a comment or a first line."""

from __future__ import annotations

import re
from itertools import chain

from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.io._document import Document
from allsat_wild.io._headings import HEADER_CHOICE
from allsat_wild.io._table import Table, is_count

_SNAP_SIZE = re.compile(r"^#\s*Nodes:\s*([0-9]{1,20})\s+Edges:\s*([0-9]{1,20})", re.M)
_KONECT = re.compile(
    r"%\s*(sym|asym|bip)\b.*\n(?:%\s*([0-9]{1,20})\s+([0-9]{1,20})\s+([0-9]{1,20}))?"
)


def is_bipartite(document: Document) -> bool:
    """Whether KONECT's comment says so. Each column then numbers its own side from 1."""
    konect = _KONECT.match(document.text)
    return bool(konect and konect[1] == "bip")


def with_declared_sizes(document: Document, graph: IndexedGraph) -> IndexedGraph:
    """Applies the sizes in the comments of the collections KONECT and SNAP."""
    konect = _KONECT.match(document.text)
    if konect and konect[2]:
        vertices, right = (document.vertex_count(word, 2) for word in (konect[3], konect[4]))
        if is_bipartite(document):
            sides = (("L", vertices), ("R", right))
            listed = (f"{side}{v + 1}" for side, size in sides for v in range(size))
            graph.labels = list(dict.fromkeys(chain(graph.labels, listed)))
            vertices = len(graph.labels)
        apply_sizes(document, graph, vertices, int(konect[2]))
    elif size := _SNAP_SIZE.search(document.text, 0, 2000):
        apply_sizes(document, graph, document.vertex_count(size[1], 1), int(size[2]))
    return graph


def take_sizes(document: Document, table: Table) -> tuple[int, int] | None:
    """Drops and returns the numbers of vertices and edges, if the table starts with them.

    They may be written `n`, `n m`, `n n m` as for a matrix, or with a line each for n and m.
    """
    rows = table.rows
    taken = 2 if len(rows) > 1 and len(rows[0]) == len(rows[1]) == 1 else 1
    words, body = list(chain.from_iterable(rows[:taken])), rows[taken:]
    if len(words) > 3 or not all(map(is_count, words)):
        return None
    if len(words) == 3 and words[0] != words[1]:
        return None
    edges = int(words[-1]) if len(words) > 1 else len(body)
    if not document.options.header:
        if not body or len(body[0]) < 2:
            return None
        vertices = int(words[0])
        if not all(is_count(end) and int(end) <= vertices for row in body for end in row[:2]):
            return None
        # They are surely sizes if they have not the shape of an edge.
        is_certain = edges >= len(body) if taken == 2 else 1 < len(words) != len(body[0])
        is_certain = is_certain or (2 * edges == len(body) and _stand_both_ways(body))
        if not is_certain and edges != len(body):
            return None
        if not is_certain:
            raise document.error(
                f"{' '.join(words)!r} may give the graph's size, or be in it: {HEADER_CHOICE}",
                table.lines[0],
            )
    vertices = document.vertex_count(words[0], table.lines[0])
    table.drop(taken)
    return vertices, edges


def _stand_both_ways(edges: list[list[str]]) -> bool:
    arcs = {tuple(row[:2]) for row in edges}
    return len(arcs) == len(edges) and all(arc[::-1] in arcs for arc in arcs)


def apply_sizes(document: Document, graph: IndexedGraph, vertices: int, edges: int) -> None:
    """Checks the declared sizes, and adds the isolated vertices that they imply."""
    found = len(graph.ends) // 2
    if found < edges:
        document.miscount(
            f"{edges:,} edges are declared, but there are {found:,}: the file is cut short",
            document.last_line,
        )
    known = set(graph.labels)
    if len(known) < vertices:
        first = 0 if 0 in known else 1
        missing = [v for v in range(first, first + vertices) if v not in known]
        graph.labels = [*graph.labels, *missing[: vertices - len(known)]]
