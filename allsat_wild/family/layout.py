"""Where a picture puts a graph's vertices: at their own coordinates, wherever they have any."""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from allsat_wild.base.inputs import IndexedGraph

Point = tuple[float, float]

_MOST_BY_DISTANCES = 500  # vertices: Kamada and Kawai's layout takes cubic time
_NUMBER = r"[-+]?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?"
_PAIR = re.compile(rf"\(?({_NUMBER}), ?({_NUMBER})\)?")
_COORDINATE_NAMES = (("x", "y"), ("X", "Y"), ("lon", "lat"), ("longitude", "latitude"))


def layout(graph: IndexedGraph) -> list[Point]:
    for source in (_from_molecule, _from_attributes, _from_labels):
        with suppress(TypeError, ValueError, LookupError):  # what looked like coordinates is not
            points = [(float(x), float(y)) for x, y in source(graph)]
            is_finite = all(math.isfinite(x + y) for x, y in points)
            # A file may give every vertex one default position.
            if is_finite and len(points) == len(graph.labels) < 1.1 * len(set(points)):
                return points
    return _computed(graph)


def _from_molecule(graph: IndexedGraph) -> list[Any]:
    if graph.molecule is None:
        return []
    from rdkit.Chem import Mol, rdDepictor

    rdDepictor.Compute2DCoords(molecule := Mol(graph.molecule))
    return [row[:2] for row in molecule.GetConformer().GetPositions()]


def _from_attributes(graph: IndexedGraph) -> list[Any]:
    return [_point(data) for data in graph.vertex_data or ()]


def _point(data: Mapping[str, Any]) -> Any:
    """As NetworkX, Graphviz, GML, Gephi and maps keep it."""
    for x, y in _COORDINATE_NAMES:
        if x in data and y in data:
            return data[x], data[y]
    found, *_ = (data[key] for key in ("pos", "position", "graphics", "viz") if key in data)
    if isinstance(found, Mapping):
        return _point(found)
    return (re.findall(_NUMBER, found) if isinstance(found, str) else found)[:2]


def _from_labels(graph: IndexedGraph) -> list[Any]:
    """Pairs of whole numbers are a board's row and column, so the first row is on top."""
    pairs = list(map(_pair, graph.labels))
    is_board = all(float(each).is_integer() for pair in pairs for each in pair)
    return [(column, -float(row)) for row, column in pairs] if is_board else pairs


def _pair(label: Hashable) -> Sequence[Any]:
    if isinstance(label, str) and (found := _PAIR.fullmatch(label)):
        return found.groups()
    if isinstance(label, tuple) and len(label) == 2:
        return label
    raise ValueError


def _computed(graph: IndexedGraph) -> list[Point]:
    import networkx as nx

    drawing: Any = nx.empty_graph(len(graph.labels))
    pairs = zip(graph.ends[0::2], graph.ends[1::2], strict=True)
    drawing.add_edges_from((u, v) for u, v in pairs if u != v)
    if not 2 < len(drawing) <= _MOST_BY_DISTANCES or not nx.is_connected(drawing):
        return [(x, y) for x, y in nx.spring_layout(drawing, seed=0).values()]
    start = nx.spectral_layout(drawing) if len(drawing) > 30 else None
    points = [complex(*xy) for xy in nx.kamada_kawai_layout(drawing, pos=start).values()]
    # Fourth powers agree for edges at right angles, so the short edges set a board upright.
    edges = sorted((points[u] - points[v] for u, v in drawing.edges), key=abs)
    slant = cmath.phase(sum(edge**4 for edge in edges[: len(edges) // 2 + 1])) / 4
    return [(z.real, z.imag) for z in (point * cmath.rect(1, -slant) for point in points)]
