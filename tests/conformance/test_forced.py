"""Every problem, by every question, on every contestant that takes it."""

import random
from itertools import combinations

import brute_force as bf
import networkx as nx
import pytest
from definitions import DEFINITIONS
from every_question import assert_answers
from forcing import force

import allsat_wild as aw
from allsat_wild.base import tuning
from allsat_wild.planner import plan as planner
from allsat_wild.problems.registry import PROBLEMS

SMALL_AS_LARGE = {
    "TINY_GRAPH": -1,
    "CHEAP_DIAGRAM": 0,
    "ALWAYS_COMPLEMENTED": 0,
    "SMALL_COMPONENT": 2,
    "SMALL_MAXIMAL": 1,
    "FEW_TERMS": 2,
    "QUICK_TESTS": 0,
}


def of_problem(name):
    arguments, sets = DEFINITIONS[name](11)
    return lambda: PROBLEMS[name].function(*arguments), sets


def of_rules(n, rules, holds):
    sets = {S for S in bf.subsets(range(1, n + 1)) if holds(S)}
    return lambda: aw.subsets(range(1, n + 1)).where(rules), sets


def of_size(k):
    G = nx.cycle_graph(7)
    return lambda: aw.independent_sets(G).of_size(k), {S for S in bf.independent(G) if len(S) == k}


def optima(G):
    return lambda: aw.maximum_independent_sets(G), bf.heaviest(bf.independent(G))


def twins():
    G = nx.lexicographic_product(nx.cycle_graph(5), nx.empty_graph(2))
    return lambda: aw.independent_sets(G), bf.independent(G)


def minimal_models():
    clauses = [[1, 2, -3], [-1, 4], [3, 5, 6], [-2, -5, 6]]
    sets = bf.models(6, clauses)
    return lambda: aw.models(clauses).minimal(), bf.minimal(sets)


def fault_tree():
    """The gates 6 and 7 feed the gate 8."""
    rules = [[8], [-8, 6, 7], aw.AtLeast(2, {1: 1, 2: 1, 3: 1, -6: 2}), [-7, 3], [-7, 4, 5]]
    sets = {S for S in bf.subsets(range(1, 6)) if len(S & {1, 2, 3}) > 1 or (3 in S and S & {4, 5})}
    return lambda: aw.models(rules, project=range(1, 6)), sets


def cut_sets():
    make, sets = fault_tree()
    return lambda: make().minimal(), bf.minimal(sets)


SIZES = {v: 3 * v + v % 3 for v in range(1, 8)}
ODD = [{1, 2, 3, 4}, {3, 4, 5, 6}]
CASES = {
    **{name: lambda name=name: of_problem(name) for name, p in PROBLEMS.items() if not p.one_set},
    **{f"size {k}": lambda k=k: of_size(k) for k in (0, 2, 3)},
    "odd wheel": lambda: optima(nx.wheel_graph(8)),
    "line graph": lambda: optima(nx.line_graph(nx.complete_graph(5))),
    "petersen": lambda: optima(nx.petersen_graph()),
    "twins": twins,
    "minimal models": minimal_models,
    "parities and a clause": lambda: of_rules(
        7,
        [*(aw.Xor(each) for each in ODD), [1, 5, 7]],
        lambda S: all(len(S & each) % 2 for each in ODD) and S & {1, 5, 7},
    ),
    "a bound on the size": lambda: of_rules(
        7, [aw.AtMost(3, range(1, 8)), [1, -2, 3]], lambda S: len(S) <= 3 and S & {1, 2, 3} != {2}
    ),
    "a large sum": lambda: of_rules(
        7, [aw.Exactly(3, range(1, 7)), [1, -7]], lambda S: len(S - {7}) == 3 and S & {1, 7} != {7}
    ),
    "a knapsack": lambda: of_rules(
        7,
        [aw.AtMost(30, SIZES), [1, -2]],
        lambda S: sum(map(SIZES.get, S)) <= 30 and S & {1, 2} != {2},
    ),
    "a fault tree": fault_tree,
    "cut sets": cut_sets,
    "pairs of pairs": lambda: (
        lambda: aw.set_packings(list(combinations(range(4), 2))),
        bf.independent(
            nx.relabel_nodes(
                nx.line_graph(nx.complete_graph(4)),
                {edge: i for i, edge in enumerate(combinations(range(4), 2))},
            )
        ),
    ),
}


def contestants_in_races(make, sets, monkeypatch):
    """Those that lose or share a race on this family. The sole entrants run anyway."""
    found, race = set(), planner.race

    def recorded(entrants, *arguments):
        if len(entrants) > 1:
            found.update(each.name for each in entrants)
        return race(entrants, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(planner, "race", recorded)
        assert_answers(make(), sets, random.Random(0))
    return sorted(found)


@pytest.mark.parametrize("case", CASES)
def test_every_contestant_equals_brute_force(case, monkeypatch):
    for name, value in SMALL_AS_LARGE.items():
        monkeypatch.setattr(tuning, name, value)
    make, sets = CASES[case]()
    for name in contestants_in_races(make, sets, monkeypatch):
        with monkeypatch.context() as patch:
            force(patch, name)
            assert_answers(make(), sets, random.Random(0))
