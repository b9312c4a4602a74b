"""Graphs held in general containers: matrices, data frames, dicts of neighbours, lists of edges.

A container does not say what it means, and most can be iterated in a way that yields some graph.
So each is taken only in a shape that has one reading, and refused with the way out otherwise.
"""

from __future__ import annotations

import os
import re
from array import array
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from numbers import Integral, Number
from typing import Any

from allsat_wild.base.columns import end_columns, names_rows, plain_name
from allsat_wild.base.errors import InputError
from allsat_wild.base.inputs import MAX_VARIABLES, IndexedGraph, snapshot

_NOT_LISTS_OF_EDGES = ("shape", "columns", "nodes", "vertices", "edges")
"""Tensors, other libraries' tables and their graphs have these, and iterate over other things."""


def plain_graph(G: Any, libraries: Set[str]) -> IndexedGraph:
    """`libraries` are the packages that define G's class and its bases."""
    kind = type(G).__name__
    if isinstance(G, str | bytes | os.PathLike):
        raise InputError(
            f"expected a graph, not {G!r}: read a file with read_graph, "
            "or a SMILES string with rdkit.Chem.MolFromSmiles"
        )
    if "pandas" in libraries and hasattr(G, "columns"):
        return _frame(G)
    if libraries & {"numpy", "scipy"}:
        return _matrix(G)
    if "networkx" in libraries and "Edge" in kind:
        return _edge_view(G)
    if "networkx" not in libraries or "Adjacency" in kind:
        if isinstance(G, Mapping):
            return from_neighbours(G)
        is_series = "pandas" in libraries  # of pairs, or else its items are refused
        if isinstance(G, Iterable) and (
            is_series or not any(hasattr(G, name) for name in _NOT_LISTS_OF_EDGES)
        ):
            return _series(G) if is_series and hasattr(G, "items") else _listed(list(G))
    raise InputError(f"expected a graph, its edges or its adjacency matrix, not a {kind}")


def _listed(rows: list[Any]) -> IndexedGraph:
    """Up to three lists of neighbours that can be taken for edges give the same graph."""
    are_rows = len(rows) > 3 and all(isinstance(row, Collection) for row in rows)
    if are_rows and numbered_from(rows) is not None:
        raise InputError(
            "these rows may list each vertex's neighbours, or be edges: "
            "pass neighbours as a dict, and edges as (u, v, {}) or (u, v, {'weight': w})"
        )
    graph = from_edges(rows)
    if any(isinstance(v, float) and v != v for v in graph.labels):
        raise InputError("an edge has NaN as an end: leave out the rows that lack one")
    return graph


def _series(series: Any) -> IndexedGraph:
    """Of pairs; or of neighbours, if each lists just the labels of the index that list it."""
    rows = series.tolist()
    place = {label: i for i, label in enumerate(series.index)}
    if type(series.index).__name__ != "RangeIndex" and len(place) == len(rows):
        with suppress(TypeError, KeyError):
            if numbered_from([[place[v] for v in row] for row in rows]) == 0:
                return from_neighbours(dict(series.items()))
    return _listed(rows)


def spelled_twice(labels: Collection[Any]) -> str | None:
    """A number that stands among the labels also as text."""
    for label in labels:
        if type(label) is str and re.fullmatch(r"-?[0-9]{1,30}", label) and int(label) in labels:
            return label
    return None


def from_edges(edges: Iterable[Any], vertices: Iterable[Hashable] = ()) -> IndexedGraph:
    """An edge is a pair, perhaps followed by its weight, its attributes or None."""
    index = {label: v for v, label in enumerate(dict.fromkeys(vertices))}
    ends = array("i")
    data: list[Mapping[str, Any]] = []
    triples = []
    for edge in edges:
        try:
            if type(edge) is not tuple and isinstance(edge, str | bytes | Mapping):
                raise ValueError
            u, v, *rest = edge
            if rest and (len(rest) > 1 or isinstance(edge, Set)):
                raise ValueError
            data.append(_attributes(rest[0]) if rest else {})
            ends.extend((index.setdefault(u, len(index)), index.setdefault(v, len(index))))
        except (TypeError, ValueError):
            raise InputError(
                f"an edge is a pair of hashable labels, and perhaps a weight, not {edge!r}"
            ) from None
        if rest and isinstance(rest[0], Number):
            triples.append((u, v, rest[0]))
    if triples and len(triples) == len(data):
        _check_triples(triples)
    return IndexedGraph(list(index), ends, edge_data=snapshot(data))


def _attributes(third: Any) -> Mapping[str, Any]:
    if isinstance(third, Number):
        return {"weight": third}
    if third is not None and not isinstance(third, Mapping):
        raise ValueError
    return third or {}


def _check_triples(rows: Sequence[tuple[Any, Any, Any]]) -> None:
    """Rows of three numbers are also how a small matrix and a cubic graph's neighbours look."""
    is_square = len(rows) == 3 and all(isinstance(x, Number) for row in rows for x in row)
    if is_square and (
        all(x in (0, 1) for row in rows for x in row) or not any(rows[i][i] for i in range(3))
    ):
        raise InputError(
            "three rows of three numbers may be a matrix or weighted edges: "
            "pass a matrix as a NumPy array, and edges as (u, v, {'weight': w})"
        )
    if numbered_from(rows) is not None:
        raise InputError(
            "these rows may list each vertex's neighbours, or be weighted edges: "
            "pass neighbours as a dict, and edges as (u, v, {'weight': w})"
        )
    uses: Counter[frozenset[Any]] = Counter()
    for u, v, key in rows:
        if key != uses[pair := frozenset((u, v))]:
            return
        uses[pair] += 1
    if len(uses) < len(rows):
        raise InputError("these look like a multigraph's edges with their keys: pass the graph")


def numbered_from(rows: Sequence[Sequence[Any]]) -> int | None:
    """0 or 1, if with the rows so numbered each lists just the other rows that list it."""
    for first in (0, 1):
        numbers = range(first, first + len(rows))
        if all(_is_among(u, numbers) for row in rows for u in row):
            if rows and not all(first in rows[u - first] for u in rows[0]):
                continue  # which spares most lists of edges the rest
            arcs = {(v, u) for v, row in enumerate(rows, first) for u in row if u != v}
            if len(arcs) == sum(map(len, rows)) and all((u, v) in arcs for v, u in arcs):
                return first
    return None


def _is_among(value: Any, numbers: range) -> bool:
    return (type(value) is int or isinstance(value, Integral)) and int(value) in numbers


def from_neighbours(neighbours: Mapping[Any, Any]) -> IndexedGraph:
    """Each value lists the key's neighbours, or maps them to the edges' attributes or weights."""
    edges: list[tuple[Any, Any, Any]] = []
    for u, around in neighbours.items():
        if isinstance(around, str | bytes) or not isinstance(around, Collection):
            raise InputError(
                f"a dict maps each vertex to a list of its neighbours, but {u!r} to {around!r}"
            )
        items = around.items() if isinstance(around, Mapping) else ((v, None) for v in around)
        edges += ((u, v, third) for v, third in items)
    try:
        strangers = {v for _, v, _ in edges if v not in neighbours}
    except TypeError:
        raise InputError("a dict of neighbours holds labels, not further lists") from None
    spelled = set(map(str, neighbours))
    for v in strangers:
        if str(v) in spelled:
            raise InputError(f"the neighbour {v!r} and the key of that spelling differ in type")
        if isinstance(v, tuple) and v and v[0] in neighbours:
            raise InputError(f"{v!r} may be a vertex, or one with a weight: pass {{u: {{v: w}}}}")
    pair = next((v for _, v, _ in edges if isinstance(v, tuple)), None)
    if pair and all(isinstance(u, str) for u in neighbours):
        raise InputError(f"{pair!r} may be a vertex or an edge: pass just the list of edges")
    lengths = set(map(len, neighbours.values()))
    if len(neighbours) > 1 and len(lengths) == 1:
        _refuse_columns(neighbours, strangers)
    if any(isinstance(third, Number) for *_, third in edges):
        edges = _weighted(edges, bool(strangers), is_full=lengths == {len(neighbours)})
    if any(isinstance(x, Mapping) and x and all(type(k) is int for k in x) for *_, x in edges):
        raise InputError("these look like a multigraph's neighbours with keys: pass the graph")
    wrapped = ((u, v, {"weight": x} if isinstance(x, Number) else x) for u, v, x in edges)
    return from_edges(wrapped, neighbours)


def _refuse_columns(neighbours: Mapping[Any, Any], strangers: Set[Any]) -> None:
    """Lists of one length may be the columns of a table, or the rows of a matrix."""
    listed = [v for around in neighbours.values() for v in around]
    named = all(isinstance(u, str) for u in neighbours) and strangers >= set(listed)
    repeats = any(len(set(around)) < len(around) for around in neighbours.values())
    if listed and (named or repeats):
        raise InputError(
            "this dict may hold a table's columns, or each vertex's neighbours: "
            "pass a list of edges"
        )


def _weighted(edges: list[Any], has_strangers: bool, *, is_full: bool) -> list[Any]:
    """{u: {v: number}}. If it has every pair, it is a matrix, whose zeros are no edges."""
    if is_full:
        edges = [edge for edge in edges if edge[2] != 0]
    if has_strangers or any(u == v or not w or abs(w) == float("inf") for u, v, w in edges):
        raise InputError(
            "a dict of dicts of numbers needs each neighbour as a key, no loop, and finite weights "
            "other than 0; else it may be a table: pass a list of edges"
        )
    return edges


def _edge_view(view: Any) -> IndexedGraph:
    """What `G.edges` and its calls return. A multigraph's edges may carry a key."""
    kind = type(view).__name__
    keyed = "Multi" in kind and bool(view.keys)
    first_datum = 3 if keyed else 2
    graph = from_edges((edge[0], edge[1], *map(_view_data, edge[first_datum:])) for edge in view)
    graph.multigraph = "Multi" in kind
    graph.undirected = not kind.startswith(("In", "Out"))
    return graph


def _view_data(value: Any) -> Mapping[str, Any]:
    if value is None:
        return {}
    return value if isinstance(value, Mapping) else {"weight": value}


def _frame(frame: Any) -> IndexedGraph:
    """An adjacency matrix if rows and columns have the same labels, else an edge in each row."""
    rows, names = list(frame.index), list(frame.columns)
    if len(set(names)) < len(names):
        raise InputError("two columns of the data frame have the same name")
    if len(rows) == len(names) and set(rows) == set(names):
        cells = frame[rows].infer_objects()
        are_numbers = all(dtype.kind in "biuf" for dtype in cells.dtypes)  # also pandas' own types
        matrix = cells.to_numpy()
        if are_numbers and matrix.dtype.kind == "O":
            matrix = cells.to_numpy(float, na_value=float("nan"))
        graph = _matrix(matrix)
        graph.labels = rows
        return graph
    ends = end_columns(names)
    index = [name for name in frame.index.names if name is not None and name not in names]
    if ends is None and index:
        if end_columns([*index, *names]):
            return _frame(frame.reset_index(index).reset_index(drop=True))
        shared = names and not set(rows).isdisjoint(frame.iloc[:, 0].tolist())
        if len(index) > 1 or (shared and not names_rows(index[0])):
            raise InputError("the data frame's index may hold ends of its edges: reset or drop it")
    if ends is None and "weight" in map(plain_name, names[:2]):
        raise InputError("a column of weights stands where an edge's end should: name the ends")
    if ends is None and list(map(plain_name, names[2:])) in ([], ["weight"]) and len(names) > 1:
        ends = 0, 1
    is_series = len(names) > 2 and plain_name(names[2]) == plain_name(names[0])[:-1] + "3"
    if len(rows) == len(names) and (ends is None or is_series or len(names) == 2):
        cells = frame.to_numpy(object, na_value=None).tolist()
        if is_series or not any(row[i] != 0 for i, row in enumerate(cells)):
            raise InputError(
                "a square data frame is a matrix if its index equals its columns: "
                "set that, or name the columns of the edges' ends source and target"
            )
    if ends is None:
        raise InputError(
            "a data frame holds edges in columns named source and target, or in its only two; "
            "or it is a matrix whose index equals its columns"
        )
    if frame.iloc[:, list(ends)].isna().any(axis=None):
        raise InputError(
            "an edge in the data frame lacks an end: to keep a vertex without edges, read the file "
            "with read_graph, or make a NetworkX graph of the full rows and call add_nodes_from"
        )
    columns = [frame.iloc[:, i].tolist() for i in range(len(names))]
    labels = {x for i in ends for x in columns[i] if isinstance(x, Hashable)}
    if word := spelled_twice(labels):
        raise InputError(
            f"the data frame holds {word} both as a number and as text: convert it with astype(str)"
        )
    others = [i for i in range(len(names)) if i not in ends]
    return from_edges(
        (row[ends[0]], row[ends[1]], {names[i]: row[i] for i in others})
        for row in zip(*columns, strict=True)
    )


def _matrix(matrix: Any) -> IndexedGraph:
    """An entry and its mirror image are one edge, as in a file; only a poset tells them apart."""
    import numpy as np

    shape: Any = getattr(matrix, "shape", ())
    if len(shape) != 2 or shape[0] != shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"an adjacency matrix is square and holds numbers, but this has shape {shape}: "
            "pass an array of edges as array.tolist()"
        )
    if shape[0] > MAX_VARIABLES:
        raise InputError(f"{shape[0]:,} vertices are past the limit of {MAX_VARIABLES:,}")
    if getattr(matrix, "mask", np.False_).any():
        raise InputError("the adjacency matrix is masked: pass matrix.filled(0)")
    sparse = hasattr(matrix, "tocsr")
    matrix = matrix.tocsr(copy=True) if sparse else np.asarray(matrix)
    if sparse:
        matrix.sum_duplicates()
    if not np.isfinite(matrix.data if sparse else matrix).all():
        raise InputError("the adjacency matrix holds NaN or inf: write 0 where there is no edge")
    if not sparse and shape[0] in (2, 3) and _may_be_edges(matrix):
        raise InputError(
            f"a {shape[0]} x {shape[0]} array may be a matrix or {shape[0]} edges: "
            "pass edges as array.tolist(), and a matrix as array != 0"
        )
    pairs = np.column_stack(matrix.nonzero()).astype(np.intc)
    return IndexedGraph(range(shape[0]), array("i", pairs.tobytes()), is_matrix=True)


def _may_be_edges(matrix: Any) -> bool:
    ends = matrix[:, :2].astype(float)
    if ends.max() <= 1 or (ends % 1).any():
        return False
    symmetric = (matrix == matrix.T).all()
    has_loops = matrix.diagonal().any()
    if len(matrix) == 3:
        return bool(has_loops and not symmetric)
    return bool(has_loops or (not symmetric and matrix.dtype.kind in "iu"))
