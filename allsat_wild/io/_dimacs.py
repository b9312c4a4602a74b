"""DIMACS graphs, as text or binary, and PACE graphs, which leave out the letter e."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable
from typing import Any

from allsat_wild import _core
from allsat_wild.base.indexing import merged_attributes
from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.io._document import Document
from allsat_wild.io._foreign import refuse_problem

_GRAPHS = {"edge", "edges", "col", "clq", "clique", "graph", "sp"}
_GRAPHS |= {"tw", "td", "tww", "ds", "cep", "vc", "mis"}
"""The words after `p` that announce a plain graph, in DIMACS and in the PACE challenges."""

_HEADER = re.compile(r"^[^\S\n]*p[^\S\n]+[a-z]+[^\S\n]+\S+[^\S\n]+\S+.*$", re.I | re.M)
_BINARY_START = re.compile(rb"\s*([0-9]{1,9})\r?\n(?=[cp]\s)")


def read_dimacs(document: Document) -> IndexedGraph:
    if header := _HEADER.search(document.text):
        lines = enumerate(document.text[: header.end()].split("\n"), 1)
        graph, declared = _parse(document, ((n, line.split()) for n, line in lines if line.strip()))
        body = document.text[header.end() :].encode()
        # The quick way, if nothing but plain edges follows.
        prefix = b"e" if body[:100].lstrip().startswith(b"e") else b""
        if (ends := _core.numbered_ends(body, prefix, len(graph.labels))) is not None:
            graph.ends = array("i", ends)
            return _checked(document, graph, declared, document.last_line)
    return _checked(document, *_parse(document, document.lines()), document.last_line)


def read_binary_dimacs(document: Document) -> IndexedGraph:
    """A line with the length of a text preamble, the preamble, and the lower triangle in bits."""
    if not (start := _BINARY_START.match(document.data)):
        raise document.error("binary DIMACS starts with the length of its preamble", 1)
    position = start.end() + int(start[1])
    lines = enumerate(document.data[start.end() : position].decode("latin-1").split("\n"), 2)
    graph, declared = _parse(document, ((n, line.split()) for n, line in lines if line.strip()))
    for v in range(len(graph.labels)):
        length = v // 8 + 1
        row = document.data[position : position + length]
        position += length
        if len(row) < length:
            raise document.error(f"the file is cut short at vertex {v + 1}")
        document.check_edges(len(graph.ends) // 2)
        bits = format(int.from_bytes(row), f"0{8 * len(row)}b")[: v + 1]
        graph.ends.extend(end for bit in re.finditer("1", bits) for end in (v, bit.start()))
    if document.data[position:].strip():
        raise document.error("there is data after the last vertex")
    return _checked(document, graph, declared, None)


def _parse(document: Document, lines: Iterable[tuple[int, list[str]]]) -> tuple[IndexedGraph, int]:
    count = declared = -1
    ends = array("i")
    weights: dict[int, dict[str, Any]] = {}
    edge_weights: dict[int, dict[str, Any]] = {}
    for line, words in lines:
        kind = words[0].lower()
        if kind[0] in "c#%":
            continue
        if kind == "p":
            if count >= 0 or len(words) < 4:
                raise document.error("expected one header, 'p edge VERTICES EDGES'", line)
            if words[1].lower() == "hs" and _holds_pairs(document):
                document.warn("took the sets under 'p hs', which are all pairs, to be edges")
            elif words[1].lower() not in _GRAPHS:
                refuse_problem(document, words[1].lower(), line)
            count = document.vertex_count(words[2], line)
            declared = document.integer(words[3], line)
        elif count < 0:
            raise document.error("expected the header 'p edge VERTICES EDGES' first", line)
        elif kind == "n" and len(words) == 3:
            v, given = document.vertex(words[1], count, line), document.number(words[2], line)
            weights[v] = merged_attributes(
                weights.get(v, {}), {"weight": given}, f"{document.name}:{line} gives it again"
            )
        elif kind not in ("d", "v", "x"):  # these describe how the graph was generated
            fields = words[1:] if kind in ("e", "a") else words
            if not 2 <= len(fields) <= 3 or not fields[0].lstrip("+-").isdecimal():
                raise document.error(
                    f"expected an edge of two vertices, not {' '.join(words)!r}", line
                )
            if len(fields) == 3:
                edge_weights[len(ends) // 2] = {"weight": document.number(fields[2], line)}
            ends.append(document.vertex(fields[0], count, line))
            ends.append(document.vertex(fields[1], count, line))
    if count < 0:
        raise document.error("there is no header 'p edge VERTICES EDGES'", 1)
    graph = IndexedGraph(range(1, count + 1), ends)
    if weights:
        graph.vertex_data = [weights.get(v, {}) for v in range(count)]
    if edge_weights:
        graph.edge_data = [edge_weights.get(i, {}) for i in range(len(ends) // 2)]
    return graph, declared


def _holds_pairs(document: Document) -> bool:
    return all(len(words) == 2 for _, words in document.lines(("c", "C", "#", "%", "p", "P")))


def _checked(
    document: Document, graph: IndexedGraph, declared: int, line: int | None
) -> IndexedGraph:
    """A header may count the lines, or the distinct edges."""
    records = len(graph.ends) // 2
    if records != declared:
        simple = _core.Graph(len(graph.labels), graph.ends)
        stated = f"the header declares {declared:,} edges, but there are {records:,}"
        if records and declared == 2 * records == 2 * simple.edge_count:
            # Binary files were converted from text that listed every edge twice.
            if line is not None:
                document.warn(f"{stated}; took it to count each edge twice")
        elif declared not in (simple.edge_count, simple.edge_count + len(simple.loops)):
            cause = ": the file is cut short, or its header is wrong" if records < declared else ""
            document.miscount(stated + cause, line)
    return graph
