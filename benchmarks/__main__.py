"""Times allsat-wild beside its peers and checks every answer: see docs/performance.md."""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks import (
    approximate,
    cliffs,
    competition,
    constraints,
    estimates,
    features,
    field_maximum,
    growth,
    long_jobs,
    matchings,
    plain_programs,
    polynomials,
    prices,
    rows,
    single_jobs,
    spellings,
    symmetry,
)
from benchmarks.cases import GROUPS, SHARED, generated_suite, read_suite
from benchmarks.comparison import compare

EXTRAS: dict[str, Callable[[Path], bool]] = {
    "listing": features.listing,
    "questions": features.questions,
    "command-line": features.command_line,
    "threads": growth.threads,
    "scaling": growth.scaling,
    "reach": growth.reach,
    "fancy-ac": growth.fancy_ac,
    "prices": prices.run,
    "polynomials": polynomials.run,
    "cliffs": cliffs.run,
    "spellings": spellings.run,
    "matchings": matchings.run,
    "field-maximum": lambda _: field_maximum.run(SHARED),
    "constraints": lambda _: constraints.run(SHARED),
    "long-jobs": long_jobs.run,
    "single-jobs": single_jobs.run,
    "competition": competition.run,
    "rows": rows.run,
    "symmetry": lambda _: symmetry.run(),
    "plain-programs": plain_programs.run,
    "estimates": estimates.run,
    "approximate": approximate.run,
    "approximate-formulas": approximate.run_on_formulas,
}
REPORTED = (
    "competition",
    *GROUPS,
    "plain-programs",
    "polynomials",
    "symmetry",
    "approximate",
    "long-jobs",
)
"""The groups whose figures the manual gives, which `all` runs."""


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="+", choices=["all", *GROUPS, *EXTRAS])
    parser.add_argument("--suite", type=Path, help="by default ../shared/suite.tsv, if it is there")
    parser.add_argument("--fresh", type=int, metavar="SEED", help="use generated inputs instead")
    parser.add_argument(
        "--only", default="", metavar="TEXT", help="the cases with this in their name"
    )
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--jobs", type=int, default=1, help="cases at a time")
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)
    all_right = True
    with tempfile.TemporaryDirectory() as folder:
        suite = options.suite or SHARED / "suite.tsv"
        if options.fresh is None and (options.suite or suite.exists()):
            cases = read_suite(suite.resolve())
        else:
            cases = generated_suite(Path(folder), options.fresh or 0)
        for group in REPORTED if "all" in options.groups else options.groups:
            if group in EXTRAS:
                all_right &= EXTRAS[group](Path(folder))
                continue
            chosen = [case for case in cases if case.group == group and options.only in case.name]
            all_right &= compare(group, chosen, with_peers=not options.no_peers, jobs=options.jobs)
    return 0 if all_right else 1


if __name__ == "__main__":
    sys.exit(main())
