"""Listing, the questions past counting, and the command line."""

from __future__ import annotations

import random
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any

import allsat_wild as aw
from allsat_wild.io._builtin import builtin_graph
from benchmarks import report
from benchmarks.cases import SHARED, Case, graph_file, make_graph
from benchmarks.contestants import Entry, graphillion_family
from benchmarks.isolation import CAP, Result, contest, isolated, peak_megabytes, timed


def instance(relative: str, stand_in: str, folder: Path) -> Path:
    """A file of the shared folder, or without that folder a generated graph."""
    return SHARED / relative if (SHARED / relative).exists() else graph_file(stand_in, folder)


def seconds_for(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def listing(folder: Path) -> bool:
    cases = [
        (
            Case(
                "count",
                "independent_sets",
                instance("instances/gnm-35-60.col", "gnm-35-60", folder),
            ),
            "clasp",
        ),
        (Case("cnf", "models", SHARED / "corpus/cnf/tabularallsat/rnd3sat-diff-30-0.cnf"), "clasp"),
        (
            Case(
                "maximal",
                "maximal_cliques",
                instance("corpus/graphs/clq/keller4.clq", "gnp-150-0.65", folder),
            ),
            "igraph",
        ),
    ]
    report.heading(
        "listing", "case", "members", "batches()", "MB gained", "peer", "its time", "ratio"
    )
    agreed = True
    for case, peer in cases:
        if case.path.exists():
            ours, theirs = isolated(_list, case), isolated(contest, peer, case, CAP)
            agreed &= ours.status == "done" and (
                theirs.status != "done" or theirs.answer == ours.answer
            )
            seconds = min(theirs.seconds, CAP)
            versus = (
                ("missing", "-")
                if theirs.status == "missing"
                else (report.duration(seconds), report.ratio(seconds / ours.seconds))
            )
            report.line(
                case.name,
                ours.answer,
                report.duration(ours.seconds),
                f"{ours.megabytes:.0f}",
                peer,
                *versus,
            )
    first, growth = isolated(_first_row)
    print(
        f"\ngnm-100000-300000: first row after {report.duration(first)}; "
        f"2,000 more add {growth:.0f} MB."
    )
    return agreed


def _list(case: Case) -> Result:
    import_module("numpy")
    data = (aw.read_cnf if case.group == "cnf" else aw.read_graph)(case.path)
    before = peak_megabytes()
    with aw.limits(threads=1):
        result = timed(Entry(lambda: sum(map(len, getattr(aw, case.problem)(data).batches()))))
    result.megabytes -= before
    return result


def _first_row() -> tuple[float, float]:
    G = make_graph("gnm-100000-300000")
    start = time.perf_counter()
    next(rows := aw.independent_sets(G).rows())
    seconds, before = time.perf_counter() - start, peak_megabytes()
    for _ in islice(rows, 2000):
        pass
    return seconds, peak_megabytes() - before


def questions(folder: Path) -> bool:
    report.heading("questions", "case", "count", "all marginals", "10,000 samples")
    for relative, stand_in in (
        ("corpus/graphs/metis/power.graph", "tree-5000"),
        ("instances/grid-16.col", "grid-16"),
        ("instances/cubic-100.col", "cubic-100"),
    ):
        path = instance(relative, stand_in, folder)
        report.line(path.stem, *map(report.duration, isolated(_ask, path)))
    ours, theirs = isolated(_c60, False), isolated(_c60, True)
    if isinstance(ours, Result) or isinstance(theirs, Result):
        print("\nC60: not compared; Graphillion is missing or a run failed.")
        return not isinstance(ours, Result)
    report.heading("C60's independent sets", "step", "allsat-wild", "Graphillion", "ratio")
    steps = ("build", "10,000 samples", "1,000 heaviest", "together")
    for step, a, b in zip(
        steps, [*ours[0], sum(ours[0])], [*theirs[0], sum(theirs[0])], strict=True
    ):
        report.line(step, report.duration(a), report.duration(b), report.ratio(b / a))
    return bool(ours[1] == theirs[1])


def _ask(path: Path) -> list[float]:
    G = aw.read_graph(path)
    asks: list[Callable[[aw.Family], Any]] = [
        aw.Family.count,
        aw.Family.marginals,
        lambda F: F.sample(10_000, seed=1),
    ]

    def seconds(ask: Callable[[aw.Family], Any]) -> float:
        return timed(Entry(lambda: ask(aw.independent_sets(G)), lambda _: "")).seconds

    with aw.limits(threads=1):
        return list(map(seconds, asks))


def _c60(by_graphillion: bool) -> tuple[list[float], list[int]]:
    """The times of the three steps, and the weights of the heaviest sets."""
    import networkx as nx

    ends = builtin_graph("c60").ends
    G: Any = nx.Graph(zip(ends[0::2], ends[1::2], strict=True))
    weight = dict(zip(G, random.Random(0).choices(range(1, 1000), k=60), strict=True))
    found: list[Any] = []

    def build() -> None:
        found.append(aw.independent_sets(G))
        found[0][0]  # a rank needs the whole diagram

    steps: list[Callable[[], Any]]
    if by_graphillion:
        import_module("graphillion")
        steps = [
            lambda: found.append(graphillion_family(G)),
            lambda: list(islice(found[0].rand_iter(), 10_000)),
            lambda: found.append(list(islice(found[0].max_iter(weight), 1000))),
        ]
    else:
        steps = [
            build,
            lambda: found[0].sample(10_000, seed=0),
            lambda: found.append(list(islice(found[0].by_weight(weight), 1000))),
        ]
    with aw.limits(threads=1):
        times = [seconds_for(step) for step in steps]
    return times, [sum(weight[v] for v in S) for S in found[1]]


def command_line(folder: Path) -> bool:
    def run(*arguments: Any) -> float:
        command = [sys.executable, "-m", "allsat_wild", *arguments]
        return seconds_for(lambda: subprocess.run(command, stdout=subprocess.PIPE, check=True))

    report.heading("command line", "whole process", "time")
    report.line(
        "`count petersen`", report.duration(min(run("count", "petersen") for _ in range(5)))
    )
    grid = instance("corpus/graphs/metis/power.graph", "tree-5000", folder)
    report.line(f"`count {grid.name}`", report.duration(run("count", grid)))
    small = instance("instances/gnm-35-60.col", "gnm-35-60", folder)
    sets = aw.independent_sets(aw.read_graph(small)).count()
    report.line(
        f"`list {small.name}`, {sets:,} sets into a pipe", report.duration(run("list", small))
    )
    if geng := shutil.which("nauty-geng") or shutil.which("geng"):
        subprocess.run([geng, "-q", "9", folder / "all.g6"], check=True)
        report.line(
            "`poly`, the 274,668 graphs on 9 vertices",
            report.duration(run("poly", folder / "all.g6")),
        )
    dimacs = graph_file("gnm-200000-1000000", folder)
    (edges := folder / "edges.txt").write_text(
        dimacs.read_text().partition("\n")[2].replace("e ", "")
    )
    for path, name in ((dimacs, "DIMACS"), (edges, "an edge list")):
        report.line(
            f"`list --limit 0`, a million edges as {name}",
            report.duration(run("list", path, "--limit", "0")),
        )
        report.line(
            "`read_graph` of that file, imports aside", report.duration(isolated(_read, path))
        )
    return True


def _read(path: Path) -> float:
    import_module("numpy")
    kept = []
    return seconds_for(lambda: kept.append(aw.read_graph(path)))
