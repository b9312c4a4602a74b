"""Graphs by name, such as grid:20 or petersen. Most need no NetworkX, which is slow to import."""

from __future__ import annotations

import math
import os
import re
from array import array
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, combinations

from allsat_wild.base.errors import InputError
from allsat_wild.base.inputs import MAX_VARIABLES, IndexedGraph
from allsat_wild.base.limits import check_deadline, current_limits

USAGE = {
    "petersen": "petersen",
    "c60": "c60",
    "wild": "wild",
    "path": "path:N",
    "cycle": "cycle:N",
    "star": "star:LEAVES",
    "complete": "complete:N",
    "hypercube": "hypercube:DIMENSION",
    "grid": "grid:N or grid:ROWSxCOLUMNS",
    "king": "king:N or king:ROWSxCOLUMNS",
    "queen": "queen:N or queen:ROWSxCOLUMNS",
    "rook": "rook:N or rook:ROWSxCOLUMNS",
    "knight": "knight:N or knight:ROWSxCOLUMNS",
    "torus": "torus:N or torus:ROWSxCOLUMNS (from 3)",
    "hexagonal": "hexagonal:N or hexagonal:ROWSxCOLUMNS",
    "aztec": "aztec:ORDER",
    "cubic": "cubic:N[:SEED]",
    "gnm": "gnm:N:EDGES[:SEED]",
    "gnp": "gnp:N:P[:SEED]",
}
_MEMORY_PER_EDGE = 100  # bytes
_MOVES = {
    "grid": ((0, 1), (1, 0)),
    "rook": ((0, 1), (1, 0)),
    "king": ((0, 1), (1, 0), (1, 1), (1, -1)),
    "queen": ((0, 1), (1, 0), (1, 1), (1, -1)),
    "knight": ((1, 2), (1, -2), (2, 1), (2, -1)),
}
"""Down and to the right; the opposite moves give the same edges."""
_WILD = ((1, 2), (1, 4), (1, 5), (2, 4), (3, 4), (4, 5), (5, 6))

Edges = Iterable[tuple[int, int]]


def is_builtin(spec: str) -> bool:
    return spec.partition(":")[0].lower() in USAGE


def builtin_graph(spec: str) -> IndexedGraph:
    """The vertices are 1..n; those of a board go row by row."""
    name, *words = spec.lower().split(":")
    if "ROWSxCOLUMNS" in USAGE[name] and len(words) == 1:
        words = _sides(words[0])
    try:
        if not all(re.fullmatch(r"[0-9]{0,12}\.?[0-9]{1,12}", word) for word in words):
            raise ValueError
        numbers = [float(w) if name == "gnp" and i == 1 else int(w) for i, w in enumerate(words)]
        vertices, size, edges = _recipe(name, numbers)
    except ValueError:
        raise InputError(f"{spec}: expected {USAGE[name]}") from None
    if vertices > MAX_VARIABLES or (vertices + size) * _MEMORY_PER_EDGE > current_limits().memory:
        raise InputError(
            f"{spec}: too large for the limit of {MAX_VARIABLES:,} vertices, or for the memory"
        )
    ends = array("i")
    for number, edge in enumerate(edges()):
        ends.extend(edge)
        if number % 65536 == 0:
            check_deadline()
    return IndexedGraph(range(1, vertices + 1), ends)


def board_positions(spec: str) -> dict[int, tuple[int, int]] | None:
    """Where a picture puts the squares, if `spec` names a valid board and no file."""
    name, _, shape = spec.lower().partition(":")
    if os.path.exists(spec) or name not in ("grid", "king", "queen", "knight", "rook", "torus"):
        return None
    rows, columns = map(int, _sides(shape))
    return {1 + v: (v % columns, -(v // columns)) for v in range(rows * columns)}


def _sides(shape: str) -> list[str]:
    """A single number stands for a square."""
    sides = re.split("[x:]", shape)
    return sides if len(sides) > 1 else [shape, shape]


def _recipe(name: str, numbers: list[float]) -> tuple[int, float, Callable[[], Edges]]:
    """The number of vertices, a bound on that of edges, and how to make them."""
    match name, numbers:
        case "petersen", []:
            return 10, 15, _petersen
        case "c60", []:
            return 60, 90, _truncated_icosahedron
        case "wild", []:
            return 6, 7, lambda: ((u - 1, v - 1) for u, v in _WILD)
        case "path", [int(n)]:
            return n, n, lambda: ((v - 1, v) for v in range(1, n))
        case "cycle", [int(n)] if n >= 3:
            return n, n, lambda: ((v, (v + 1) % n) for v in range(n))
        case "star", [int(n)]:
            return n + 1, n, lambda: ((0, v + 1) for v in range(n))
        case "complete", [int(n)]:
            return n, n * n / 2, lambda: combinations(range(n), 2)
        case "hypercube", [int(d)]:
            n = 2 ** min(d, 64)
            return n, d * n / 2, lambda: _hypercube(d)
        case _, [int(rows), int(columns)] if name in _MOVES:
            reach = max(rows, columns) if name in ("queen", "rook") else 1
            n = rows * columns
            return n, 4 * reach * n, lambda: _board(rows, columns, reach, _MOVES[name])
        case "torus", [int(rows), int(columns)] if min(rows, columns) >= 3:
            n = rows * columns
            return n, 2 * n, lambda: _torus(rows, columns)
        case "hexagonal", [int(rows), int(columns)] if min(rows, columns) >= 1:
            n = 2 * (rows + 1) * (columns + 1) - 2
            return n, 4 * n, lambda: _honeycomb(rows, columns)
        case "aztec", [int(order)]:
            n = 2 * order * (order + 1)
            return n, 4 * n, lambda: _aztec_diamond(order)
        case "cubic", [int(n), *seed] if n >= 4 and n % 2 == 0 and len(seed) < 2:
            return n, 5 * n, lambda: _random("random_regular_graph", 3, n, *(seed or [0]))
        case "gnm", [int(n), int(m), *seed] if m <= math.comb(n, 2) and len(seed) < 2:
            return n, 3 * m, lambda: _random("gnm_random_graph", n, m, *(seed or [0]))
        case "gnp", [int(n), p, *seed] if p <= 1 and len(seed) < 2:
            return n, 2 * p * n * n, lambda: _random("fast_gnp_random_graph", n, p, *(seed or [0]))
    raise ValueError


def _petersen() -> Edges:
    for i in range(5):
        yield from ((i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5))


def _hypercube(d: int) -> Edges:
    return ((v, v | 1 << i) for v in range(2**d) for i in range(d) if not v >> i & 1)


def _board(rows: int, columns: int, reach: int, moves: Sequence[tuple[int, int]]) -> Edges:
    for square in range(rows * columns):
        row, column = divmod(square, columns)
        for down, right in moves:
            for step in range(1, reach + 1):
                if row + step * down < rows and 0 <= column + step * right < columns:
                    yield square, square + step * (down * columns + right)


def _torus(rows: int, columns: int) -> Edges:
    for square in range(rows * columns):
        yield square, square - square % columns + (square + 1) % columns
        yield square, (square + columns) % (rows * columns)


def _honeycomb(rows: int, columns: int) -> Edges:
    """Rows of hexagons as a brick wall, every other one shifted: a grid less half its uprights."""
    bricks = ((r, 2 * c + r % 2) for r in range(rows) for c in range(columns))
    corners = {(r + i, c + j) for r, c in bricks for i in (0, 1) for j in (0, 1, 2)}
    return _part_of_grid(sorted(corners), lambda r, c: (r + c) % 2 == 0)


def _aztec_diamond(order: int) -> Edges:
    """Its squares, so that the perfect matchings are its tilings by dominoes."""
    span = range(-order, order)
    squares = [(r, c) for r in span for c in span if abs(r + 0.5) + abs(c + 0.5) <= order]
    return _part_of_grid(squares, lambda r, c: True)


def _part_of_grid(points: list[tuple[int, int]], goes_down: Callable[[int, int], bool]) -> Edges:
    index = {point: v for v, point in enumerate(points)}
    for (r, c), v in index.items():
        if (r, c + 1) in index:
            yield v, index[r, c + 1]
        if (r + 1, c) in index and goes_down(r, c):
            yield v, index[r + 1, c]


def _truncated_icosahedron() -> Edges:
    """The icosahedron's arcs, each joined to its reverse and to the next arcs round its tail."""
    upper, lower = range(1, 6), range(6, 11)
    rings = [(ring[i], ring[i - 1]) for ring in (upper, lower) for i in range(5)]
    band = [(upper[i], lower[i - shift]) for i in range(5) for shift in (0, 1)]
    edges = [*rings, *band, *((0, v) for v in upper), *((11, v) for v in lower)]
    arcs = list(chain(edges, ((v, u) for u, v in edges)))
    for (i, (u, v)), (j, (x, y)) in combinations(enumerate(arcs), 2):
        if (u, v) == (y, x) or (u == x and (v, y) in arcs):
            yield i, j


def _random(generator: str, *arguments: float) -> Edges:
    import networkx as nx

    return list(getattr(nx, generator)(*arguments).edges)
