"""Samples by a chi-square test, and floats against exact values, on each route."""

import math
import random
from collections import Counter
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import combinations

import brute_force as bf
import networkx as nx
import pytest
from forcing import force
from tracing import names, steps

import allsat_wild as aw
from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.model.model import Clauses

TABLES, SEARCH = _core.Engine.TABLES, _core.Engine.SEARCH
GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 3), 1)
LADDER = nx.ladder_graph(4)
PAIRS = bf.edge_clauses(GRID)
LONG = [[1, 2, 3], [-3, 4, -5, 6], [5, 6, -1], [-2, -4], [7, 2], [-7, -2], [-6, 3, 4]]
COVER = [[v, *GRID[v]] for v in GRID]
TWO_PARTS = [[1, 2, 3], [-1, -2], [-4, -5], [-5, -6]]
RING = nx.cycle_graph(9)
SUMS = {
    aw.AtMost(2, [1, 2, 3, 4, 5]): lambda S: len(S & {1, 2, 3, 4, 5}) <= 2,
    aw.AtLeast(3, {4: 1, 5: 2, 6: 2, 7: 1}): lambda S: len(S - {1, 2, 3}) + len(S & {5, 6}) >= 3,
}
PARITIES = {
    aw.Xor([1, 2, 6]): lambda S: len(S & {1, 2, 6}) % 2,
    aw.Xor([2, 3, 4, 7]): lambda S: len(S & {2, 3, 4, 7}) % 2,
}
BOUND = {aw.AtMost(3, range(1, 8)): lambda S: len(S) <= 3}
GROUPS = {
    aw.Exactly(1, [1, 2, 3, 4]): lambda S: len(S & {1, 2, 3, 4}) == 1,
    aw.Exactly(1, [4, 5, 6, 7]): lambda S: len(S & {4, 5, 6, 7}) == 1,
}


def perfect(G):
    return {M for M in bf.matchings(G) if 2 * len(M) == len(G)}


ROUTES = {
    "tables": lambda: (bf.on_engine(9, PAIRS, TABLES), bf.models(9, PAIRS)),
    "tables with states": lambda: (bf.on_engine(7, LONG, TABLES), bf.models(7, LONG)),
    "two components": lambda: (bf.on_engine(7, TWO_PARTS, TABLES), bf.models(7, TWO_PARTS)),
    "search on a graph": lambda: (bf.on_engine(9, PAIRS, SEARCH), bf.models(9, PAIRS)),
    "search on clauses": lambda: (bf.on_engine(7, LONG, SEARCH), bf.models(7, LONG)),
    "diagram": lambda: (aw.independent_sets(GRID).compile(), bf.independent(GRID)),
    "complements": lambda: (aw.vertex_covers(GRID), bf.complements(bf.independent(GRID), GRID)),
    "neighbourhoods": lambda: (aw.cliques(nx.wheel_graph(7)), bf.cliques(nx.wheel_graph(7))),
    "pivoting": lambda: (
        aw.maximal_independent_sets(GRID, method="pivot"),
        bf.maximal(bf.independent(GRID)),
    ),
    "union": lambda: (
        bf.on_engine(7, LONG, TABLES) | bf.on_engine(7, LONG, TABLES).including([1]),
        bf.models(7, LONG),
    ),
    "optimum": lambda: (bf.on_engine(9, COVER, TABLES).minimum(), smallest(bf.models(9, COVER))),
    "matchings": lambda: (aw.matchings(LADDER), bf.matchings(LADDER)),
    "planar matchings": lambda: (aw.perfect_matchings(LADDER), perfect(LADDER)),
    "maximum sets": lambda: (aw.maximum_independent_sets(RING), bf.heaviest(bf.independent(RING))),
    "sums on tables": lambda: constrained(SUMS, TABLES),
    "sums by search": lambda: constrained(SUMS, SEARCH),
    "parities on tables": lambda: constrained(PARITIES | SUMS, TABLES),
    "parities by search": lambda: constrained(PARITIES | SUMS, SEARCH),
    "parities alone": lambda: constrained(PARITIES, _core.Engine.AUTO),
    "one bound": lambda: constrained(BOUND, _core.Engine.AUTO),
    "exact covers": lambda: constrained(GROUPS, SEARCH),
    "minimal hitting sets": lambda: (aw.minimal_hitting_sets(COVER), minimal(bf.models(9, COVER))),
}


def constrained(tests, engine):
    """`tests` says in plain Python what each constraint means."""
    F = aw.subsets(range(1, 8)).where(list(tests))
    F = aw.Family(F._labels, Clauses(F._model.formula(), engine))
    return F, {S for S in bf.models(7, []) if all(test(S) for test in tests.values())}


def minimal(sets):
    return {S for S in sets if not any(T < S for T in sets)}


def smallest(sets):
    return {S for S in sets if len(S) == min(map(len, sets))}


@pytest.fixture(autouse=True)
def sparse_routes(monkeypatch):
    monkeypatch.setattr(tuning, "ALWAYS_COMPLEMENTED", 0)
    monkeypatch.setattr(tuning, "DENSE", 2)


def masses_of(F, sets, weight):
    def factor(v, S):
        return Fraction(str(weight.get(v if v in S else aw.Not(v), 1)))

    return {S: math.prod(factor(v, S) for v in F.labels) for S in sets}


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("route", ROUTES)
def test_samples_pass_a_chi_square_test(route, weighted):
    assert_fair(*ROUTES[route](), weighted)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("engine", ["Kasteleyn", "VertexTables", "Solver"])
def test_each_engine_draws_matchings_fairly(monkeypatch, engine, weighted):
    answered, G = force(monkeypatch, engine), nx.circular_ladder_graph(5)
    assert_fair(aw.perfect_matchings(G), perfect(G), weighted)
    assert "Sample" in answered


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("route", ["DefinedVariables", "ForwardChecking"])
def test_preprocessed_formulas_are_drawn_fairly(monkeypatch, route, weighted):
    monkeypatch.setattr(tuning, "PREPROCESS_SHARE", 1e6)
    monkeypatch.setattr(tuning, "ESTIMATE_MARGIN", 0.1)
    if route == "DefinedVariables":
        force(monkeypatch, "Preprocess")
        clauses = [*LONG, [-8, 1], [-8, 4], [8, -1, -4], [9, -2], [9, -5], [-9, 2, 5]]
    else:
        force(monkeypatch, "Preprocess", route)
        clauses = [[1, 2, 3], [4, 5, 6], [7, 8, 9], [-1, -4], [-2, -7], [-5, -8], [-3, -9]]
        clauses += [[-1, -8], [-1, -5], [-4, -9]]  # or else it would be a problem of matchings
        clauses += [[-u, -v] for group in clauses[:3] for u, v in combinations(group, 2)]
    with steps() as taken:
        assert_fair(aw.models(clauses), bf.models(9, clauses), weighted, weighs=7)
    assert route in names(taken)


def assert_fair(F, sets, weighted, weighs=None):
    rng, draws = random.Random(0), 6000
    weight = {v: rng.choice((0.7, 1, 1.5)) for v in F.labels[:weighs]} | {aw.Not(F.labels[1]): 2}
    masses = masses_of(F, sets, weight if weighted else {})
    seen = Counter(F.sample(draws, seed=1, weight=weight if weighted else None))
    assert set(seen) <= sets and len(sets) > 1
    expected = {S: float(draws * mass / sum(masses.values())) for S, mass in masses.items()}
    statistic, freedom = sum((seen[S] - e) ** 2 / e for S, e in expected.items()), len(sets) - 1
    # Wilson and Hilferty: the cube root is nearly normal. Four deviations happen once in 30,000.
    spread = math.sqrt(2 / (9 * freedom))
    assert (statistic / freedom) ** (1 / 3) < 1 - spread**2 + 4 * spread


def exact_log(value):
    with localcontext(prec=60):
        excess = Decimal((value - 1).numerator) / Decimal((value - 1).denominator)
        if abs(excess) < 1e-20:
            return float(excess)
        return float((Decimal(value.numerator) / Decimal(value.denominator)).ln())


@pytest.mark.parametrize("route", ROUTES)
def test_floats_agree_with_exact_values(route):
    F, sets = ROUTES[route]()
    rng = random.Random(0)
    for exponents in ((0,), (-300,), (300,), (-12,), (-300, 0, 300), range(-40, 40)):
        weight = {v: rng.uniform(1, 9) * 10.0 ** rng.choice(exponents) for v in F.labels}
        if len(exponents) > 1:
            weight[aw.Not(F.labels[1])] = 10.0 ** rng.choice(exponents)
        masses = masses_of(F, sets, weight)
        total = sum(masses.values())
        assert F.log_count(weight) == pytest.approx(exact_log(total), rel=1e-9, abs=0)
        chances = {v: float(sum(m for S, m in masses.items() if v in S) / total) for v in F.labels}
        assert F.probabilities(weight) == pytest.approx(chances, rel=1e-9, abs=1e-307)


def test_a_sum_that_is_nearly_one_by_chance():
    weight = {1: 0.5, -1: 0.5, 2: 1 - Fraction(1, 10**30), -2: Fraction(1, 10**30)}
    F = aw.models([[1, 2]])
    assert F.log_count(weight) == pytest.approx(-0.5e-30, rel=1e-9, abs=0)


def test_logarithms_of_parts_that_cancel(tmp_path):
    excess = Fraction(1, 10**30)
    parts = aw.independent_sets([(1, 2)]).including([1]) | aw.independent_sets([(1, 2)]).excluding(
        [1]
    )
    weight = {1: Fraction(1, 3) + excess, 2: Fraction(1, 3), aw.Not(1): 0.5, aw.Not(2): 1}
    weight[1] += 1 - parts.weighted_count(weight) + excess
    for spread in ({}, {"slices": 3}, {"slices": 2, "checkpoint": tmp_path}):
        assert parts.log_count(weight, **spread) == pytest.approx(1e-30, rel=1e-9, abs=0)
    G = nx.disjoint_union(nx.complete_graph(60), nx.complete_graph(70))
    weight = dict.fromkeys(range(60), 7) | dict.fromkeys(range(60, 130), (1 + excess) / 29400)
    log = aw.maximum_independent_sets(G).log_count(weight)
    assert log == pytest.approx(1e-30, rel=1e-9, abs=0)


@pytest.mark.parametrize("fugacity", [1e-300, 1e-9, 3.7962, 1e9, 1e300])
def test_floats_on_tables_that_must_be_scaled(fugacity):
    F = aw.independent_sets(nx.grid_2d_graph(6, 12))
    x = Fraction(str(fugacity))
    terms = [count * x**k for k, count in enumerate(F.size_counts())]
    total, held = sum(terms), sum(k * term for k, term in enumerate(terms))
    assert F.log_count(fugacity) == pytest.approx(exact_log(total), rel=1e-9, abs=0)
    mean = sum(F.probabilities(fugacity).values())
    assert mean == pytest.approx(float(held / total), rel=1e-9, abs=0)
