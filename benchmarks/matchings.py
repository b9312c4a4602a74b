"""Matchings of lattices, molecules, dense graphs and networks, beside the peers that count them."""

from __future__ import annotations

import argparse
import csv
import math
import random
import resource
import statistics
import sys
import tempfile
from collections.abc import Callable
from importlib import import_module
from itertools import combinations, islice
from pathlib import Path
from typing import Any

import networkx as nx

import allsat_wild as aw
from benchmarks import report
from benchmarks.cases import SHARED, Case, graph_file
from benchmarks.contestants import Entry, NotApplicable
from benchmarks.isolation import CAP, Result, isolated, timed

PEERS = ("thewalrus", "graphillion", "tididi", "d4", "ganak")
_PEER_CAP = 5.0  # seconds: most of the cases are far beyond every peer
_PEER_MEMORY = 8 * 2**30
_LARGEST_MATRIX = 60  # vertices, past which no hafnian or permanent ends
_FLOAT_ERROR = 1e-6  # thewalrus counts in floating point
_GENERATED = (
    ("perfect_matchings", "grid-40"),
    ("perfect_matchings", "gnp-26-0.5"),
    ("matchings", "grid-14"),
    ("maximum_matchings", "gnm-2000-2200"),
)


def _graph(case: Case) -> tuple[Any, dict[Any, Any] | None]:
    G = nx.convert_node_labels_to_integers(aw.read_graph(case.path))
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    return G, nx.get_edge_attributes(G, "weight") if case.problem.endswith(" weight") else None


def _ours(case: Case) -> Entry:
    G, weight = _graph(case)

    def run() -> Any:
        options = {"weight": weight} if weight else {}
        with aw.limits(threads=1):
            family = getattr(aw, case.problem.split()[0])(G, **options)
            return family, family.count()

    def answer(result: Any) -> str:
        family, count = result
        return f"{len(next(iter(family)))}:{count}" if "maximum" in case.problem else str(count)

    aw.perfect_matchings(nx.cycle_graph(40)).count()  # loads the planner
    return Entry(run, answer)


def _counter(tool: str, case: Case) -> Entry:
    if "maximum" in case.problem:
        raise NotApplicable
    G, _ = _graph(case)
    incident: dict[int, list[int]] = {v: [] for v in G}
    for i, edge in enumerate(G.edges, 1):
        for v in edge:
            incident[v].append(i)
    clauses = [[-x, -y] for edges in incident.values() for x, y in combinations(edges, 2)]
    clauses += incident.values() if case.problem == "perfect_matchings" else []
    variables = G.number_of_edges()
    module = import_module({"d4": "py_d4", "tididi": "tididi_cnf", "ganak": "pyganak"}[tool])

    def run() -> Any:
        if tool == "d4":
            return module.Solver(clauses, variables).count().getResult()
        if tool == "tididi":
            return module.count(clauses, num_vars=variables).count
        counter = module.Counter()
        counter.new_vars(variables)
        counter.add_clauses(clauses)
        return counter.count()

    return Entry(run)


def _graphillion(case: Case) -> Entry:
    graphillion, (G, weight) = import_module("graphillion"), _graph(case)
    if weight:  # it can order members by weight, but not count the heaviest
        raise NotApplicable

    def run() -> Any:
        graphillion.Universe.set_universe(list(G.edges))
        if case.problem == "perfect_matchings":
            return graphillion.GraphSet.perfect_matchings().len()
        family = graphillion.GraphSet.matchings()
        if case.problem == "matchings":
            return family.len()
        size = len(next(family.max_iter()))
        return f"{size}:{family.graph_size(size).len()}"

    return Entry(run, is_repeatable=False)


def _thewalrus(case: Case) -> Entry:
    G, _ = _graph(case)
    if case.problem != "perfect_matchings" or len(G) > _LARGEST_MATRIX:
        raise NotApplicable
    thewalrus, matrix = import_module("thewalrus"), 1.0 * (nx.to_numpy_array(G) != 0)
    function = thewalrus.hafnian
    if nx.is_bipartite(G):
        left, right = map(sorted, nx.bipartite.sets(G))
        function, matrix = thewalrus.perm, matrix[left][:, right]
    function(matrix[:12, :12].copy())  # so that compiling it is not timed
    return Entry(lambda: function(matrix), lambda value: str(round(value.real)))


def _contest(tool: str, case: Case, cap: float) -> Result:
    if tool != "allsat-wild":
        resource.setrlimit(resource.RLIMIT_AS, (_PEER_MEMORY, _PEER_MEMORY))
    makers = {"allsat-wild": _ours, "graphillion": _graphillion, "thewalrus": _thewalrus}
    try:
        entry = makers[tool](case) if tool in makers else _counter(tool, case)
    except ImportError:
        return Result("missing")
    except NotApplicable:
        return Result("skipped")
    return timed(entry, cap)


def _agrees(peer: str, answer: str, ours: str) -> bool:
    if peer == "thewalrus":
        return math.isclose(int(answer), int(ours), rel_tol=_FLOAT_ERROR)
    return answer == ours


def _cases(folder: Path) -> list[Case]:
    if not (SHARED / "answers.tsv").exists():
        return [Case("matchings", kind, graph_file(name, folder)) for kind, name in _GENERATED]
    with (SHARED / "answers.tsv").open(newline="") as file:
        lines = [line for line in csv.reader(file, delimiter="\t") if line[0] == "matchings"]
    return [Case(group, kind, SHARED / path, answer) for group, kind, path, _, answer in lines]


def compare(cases: list[Case], peers: tuple[str, ...], cap: float) -> bool:
    report.heading(
        "matchings", "case", "answer", "allsat-wild", "fastest peer", "its time", "ratio"
    )
    all_right, ratios, notes = True, [], dict[str, None]()
    for case in cases:
        name = f"{Path(case.path.name.removesuffix('.xz')).stem}: {case.problem}"
        ours: Result = isolated(_contest, "allsat-wild", case, CAP)
        is_right = ours.status == "done" and ours.answer == (case.answer or ours.answer)
        fastest, seconds, is_compared = "none finished", cap, False
        for peer in peers if is_right else ():
            result: Result = isolated(_contest, peer, case, min(cap, 1.2 * seconds + 0.2))
            is_compared |= result.status not in ("missing", "skipped")
            if result.status in ("missing", "failed"):
                notes[f"{name}: {peer} {result.status}. {result.answer[:60]}"] = None
            elif result.status == "done" and not _agrees(peer, result.answer, ours.answer):
                notes[f"{name}: {peer} gave another answer, {result.answer[:40]}."] = None
                is_right = case.answer is not None
            elif result.seconds < seconds:
                fastest, seconds = peer, result.seconds
        cells = ["-"] * 3
        if is_compared:
            ratios.append(seconds / ours.seconds)
            cells = [fastest, report.duration(seconds), report.ratio(ratios[-1])]
        verdict = "right" if case.answer or seconds < cap else "unchecked"
        verdict = verdict if is_right else "WRONG OR MISSING"
        report.line(name, verdict, report.duration(ours.seconds), *cells)
        all_right &= is_right
    if ratios:
        mean, least = report.ratio(statistics.geometric_mean(ratios)), report.ratio(min(ratios))
        print(f"\nGeometric mean: **{mean}**. Lowest ratio: {least}.")
        print("A peer that was stopped counts with its time limit, so both are lower bounds.")
    print(*(f"- {note}" for note in notes), sep="\n")
    return all_right


def _adds_up(G: Any, shares: dict[Any, Any], total: Any) -> bool:
    """In a perfect matching, exactly one edge meets each vertex."""
    sums = dict.fromkeys(G, 0)
    for edge, share in shares.items():
        for v in edge:
            sums[v] += share
    return all(each == total or abs(each / total - 1) < 1e-9 for each in sums.values())


def _question(question: str, path: Path | None) -> Result:
    G = aw.read_graph(path) if path else nx.gnm_random_graph(10_000, 50_000, 1)
    make = aw.perfect_matchings if path else aw.maximum_matchings
    draws = int(question.split()[0]) if question[0].isdigit() else 0
    answers: dict[str, Callable[[Any], Any]] = {
        "first 1,000 maximum matchings": lambda F: list(islice(F, 1000)),
        "always": lambda F: F.always(),
        "marginals": lambda F: F.marginals(),
        "probabilities": lambda F: F.probabilities(),
    }

    def run() -> Any:
        with aw.limits(threads=1):
            return make(G).sample(draws, seed=1) if draws else answers[question](make(G))

    def is_right(found: Any) -> bool:
        if isinstance(found, dict):
            return _adds_up(G, found, make(G).count() if question == "marginals" else 1)
        if question == "always":
            size = len(next(iter(make(G))))
            chosen = random.Random(1).sample(sorted(found), min(2, len(found)))
            return all(len(next(iter(make(nx.restricted_view(G, [], [e]))))) < size for e in chosen)
        is_member = nx.is_perfect_matching if path else nx.is_matching
        return len(set(found)) == len(found) and all(is_member(G, M) for M in found[::25])

    return timed(Entry(run, lambda found: str(is_right(found))), 2 * CAP)


def questions(folder: Path) -> bool:
    rows: list[tuple[str, Path | None]] = []
    if SHARED.is_dir():
        for name in ("fullerene-540", "nanotube-800"):
            rows += [(q, SHARED / f"instances/{name}.col") for q in ("marginals", "100 samples")]
    grid = SHARED / "instances/grid-100.col.xz"
    grid = grid if grid.exists() else graph_file("grid-100", folder)
    rows += [("probabilities", grid), ("1 sample", grid)]
    rows += [("first 1,000 maximum matchings", None), ("always", None)]
    report.heading("questions about matchings", "graph", "question", "answer", "time")
    all_right = True
    for question, path in rows:
        result: Result = isolated(_question, question, path)
        all_right &= (is_right := result.answer == "True")
        name = path.name.partition(".")[0] if path else "gnm-10000-50000"
        verdict = "consistent" if is_right else "WRONG OR MISSING"
        report.line(name, question, verdict, report.duration(result.seconds))
    return all_right


def run(folder: Path) -> bool:
    return compare(_cases(folder), PEERS, _PEER_CAP) & questions(folder)


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.matchings", description=__doc__)
    parser.add_argument(
        "--only", metavar="TEXT", help='the files with this in them, or "questions"'
    )
    parser.add_argument("--cap", type=float, default=_PEER_CAP, help="seconds for a peer")
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)
    with tempfile.TemporaryDirectory() as name:
        cases = [case for case in _cases(Path(name)) if (options.only or "") in str(case.path)]
        is_right = not cases or compare(cases, () if options.no_peers else PEERS, options.cap)
        if options.only in (None, "questions"):
            is_right &= questions(Path(name))
    return 0 if is_right else 1


if __name__ == "__main__":
    # By its own name, so that the measuring processes can find its functions.
    sys.exit(import_module("benchmarks.matchings").main())
