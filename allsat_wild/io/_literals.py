"""Graphs as programs print them: lists of pairs, dicts of lists, and matrices in brackets."""

from __future__ import annotations

import re
from dataclasses import replace
from numbers import Number
from typing import Any

from allsat_wild.base.columns import end_columns
from allsat_wild.base.errors import InputError
from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.base.plain_graphs import from_edges, from_neighbours, numbered_from
from allsat_wild.io._document import Document
from allsat_wild.io._edge_lines import read_networkx_edges
from allsat_wild.io._label_checks import check_stray_labels
from allsat_wild.io._lookalikes import check_transposed
from allsat_wild.io._syntax import Call, Edge, frozen, is_label, parse_document

_EDGE_KEYS = ("edges", "links", "arcs")
_VERTEX_KEYS = ("nodes", "vertices")


def read_printed(document: Document) -> IndexedGraph:
    text = re.sub(r"(?m)^```.*", "", document.text)
    if re.match(r"(?:\s|#.*)*+\(", text) and (graph := read_networkx_edges(document)):
        return graph
    if re.match(r"\s*\(", text) and re.search(r"\)[ \t]+[(0-9]", text) and "\n" in text.strip():
        raise document.error(
            "the pairs may be edges or vertices: put commas between edges, or say --format adjlist"
        )
    values = parse_document(document, text, "; if it is one edge per line, say --format edges")
    # Several values, or a lone pair, are the items of a list whose brackets were left out.
    is_whole = len(values) == 1 and not isinstance(values[0], Edge) and not _is_flat(values[0])
    return _checked(document, values[0] if is_whole else values)


def _checked(document: Document, value: Any) -> IndexedGraph:
    try:
        graph = _graph(value)
    except InputError as error:
        raise document.error(str(error)) from None
    if not all(map(is_label, graph.labels)):
        odd = next(label for label in graph.labels if not is_label(label))
        raise document.error(f"{odd!r} cannot be a vertex")
    if not graph.labels:
        raise document.error("there is no graph in it")
    check_stray_labels(document, graph.labels)
    if len(graph.ends) == 4 and graph.edge_data:
        ends = [graph.labels[end] for end in graph.ends]
        weights = [data.get("weight") for data in graph.edge_data]
        check_transposed(document, [[*ends[:2], weights[0]], [*ends[2:], weights[1]]])
    labels = set(graph.labels)
    if groups := [v for v in graph.labels if type(v) is tuple and not labels.isdisjoint(v)]:
        document.warn(f"took {str(groups[0])[:60]} to be one vertex, though it holds others")
    return graph


def _is_flat(value: Any) -> bool:
    if isinstance(value, dict):
        return end_columns(list(value)) is not None and _is_flat(list(value.values()))
    return type(value) in (list, tuple) and all(isinstance(x, Number | str) for x in value)


def _graph(value: Any) -> IndexedGraph:
    match value:
        case Call("Graph" | "DiGraph" | "nx.Graph" | "nx.DiGraph", [inner]):
            return _graph(inner)
        case Call("Graph", [list(vertices), list(edges)]):
            return _listed(edges, vertices)
        case Call(name, _):
            raise InputError(f"{name}(...) with these arguments is not read: print its edges")
        case dict():
            return _of_dict(value)
        case [[*vertices], [*edges]] if _are_vertices_and_edges(vertices, edges):
            return _listed(edges, vertices)
        case [[*edges], [*vertices]] if _are_vertices_and_edges(vertices, edges):
            return _listed(edges, vertices)
        case [*rows] if type(value) is not Edge:
            return _of_rows(rows)
    raise InputError(f"expected a list of edges or a dict of neighbours, not {value!r}")


def _are_vertices_and_edges(vertices: list[Any], edges: list[Any]) -> bool:
    """A printed `(V, E)`. In a list of two edges, neither holds the other's ends in pairs."""
    if not edges or not all(isinstance(edge, list | tuple) and len(edge) > 1 for edge in edges):
        return False
    return bool(vertices) and (_is_flat(vertices) or all(edge[0] in vertices for edge in edges[:2]))


def _of_rows(rows: list[Any]) -> IndexedGraph:
    if not rows or not all(type(row) in (list, tuple) and _is_flat(row) for row in rows):
        return _listed(rows)
    is_square = all(len(row) == len(rows) and str not in map(type, row) for row in rows)
    if is_square and _is_matrix(rows):
        cells = ((i, j, x) for i, row in enumerate(rows) for j, x in enumerate(row) if x)
        edges = ((i, j, {"weight": x}) for i, j, x in cells)
        return replace(from_edges(edges, range(len(rows))), is_matrix=True)
    widths = set(map(len, rows))
    first = numbered_from(rows) if type(rows[0]) is list else None
    if first is not None and widths != {2} and widths != {3}:
        return from_neighbours(dict(enumerate(rows, first)))
    if first is not None and len(rows) > 3:
        raise InputError(
            "these rows may be edges, or list each vertex's neighbours: "
            "write edges in round brackets, and neighbours as a dict"
        )
    if widths == {2, 3}:
        raise InputError("rows of two and of three may be sets: give every edge a weight, or none")
    return _listed(rows)


def _is_matrix(rows: list[Any]) -> bool:
    """Up to three rows could as well be edges, and more could be sets."""
    hollow = not any(row[i] for i, row in enumerate(rows))
    symmetric = list(map(tuple, rows)) == list(zip(*rows, strict=True))
    binary = all(x in (0, 1) for row in rows for x in row)
    finite = all(abs(x) < float("inf") for row in rows for x in row)
    if len(rows) > 3:
        return finite and (binary or hollow or symmetric)
    return finite and hollow and (symmetric or (binary and len(rows) == 3))


def _listed(items: list[Any], vertices: list[Any] | None = None) -> IndexedGraph:
    listed = list(map(frozen, vertices or ()))
    if not all(map(is_label, listed)):
        raise InputError("the vertices must be listed by their labels")
    graph = from_edges(map(_edge, items), listed)
    if vertices is not None and len(graph.labels) != len(listed):
        raise InputError("an edge names a vertex that is not listed, or one is listed twice")
    graph.undirected = any(type(item) is Edge and not item.directed for item in items)
    return graph


def _edge(item: Any) -> tuple[Any, ...]:
    if type(item) is Edge:
        return frozen(item.tail), frozen(item.head)
    if type(item) in (list, tuple) and len(item) in (2, 3):
        return frozen(item[0]), frozen(item[1]), *(x for x in item[2:] if x != [])
    if isinstance(item, dict) and (ends := end_columns(keys := list(item))):
        rest = {key: x for i, (key, x) in enumerate(item.items()) if i not in ends}
        return frozen(item[keys[ends[0]]]), frozen(item[keys[ends[1]]]), rest
    raise InputError(f"an edge is a pair of labels, and perhaps a weight, not {item!r}")


def _of_dict(data: dict[Any, Any]) -> IndexedGraph:
    if "elements" in data:
        raise InputError("it is Cytoscape's JSON: export it as GraphML")
    if {"columns", "data"} <= set(data) or {"schema", "data"} <= set(data):
        raise InputError("it is a data frame as JSON: save it as CSV")
    if key := next((key for key in _EDGE_KEYS if isinstance(data.get(key), list)), None):
        listed = next((name for name in _VERTEX_KEYS if isinstance(data.get(name), list)), None)
        if unknown := set(data) - {key, listed, "name", "directed"}:
            raise InputError(f"the meaning of {min(unknown, key=str)!r} is not known: remove it")
        return _listed(data[key], data[listed] if listed else None)
    if end_columns(list(data)) and not _lists_own_keys(data):
        return _of_columns(data)
    # JSON's keys are always strings, even where its lists hold numbers.
    if all(map(_spells_integer, data)):
        data = {int(u): _with_integers(around) for u, around in data.items()}
    return from_neighbours(
        {u: list(map(frozen, x)) if type(x) is list else x for u, x in data.items()}
    )


def _lists_own_keys(data: dict[Any, Any]) -> bool:
    listed = (v for around in data.values() if isinstance(around, list | dict) for v in around)
    return any(isinstance(v, str) and v in data for v in listed)


def _of_columns(data: dict[Any, Any]) -> IndexedGraph:
    """A table of edges. Each column is a list, or a dict from the rows' names."""
    columns = [list(c.values()) if isinstance(c, dict) else c for c in data.values()]
    row_names = {tuple(c) for c in data.values() if isinstance(c, dict)}
    are_lists = all(type(column) is list for column in columns)
    if not are_lists or len(set(map(len, columns))) > 1 or len(row_names) > 1:
        raise InputError("the columns differ in their rows")
    return _listed([dict(zip(data, row, strict=True)) for row in zip(*columns, strict=True)])


def _spells_integer(value: Any) -> bool:
    return isinstance(value, str) and re.fullmatch(r"0|-?[1-9][0-9]{0,99}", value) is not None


def _with_integers(around: Any) -> Any:
    def label(v: Any) -> Any:
        return int(v) if _spells_integer(v) else v

    if isinstance(around, dict):
        return {label(v): x for v, x in around.items()}
    return list(map(label, around)) if type(around) is list else around
