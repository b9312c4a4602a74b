"""Families of 30 to 150 variables against a counter that only branches and caches."""

import random
from functools import cache
from itertools import combinations, zip_longest

import networkx as nx
import pytest
from forcing import force
from thresholds import LOWERED, lower

import allsat_wild as aw


def times(p, q):
    product = [0] * (len(p) + len(q) - 1) if p and q else []
    for i, a in enumerate(p):
        for j, b in enumerate(q):
            product[i + j] += a * b
    return product


def variables_in(clauses):
    return set(map(abs, frozenset().union(*clauses)))


@cache
def sizes(clauses):
    """Of the models over the variables that occur."""
    if not clauses or frozenset() in clauses:
        return [] if clauses else [1]
    variables = variables_in(clauses)
    v = min(variables_in(c for c in clauses if len(c) == 1) or variables)
    sides = []
    for x in (-v, v):
        rest = frozenset(c - {-x} if -x in c else c for c in clauses if x not in c)
        counts = [0, 1] if x > 0 else [1]
        for _ in variables - variables_in(rest) - {v}:
            counts = times(counts, [1, 1])
        sides.append(times(counts, sizes(rest)))
    return [a + b for a, b in zip_longest(*sides, fillvalue=0)]


def reference(n, clauses):
    clauses = frozenset(map(frozenset, clauses))
    counts = sizes(clauses)
    for _ in range(n - len(variables_in(clauses))):
        counts = times(counts, [1, 1])
    return counts


def banded_family(kind, n, rng):
    """Every constraint spans a few neighbouring variables, but the library sees them shuffled."""
    G = nx.Graph()
    G.add_nodes_from(rng.sample(range(1, n + 1), n))
    G.add_edges_from(
        (u, v) for u in G for v in range(u + 1, min(u + 5, n + 1)) if rng.random() < 0.4
    )
    conflicts = [[-u, -v] for u, v in G.edges]
    if kind == "independent":
        return aw.independent_sets(G), conflicts
    if kind == "covers":
        return aw.vertex_covers(G), [[u, v] for u, v in G.edges]
    if kind == "maximal":
        return aw.maximal_independent_sets(G), conflicts + [[v, *G[v]] for v in G]
    if kind == "ideals":
        P = nx.DiGraph(map(sorted, G.edges))
        P.add_nodes_from(G)
        return aw.ideals(P), [[u, -v] for u, v in P.edges]
    windows = (rng.sample(range(v - 4, v + 1), 3) for v in range(5, n + 1))
    clauses = [[n, -1, 2], *([v * rng.choice((1, -1)) for v in window] for window in windows)]
    return aw.models(clauses), clauses


@pytest.mark.parametrize("setting", LOWERED)
@pytest.mark.parametrize("kind", ["independent", "covers", "maximal", "ideals", "clauses"])
def test_mid_sized_families_equal_the_reference(kind, setting, monkeypatch):
    lower(monkeypatch, setting)
    rng = random.Random(kind + setting)
    n = rng.randint(30, 150)
    F, clauses = banded_family(kind, n, rng)
    counts = reference(n, clauses)
    assert F.count() == sum(counts) and F.size_counts() == counts
    assert F.evaluate(-3) == sum(c * (-3) ** k for k, c in enumerate(counts))
    assert F.top_counts(2) == [(k, c) for k, c in enumerate(counts) if c][::-1][:2]
    assert F.maximum().count() == counts[-1]
    assert F.minimum().count() == next(filter(None, counts))
    u = rng.randint(1, n - 3)
    assert F.marginals()[u] == sum(reference(n, [*clauses, [u]]))
    rest = reference(n, [*clauses, [-u, -u - 2], [u + 1, u + 3]])
    H = (F - F.including([u, u + 2])).where([[u + 1, u + 3]])
    assert H.size_counts() == rest
    assert sum(part.count() for part in F.slices(3)) == sum(counts)
    for S in F.sample(3, seed=0):
        assert all(any((abs(x) in S) == (x > 0) for x in clause) for clause in clauses)
        assert F[F.index(S)] == S
    sizes.cache_clear()


def banded_problem(engine, rng):
    """A family that suits the engine, and clauses over the same variables that say the same."""
    n = 20 if engine in ("TruthTable", "Frontier") else 36
    names = rng.sample(range(1, n + 1), n)
    runs = [names[start : start + 8] for start in range(0, n - 7, 2)]
    clauses = [[n, -n], *(rng.sample(run, 3) for run in runs for _ in range(3))]
    if engine in ("SmallCovers", "RelaxedCovers"):
        return aw.models(clauses), clauses[1:]
    if engine == "GateDiagram":  # each run is an "or" of two "and" gates
        rules, clauses = [[n, -n]], []
        for i, (a, b, c, d, *_) in enumerate(runs):
            g, h = n + 2 * i + 1, n + 2 * i + 2
            rules += [[g, h], [-g, a], [-g, b], [-h, c], [-h, d]]
            clauses += [[a, c], [a, d], [b, c], [b, d]]
        return aw.models(rules, project=names), clauses
    bounds = [[-v for v in some] for run in runs for some in combinations(run, 6)]
    return aw.models([*clauses, *(aw.AtMost(5, run) for run in runs)]), clauses[1:] + bounds


@pytest.mark.parametrize(
    "engine", ["TruthTable", "Frontier", "GateDiagram", "SmallCovers", "RelaxedCovers"]
)
def test_the_engines_for_special_formulas_equal_the_reference(engine, monkeypatch):
    F, clauses = banded_problem(engine, random.Random(engine))
    # The reference branches on the least variable, so it gets them in the order of the band.
    order = random.Random(engine).sample(F.labels, len(F.labels))
    number = {v: i for i, v in enumerate(order, 1)}
    renamed = [[number[x] if x > 0 else -number[-x] for x in clause] for clause in clauses]
    counts = reference(len(order), renamed)
    for_optima = [engine + "Optimum"] if engine in ("TruthTable", "Frontier") else []
    won = force(monkeypatch, *for_optima, engine)
    assert F.minimum().count() == next(filter(None, counts))
    assert F.size_counts() == counts and won
