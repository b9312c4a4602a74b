"""The largest, or heaviest, independent sets, and the problems that come down to them."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from allsat_wild import _core
from allsat_wild.algorithms import _binary_search, _fancy_ac, _pruned_ac
from allsat_wild.algorithms._as_rows import rows_of_members
from allsat_wild.algorithms._bipartite import bipartite_rows
from allsat_wild.base.arguments import check_method
from allsat_wild.base.diagrams import RawRow
from allsat_wild.base.errors import InputError, LimitExceeded
from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.base.labels import Weight
from allsat_wild.encodings._bipartite import require_bipartite
from allsat_wild.engines.one_maximum import OneMaximum
from allsat_wild.family.family import Family
from allsat_wild.model.graphs import Cliques, IndependentSets
from allsat_wild.model.model import Method, Model
from allsat_wild.model.nodes import Optimal
from allsat_wild.oracles import KonigOracle, Oracle, SatOracle
from allsat_wild.problems.graphs import VertexProblem, complemented
from allsat_wild.problems.registry import register

if TYPE_CHECKING:
    from fractions import Fraction

_COVER_METHODS = ("fancy-ac", "cover-subsets")
_METHODS = ("auto", "binary-search", "ac", "bipartite", *_COVER_METHODS)


@register()
def maximum_independent_sets(
    G: Any,
    *,
    weight: Weight | None = None,
    method: str = "auto",
    odd_cycle_cover: Iterable[Hashable] | None = None,
    loops: str = "ignore",
    oracle: Oracle | None = None,
) -> Family:
    """The independent sets of largest size, or of largest total `weight`.

    Weights are compared exactly and may be zero or negative; a vertex without one weighs 1.
    `method` is "auto", "binary-search", "ac", "bipartite", "fancy-ac" or "cover-subsets": see
    docs/maximum.md. The last two use `odd_cycle_cover`, or find a small one; with "auto", giving
    one chooses "fancy-ac". `oracle` is for "binary-search".

    >>> weight = {"a": 0.1, "b": 0.3, "c": 0.2}
    >>> F = maximum_independent_sets([("a", "b"), ("b", "c")], weight=weight)
    >>> sorted(map(sorted, F))
    [['a', 'c'], ['b']]
    """
    problem = VertexProblem(G, loops)
    return problem.family(maximum_model(problem, weight, method, odd_cycle_cover, oracle))


@register()
def minimum_vertex_covers(
    G: Any,
    *,
    weight: Weight | None = None,
    method: str = "auto",
    odd_cycle_cover: Iterable[Hashable] | None = None,
    loops: str = "ignore",
) -> Family:
    """The vertex covers of least size or weight: the complements of `maximum_independent_sets`.

    It returns a `Family`. `weight`, `method` and `loops` are as in `maximum_independent_sets`, and
    so are the errors and the cost.

    >>> list(minimum_vertex_covers([(1, 2), (2, 3)]))
    [frozenset({2})]
    """
    return complemented(
        maximum_independent_sets(
            G, weight=weight, method=method, odd_cycle_cover=odd_cycle_cover, loops=loops
        )
    )


@register()
def maximum_cliques(
    G: Any, *, weight: Weight | None = None, method: str = "auto", loops: str = "ignore"
) -> Family:
    """The cliques of largest size or weight. A named method runs on the complement.

    It returns a `Family`. `weight`, `method`, `loops` and the errors are as in
    `maximum_independent_sets`. The cost is exponential in the degeneracy at worst.

    >>> list(maximum_cliques([(1, 2), (2, 3), (1, 3), (3, 4)]))
    [frozenset({1, 2, 3})]
    """
    problem = VertexProblem(G, loops)
    if method == "auto":
        weights = problem.take_weights(weight)
        return problem.family(Optimal(Cliques(problem.graph), weights))
    problem.graph = problem.graph.complement()
    return problem.family(maximum_model(problem, weight, method, None, None))


@register(one_set=True, also="independence-number")
def find_maximum_independent_set(
    G: Any, *, weight: Weight | None = None, loops: str = "ignore"
) -> frozenset[Any]:
    """One independent set of largest size, or of largest total `weight`.

    This is often far quicker than finding all. The search uses all threads, and gives the same set
    on any number of them. If a limit or Ctrl-C stops it, the exception has the attributes `best`,
    the best set found, and `lower` and `upper`, between which the optimum lies.

    >>> sorted(find_maximum_independent_set([(1, 2), (2, 3)]))
    [1, 3]
    >>> sorted(find_maximum_independent_set([(1, 2), (2, 3)], weight={2: 2.5}))
    [2]
    """
    return _one_optimum(G, weight, loops)[0]


def independence_number(
    G: Any, *, weight: Weight | None = None, loops: str = "ignore"
) -> int | Fraction:
    """The size of a maximum independent set, or the largest total `weight`, exactly.

    It is found, and may be stopped, as in `find_maximum_independent_set`.

    >>> independence_number([(1, 2), (2, 3)])
    2
    >>> independence_number([(1, 2), (2, 3)], weight={2: 2.5})
    Fraction(5, 2)
    """
    return _one_optimum(G, weight, loops)[1]


def _one_optimum(
    G: Any, weight: Weight | None, loops: str
) -> tuple[frozenset[Any], int | Fraction]:
    problem = VertexProblem(G, loops)
    weights, offset, scale, unit = [1] * problem.graph.size, 0, 1, 1
    if weight is not None:
        gains, offset, scale = problem.labels.gains(weight)
        weights = problem.take_weights(weight)
        unit = math.gcd(*(gains[v] for v in problem.kept))

    def total(gain: int) -> int | Fraction:
        whole, rest = divmod(gain * unit + offset, scale)
        if not rest:
            return whole
        from fractions import Fraction

        return whole + Fraction(rest, scale)

    def best() -> tuple[frozenset[Any], int | Fraction]:
        members = search.best()
        return frozenset(problem.names[v] for v in members), total(sum(weights[v] for v in members))

    search = OneMaximum(problem.graph, weights)
    try:
        search.finish()
    except (LimitExceeded, KeyboardInterrupt) as stop:
        _tell_bounds(stop, *best(), total(search.bound()))
        raise
    return best()


def _tell_bounds(
    stop: BaseException, best: frozenset[Any], lower: int | Fraction, upper: int | Fraction
) -> None:
    vars(stop).update(best=best, lower=lower, upper=upper)
    bounds = f"the optimum is at least {lower} and at most {upper}"
    stop.args = ("; ".join([*map(str, stop.args), bounds]),)


@register(one_set=True)
def minimum_odd_cycle_cover(G: Any) -> frozenset[Any]:
    """A smallest set of vertices whose removal leaves a bipartite graph.

    These are the vertices with neither copy in a maximum independent set of G x K2. A stopped
    search reports its bounds as `find_maximum_independent_set` does.

    `G` is a graph in any form of docs/api.md. Input that cannot be read as one raises `InputError`.
    It returns a `frozenset`, at the cost of `find_maximum_independent_set` on a graph of twice the
    size.

    >>> len(minimum_odd_cycle_cover([(1, 2), (2, 3), (1, 3)]))
    1
    """
    problem = VertexProblem(G, "ignore")
    n = problem.graph.size
    ends = problem.graph.ends()
    rungs = [end for v in range(n) for end in (v, n + v)]
    search = OneMaximum(_core.Graph(2 * n, ends + [n + v for v in ends] + rungs), [1] * (2 * n))

    def best() -> frozenset[Any]:
        kept = {v % n for v in search.best()}
        return frozenset(name for v, name in enumerate(problem.names) if v not in kept)

    try:
        search.finish()
    except (LimitExceeded, KeyboardInterrupt) as stop:
        cover = best()
        _tell_bounds(stop, cover, max(n - search.bound(), 0), len(cover))
        raise
    return best()


def maximum_model(
    problem: VertexProblem,
    weight: Weight | None,
    method: str,
    cover: Iterable[Hashable] | None,
    oracle: Oracle | None,
) -> Model:
    check_method(method, _METHODS)
    if method == "auto" and (cover is not None or oracle is not None):
        method = "fancy-ac" if cover is not None else "binary-search"
    if cover is not None and method not in _COVER_METHODS:
        raise InputError(f"the method {method!r} takes no odd_cycle_cover")
    if oracle is not None and method != "binary-search":
        raise InputError(f"the method {method!r} takes no oracle")
    if weight is not None and method == "binary-search":
        raise InputError("the method 'binary-search' takes no weights: use 'auto'")
    weights = problem.take_weights(weight)
    graph = problem.graph
    model = Optimal(IndependentSets(graph), weights)
    if method == "auto":
        return model
    if method == "binary-search":
        lister = partial(_search, oracle, problem.names)
        return Method(model, method, partial(rows_of_members, lister, graph))
    if sum(weights) > _core.LARGEST_TOTAL_WEIGHT:
        raise InputError(
            f"the weights have too many digits for the method {method!r}: round them, or use 'auto'"
        )
    if method == "ac":
        return Method(model, method, parts=partial(_pruned_ac.best_rows, graph, weights))
    vertices = None if cover is None else problem.vertices(cover)
    if method == "bipartite" or vertices is not None:
        rest = sorted(set(range(graph.size)).difference(vertices or ()))
        cause = "the cover misses the odd cycle"
        if vertices is None:
            cause = "the graph is not bipartite; here is an odd cycle"
        require_bipartite(graph.induced(rest), [problem.names[v] for v in rest], cause)
    cases = partial(_bipartite_cases, graph, weights, method, vertices)
    return Method(model, method, partial(_rows_of_cases, cases), cases=cases)


def _bipartite_cases(
    graph: _core.Graph, weights: Sequence[int], method: str, cover: Sequence[int] | None
) -> Iterable[_core.Formula]:
    if method == "bipartite":
        return [_core.bipartite_optima(graph, weights)]
    return _fancy_ac.best_rows(graph, weights, cover, all_subsets=method == "cover-subsets")


def _rows_of_cases(cases: Callable[[], Iterable[_core.Formula]]) -> Iterable[RawRow]:
    return (row for formula in cases() for row in bipartite_rows(formula))


def _search(
    oracle: Oracle | None, names: Sequence[Hashable], adjacency: Sequence[Sequence[int]]
) -> Iterable[Collection[int]]:
    if oracle is None:
        ends = array(
            "i", (end for v, around in enumerate(adjacency) for u in around for end in (v, u))
        )
        is_bipartite = not _core.odd_cycle(_core.Graph(len(names), ends))
        oracle = (KonigOracle if is_bipartite else SatOracle)(IndexedGraph(names, ends))
    index = {name: v for v, name in enumerate(names)}

    def find(vertices: list[int], size: int | None) -> list[int] | None:
        found = oracle([names[v] for v in vertices], size)
        return None if found is None else [index.get(name, -1) for name in found]

    return _binary_search.members(find, adjacency)
