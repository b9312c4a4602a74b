"""The oracle protocol, and the three oracles of Wild's section 4."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from typing import Any, Protocol

from allsat_wild import _core
from allsat_wild.base.errors import InputError
from allsat_wild.base.indexing import index_graph
from allsat_wild.oracles._sat import SatSolver


class Oracle(Protocol):
    """What `maximum_independent_sets(G, method="binary-search", oracle=...)` calls."""

    def __call__(self, vertices: Collection[Any], size: int | None, /) -> Collection[Any] | None:
        """A maximum independent set of the subgraph on `vertices`.

        If `size` is given, no set there is larger, and None may stand for any smaller one.
        """


class SatOracle:
    """For any graph: RC2 for the first set, then one incremental solver under assumptions.

    >>> import allsat_wild as aw
    >>> G = [(1, 2), (2, 3), (1, 3)]
    >>> aw.maximum_independent_sets(G, oracle=SatOracle(G)).count()
    3
    """

    def __init__(self, G: Any) -> None:
        graph = index_graph(G)
        self._labels = graph.labels
        pairs = zip(graph.ends[0::2], graph.ends[1::2], strict=True)
        self._edges = list(
            dict.fromkeys((min(pair), max(pair)) for pair in pairs if pair[0] != pair[1])
        )
        self._solver: SatSolver | None = None
        self._above: list[int] = []

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_solver": None}

    def __call__(
        self, vertices: Collection[Hashable], size: int | None, /
    ) -> list[Hashable] | None:
        from allsat_wild.oracles._max_sat import maximum_by_rc2

        wanted = set(vertices)
        inside = [label in wanted for label in self._labels]
        if size is None:
            self._solver = None  # each search starts afresh, so that it finds the same witnesses
            edges = [(u, v) for u, v in self._edges if inside[u] and inside[v]]
            return [self._labels[v] for v in maximum_by_rc2(len(inside), edges) if inside[v]]
        if size <= 0:
            return []
        if size > len(wanted):
            return None
        if self._solver is None:
            self._solver = self._counting_solver()
        absent = [-v - 1 for v, is_in in enumerate(inside) if not is_in]
        if not self._solver.solve([*absent, self._above[size - 1]]):
            return None
        return [self._labels[x - 1] for x in self._solver.model()[: len(inside)] if x > 0]

    def _counting_solver(self) -> SatSolver:
        from pysat.card import ITotalizer

        n = len(self._labels)
        solver = SatSolver([-u - 1, -v - 1] for u, v in self._edges)
        with ITotalizer([-v for v in range(1, n + 1)], ubound=n, top_id=n) as absent:
            solver.add_clauses(absent.cnf.clauses)
            self._above = [-literal for literal in reversed(absent.rhs)]
        return solver


class KonigOracle:
    """For a bipartite graph: a maximum matching gives a minimum vertex cover.

    >>> sorted(KonigOracle([(1, 2), (2, 3)])([1, 2, 3], None))
    [1, 3]
    """

    def __init__(self, G: Any) -> None:
        graph = index_graph(G)
        self._labels = graph.labels
        self._graph = _core.Graph(len(graph.labels), graph.ends)
        if _core.odd_cycle(self._graph):
            raise InputError("KonigOracle needs a bipartite graph")

    def __call__(self, vertices: Collection[Hashable], size: int | None, /) -> list[Hashable]:
        wanted = set(vertices)
        kept = [v for v, label in enumerate(self._labels) if label in wanted]
        members = _core.konig_set(self._graph.induced(kept), [1] * len(kept))
        return [self._labels[kept[v]] for v in members]


class BlossomOracle:
    """For the line graph of `root`, whose vertices are the edges as `root.edges` gives them.

    >>> sorted(BlossomOracle([(1, 2), (2, 3), (3, 4)])([(1, 2), (2, 3), (3, 4)], None))
    [(1, 2), (3, 4)]
    """

    def __init__(self, root: Any) -> None:
        graph = index_graph(root, edges=True)
        pairs = zip(graph.ends[0::2], graph.ends[1::2], strict=True)
        self._ends = dict(zip(graph.edge_labels or (), pairs, strict=True))
        for label in list(self._ends):
            if isinstance(label, tuple):
                self._ends.setdefault((label[1], label[0], *label[2:]), self._ends[label])

    def __call__(self, vertices: Collection[Hashable], size: int | None, /) -> list[Hashable]:
        import networkx as nx

        graph: Any = nx.Graph()
        for label in vertices:
            if label not in self._ends:
                raise InputError(f"{label!r} is not an edge of the oracle's graph")
            graph.add_edge(*self._ends[label], label=label)
        matching = nx.max_weight_matching(graph, maxcardinality=True)
        return [graph.edges[edge]["label"] for edge in sorted(matching)]
