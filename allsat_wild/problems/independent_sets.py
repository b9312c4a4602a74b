"""All independent sets, and the problems that are independent sets in disguise."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

from allsat_wild.algorithms import _eis
from allsat_wild.algorithms._anticliques import ac_algorithm
from allsat_wild.algorithms._as_rows import rows_of_members
from allsat_wild.base.arguments import check_method
from allsat_wild.base.errors import InputError
from allsat_wild.family.family import Family
from allsat_wild.model.graphs import Cliques, IndependentSets
from allsat_wild.model.model import Method, Model
from allsat_wild.problems.graphs import VertexProblem, complemented
from allsat_wild.problems.registry import register

if TYPE_CHECKING:
    import sympy

_METHODS = ("auto", "012", "ac", "eis")


@register(also="independence-polynomial")
def independent_sets(
    G: Any, *, method: str = "auto", order: Iterable[Hashable] | None = None, loops: str = "ignore"
) -> Family:
    """The sets of vertices of which no two are adjacent.

    `method` is "auto", Wild's "012" or "ac", or "eis" (Kurita and others). With a named method,
    every answer comes from that algorithm's output. `order` lists the vertices that Wild's
    algorithms take in turn; it must cover every edge, and is by default a small vertex cover.
    With "auto" and an `order`, rows come from "ac" and numbers from the fastest engine.
    Self-loops are dropped with a warning, or bar their vertex if `loops` is "exclude".

    `G` is a graph in any form of docs/api.md. Unreadable input, an unknown method, or an order that
    misses an edge raises `InputError`. The result is a `Family`, whose count is exponential in the
    treewidth, unless the graph is dense.

    >>> F = independent_sets([(1, 2), (2, 3), (3, 4)], method="012", order=[2, 3])
    >>> [str(row) for row in F.rows()], F.count()
    (['2002', '2010', '0102'], 8)
    """
    check_method(method, _METHODS)
    if method == "eis" and order is not None:
        raise InputError("the method 'eis' chooses its own order")
    problem = VertexProblem(G, loops)
    cover = checked_cover(problem, order)
    model: Model = IndependentSets(problem.graph, cover)
    if method == "eis":
        model = Method(model, method, partial(rows_of_members, _eis.members, problem.graph))
    elif method != "auto":
        rows = ac_algorithm(problem.graph, cover, wildcards=method == "ac")
        model = Method(model, method, rows)
    return problem.family(model)


@register()
def cliques(G: Any, *, loops: str = "ignore") -> Family:
    """The sets of vertices of which every two are adjacent, the empty set included.

    `G` is a graph in any form of docs/api.md; self-loops are dropped with a warning, or bar their
    vertex if `loops` is "exclude". Input that cannot be read as one raises `InputError`. The result
    is a `Family`, whose count is exponential in the degeneracy at worst, so it is quick on sparse
    graphs of any size.

    >>> cliques([(1, 2), (2, 3), (1, 3), (3, 4)]).size_counts()
    [1, 4, 4, 1]
    """
    problem = VertexProblem(G, loops)
    return problem.family(Cliques(problem.graph))


@register()
def vertex_covers(
    G: Any, *, method: str = "auto", order: Iterable[Hashable] | None = None, loops: str = "ignore"
) -> Family:
    """The sets of vertices that meet every edge: the complements of `independent_sets`.

    It returns a `Family`. The arguments, the errors and the cost are those of `independent_sets`.

    >>> vertex_covers([(1, 2), (2, 3)]).size_counts()
    [0, 1, 3, 1]
    """
    return complemented(independent_sets(G, method=method, order=order, loops=loops))


def independence_polynomial(G: Any, *, loops: str = "ignore") -> sympy.Poly:
    """The sum of x^|S| over the independent sets S.

    It returns a `sympy.Poly`, at the cost of a count for every few sizes. `G`, `loops` and the
    errors are as in `independent_sets`.

    >>> independence_polynomial([(1, 2), (2, 3)])
    Poly(x**2 + 3*x + 1, x, domain='ZZ')
    """
    return independent_sets(G, loops=loops).polynomial()


def checked_cover(problem: VertexProblem, order: Iterable[Hashable] | None) -> list[int] | None:
    """The order as vertices of the problem's graph, checked."""
    if order is None:
        return None
    cover = dict.fromkeys(problem.vertices(order))
    for v, name in enumerate(problem.names):
        if v in cover:
            continue
        for u in problem.graph.neighbours(v):
            if u not in cover:
                edge = f"{name!r} and {problem.names[u]!r}"
                raise InputError(
                    f"the order must cover every edge, but misses the one between {edge}"
                )
    return list(cover)
