"""Tables with states and the backward pass, against brute force and against the search."""

import math
import random
from collections import Counter

import brute_force as bf
import networkx as nx
import pytest

import allsat_wild as aw
from allsat_wild import _core
from allsat_wild.model.constraints import flatten
from allsat_wild.model.model import Clauses

TABLES, SEARCH = _core.Engine.TABLES, _core.Engine.SEARCH


def random_constraints(rng, n, reach):
    """Clauses, sums and parities, each on variables that lie within `reach` of one another."""

    def literals(least):
        first = rng.randrange(max(n - reach, 0) + 1)
        near = range(first + 1, min(first + reach, n) + 1)
        chosen = rng.sample(near, min(len(near), rng.randint(least, 6)))
        return [v * rng.choice((1, 1, -1)) for v in chosen]

    def linear():
        own = literals(3)
        weights = [rng.choice((1, 1, 1, 2, 3, 2**40 + 1)) for _ in own]
        reached = sum(w for w in weights if rng.random() < 0.5)
        lower = rng.choice((0, reached, reached // 2))
        return own, weights, lower, rng.choice((reached, reached + 1, sum(weights), sum(weights)))

    clauses = [literals(2)[: rng.choice((2, 6))] for _ in range(rng.randint(0, n))]
    return (
        clauses,
        [linear() for _ in range(rng.randint(0, 1 + n // 8))],
        [literals(2) for _ in range(rng.randint(0, 1 + n // 8))],
    )


def solver_of(n, constraints, engine):
    clauses, linears, parities = constraints
    return _core.Solver(_core.Formula(n, flatten(clauses), n, n, linears, parities), engine, ())


def satisfies(member, constraints):
    def holds(literal):
        return (abs(literal) - 1 in member) == (literal > 0)

    clauses, linears, parities = constraints
    return (
        all(any(map(holds, clause)) for clause in clauses)
        and all(sum(map(holds, parity)) % 2 for parity in parities)
        and all(
            lower <= sum(w for x, w in zip(own, weights, strict=True) if holds(x)) <= upper
            for own, weights, lower, upper in linears
        )
    )


def members_of(batch, n):
    (count, data), width = batch, (n + 7) // 8
    return [
        frozenset(v for v in range(n) if data[i * width + v // 8] & 0x80 >> v % 8)
        for i in range(count)
    ]


def test_states_against_brute_force():
    inhabited = 0
    for seed in range(150):
        rng = random.Random(seed)
        n = rng.randint(3, 9)
        constraints = random_constraints(rng, n, n)
        sets = {S for S in bf.subsets(range(n)) if satisfies(S, constraints)}
        solver = solver_of(n, constraints, TABLES)
        assert solver.count() == solver.diagram(math.inf).count() == len(sets), seed
        holding = [sum(v in S for S in sets) for v in range(n)]
        assert _core.Integers().marginals(solver, [(1, 1)] * n, False)[2] == holding
        weights = [rng.randint(-3, 3) for _ in range(n)]
        totals = sorted(Counter(sum(weights[v] for v in S) for S in sets).items(), reverse=True)
        assert _core.BestTerms(3).sum(solver, [(0, w) for w in weights]) == totals[:3]
        selector = _core.Selector(solver)
        ranked = [frozenset(selector.member(i)) for i in range(len(sets))]
        assert Counter(ranked) == Counter(sets)
        ranks = {S: i for i, S in enumerate(ranked)}
        assert all(selector.rank(S) == ranks.get(S) for S in bf.subsets(range(min(n, 6))))
        with pytest.raises(IndexError):
            selector.member(len(sets))
        batch = selector.sample(None, 5, [seed])
        assert set(members_of(batch, n)) <= sets if sets else batch is None
        inhabited += len(sets) > 1
    assert inhabited > 75


def test_states_against_the_search():
    inhabited = 0
    for seed in range(25):
        rng = random.Random(seed)
        n = rng.randint(30, 70)
        constraints = random_constraints(rng, n, 12)
        tables, search = (solver_of(n, constraints, engine) for engine in (TABLES, SEARCH))
        count = tables.count()
        assert count == search.count(), seed
        weights = [(rng.randint(-2, 9), rng.randint(-2, 9)) for _ in range(n)]
        for ask in (
            lambda s, w: _core.Integers().marginals(s, w, True),
            _core.BestTerm().sum,
            _core.BestTerms(4).sum,
        ):
            assert ask(tables, weights) == ask(search, weights), seed
        selector = _core.Selector(tables)
        for rank in {0, count // 3, count - 1} if count else ():
            member = selector.member(rank)
            assert satisfies(set(member), constraints) and selector.rank(member) == rank
        inhabited += count > 0
    assert inhabited > 10


@pytest.mark.parametrize("problem", ["independent_sets", "maximal_independent_sets"])
def test_draws_from_floats_are_those_from_integers(problem):
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 6))
    graph = _core.Graph(36, [v for edge in G.edges for v in edge])
    selector = _core.Selector(_core.Solver(getattr(_core.Formula, problem)(graph), TABLES, ()))
    rng = random.Random(0)
    for scale in (1, 2**80, 10**300):  # the last is beyond one exponent for a table
        weights = [(rng.randint(1, 9), rng.choice((1, 3, scale))) for _ in G]
        # With a wide margin, every draw is too near a threshold for floats.
        quick, exact = (selector.sample(weights, 200, [1], margin) for margin in (0, 0.4))
        assert quick == exact and len(set(members_of(quick, 36))) > 1


def test_checkpoints_and_kept_tables_change_no_answer(monkeypatch):
    monkeypatch.setattr("allsat_wild.base.tuning.CHEAP_DIAGRAM", 0)
    G = nx.grid_2d_graph(16, 20)

    def answers(F):
        member = F[10**40]
        return F.sample(3, seed=1, weight=0.3), member, F.index(member), F.probabilities(2)

    F = aw.independent_sets(G)
    expected = answers(F)
    assert expected[2] == 10**40 and answers(F) == answers(F) == expected
    with aw.limits(memory=3 * 2**20, threads=1):  # all tables together take over 20 MB
        assert answers(aw.independent_sets(G))[:3] == expected[:3]
        assert aw.independent_sets(G).probabilities(2) == pytest.approx(expected[3], 1e-12)


def test_ranks_and_samples_do_not_depend_on_earlier_questions(monkeypatch):
    monkeypatch.setattr("allsat_wild.base.tuning.CHEAP_DIAGRAM", 0)
    G = nx.random_regular_graph(3, 90, 1)
    fresh, asked = aw.independent_sets(G), aw.independent_sets(G)
    asked.size_counts()  # it plans for longer, and finds a better order
    assert (fresh[10**9], fresh.sample(3, seed=1)) == (asked[10**9], asked.sample(3, seed=1))


def test_optima_for_weights_longer_than_a_word():
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4))
    sets = bf.independent(G)
    for seed in range(20):
        rng = random.Random(seed)
        weights = [rng.randint(0, 2) * 2**100 + rng.randint(-2, 2) * 2**40 + v % 2 for v in G]
        totals = sorted(Counter(sum(weights[v] for v in S) for S in sets).items(), reverse=True)
        solver = solver_of(12, (bf.edge_clauses(G), [], []), TABLES)
        best = solver.optimum(weights)
        assert (best.heaviest(weights)[1], best.count()) == totals[0]
        assert _core.BestTerms(5).sum(solver, [(0, w) for w in weights]) == totals[:5]


@pytest.mark.parametrize("columns", [5, 40, 130])
@pytest.mark.parametrize("weight", [1, -1, 6, 10**25])
def test_two_top_terms_equal_those_of_the_polynomial(columns, weight):
    """The longest has counts past 128 bits, and the heaviest has totals past 64."""
    F = aw.independent_sets(nx.cartesian_product(nx.complete_graph(5), nx.path_graph(columns)))
    terms = sorted((weight * size, count) for size, count in enumerate(F.size_counts()))[::-1]
    for k in (1, 2):
        fresh = aw.Family(F._labels, Clauses(F._model.formula(), _core.Engine.TABLES))
        assert fresh.top_counts(k, weight) == terms[:k]


def test_a_solver_that_has_planned_nothing_compiles_without_a_budget():
    path = _core.Graph(41, [v for i in range(40) for v in (i, i + 1)])
    solver = _core.Solver(_core.Formula.independent_sets(path), _core.Engine.AUTO, [])
    assert solver.diagram(math.inf).count() == 433494437  # the 43rd Fibonacci number
