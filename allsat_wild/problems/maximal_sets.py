"""The sets to which nothing can be added, or from which nothing can be taken."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from importlib import import_module
from typing import Any

from allsat_wild import _core
from allsat_wild.algorithms._as_rows import rows_of_members
from allsat_wild.base.arguments import check_method, natural
from allsat_wild.base.errors import InputError
from allsat_wild.base.limits import check_deadline
from allsat_wild.family.family import Family
from allsat_wild.model.graphs import MaximalSets
from allsat_wild.model.model import Method, Model
from allsat_wild.problems.graphs import VertexProblem, complemented
from allsat_wild.problems.registry import register

_LISTERS = ("tsukiyama", "lexicographic", "reverse-search", "bounded-degree")


@register()
def maximal_independent_sets(G: Any, *, method: str = "auto", loops: str = "ignore") -> Family:
    """The independent sets that no vertex can be added to.

    `method` is "auto", "pivot", "tsukiyama", "lexicographic", "reverse-search" or
    "bounded-degree"; docs/maximal.md gives the guarantee of each.

    `G` is a graph in any form of docs/api.md; self-loops are dropped with a warning, or bar their
    vertex if `loops` is "exclude". Input that cannot be read as one raises `InputError`. The result
    is a `Family`, whose count is exponential in the treewidth, or else proportional to its members.

    >>> sorted(map(sorted, maximal_independent_sets([(1, 2), (2, 3)])))
    [[1, 3], [2]]
    """
    problem = VertexProblem(G, loops)
    return problem.family(maximal_model(problem.graph, method, cliques=False))


@register()
def maximal_cliques(G: Any, *, method: str = "auto", loops: str = "ignore") -> Family:
    """The cliques that no vertex can be added to. Methods past "pivot" run on the complement.

    It returns a `Family`, whose count goes through the members unless the graph is very dense. `G`,
    `method`, `loops` and the errors are as in `maximal_independent_sets`.

    >>> sorted(map(sorted, maximal_cliques([(1, 2), (2, 3), (1, 3), (3, 4)])))
    [[1, 2, 3], [3, 4]]
    """
    problem = VertexProblem(G, loops)
    return problem.family(maximal_model(problem.graph, method, cliques=True))


@register()
def minimal_vertex_covers(G: Any, *, method: str = "auto", loops: str = "ignore") -> Family:
    """The vertex covers that no vertex can be taken from.

    It returns the `Family` of the complements of `maximal_independent_sets`, with the same
    arguments, errors and cost.

    >>> sorted(map(sorted, minimal_vertex_covers([(1, 2), (2, 3)])))
    [[1, 3], [2]]
    """
    return complemented(maximal_independent_sets(G, method=method, loops=loops))


@register(one_set=True)
def find_maximal_independent_set(
    G: Any,
    *,
    method: str = "greedy",
    seed: int | None = None,
    share: float = 1.0,
    loops: str = "ignore",
) -> frozenset[Any]:
    """One maximal independent set.

    "greedy" takes the vertices in the graph's order, or in a random one if there is a `seed`.
    "luby" and "random-priority" work in rounds. So does "permutation", which settles the first
    `share` of a random order at a time, and gives what "greedy" gives for the same seed.

    It returns a `frozenset`, in about linear time. `G`, `loops` and the errors are as in
    `independent_sets`.

    >>> sorted(find_maximal_independent_set([(1, 2), (2, 3), (3, 4)]))
    [1, 3]
    """
    from allsat_wild.algorithms._one_maximal import Rounds, greedy

    check_method(method, ("greedy", "luby", "random-priority", "permutation"))
    if not isinstance(share, int | float) or not 0 < share <= 1:
        raise InputError(f"share must be above 0 and at most 1, not {share!r}")
    seed = None if seed is None else natural(seed, "the seed")
    problem = VertexProblem(G, loops)
    graph = problem.graph
    if method == "greedy":
        order: Iterable[int] = range(graph.size)
        if seed is not None:
            order = Rounds(graph, seed).rng.permutation(graph.size).tolist()
        return frozenset(problem.names[v] for v in greedy(graph, order))
    rounds = Rounds(graph, seed)
    if method == "permutation":
        rounds.permutation(share)
    elif method == "luby":
        rounds.luby()
    else:
        rounds.random_priority()
    return frozenset(problem.names[v] for v in rounds.chosen.nonzero()[0].tolist())


def differences(
    G: Any, *, method: str, loops: str = "ignore"
) -> Iterator[tuple[list[Any], list[Any]]]:
    """Each set as what leaves the one before and what then enters it, starting from the empty set.

    "bounded-degree" goes through the maximal independent sets, and "eis" through all. Only in this
    form do they take constant time per set.

    It returns an iterator of pairs of lists. `G`, `loops` and the errors are as in
    `independent_sets`; a graph of high degree is refused for "bounded-degree".

    >>> list(differences([(1, 2)], method="eis"))
    [([], []), ([], [1]), ([1], [2])]
    """
    check_method(method, ("bounded-degree", "eis"))
    problem = VertexProblem(G, loops)
    lister = _algorithm(method, problem.graph).differences

    def labelled() -> Iterator[tuple[list[Any], list[Any]]]:
        for removed, added in lister(problem.graph.adjacency()):
            check_deadline()
            yield [problem.names[v] for v in removed], [problem.names[v] for v in added]

    return labelled()


def maximal_model(graph: _core.Graph, method: str, *, cliques: bool) -> Model:
    check_method(method, ("auto", "pivot", *_LISTERS))
    model = MaximalSets(graph, cliques=cliques, pivot=method == "pivot")
    if method not in _LISTERS:
        return model
    conflicts = graph.complement() if cliques else graph
    lister = _algorithm(method, conflicts).members
    return Method(model, method, partial(rows_of_members, lister, conflicts))


def _algorithm(method: str, graph: _core.Graph) -> Any:
    """The module of that name, if it can take the graph. Only its user pays for its import."""
    module = import_module(f"allsat_wild.algorithms._{method.replace('-', '_')}")
    if hasattr(module, "refuse_hopeless"):
        module.refuse_hopeless(graph.adjacency())
    return module
