"""Definitions, applied to every subset. Too simple to share a mistake with the library."""

import random
from collections import Counter
from itertools import chain, combinations

import networkx as nx
import numpy as np

import allsat_wild as aw
from allsat_wild import _core
from allsat_wild.base.labels import Labels
from allsat_wild.model.constraints import flatten
from allsat_wild.model.model import Clauses

ENGINES = list(_core.Engine)


def subsets(items):
    items = list(items)
    return map(
        frozenset, chain.from_iterable(combinations(items, k) for k in range(len(items) + 1))
    )


def independent(G):
    return {S for S in subsets(G) if not any(u in S and v in S for u, v in G.edges() if u != v)}


def cliques(G):
    return {S for S in subsets(G) if all(G.has_edge(u, v) for u, v in combinations(S, 2))}


def matchings(G):
    return {M for M in subsets(G.edges) if len({v for e in M for v in e[:2]}) == 2 * len(M)}


def models(n, clauses, project=None):
    found = {
        S
        for S in subsets(range(1, n + 1))
        if all(any((abs(x) in S) == (x > 0) for x in c) for c in clauses)
    }
    return found if project is None else {S & frozenset(project) for S in found}


def maximal(sets):
    return {S for S in sets if not any(S < T for T in sets)}


def minimal(sets):
    return {S for S in sets if not any(T < S for T in sets)}


def heaviest(sets, weight=None):
    totals = {S: len(S) if weight is None else sum(weight.get(v, 1) for v in S) for S in sets}
    best = max(totals.values(), default=0)
    return {S for S in sets if totals[S] == best}


def complements(sets, universe):
    return {frozenset(universe) - S for S in sets}


def size_counts(sets):
    sizes = Counter(map(len, sets))
    return [sizes[k] for k in range(max(sizes, default=-1) + 1)]


def random_graph(seed, most=9):
    rng = random.Random(seed)
    return nx.gnp_random_graph(rng.randint(0, most), rng.choice((0.15, 0.3, 0.5, 0.8)), seed)


def random_clauses(seed, most=9):
    rng = random.Random(seed)
    n = rng.randint(1, most)
    lengths = rng.choice(((2,), (2, 2, 3), (1, 2, 2, 3, 3, 3, 4, 5), (3, 4)))
    signs = rng.choice(((1, -1), (1, -1), (1,), (-1, -1, 1)))
    return n, [
        [rng.randint(1, n) * rng.choice(signs) for _ in range(rng.choice(lengths))]
        for _ in range(rng.randint(0, 2 * n))
    ]


def on_engine(n, clauses, engine):
    """The models over the labels 1..n, with one engine forced."""
    model = Clauses(_core.Formula(n, flatten(clauses), n, n), engine)
    return aw.Family(Labels(range(1, n + 1)), model)


def edge_clauses(G):
    number = {v: i for i, v in enumerate(G, 1)}
    return [[-number[u], -number[v]] for u, v in G.edges]


def row_holds(cells, labels, member):
    """What the text of a row says, read afresh."""
    values = [label in member for label in labels]
    groups = {}
    for cell, value in zip(cells, values, strict=True):
        if cell in ("0", "1") and value != (cell == "1"):
            return False
        if cell[0] in "=!" and (value == values[int(cell[1:]) - 1]) != (cell[0] == "="):
            return False
        if cell[0] in "abceng":
            groups.setdefault(cell[1:], {}).setdefault(cell[0], []).append(value)
    return all(
        not (g.get("a") == [True] and (any(g.get("c", ())) or not all(g.get("b", ()))))
        and any(g.get("e", [True]))
        and not all(g.get("n", [False]))
        and sum(g.get("g", [True])) == 1
        for g in groups.values()
    )


def assert_family(F, expected):
    """Every way of reading the family gives `expected`, with no member twice."""
    assert F.count() == len(expected)
    assert F.size_counts() == size_counts(expected)
    assert bool(F) == bool(expected)
    listed = list(F)
    assert Counter(listed) == Counter(expected)
    unpacked = [
        frozenset(F.labels[i] for i in np.flatnonzero(bits))
        for batch in F.batches()
        for bits in np.unpackbits(batch, axis=1, count=len(F.labels))
    ]
    assert unpacked == listed
    in_rows = Counter()
    for row in F.rows():
        members = list(row)
        assert row.count() == len(members) > 0
        assert row.size_counts() == size_counts(members)
        assert all(row_holds(row.cells, F.labels, S) for S in members[:8])
        in_rows.update(members)
    assert in_rows == Counter(expected)
    rng = random.Random(len(expected))
    guesses = [frozenset(v for v in F.labels if rng.random() < 0.3) for _ in range(3)]
    for S in guesses + listed[:2]:
        assert (S in F) == (S in expected)
