"""Truth tables, the frontier search and circuits, each forced, against brute force."""

import itertools
import math
import random
from collections import Counter

import brute_force as bf
import numpy as np
import pytest
from every_question import assert_answers, assert_numbers
from forcing import force, watch

import allsat_wild as aw
from allsat_wild.base import tuning
from allsat_wild.planner import plan as planner

EVERY_SUM = {"Count", "WeightedCount", "Marginals", "LogCount", "Probabilities", "TopCounts"}
SELECTIONS = {"Member", "Rank", "Sample"}


def literals(rng, n, size):
    return [rng.choice((v, v, -v)) for v in rng.sample(range(1, n + 1), min(size, n))]


def is_true(x, S):
    return (abs(x) in S) == (x > 0)


def random_rule(rng, n, kind):
    """A constraint, and a test of it that does not use the library."""
    xs = literals(rng, n, rng.randint(1, 5) if kind in ("clause", "xor") else rng.randint(3, n))
    if kind == "clause":
        return xs, lambda S: any(is_true(x, S) for x in xs)
    if kind == "xor":
        return aw.Xor(xs), lambda S: sum(is_true(x, S) for x in xs) % 2 == 1
    if kind == "group":
        terms, k = dict.fromkeys(map(abs, xs), 1), 1
    else:
        terms = {x: rng.randint(1, {"small": 3, "large": 60, "huge": 10**12}[kind]) for x in xs}
        k = sum(c for c in terms.values() if rng.random() < 0.5)
    bound = rng.choice([aw.AtMost, aw.Exactly, *([] if kind == "group" else [aw.AtLeast])])

    def holds(S):
        total = sum(c for x, c in terms.items() if is_true(x, S))
        return {aw.AtMost: total <= k, aw.Exactly: total == k, aw.AtLeast: total >= k}[bound]

    return bound(k, terms), holds


def random_formula(rng, n, kinds):
    rules, tests = zip(*(random_rule(rng, n, kind) for kind in kinds), strict=True)
    sets = {S for S in bf.subsets(range(1, n + 1)) if all(test(S) for test in tests)}
    return [*rules, [n, -n]], sets


def assert_everything(make, sets, rng):
    assert_answers(make(), sets, rng)
    sizes = Counter(map(len, sets))
    assert make().size_counts() == [sizes[k] for k in range(max(sizes, default=-1) + 1)]
    assert bool(make()) == bool(sets) and Counter(make()) == Counter(sets)
    outside = next((S for S in bf.subsets(make().labels) if S not in sets), None)
    if outside is not None:
        with pytest.raises(ValueError):
            make().index(outside)


@pytest.mark.parametrize("has_diagram", [True, False])
@pytest.mark.parametrize("engine", ["TruthTable", "Frontier"])
def test_every_question_on_random_constraints(engine, has_diagram, monkeypatch):
    won = force(monkeypatch, engine + "Optimum", engine)
    won_optima = watch(monkeypatch, engine + "Optimum")
    if not has_diagram:
        monkeypatch.setattr(tuning, "CHEAP_DIAGRAM", 0)
    for seed in range(3):
        rng = random.Random(f"{engine} {has_diagram} {seed}")
        kinds = [rng.choice(["large", "huge"])]
        kinds += rng.choices(["clause", "xor", "group", "small", "large"], k=seed % 3)
        rules, sets = random_formula(rng, 8 if engine == "Frontier" else 6, kinds)
        if seed == 0 and engine == "Frontier":  # one that is surely a large sum, and not empty
            terms = {v: 4 + v for v in range(1, 9)}
            rules = [aw.AtMost(33, terms)]
            sets = {S for S in bf.subsets(terms) if sum(map(terms.get, S)) <= 33}
        assert_everything(lambda rules=rules: aw.models(rules), sets, rng)
    assert won >= EVERY_SUM | {"SizeCounts"} and won_optima
    assert won >= ({"Compile"} if has_diagram else SELECTIONS | {"Parts"})


def test_a_truth_table_projects(monkeypatch):
    won = force(monkeypatch, "TruthTable")
    for seed in range(5):
        rng = random.Random(seed)
        rules, sets = random_formula(rng, 9, ["clause", "clause", "small", "xor"])
        shown = frozenset(rng.sample(range(1, 10), rng.randint(2, 7)))
        assert_numbers(aw.models(rules, project=shown), {S & shown for S in sets}, rng)
    assert won >= EVERY_SUM


@pytest.mark.parametrize("shown", [20, 17])
def test_a_truth_table_of_several_slabs(shown, monkeypatch):
    """All 2^21 assignments are checked by NumPy."""
    rng, n = random.Random(shown), 21
    clauses = [literals(rng, n, 4) for _ in range(70)]
    terms, odd = {v: rng.randint(1, 99) for v in range(1, n + 1)}, literals(rng, n, 9)
    holds = np.ones((2,) * n, bool)
    for clause in clauses:
        where = {abs(x): int(x < 0) for x in clause}
        holds[tuple(where.get(v, slice(None)) for v in range(1, n + 1))] = False
    models = (frozenset((np.flatnonzero(row) + 1).tolist()) for row in np.argwhere(holds))
    sets = {
        frozenset(v for v in S if v <= shown)
        for S in models
        if sum(map(terms.get, S)) <= 450 and sum(is_true(x, S) for x in odd) % 2
    }
    won = force(monkeypatch, "TruthTableOptimum", "TruthTable")
    monkeypatch.setattr(tuning, "CHEAP_DIAGRAM", 0)
    F = aw.models([*clauses, aw.AtMost(450, terms), aw.Xor(odd)], project=range(1, shown + 1))
    assert len(sets) > 100 and Counter(F) == Counter(sets)
    assert F.marginals() == {v: sum(v in S for S in sets) for v in F.labels}
    assert F.evaluate(3) == sum(3 ** len(S) for S in sets)
    gains = {v: terms[v] % 7 - 2 for v in F.labels}
    assert set(F.maximum(gains)) == bf.heaviest(sets, gains)
    assert all(F.index(F[i]) == i for i in rng.sample(range(len(sets)), 10))
    assert set(F.sample(10, seed=1)) | set(F.sample(10, seed=1, weight=2)) <= sets
    assert won >= SELECTIONS


@pytest.mark.parametrize("engine", ["TruthTable", "Frontier"])
def test_samples_follow_their_weights(engine, monkeypatch):
    won = force(monkeypatch, engine)
    terms = {v: 20 + 7 * v for v in range(1, 21)}
    F = aw.models([aw.AtMost(700, terms)])
    weight = {1: 5, 2: 0.25, 19: 0.5, 20: 9}
    drawn = Counter(itertools.chain.from_iterable(F.sample(2000, seed=1, weight=weight)))
    for v, chance in F.probabilities(weight).items():
        assert abs(drawn[v] - 2000 * chance) < 5 * math.sqrt(2000 * chance * (1 - chance))
    assert "Sample" in won


def test_a_truth_table_keeps_to_a_small_memory(monkeypatch):
    rng = random.Random(1)
    sets = [rng.sample(range(23), 8) for _ in range(400)]
    sizes = aw.hitting_sets(sets).size_counts()
    won = force(monkeypatch, "TruthTable")
    with aw.limits(memory=2**22):
        assert aw.hitting_sets(sets).evaluate(2) == sum(x << k for k, x in enumerate(sizes))
    assert won == {"WeightedCount"}


def test_sums_of_many_limbs(monkeypatch):
    """Partitions into distinct parts: OEIS A000009 has q(200) = 487,067,746."""
    won = watch(monkeypatch, "Frontier")
    parts = {k: k for k in range(1, 201)}
    assert aw.subsets(parts).where([aw.Exactly(200, parts)]).count() == 487_067_746
    half = sum(parts) // 2
    below, above = aw.AtMost(half, parts), aw.AtLeast(half + 1, parts)
    F, G = (aw.subsets(parts).where([rule]) for rule in (below, above))
    assert F.count() + G.count() == 2**200
    assert F.marginals()[77] + G.marginals()[77] == 2**199
    assert "Marginals" in won


def shuffled_tilings(rng, rows, columns, size):
    cells = list(itertools.product(range(rows), range(columns)))
    number = dict(zip(cells, rng.sample(range(len(cells)), len(cells)), strict=True))
    pieces = {frozenset([cell]) for cell in cells}
    for _ in range(size - 1):
        near = [(0, 1), (1, 0), (0, -1), (-1, 0)]
        grown = (p | {(x + a, y + b)} for p in pieces for x, y in p for a, b in near)
        pieces = {p for p in grown if len(p) > len(next(iter(pieces))) and p <= number.keys()}
    return sorted(sorted(map(number.get, piece)) for piece in pieces)


def test_tilings_under_shuffled_labels():
    """OEIS A230031 has the tetromino tilings of 4 x 4 and 6 x 6."""
    for n, count in ((4, 117), (6, 178_939)):
        assert aw.exact_covers(shuffled_tilings(random.Random(n), n, n, 4)).count() == count


def test_the_frontier_agrees_with_the_solver_on_a_strip(monkeypatch):
    pieces = shuffled_tilings(random.Random(1), 4, 9, 4)
    with monkeypatch.context() as patch:
        force(patch, "Solver")
        expected = aw.exact_covers(pieces, optional=range(6)).marginals()
    won = force(monkeypatch, "Frontier")
    assert aw.exact_covers(pieces, optional=range(6)).marginals() == expected and won


def test_nested_sums_with_states_of_several_words(monkeypatch):
    won, votes = watch(monkeypatch, "Frontier"), random.Random(1).sample(range(80), 80)
    rules = [aw.AtLeast((k + 1) // 2, votes[:k]) for k in range(1, 81)]
    assert aw.subsets(range(80)).where(rules).count() == math.comb(80, 40) and won


def test_a_sum_that_meets_in_the_middle(monkeypatch):
    won, rng = force(monkeypatch, "Frontier"), random.Random(1)
    terms = {v: rng.randint(1, 10**12) for v in range(16)}
    sums = [0]
    for x in terms.values():
        sums += [x + total for total in sums]
    low, high = sorted(sums)[20_000], sorted(sums)[45_000]
    rules = [aw.AtLeast(low, terms), aw.AtMost(high, terms)]
    assert aw.subsets(terms).where(rules).count() == 25_001 and won


def random_circuit(rng, inputs, gates, spelling):
    """Its constraints, its inputs, and the sets of inputs that make the last gate fire."""
    numbers = rng.sample(range(1, inputs + gates + 1), inputs + gates)
    table, rules = {}, [[numbers[-1]]]
    for i, gate in enumerate(numbers[inputs:], inputs):
        xs = rng.sample(numbers[:i], rng.randint(2, 4))
        if spelling == "negations":
            xs = [rng.choice((x, -x)) for x in xs]
        k = rng.randint(1, len(xs))
        if spelling == "negations" and rng.random() < 0.3:
            table[gate] = xs, range(1, len(xs) + 1, 2)
            rules.append(aw.Xor([*xs, -gate]))
            continue
        table[gate], rest = (xs, range(k, len(xs) + 1)), len(xs) - k + 1
        if spelling == "clauses":
            rules += [[-gate, *some] for some in itertools.combinations(xs, rest)]
            rules += [[gate, *(-x for x in some)] for some in itertools.combinations(xs, k)]
            continue
        rules.append(aw.AtLeast(k, dict.fromkeys(xs, 1) | {-gate: k}))
        if spelling != "one way":
            rules.append(aw.AtLeast(rest, {-x: 1 for x in xs} | {gate: rest}))

    def fires(S):
        S = set(S)
        for gate, (xs, totals) in table.items():
            if sum(is_true(x, S) for x in xs) in totals:
                S.add(gate)
        return numbers[-1] in S

    rng.shuffle(rules)
    return (
        [*rules, [len(numbers), -len(numbers)]],
        numbers[:inputs],
        set(filter(fires, bf.subsets(numbers[:inputs]))),
    )


@pytest.mark.parametrize("spelling", ["sums", "one way", "clauses", "negations"])
def test_circuits(spelling, monkeypatch):
    won = force(monkeypatch, "MinimalCutSets", "GateDiagram")
    won_cut_sets = watch(monkeypatch, "MinimalCutSets")
    for seed in range(2):
        rng = random.Random(f"{spelling} {seed}")
        rules, inputs, sets = random_circuit(rng, 6, 7, spelling)
        assert_answers(aw.models(rules, project=inputs), sets, rng)
        assert set(aw.models(rules, project=inputs).minimal()) == bf.minimal(sets)
    assert won >= EVERY_SUM and (won_cut_sets or spelling == "negations")


def test_what_only_looks_like_a_circuit_is_still_counted_rightly(monkeypatch):
    won = force(monkeypatch, "MinimalCutSets", "GateDiagram")
    for seed in range(60):
        rng = random.Random(seed)
        kinds = rng.choices(["clause", "clause", "clause", "xor", "small"], k=rng.randint(2, 7))
        rules, sets = random_formula(rng, 7, kinds)
        shown = frozenset(rng.sample(range(1, 8), rng.randint(3, 6)))
        sets = {S & shown for S in sets}
        assert set(aw.models(rules, project=shown)) == sets
        assert set(aw.models(rules, project=shown).minimal()) == bf.minimal(sets)
    assert won


def test_none_of_them_races_alone(monkeypatch):
    """Each can take for ever on a formula that it applies to, so a general engine must be there."""
    special = {"TruthTable", "Frontier", "GateDiagram", "MinimalCutSets"}
    special |= {"TruthTableOptimum", "FrontierOptimum", "SmallCovers", "RelaxedCovers"}
    fields, race = [], planner.race

    def recorded(entrants, *arguments):
        fields.append({each.name for each in entrants})
        return race(entrants, *arguments)

    monkeypatch.setattr(planner, "race", recorded)
    monkeypatch.setattr(tuning, "CHEAP_DIAGRAM", 0)
    rng = random.Random(0)
    rules, inputs, _ = random_circuit(rng, 6, 7, "sums")
    makers = [
        lambda: aw.models(rules, project=inputs),
        lambda: aw.models([aw.AtMost(150, {v: 20 + v for v in range(1, 13)})]),
        lambda: aw.hitting_sets([[1, 2, 3], [3, 4, 5], [5, 6, 1], [2, 4, 6]]),
    ]
    questions = [aw.Family.count, aw.Family.always, aw.Family.marginals, list]
    questions += [lambda F: F[0], lambda F: F.sample(1), lambda F: F.top_counts(12)]
    for make, question in itertools.product(makers, questions):
        for F in (make(), make().minimum(), make().minimal()):
            question(F)
    assert set().union(*fields) >= special and all(field - special for field in fields)


def test_an_equation_that_the_others_imply():
    """Three heirs share 14 things. The plain count keeps two of their totals."""
    values = [*random.Random(1).choices(range(5, 40), k=13)]
    values.append(30 - sum(values) % 3)
    share, ways = sum(values) // 3, Counter({(0, 0): 1})
    for x in values:
        earlier = ways.copy()
        for (a, b), count in earlier.items():
            ways.update({(a + x, b): count, (a, b + x): count})
    rules = [aw.Exactly(1, [(i, heir) for heir in range(3)]) for i in range(14)]
    labels = list(itertools.product(range(14), range(3)))
    for last, expected in ((share, ways[share, share]), (share + 1, 0)):
        totals = enumerate((share, share, last))
        sums = [aw.Exactly(t, {(i, heir): x for i, x in enumerate(values)}) for heir, t in totals]
        with pytest.MonkeyPatch.context() as patch:
            won = force(patch, "Frontier")
            assert aw.subsets(labels).where(rules + sums).count() == expected and won
    assert ways[share, share] > 0
