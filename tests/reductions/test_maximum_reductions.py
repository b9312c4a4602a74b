"""Each reduction alone against brute force, on graphs built to trigger it; then all together."""

import itertools
import math
import os
import pickle
import random
import signal
import threading
from fractions import Fraction

import networkx as nx
import pytest
from every_question import assert_answers

import allsat_wild as aw
from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.engines.solver import solver
from allsat_wild.model.graphs import IndependentSets

LONG = 10**30


def core(G):
    return _core.Graph(len(G), [end for edge in G.edges for end in edge])


def optima(G, weights):
    """The largest weight, and all the independent sets that have it."""
    sets = [frozenset()]
    for v in G:
        sets += [each | {v} for each in sets if each.isdisjoint(G[v])]
    totals = [sum(weights[v] for v in each) for each in sets]
    best = max(totals)
    return best, {each for each, total in zip(sets, totals, strict=True) if total == best}


def by_tables(graph, weights):
    return solver(IndependentSets(graph)).optimum(weights)


def some_weights(n, rng):
    """Equal, tied, with zeros, spread, and too long for a machine word with near ties."""
    kinds = [[1], [1], [1, 2], [0, 1, 1, 2], range(1, 9), [0, LONG, LONG + 1, 2 * LONG]]
    kind = rng.choice(kinds)
    return [rng.choice(kind) for _ in range(n)]


def planted(shape, rng):
    """A small random graph with the shape joined to it."""
    n = rng.randint(5, 8)
    G = nx.gnp_random_graph(n, rng.uniform(0.15, 0.7), rng.randrange(10**6))
    some = rng.sample(range(n), rng.randint(2, 4))
    if shape in ("simplicial", "funnel"):
        G.add_edges_from(itertools.combinations([n, *some[shape == "funnel" :]], 2))
        G.add_edge(n, some[0])
    elif shape == "domination":
        G.add_edges_from((n, u) for u in {*some, 0, *G[0]})
    elif shape == "twins":
        if rng.random() < 0.5:
            G.remove_edges_from(itertools.combinations(some, 2))
        G.add_edges_from(itertools.product(range(n, n + len(some) - rng.randint(0, 1)), some))
        G.add_edges_from([(n, n + 1)] * (n + 1 in G and rng.random() < 0.3))
    elif shape == "desk":
        nx.add_cycle(G, range(n, n + 4))
        G.add_edges_from((n + i, i % 2 + 2 * rng.randint(0, 1)) for i in range(4))
    elif shape == "path":
        nx.add_path(G, [some[0], *range(n, n + rng.randint(1, 8)), rng.choice(some)][:10])
    elif shape == "separator":
        piece = nx.gnp_random_graph(7, 0.45, rng.randrange(10**6))
        G.add_edges_from((n + u, n + v) for u, v in piece.edges)
        G.add_edges_from((n + v, rng.choice(some[:3])) for v in piece if v < 4 or not piece[v])
    names = rng.sample(range(len(G)), len(G))
    shuffled = nx.empty_graph(len(G))
    shuffled.add_edges_from((names[u], names[v]) for u, v in G.edges)
    return shuffled


def cases(shape, count=120):
    rng = random.Random(shape)
    for _ in range(count):
        G = planted(shape, rng)
        yield G, some_weights(len(G), rng), rng


@pytest.mark.parametrize(
    ("rule", "shape"),
    [
        (1, "simplicial"),
        (2, "twins"),  # a heavy vertex
        (4, "domination"),
        (8, "path"),
        (8, "funnel"),
        (16, "domination"),  # an unconfined vertex
        (16, "separator"),
        (32, "funnel"),  # a struction
        (_core.ALL_RULES, "separator"),
    ],
)
def test_a_rule_for_one_optimum_keeps_the_weight_and_lifts_every_optimum(rule, shape):
    fired = 0
    for G, weights, rng in cases(shape):
        best, expected = optima(G, weights)
        kernel = _core.Kernel(core(G), weights, rule)
        solved = [optima(nx.Graph(dict(enumerate(g.adjacency()))), w) for g, w in kernel.parts()]
        assert kernel.gained + sum(weight for weight, _ in solved) == best
        for _ in range(3):
            chosen = [rng.choice(sorted(map(sorted, sets))) for _, sets in solved]
            assert frozenset(kernel.lift(chosen)) in expected
        fired += sum(g.size for g, _ in kernel.parts()) < sum(w > 0 for w in weights)
    assert fired >= 25


@pytest.mark.parametrize("shape", ["twins", "funnel", "desk", "separator"])
def test_the_tests_for_useless_vertices(shape):
    fired = 0
    for G, weights, rng in cases(shape):
        _, expected = optima(G, weights)
        useful = set().union(*expected)
        plain = _core.plainly_useless(core(G), weights)
        assert useful.isdisjoint(plain)
        fired += bool(plain)
        witness = rng.choice(sorted(map(sorted, expected)))
        uses = _core.decide_uses(core(G), weights, witness, b"\2" * len(G), math.inf)
        assert uses == bytes(v in useful for v in G)
    assert fired >= 25


@pytest.mark.parametrize("seed", range(12))
def test_the_searches_equal_the_tables_where_they_must_branch(seed):
    rng = random.Random(seed)
    n = rng.randint(56, 72)
    G = [
        nx.random_regular_graph(4, n, seed),
        nx.gnm_random_graph(n, 5 * n // 2, seed),
        nx.powerlaw_cluster_graph(n + 40, 3, 0.6, seed),
        nx.disjoint_union(*(nx.random_regular_graph(4, 54, seed + i) for i in (0, 1))),
    ][seed % 4]
    graph, weights = core(G), some_weights(len(G), rng)
    optima, ones = by_tables(graph, weights), [(1, 1)] * len(G)
    found = aw.find_maximum_independent_set(G, weight=dict(enumerate(weights)))
    assert optima.contains(found)
    marginals = _core.Integers().marginals(optima, ones, False)[2]
    uses = _core.decide_uses(graph, weights, found, b"\2" * len(G), math.inf)
    assert uses == bytes(count > 0 for count in marginals)
    diagram = _core.witnessed_optima(graph, weights, found, math.inf)
    assert _core.Integers().marginals(diagram, ones, False)[2] == marginals
    positive = [weight + 1 for weight in weights]
    search = _core.MaximumSearch(graph, positive)
    best = by_tables(graph, positive).heaviest(positive)[1]
    assert sum(positive[v] for v in search.best) <= best <= search.bound


@pytest.mark.parametrize("cheap", [0, 1e9])
@pytest.mark.parametrize("quick", [0, 2e4])
def test_every_question_through_the_routes_of_large_graphs(monkeypatch, cheap, quick):
    monkeypatch.setattr(tuning, "SMALL_COMPONENT", 1)
    monkeypatch.setattr(tuning, "QUICK_TESTS", quick)
    monkeypatch.setattr(tuning, "CHEAP_DIAGRAM", cheap)
    for shape in ("path", "twins", "separator"):
        for G, weights, rng in cases(shape, 3):
            F = aw.maximum_independent_sets(G, weight=dict(enumerate(weights)))
            assert_answers(F, optima(G, weights)[1], rng)


@pytest.mark.parametrize("weighted", [False, True])
def test_the_set_does_not_depend_on_the_threads(weighted):
    G = nx.random_regular_graph(8, 116 - 16 * weighted, 1)
    graph, weights = core(G), [1 + weighted * (v % 3) for v in G]
    found = []
    for threads in (1, 3):
        with aw.limits(threads=threads):
            search, stretches = _core.MaximumSearch(graph, weights), 1
            while not search.run(4e7):
                stretches += 1
            found.append((search.best, stretches))
    assert found[0] == found[1]
    best = _core.branch_and_bound(graph, weights, math.inf).heaviest(weights)[1]
    assert sum(weights[v] for v in found[0][0]) == best


def test_a_weighted_independence_number_is_exact():
    path = nx.path_graph(3)
    assert aw.independence_number(path, weight={0: 0.1, 1: 0.25, 2: 0.2}) == Fraction(3, 10)
    assert aw.independence_number(path, weight={0: 6, 1: -3, 2: 9}) == 15
    assert aw.independence_number(path, weight=-1) == aw.independence_number(path, weight=0) == 0


def check_bounds(stop, G):
    assert not G.subgraph(stop.best).edges and 0 < len(stop.best) == stop.lower < stop.upper
    assert f"at least {stop.lower} and at most {stop.upper}" in str(stop)


def test_a_stopped_search_tells_its_bounds():
    G = nx.random_regular_graph(10, 600, 0)
    with pytest.raises(aw.LimitExceeded) as stop, aw.limits(seconds=0.5):
        aw.independence_number(G)
    check_bounds(pickle.loads(pickle.dumps(stop.value)), G)
    with pytest.raises(aw.LimitExceeded) as stop, aw.limits(seconds=0.3):
        aw.minimum_odd_cycle_cover(G)
    assert stop.value.lower < stop.value.upper == len(stop.value.best)
    assert nx.is_bipartite(G.subgraph(set(G) - stop.value.best))
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt) as stop, aw.limits(seconds=60):
        aw.find_maximum_independent_set(G)
    check_bounds(stop.value, G)


def test_members_and_support_come_where_the_count_is_out_of_reach(monkeypatch):
    """The optima are the proper 7-colourings of a random 4-regular graph on 150 vertices."""
    monkeypatch.setattr(tuning, "CHEAP_DIAGRAM", 1e7)
    G = nx.cartesian_product(nx.random_regular_graph(4, 150, 0), nx.complete_graph(7))
    G.add_edges_from(("hub", (0, colour)) for colour in range(7))
    G.add_edges_from(("hub", (1, colour)) for colour in range(7))
    with aw.limits(seconds=60):
        F = aw.maximum_independent_sets(G)
        first = list(itertools.islice(F, 50))
        assert (F.always(), F.never()) == (set(), {"hub"})
    assert len(set(first)) == 50
    assert all(len(each) == 150 and not G.subgraph(each).edges for each in first)


def test_long_weights_take_the_relaxation():
    G = nx.grid_2d_graph(40, 40)
    rng = random.Random(0)
    weight = {v: rng.random() for v in G}
    F = aw.maximum_independent_sets(G, weight=weight)
    assert "relaxation" in F.explain() and "search" not in F.explain()
    rounded = aw.maximum_independent_sets(G, weight={v: round(w, 9) for v, w in weight.items()})
    assert list(F) == list(rounded) == [aw.find_maximum_independent_set(G, weight=weight)]
