"""Kinds of input on which other tools have failed."""

import itertools
import warnings

import networkx as nx
import pandas as pd
import pytest

import allsat_wild as aw


@pytest.mark.parametrize(
    "problem",
    [
        aw.independent_sets,
        aw.maximum_independent_sets,
        aw.maximal_independent_sets,
        aw.cliques,
        aw.maximum_cliques,
        aw.maximal_cliques,
        aw.perfect_matchings,
        aw.minimum_vertex_covers,
    ],
)
def test_no_vertices(problem):
    F = problem(nx.Graph())
    assert list(F) == [frozenset()] == list(F.by_weight({})) == F.sample(1)
    assert F.polynomial() == 1 and [batch.shape for batch in F.batches()] == [(1, 0)]


def test_loops():
    edges = [(1, 2), (2, 2), (2, 3)]
    with pytest.warns(UserWarning, match="self-loop at 2") as caught:
        assert aw.independent_sets(edges).count() == 5
    assert len(caught) == 1 and caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert aw.independent_sets(edges, loops="exclude").count() == 4
    with pytest.warns(UserWarning):
        assert list(aw.maximal_cliques([(0, 1), (1, 2), (0, 2), (0, 0)])) == [{0, 1, 2}]
    with pytest.warns(UserWarning):
        assert aw.matchings(edges).count() == 3


def test_arcs():
    assert sorted(map(sorted, aw.maximal_cliques(nx.path_graph(4, nx.DiGraph)))) == [
        [0, 1],
        [1, 2],
        [2, 3],
    ]


def test_labels_that_cannot_be_sorted():
    edges = [("A", "B"), (1, 2)]
    assert (aw.independent_sets(edges).count(), aw.maximum_independent_sets(edges).count()) == (
        9,
        4,
    )


def test_a_doubled_edge():
    G = nx.MultiGraph(nx.complete_bipartite_graph(3, 3))
    G.add_edge(0, 3)
    F = aw.perfect_matchings(G)
    assert F.count() == 8 and (0, 3, 1) in F.labels


@pytest.mark.parametrize("method", ["auto", "bipartite", "fancy-ac", "ac"])
def test_disjoint_edges_are_one_row(method):
    G = nx.disjoint_union_all([nx.path_graph(2)] * 50 + [nx.empty_graph(21)])
    F = aw.maximum_independent_sets(G, method=method)
    assert F.size_counts() == [0] * 71 + [2**50] and len(list(F.rows())) == 1


def test_disjoint_triangles_are_one_row():
    (row,) = aw.maximal_independent_sets(nx.disjoint_union_all([nx.complete_graph(3)] * 40)).rows()
    assert row.count() == 3**40


def test_a_long_path():
    G = nx.path_graph(100_001)
    (member,) = aw.maximum_independent_sets(G)
    assert len(member) == aw.independence_number(G) == 50_001
    assert next(iter(aw.maximal_independent_sets(G))) and aw.independent_sets(G).sample(1, seed=0)


def test_a_large_star():
    assert aw.independent_sets(nx.star_graph(30_000)).count() == 2**30_000 + 1


def test_floats_are_their_shortest_decimals():
    assert (
        aw.maximum_independent_sets(
            [("a", "b"), ("b", "c")], weight={"a": 0.1, "b": 0.3, "c": 0.2}
        ).count()
        == 2
    )


@pytest.mark.parametrize(("text", "count"), [("p cnf 0 0\n", 1), ("p cnf 3 1\n1 0\n", 4)])
def test_declared_variables_count(text, count, tmp_path):
    (tmp_path / "f.cnf").write_text(text)
    assert aw.models(aw.read_cnf(tmp_path / "f.cnf")).count() == count


@pytest.mark.parametrize("project", [None, [], [2]])
@pytest.mark.parametrize("clauses", [[[], [2]], [[1], [-1], [2]]])
def test_no_models(clauses, project):
    F = aw.models(clauses, project=project)
    assert (F.count(), list(F.rows()), F.polynomial(), bool(F)) == (0, [], 0, False)
    with pytest.raises(aw.InputError, match="no member"):
        F.sample(1)


def test_weights_that_sum_to_zero():
    F = aw.models([[1, -1]])
    assert F and F.weighted_count({1: -1}) == 0


def test_two_iterators_in_turn():
    F = aw.independent_sets(nx.grid_2d_graph(3, 4))
    first, second = zip(*zip(F, F, strict=True), strict=True)
    assert first == second == tuple(F) and len(set(first)) == F.count()


@pytest.mark.parametrize(
    "problem", [aw.independent_sets, aw.maximal_independent_sets, aw.minimal_vertex_covers]
)
def test_the_first_sets_of_a_hopeless_graph(problem):
    F = problem(nx.gnm_random_graph(1000, 3000, seed=0))
    first = set(itertools.islice(F, 10))
    assert len(first) == 10 and all(S in F for S in first)


def test_repr_computes_nothing():
    F = aw.independent_sets(nx.gnm_random_graph(1000, 3000, seed=0))
    with aw.limits(seconds=0):
        assert "1,000" in repr(F) and "1,000" in F._repr_html_()
    assert not hasattr(F, "__len__")


@pytest.mark.parametrize(
    "step",
    [
        lambda F, other: F.maximum({0: 1}),
        lambda F, other: F.where([[0, 3]]).of_size(2),
        lambda F, other: (F | other).minimum(),
        lambda F, other: (other & F).maximal().excluding([4]),
    ],
)
def test_a_long_chain_of_sub_families_does_not_exhaust_the_stack(step):
    F = aw.independent_sets(nx.path_graph(6))
    other = aw.independent_sets([(v + 1, v) for v in reversed(range(5))])
    F, short = step(F, other), set(step(step(F, other), other))
    for _ in range(300):
        F = step(F, other)
    assert all(S in F for S in short) and F.count() == len(short) > 0 and set(F) == short


def test_a_series_of_coefficients_is_not_taken_for_items():
    import pandas as pd

    with pytest.raises(aw.InputError, match="items or coefficients"):
        aw.AtMost(2, pd.Series([2, 1, 2]))
    assert aw.AtMost(1, pd.Series(["a", "b"])) == aw.AtMost(1, ["a", "b"])


def test_a_projection_of_sums_and_parities_is_verified_in_full():
    conditions = [aw.Xor([1, 5, 8]), aw.Exactly(4, range(1, 9))]
    F = aw.models(conditions, project=range(1, 7))
    assert F.verify().complete
    with pytest.raises(aw.VerificationError, match="is no solution"):
        F.verify(aw.subsets(range(1, 7)).rows())


def test_a_mistaken_input_is_told_the_way_out(write):
    courses = aw.subsets([("alg", 0), ("alg", 1)])
    cnf = aw.read_cnf(write("c 1 Calls\np cnf 1 0\nc p weight 1 0.3 0\n"), names=True)
    for call, way_out in [
        (lambda: courses.including(("alg", 0)), "is one label: put it in a list"),
        (lambda: courses.excluding(("alg", 2)), "unknown label 'alg'"),
        (lambda: aw.models(cnf).weighted_count(cnf.weights), "'Calls'.* without names"),
        (lambda: aw.kekule_structures("c1ccccc1"), "MolFromSmiles"),
        (lambda: aw.cliques(pd.DataFrame({"from": [*"abc"], "to": [*"bc", None]})), "add_nodes"),
    ]:
        with pytest.raises(aw.InputError, match=way_out):
            call()
    assert aw.subsets([0, 1, (0, 1)]).including((0, 1)).count() == 2  # two labels, as it says
