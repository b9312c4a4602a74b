"""The library beside the page of Python, or the general solver, that one would otherwise use.

`python -m benchmarks.plain_programs [TEXT [SEED]]` runs the cases with that text in their name.
"""

from __future__ import annotations

import math
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from random import Random
from typing import Any

import allsat_wild as aw
from benchmarks import fault_trees, report
from benchmarks import plain_problems as problems
from benchmarks.cases import SHARED
from benchmarks.isolation import CAP, Result, isolated

_Case = Callable[[Random], problems.Pair]

_PYTHON: dict[str, _Case] = {
    "queens dominate 8 x 8": partial(problems.queens_dominate, n=8),
    "queens dominate 9 x 9": partial(problems.queens_dominate, n=9),
    "600 clauses on 24 variables": partial(problems.many_clauses, n=24, edges=600, size=8),
    "subset sum": partial(problems.subset_sum, n=100, target=100_000),
    "tetrominoes on 8 x 8": partial(problems.tilings, rows=8, columns=8, size=4),
    "tetrominoes on 6 x 40": partial(problems.tilings, rows=40, columns=6, size=4),
    "best knapsacks": partial(problems.knapsack, n=100, room=50_000),
    "rank sums": partial(problems.rank_sums, n=100),
    "voting power": partial(problems.voting_power, n=50, most_votes=5000),
    "sums of 36 huge numbers": partial(problems.huge_numbers, n=36),
    "ballots": partial(problems.ballots, n=200),
    "rosters": partial(problems.rosters, days=200, window=14),
    "Langford pairs": partial(problems.langford_pairs, n=11),
    "sets without progressions": partial(problems.without_progressions, n=30),
    "three fair shares": partial(problems.fair_shares, n=30, largest=100),
    "Young tableaux": partial(problems.tableaux, rows=3, columns=10),
    **{
        f"{name} of {path.name.split('.')[0]}": partial(question, path=path)
        for path in sorted(SHARED.glob("field/fault-trees/*.json.xz"))
        for name, question in (("chance", fault_trees.chance), ("cut sets", fault_trees.cut_sets))
    },
}
_SOLVERS: dict[str, _Case] = {
    **{
        f"knights dominate {n} x {n}, by clingo": partial(problems.knights_dominate, n=n)
        for n in (8, 9, 10)
    },
    "cheapest cover, by HiGHS": partial(problems.cheapest_cover, elements=1000, edges=200, size=20),
}


def measured(name: str, seed: int, side: int) -> Result:
    """CPU seconds of the library, or of the plain program. Imports are not timed."""
    if name in _SOLVERS:
        try:
            import_module("clingo")
            import_module("scipy.optimize")
        except ImportError:
            return Result("missing")
    aw.models([[i, -i - 1, i + 2] for i in range(1, 20)]).minimal().count()
    return _timed((_PYTHON | _SOLVERS)[name](Random(seed))[side])


def first_dominating_set(path: Path) -> Result:
    graph = aw.read_graph(path)
    return _timed(lambda: len(next(iter(aw.minimum_dominating_sets(graph)))), 2 * CAP)


def _timed(work: Callable[[], Any], cap: float = CAP) -> Result:
    start = time.process_time()
    try:
        with aw.limits(seconds=cap, threads=1):
            answer = work()
    except aw.LimitExceeded:
        return Result("stopped")
    return Result("done", time.process_time() - start, str(answer))


def _shown(result: Result) -> str:
    return report.duration(result.seconds) if result.status == "done" else result.status


def _compare(title: str, names: list[str], seed: int) -> bool:
    report.heading(title, "problem", "allsat-wild", "the other", "times ahead", "answers")
    leads, all_agree = [], True
    for name in names:
        ours, other = (isolated(measured, name, seed, side) for side in (0, 1))
        if ours.status != "done" or other.status != "done":
            report.line(name, _shown(ours), _shown(other), "-", "unchecked")
            all_agree &= ours.status != "failed"
            continue
        leads.append(other.seconds / ours.seconds)
        all_agree &= ours.answer == other.answer
        verdict = "equal" if ours.answer == other.answer else "DIFFER"
        report.line(name, _shown(ours), _shown(other), report.ratio(leads[-1]), verdict)
    mean = statistics.geometric_mean(leads) if leads else math.nan
    report.line(f"geometric mean of {len(leads)}", "", "", report.ratio(mean), "")
    return all_agree


def run(folder: Path, only: str = "", seed: int = 1) -> bool:
    all_agree = True
    for title, cases in (("Beside plain Python", _PYTHON), ("Beside solvers", _SOLVERS)):
        if names := [name for name in cases if only in name]:
            all_agree &= _compare(title, names, seed)
    if graphs := [path for path in SHARED.glob("field/domination/*") if only in path.name]:
        report.heading("A first minimum dominating set", "graph", "time", "size")
        for path in sorted(graphs):
            result = isolated(first_dominating_set, path)
            report.line(path.name.split(".")[0], _shown(result), result.answer)
    return all_agree


if __name__ == "__main__":
    from benchmarks import plain_programs  # a child process cannot unpickle from __main__

    text, *seeds = sys.argv[1:] or [""]
    sys.exit(not plain_programs.run(Path(), text, *map(int, seeds)))
