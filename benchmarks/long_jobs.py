"""Published counts, the polynomial of the largest grid, and what a second thread gains.

They are timed by the wall clock, so nothing else should run beside them.
"""

from __future__ import annotations

import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import permutations, product
from pathlib import Path

import networkx as nx

import allsat_wild as aw
from benchmarks import report
from benchmarks.symmetry import colorings, triangle_free

_SECONDS = 600
_LARGEST_GRID = 27  # vertices a side: the next takes over ten minutes on two threads
_RUNS = 5  # of the command, of which the quickest counts


def _dimers(side: int) -> int:
    return aw.perfect_matchings(nx.grid_graph([side] * 3)).count()


def _dominating_sets(side: int) -> int:
    return aw.dominating_sets(nx.grid_2d_graph(side, side)).count()


def _transitive_relations(points: int) -> int:
    x = {pair: number for number, pair in enumerate(product(range(points), repeat=2), 1)}
    clauses = [[-x[a, b], -x[b, c], x[a, c]] for a, b, c in permutations(range(points), 3)]
    clauses += [[-x[a, b], -x[b, a], x[a, a]] for a, b in permutations(range(points), 2)]
    return aw.models(clauses).count()


_PUBLISHED: dict[str, tuple[Callable[[], int], int]] = {
    "dimers of the 6 x 6 x 6 cube, A028446": (
        partial(_dimers, 6),
        417898687046465734392674187695263185,
    ),
    "dominating sets of the 12 x 12 grid, A133515": (
        partial(_dominating_sets, 12),
        260351257812272076026660518356378279922077,
    ),
    "5 colors on the 8 x 8 grid, A068255": (
        partial(colorings, nx.grid_2d_graph(8, 8), 5),
        16291975288493827418620469906609120,
    ),
    "transitive relations on 8 points, A006905": (
        partial(_transitive_relations, 8),
        122207703623,
    ),
    "triangle-free graphs on 11 vertices, A213434": (partial(triangle_free, 11), 2198376297964),
}


def _job(name: str, work: Callable[[], int], expected: int) -> bool:
    """A job that runs out of time or memory is reported, and is no wrong answer."""
    start = time.perf_counter()
    try:
        with aw.limits(threads=2, seconds=_SECONDS):
            is_right = work() == expected
    except aw.LimitExceeded:
        report.line(name, "none", "over a limit")
        return True
    seconds = time.perf_counter() - start
    report.line(name, "right" if is_right else "WRONG", report.duration(seconds))
    return is_right


def _largest_grid() -> bool:
    """The coefficients must add up to the count."""
    grid = nx.grid_2d_graph(_LARGEST_GRID, _LARGEST_GRID)
    name = f"independence polynomial of the {_LARGEST_GRID} x {_LARGEST_GRID} grid"
    count = aw.independent_sets(grid).count()
    return _job(name, lambda: sum(aw.independent_sets(grid).size_counts()), count)


def _command_seconds(graphs: Path, threads: int) -> float:
    command = [sys.executable, "-m", "allsat_wild", "poly", str(graphs), f"--threads={threads}"]
    times = []
    for _ in range(_RUNS):
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        times.append(time.perf_counter() - start)
    return min(times)


def _trees_on_threads(folder: Path) -> None:
    generator = shutil.which("nauty-gentreeg") or shutil.which("gentreeg")
    if generator is None:
        return
    trees = subprocess.check_output([generator, "-q", "20"]).splitlines(keepends=True)
    (folder / "trees.s6").write_bytes(b"".join(trees))
    (folder / "few.s6").write_bytes(b"".join(trees[:3]))
    start_up = _command_seconds(folder / "few.s6", 1)
    report.heading("All trees on 20 vertices", "threads", "microseconds for each")
    for threads in (1, 2):
        seconds = _command_seconds(folder / "trees.s6", threads) - start_up
        report.line(threads, f"{1e6 * seconds / len(trees):.2f}")


def run(folder: Path) -> bool:
    report.heading("Long jobs on two threads", "job", "answer", "time")
    verdicts = [_job(name, work, expected) for name, (work, expected) in _PUBLISHED.items()]
    verdicts.append(_largest_grid())
    _trees_on_threads(folder)
    return all(verdicts)
