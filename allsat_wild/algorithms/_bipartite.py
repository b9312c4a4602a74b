"""The maximum independent sets of a bipartite graph as 012ab-rows with ties (Wild, section 5).

A maximum matching gives two-literal clauses (maximum/matching.hpp). Read one side as "in" and
the other as "out", and every clause is an implication. Unmatched vertices fix some variables,
strong components are equal, and what remains are the ideals of a poset.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from allsat_wild import _core
from allsat_wild.algorithms._ab import ab_algorithm

_ZERO, _ONE, _SAME, _OPPOSITE = b"01=!"


def bipartite_rows(formula: _core.Formula) -> Iterator[tuple[bytes, list[int]]]:
    import networkx as nx

    n = formula.variables
    clauses = formula.clauses()
    pairs = [clause for clause in clauses if len(clause) == 2]
    fixed = _propagated([clause[0] for clause in clauses if len(clause) == 1], pairs)
    pairs = [[x, y] for x, y in pairs if x not in fixed and y not in fixed]
    graph: Any = nx.Graph()
    graph.add_nodes_from(v for v in range(n) if v + 1 not in fixed and -v - 1 not in fixed)
    graph.add_edges_from((abs(x) - 1, abs(y) - 1) for x, y in pairs)
    left = {v for v, color in nx.bipartite.color(graph).items() if color or not graph[v]}
    implications: Any = nx.DiGraph()
    implications.add_nodes_from(graph)
    for x, y in pairs:
        inner, outer = (x, y) if abs(x) - 1 in left else (y, x)
        arc = (abs(inner) - 1, abs(outer) - 1)
        implications.add_edge(*(arc if inner < 0 else arc[::-1]))
    poset = nx.condensation(implications)
    leaders = [min(poset.nodes[c]["members"], key=lambda v: (v not in left, v)) for c in poset]

    cells = bytearray(_ONE if v + 1 in fixed else _ZERO for v in range(n))
    links = [-1] * n
    # Only a weightless vertex can be alone on the other side; its cell is its variable's opposite.
    mirrored = {c for c in poset if leaders[c] not in left}
    below = [list(poset.successors(c)) for c in poset]
    ideals = ab_algorithm(below, list(nx.topological_sort(poset)), mirrored)
    for symbols, heads in ideals():
        for v, c in poset.graph["mapping"].items():
            symbol, leader = symbols[c], leaders[c]
            if symbol in (_ZERO, _ONE):
                is_in = (symbol == _ONE) == (v in left)
                cells[v], links[v] = _ONE if is_in else _ZERO, -1
            elif v == leader:
                cells[v], links[v] = symbol, leaders[heads[c]] if heads and heads[c] >= 0 else -1
            else:
                is_same_side = (v in left) == (leader in left)
                cells[v], links[v] = _SAME if is_same_side else _OPPOSITE, leader
        yield bytes(cells), links.copy()


def _propagated(units: list[int], pairs: Sequence[Sequence[int]]) -> set[int]:
    implied: dict[int, list[int]] = {}
    for x, y in pairs:
        implied.setdefault(-x, []).append(y)
        implied.setdefault(-y, []).append(x)
    fixed = set()
    while units:
        if (literal := units.pop()) not in fixed:
            fixed.add(literal)
            units += implied.get(literal, ())
    return fixed
