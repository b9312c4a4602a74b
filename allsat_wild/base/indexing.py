"""From any graph that a user may pass to plain data. No graph library is imported for it."""

from __future__ import annotations

import os
import sys
import warnings
from array import array
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from itertools import chain
from numbers import Number
from operator import itemgetter
from typing import Any

from allsat_wild import _core
from allsat_wild.base.errors import InputError
from allsat_wild.base.inputs import IndexedGraph, Unreadable, snapshot

_PACKAGE = os.path.dirname(os.path.dirname(__file__))
ASYMMETRIC = "from_asymmetric_matrix"
"""The attribute by which `read_graph` marks such a graph."""
_MADE_SYMMETRIC = (
    "the matrix is not symmetric, so an entry and its mirror image were taken as one edge: "
    "to match rows with columns, as for a permanent, read it in the format biadjacency"
)


def warn(message: str) -> None:
    """A warning that points at the user's own line."""
    level, frame = 2, sys._getframe(1)
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE + os.sep):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def index_graph(G: Any, *, edges: bool = False) -> IndexedGraph:
    """With `edges`, each edge appears once and has a label."""
    if type(G) is IndexedGraph:
        graph = G
    else:
        libraries = {kind.__module__.partition(".")[0] for kind in type(G).__mro__}
        if "networkx" in libraries and hasattr(G, "adj"):
            graph = _networkx_edges(G) if edges else _networkx_adjacency(G)
            graph.undirected = not graph.directed
            if edges and G.graph.get(ASYMMETRIC) is True:
                warn(_MADE_SYMMETRIC)
            if "molecule" in G.graph:
                graph.molecule = _unchanged_molecule(G)
        elif "igraph" in libraries and hasattr(G, "vcount"):
            graph = _igraph(G)
        elif "rustworkx" in libraries and hasattr(G, "node_indices"):
            graph = _rustworkx(G)
        elif "rdkit" in libraries and hasattr(G, "GetBonds"):
            graph = _molecule(G)
        else:
            from allsat_wild.base.plain_graphs import plain_graph

            graph = plain_graph(G, libraries)
    return _with_edge_labels(graph) if edges and graph.edge_labels is None else graph


def simple_graph(indexed: IndexedGraph, loops: str = "ignore") -> _core.Graph:
    if loops not in ("ignore", "exclude"):
        raise InputError(f"loops must be 'ignore' or 'exclude', not {loops!r}")
    graph = _core.Graph(len(indexed.labels), indexed.ends)
    if loops == "ignore" and (looped := graph.loops):
        others = f" and {len(looped) - 1:,} more" if len(looped) > 1 else ""
        warn(f"dropped the self-loop at {indexed.labels[looped[0]]!r}{others}")
    return graph


def _networkx_adjacency(G: Any) -> IndexedGraph:
    # A Python loop over G.edges would cost more than many a count.
    labels = list(G)
    if list(map(itemgetter(0), G.adjacency())) == labels:
        neighbours: Iterable[Any] = map(itemgetter(1), G.adjacency())
    else:  # some views have an order of their own
        neighbours = map(G.adj.__getitem__, labels)
    ends = array("i", _core.adjacency_ends(labels, neighbours, G.is_directed()))
    data = snapshot(map(itemgetter(1), G.nodes(data=True)))
    return IndexedGraph(labels, ends, G.is_directed(), vertex_data=data)


def _networkx_edges(G: Any) -> IndexedGraph:
    index = {label: v for v, label in enumerate(G)}
    records = list(G.edges(data=True, keys=True) if G.is_multigraph() else G.edges(data=True))
    # A PlanarEmbedding is undirected, yet lists each edge both ways.
    lists_edges_twice = hasattr(G, "succ") and not G.is_directed()
    return IndexedGraph(
        list(index),
        array("i", [index[end] for record in records for end in record[:2]]),
        G.is_directed(),
        G.is_multigraph(),
        edge_data=snapshot(record[-1] for record in records),
        edge_labels=None if lists_edges_twice else [record[:-1] for record in records],
    )


def _igraph(G: Any) -> IndexedGraph:
    names = G.vs["name"] if "name" in G.vs.attributes() else ()
    return IndexedGraph(
        names if len(set(names)) == G.vcount() else range(G.vcount()),
        array("i", chain.from_iterable(G.get_edgelist())),
        G.is_directed(),
        G.has_multiple(),
        snapshot(_present(vertex.attributes()) for vertex in G.vs) if G.vs.attributes() else None,
        snapshot(_present(edge.attributes()) for edge in G.es) if G.es.attributes() else None,
        undirected=not G.is_directed(),
    )


def _present(attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in attributes.items() if value is not None}


def _rustworkx(G: Any) -> IndexedGraph:
    index = {label: v for v, label in enumerate(G.node_indices())}
    return IndexedGraph(
        list(index),
        array("i", [index[end] for edge in G.edge_list() for end in edge]),
        hasattr(G, "predecessors"),
        G.has_parallel_edges(),
        snapshot(data if isinstance(data, Mapping) else {} for data in G.nodes()),
        snapshot(data if isinstance(data, Mapping) else {} for data in G.edges()),
        undirected=not hasattr(G, "predecessors"),
    )


def _molecule(molecule: Any) -> IndexedGraph:
    # GetBonds() takes time quadratic in their number.
    atoms = list(molecule.GetAtoms())
    found = {bond.GetIdx(): bond for atom in atoms for bond in atom.GetBonds()}
    bonds = [found[i] for i in range(len(found))]
    return IndexedGraph(
        range(molecule.GetNumAtoms()),
        array("i", [end for b in bonds for end in (b.GetBeginAtomIdx(), b.GetEndAtomIdx())]),
        vertex_data=[{"element": atom.GetSymbol()} for atom in atoms],
        edge_data=[{"order": bond.GetBondTypeAsDouble()} for bond in bonds],
        undirected=True,
        molecule=type(molecule)(molecule),
    )


def _unchanged_molecule(G: Any) -> Any:
    """The molecule that `read_graph` left on a graph, unless the graph was edited since."""
    if not hasattr(G.graph["molecule"], "GetBonds"):
        return None
    atoms = _molecule(G.graph["molecule"])
    same = list(G) == list(atoms.labels) and 2 * G.number_of_edges() == len(atoms.ends)
    bonded = same and all(map(G.has_edge, atoms.ends[0::2], atoms.ends[1::2]))
    return atoms.molecule if bonded else None


def is_asymmetric(graph: IndexedGraph) -> bool:
    """Of a matrix that was made symmetric. One triangle is a usual way to write a graph."""
    if not graph.is_matrix or graph.directed:
        return False
    arcs = set(zip(graph.ends[0::2], graph.ends[1::2], strict=True))
    is_triangle = all(u < v for u, v in arcs) or all(u > v for u, v in arcs)
    return not (is_triangle or all((v, u) in arcs for u, v in arcs))


def _with_edge_labels(graph: IndexedGraph) -> IndexedGraph:
    if is_asymmetric(graph):
        warn(_MADE_SYMMETRIC)
    places: dict[tuple[int, int], list[int]] = {}
    kept = []
    labels: list[Hashable] = []
    data = list(graph.edge_data or ())
    for i, (u, v) in enumerate(zip(graph.ends[0::2], graph.ends[1::2], strict=True)):
        earlier = places.setdefault((u, v) if graph.directed or u < v else (v, u), [])
        if graph.multigraph or not earlier:
            kept.append(i)
            pair = graph.labels[u], graph.labels[v]
            labels.append((*pair, len(earlier)) if graph.multigraph else pair)
        elif data:
            first, lines = earlier[0], graph.edge_lines
            where = f", on lines {lines[first]} and {lines[i]}" if lines else ""
            data[first] = merged_attributes(data[first], data[i], f"the edge is given twice{where}")
        earlier.append(i)
    return replace(
        graph,
        ends=array("i", [graph.ends[2 * i + side] for i in kept for side in (0, 1)]),
        edge_data=[data[i] for i in kept] if data else None,
        edge_labels=labels,
        edge_lines=None,
        is_matrix=False,
    )


def merged_attributes(
    first: Mapping[str, Any], second: Mapping[str, Any], remark: str
) -> dict[str, Any]:
    """Two records of one vertex or edge. Where they disagree, neither can serve as a weight."""
    merged = {**second, **first}
    for key, value in second.items():
        known = merged[key]
        if not isinstance(known, str) and isinstance(value, Number | str) and value != known:
            merged[key] = Unreadable(f"{known} or {value}", remark)
    return merged
