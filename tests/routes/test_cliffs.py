"""Questions one step from the usual ones keep to the quick routes."""

import itertools
import random
from functools import reduce
from operator import or_

import brute_force as bf
import networkx as nx
import pytest
from tracing import compiles, names, steps

import allsat_wild as aw
from allsat_wild.base import tuning
from allsat_wild.oracles._sat import SatSolver

I = aw.independent_sets  # noqa: E741


PIGEON_PAIRS = list(itertools.combinations(range(9), 2))


def grid(n):
    return nx.grid_2d_graph(n, n)


def test_a_sample_does_not_send_a_later_count_through_a_diagram():
    F = aw.perfect_matchings(grid(8))
    F.sample(1)
    with steps() as taken:
        assert F.including([((0, 0), (0, 1))]).count() == 12_988_816 // 2
    assert not compiles(taken)


def test_the_clauses_of_a_wide_graph_are_listed_as_the_graph_is():
    G = nx.gnm_random_graph(200, 1000, 0)
    F = aw.models(bf.edge_clauses(G))
    with steps() as taken:
        assert next(F.rows()).cells == next(I(G).rows()).cells
        assert "component" in F.explain() and len(F.slices(2)) == 2
    assert {"NormalForm", "Anticliques"} <= names(taken) and "Sat" not in names(taken)


def test_no_sat_call_goes_without_a_budget(monkeypatch):
    budgets, original = [], SatSolver.solve_within

    def recorded(self, assumptions, conflicts):
        budgets.append(conflicts)
        return original(self, assumptions, conflicts)

    monkeypatch.setattr(SatSolver, "solve_within", recorded)
    monkeypatch.setattr(tuning, "SLOW_START", 0)
    monkeypatch.setattr(tuning, "FIRST_TURN", 1e4)
    mutilated = grid(12)
    mutilated.remove_nodes_from([(0, 0), (11, 11)])
    for G in (nx.complete_graph(13), grid(11), mutilated):
        F = aw.perfect_matchings(G)
        assert not F and not aw.models(F.to_cnf()) and aw.models(F.to_cnf()).count() == 0
    holes = [[aw.Not((p, h)) for p in pair] for h in range(8) for pair in PIGEON_PAIRS]
    places = itertools.product(range(9), range(8))
    assert not aw.subsets(places).where(holes + [[(p, h) for h in range(8)] for p in range(9)])
    assert budgets and max(budgets) < 10**6


def test_repeated_differences_stay_constraints():
    H = F = I(nx.path_graph(20))
    for k in range(12):
        H = H - F.including([k, k + 2, k + 4])
    with steps() as taken:
        count = H.count()
    assert count == sum(not any({k, k + 2, k + 4} <= S for k in range(12)) for S in F)
    assert not compiles(taken) and "union" not in names(taken)


def test_a_restricted_difference_stays_a_formula():
    F, u, v = I(grid(7)), (2, 2), (4, 5)
    H = (F - F.including([u])).including([v])
    with steps() as taken:
        found = H.count(), H.marginals()
    assert not compiles(taken)
    plain = F.excluding([u]).including([v]).compile()
    assert found == (plain.count(), plain.marginals())


def test_marginals_pass_through_a_loop_and_a_separate_edge():
    looped, wider = grid(7), nx.random_regular_graph(3, 60, 0)
    looped.add_edge((3, 3), (3, 3))
    wider.add_edge("x", "y")
    for F in (I(looped, loops="exclude"), aw.maximal_independent_sets(wider)):
        with steps() as taken:
            marginals = F.marginals()
        assert not compiles(taken) and "product" in names(taken)
        assert marginals == F.compile().marginals()


def test_long_chains_of_set_operations_need_no_deep_stack():
    G = nx.path_graph(13)
    F, sets = I(G), bf.independent(G)
    pairs = random.Random(0).choices(list(itertools.combinations(G, 3)), k=400)
    expected = {S for S in sets if any(set(pair) <= S for pair in pairs)}
    bf.assert_family(reduce(or_, (F.including(pair) for pair in pairs)), expected)
    parts = [I(G).compile().including(pair) for pair in pairs]
    assert reduce(or_, parts).count() == len(expected)
    H = F
    for k, pair in enumerate(pairs):
        H = H - H.including(pair) if k % 2 else H.where([map(aw.Not, pair)])
    assert H.count() == len(sets - expected) and frozenset() in H


def test_a_filtered_stream_follows_its_ranks():
    F = aw.maximal_cliques(nx.gnp_random_graph(30, 0.3, 0)).where([[1, 2, 3]])
    assert list(F) == [F[i] for i in range(F.count())] != []


def test_many_restrictions_compile_the_family(monkeypatch):
    monkeypatch.setattr(tuning, "CUT_COST", 0)  # so that the clock plays no part
    G = nx.path_graph(14)
    F, sets = aw.models(bf.edge_clauses(G)), bf.independent(G)
    with steps() as taken:
        for u, v in itertools.permutations(G, 2):
            count = F.including([u + 1]).excluding([v + 1]).count()
            assert count == sum(u in S and v not in S for S in sets)
    solved = [each for each in taken if each[0] == "NormalForm" and each[1] == "Product"]
    assert tuning.REPEATS <= len(solved) < 100 and "RestrictionFilter" in names(taken)


def test_a_named_method_runs_under_slices():
    G = nx.petersen_graph()
    with steps() as taken:
        assert aw.maximum_independent_sets(G, method="fancy-ac").count(slices=2) == 5
    assert "NamedCases" in names(taken) and all(model != "Optimal" for _, model, _ in taken)


def test_the_plan_shows_a_fall_to_the_whole_diagram():
    F = aw.maximum_independent_sets(nx.petersen_graph(), method="ac").minimum()
    assert "whole diagram" in F.explain() and "whole diagram" not in I(grid(9)).explain()


FAMILIES = {
    "independent": lambda: I(nx.random_regular_graph(3, 110, 1)),
    "maximal": lambda: aw.maximal_independent_sets(nx.random_regular_graph(3, 50, 1)),
    "maximum": lambda: aw.minimum_vertex_covers(nx.random_regular_graph(3, 110, 1)),
    "perfect": lambda: aw.perfect_matchings(grid(6)),
}


@pytest.mark.parametrize("name", FAMILIES)
def test_no_earlier_question_changes_ranks_samples_or_slices(name):
    def report(F):
        part = F.excluding(F.labels[:1])
        slices = [each.count() for each in F.slices(5)]
        return slices, part.sample(2, seed=1), part[-1], F.sample(3, seed=0), F[F.count() // 3]

    used = FAMILIES[name]()
    used.size_counts(), used.marginals(), used.explain(), used.top_counts(2), used.log_count(2)
    next(iter(used))
    for label in used.labels[:20]:
        used.including([label]).count()
    assert report(used) == report(FAMILIES[name]())


def test_tables_take_the_optima_of_a_graph_that_is_dense_but_narrow():
    rng = random.Random(1)
    places = rng.sample(range(300), 300)
    pairs = itertools.combinations(range(300), 2)
    near = [(u, v) for u, v in pairs if abs(places[u] - places[v]) <= 25]
    band = nx.Graph(pair for pair in near if rng.random() < 0.6)
    with steps() as taken:
        assert aw.maximum_independent_sets(band).count() > 0
    assert "SolverOptimum" in names(taken)
