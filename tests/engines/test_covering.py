"""The searches for cheapest hitting sets, each forced, against brute force and the tables."""

import itertools
import random
from collections import Counter

import brute_force as bf
import networkx as nx
import pytest
from every_question import assert_answers
from forcing import force, watch

import allsat_wild as aw
from allsat_wild.base import tuning
from allsat_wild.base.errors import OutOfWork
from allsat_wild.base.race import race
from allsat_wild.engines import minimum_hitting_sets
from allsat_wild.oracles._hitting import CheapestByCores

COSTS = {
    "equal": lambda rng: 1,
    "small": lambda rng: rng.randint(1, 3),
    # Floats cannot tell these apart, so only an exact bound keeps just the true optima.
    "nearly equal": lambda rng: 10**16 + rng.randint(0, 2),
    "far apart": lambda rng: rng.choice([1, 2, 10**15]),
}


def random_problem(rng, n, edges, kind):
    sets = [rng.sample(range(n), rng.randint(2, 4)) for _ in range(edges)]
    return sets, {v: COSTS[kind](rng) for v in sorted(set().union(*sets))}


def cheapest(sets, costs, holds=lambda S: True):
    hitting = {S for S in bf.subsets(costs) if all(S & set(each) for each in sets) and holds(S)}
    return bf.heaviest(hitting, {v: -cost for v, cost in costs.items()})


@pytest.mark.parametrize(
    ("engine", "kind"), [("SmallCovers", "equal"), *(("RelaxedCovers", kind) for kind in COSTS)]
)
def test_all_optima(engine, kind, monkeypatch):
    won = force(monkeypatch, engine)
    for seed in range(6):
        rng = random.Random(seed)
        sets, costs = random_problem(rng, 9, rng.randint(3, 20), kind)
        optima = cheapest(sets, costs)
        assert Counter(aw.minimum_hitting_sets(sets, weight=costs)) == Counter(optima)
        packings = aw.subsets(costs).where([[aw.Not(v) for v in each] for each in sets])
        assert set(packings.maximum(costs)) == {frozenset(costs) - S for S in optima}
        a, b = rng.sample(sorted(costs), 2)
        narrower = aw.hitting_sets(sets).including([a]).excluding([b]).minimum(costs)
        assert set(narrower) == cheapest(sets, costs, lambda S, a=a, b=b: a in S and b not in S)
    assert_answers(aw.minimum_hitting_sets(sets, weight=costs), optima, rng)
    assert won >= {"Count", "Compile"}


@pytest.mark.parametrize("kind", COSTS)
def test_the_relaxation_agrees_with_the_tables_where_components_recur(kind, monkeypatch):
    for seed in range(3):
        rng = random.Random(seed)
        G = nx.gnm_random_graph(60, 80, seed=seed)
        costs = {v: COSTS[kind](rng) for v in G}
        marginals = []
        for engine in ("SolverOptimum", "RelaxedCovers"):
            with monkeypatch.context() as patch:
                won = force(patch, engine)
                marginals.append(aw.minimum_dominating_sets(G, weight=costs).marginals())
            assert won
        assert marginals[0] == marginals[1]


@pytest.mark.parametrize("search", ["_Tables", "_Backtracking", "_Relaxation", "_Cores"])
def test_each_search_streams_all_optima(search, monkeypatch):
    def rigged(contestants):
        return race([each for each in contestants if type(each).__name__ == search])

    monkeypatch.setattr(minimum_hitting_sets, "race", rigged)
    monkeypatch.setattr(tuning, "CHEAP_DIAGRAM", 0)
    won = watch(monkeypatch, "HittingKernels")
    for seed in range(4):
        kind = "equal" if search == "_Backtracking" or seed % 2 else "small"
        sets, costs = random_problem(random.Random(seed), 9, 14, kind)
        assert Counter(aw.minimum_hitting_sets(sets, weight=costs)) == Counter(
            cheapest(sets, costs)
        )
    assert won


def test_the_cores_go_on_after_a_stop():
    """The 7 x 7 grid has domination number 12."""
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(7, 7))
    with CheapestByCores([[v, *G[v]] for v in G], [1] * 49) as search:
        for conflicts in range(0, 10**6, 20):
            try:
                member = search.within(conflicts)
                break
            except OutOfWork:
                continue
    assert conflicts > 40 and len(member) == 12 and nx.is_dominating_set(G, member)


@pytest.mark.parametrize(
    ("piece", "n", "size", "count"),
    [("queen", 8, 5, 4860), ("queen", 9, 5, 114), ("knight", 8, 12, 2), ("knight", 10, 16, 4)],
)
def test_pieces_that_dominate_a_board(piece, n, size, count):
    squares = random.Random(n).sample(list(itertools.product(range(n), repeat=2)), n * n)
    G = nx.empty_graph(n * n)
    for (i, (a, b)), (j, (c, d)) in itertools.combinations(enumerate(squares), 2):
        x, y = abs(a - c), abs(b - d)
        if x * y == 2 if piece == "knight" else x * y == 0 or x == y:
            G.add_edge(i, j)
    assert aw.minimum_dominating_sets(G).size_counts() == [0] * size + [count]
