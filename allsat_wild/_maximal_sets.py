"""The sets to which nothing can be added, or from which nothing can be taken."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from typing import Any

from allsat_wild import _core
from allsat_wild._arguments import check_method
from allsat_wild._family import Family
from allsat_wild._problem_tools import EdgeProblem, VertexProblem, complemented
from allsat_wild.engine._listed import Listed, rows_of_members
from allsat_wild.engine._maximal import MaximalSource
from allsat_wild.engine._source import Source

_MODULES = {
    "tsukiyama": "_tsukiyama",
    "lexicographic": "_lexicographic",
    "reverse-search": "_reverse_search",
    "bounded-degree": "_bounded_degree",
}


def maximal_independent_sets(G: Any, *, method: str = "auto", loops: str = "ignore") -> Family:
    """The independent sets that no vertex can be added to.

    `method` is "auto", "pivot", "tsukiyama", "lexicographic", "reverse-search" or
    "bounded-degree"; docs/maximal.md gives the guarantee of each.

    >>> sorted(map(sorted, maximal_independent_sets([(1, 2), (2, 3)])))
    [[1, 3], [2]]
    """
    problem = VertexProblem(G, loops)
    return problem.family(_maximal(problem.graph, method, cliques=False))


def maximal_cliques(G: Any, *, method: str = "auto", loops: str = "ignore") -> Family:
    """The cliques that no vertex can be added to. Methods past "pivot" run on the complement.

    >>> sorted(map(sorted, maximal_cliques([(1, 2), (2, 3), (1, 3), (3, 4)])))
    [[1, 2, 3], [3, 4]]
    """
    problem = VertexProblem(G, loops)
    return problem.family(_maximal(problem.graph, method, cliques=True))


def minimal_vertex_covers(G: Any, *, method: str = "auto", loops: str = "ignore") -> Family:
    """The vertex covers that no vertex can be taken from.

    >>> sorted(map(sorted, minimal_vertex_covers([(1, 2), (2, 3)])))
    [[1, 3], [2]]
    """
    return complemented(maximal_independent_sets(G, method=method, loops=loops))


def maximal_matchings(G: Any, *, method: str = "auto") -> Family:
    """The matchings that no edge can be added to.

    >>> maximal_matchings([(1, 2), (2, 3), (3, 4)]).size_counts()
    [0, 1, 1]
    """
    problem = EdgeProblem(G)
    return problem.family(_maximal(problem.line_graph(), method, cliques=False))


def _maximal(graph: _core.Graph, method: str, *, cliques: bool) -> Source:
    check_method(method, ("auto", "pivot", *_MODULES))
    source = MaximalSource(graph, cliques=cliques, pivot=method == "pivot")
    if method not in _MODULES:
        return source
    algorithm = import_module(f"allsat_wild.algorithms.{_MODULES[method]}")
    conflicts = graph.complement() if cliques else graph
    if hasattr(algorithm, "refuse_hopeless"):
        algorithm.refuse_hopeless(conflicts.adjacency())
    return Listed(source, method, partial(rows_of_members, algorithm.members, conflicts))
