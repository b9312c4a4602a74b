"""The group of all commands, and the two that count. Each asks one question of each family."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import click

import allsat_wild as aw
from allsat_wild.base.errors import InputError
from allsat_wild.base.inputs import Dimacs, IndexedGraph
from allsat_wild.base.text import digits
from allsat_wild.cli import _exports, _members, _rows
from allsat_wild.cli._batches import batch_printer
from allsat_wild.cli._competition import unknown_at_a_limit, write_competition
from allsat_wild.cli._estimates import check_estimate_flags, write_estimate
from allsat_wild.cli._help import Commands, listing
from allsat_wild.cli._options import (
    CHROMATIC_POLYNOMIAL,
    POSITIVE,
    at_most_one,
    common_options,
    json_option,
    running,
    seed_option,
    spread_options,
    unweighted_option,
)
from allsat_wild.cli._output import Output, say
from allsat_wild.io._builtin import USAGE
from allsat_wild.problems.homomorphisms import chromatic_polynomial_coefficients
from allsat_wild.problems.matchings import signed_matching_coefficients
from allsat_wild.problems.registry import PROBLEMS

if TYPE_CHECKING:
    from fractions import Fraction


@click.group(
    cls=Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=f"{listing('PROBLEM', PROBLEMS)}\n\n{listing('Built-in graphs', USAGE.values())}",
)
@click.version_option(aw.__version__, prog_name="allsat-wild", message="%(prog)s %(version)s")
def commands() -> None:
    """Count, list and sample all the solutions of a problem, exactly.

    INPUT is a file with a graph, sets, a CNF or a family, - for stdin, or a built-in graph.

    \b
      allsat-wild count grid:20
      allsat-wild count c60 --of perfect-matchings
      allsat-wild rows wild
      allsat-wild sample formula.cnf --limit 5 --seed 1
      nauty-geng 7 | allsat-wild poly -

    Exit status: 0 done, 1 verify found a fault, 2 bad input, 3 limit reached, 130 interrupted.
    """


@commands.command()
@common_options
@json_option
@spread_options
@click.option("--competition", is_flag=True, help="The lines of the Model Counting Competition.")
@click.option("--log", is_flag=True, help="Its natural logarithm, in floating point: quicker.")
@unweighted_option
@click.option("--explain", is_flag=True, help="First say what was read, and what runs.")
@click.option("--estimate", is_flag=True, help="An approximation, with a 95% interval.")
@click.option("--error", type=float, help="The relative error of --estimate; 0.05 by default.")
@seed_option
def count(**flags: Any) -> None:
    """The exact number of members, or with weights their weighted sum.

    \b
      allsat-wild count petersen
      allsat-wild count queen:8 --of maximum-independent-sets
      allsat-wild count formula.cnf --competition
      allsat-wild count cubic:400 --estimate
    """
    check_estimate_flags(flags)
    for other in ("json", "log", "graph6"):
        at_most_one(flags, other, "competition")
    competition, unweighted = flags["competition"], flags["unweighted"]
    with unknown_at_a_limit(competition), running(flags, uses_weights=True) as run:
        for content, family, weight in run.families(batches=batch_printer(flags, is_count=True)):
            if flags["explain"]:
                for line in family.explain().splitlines():
                    say(line)
            if flags["estimate"]:
                write_estimate(run.out, family, weight, flags)
                continue
            if flags["log"]:
                logarithm = family.log_count(weight, **run.spread)
                if flags["json"]:  # which has no infinity
                    run.out.record(log=logarithm if math.isfinite(logarithm) else None)
                else:
                    run.out.result(repr(logarithm))
                continue
            total: int | Fraction
            if flags["of"] and PROBLEMS[flags["of"]].one_set:
                ((total, _),) = family.top_counts(1, run.request.objective)
            elif weight is None:
                total = family.count(**run.spread)
            else:
                total = family.weighted_count(weight, **run.spread)
            if competition:
                cnf = content if isinstance(content, Dimacs) else Dimacs(0, [])
                kind = cnf.kind or ""
                projected = "p" in kind or cnf.project is not None or bool(flags["project"])
                weighted = not unweighted and (weight is not None or "w" in kind)
                write_competition(run.out, family, total, projected=projected, weighted=weighted)
            elif flags["json"]:
                run.out.record(count=digits(total))
            else:
                run.out.result(digits(total))


@commands.command()
@common_options
@json_option
@spread_options
@click.option("--top", type=POSITIVE, metavar="K", help="Only the K highest sizes, as size:count.")
def poly(top: int | None, **flags: Any) -> None:
    """The number of members of each size, from 0 up: the polynomial's coefficients.

    With --top and --weights, a member's size is the sum of its weights.

    \b
      allsat-wild poly petersen
      allsat-wild poly c60 --of matchings
      allsat-wild poly grid:12 --top 3
      allsat-wild poly petersen --of chromatic-polynomial
    """
    if flags["of"] == CHROMATIC_POLYNOMIAL:
        _chromatic_polynomials(top, flags)
        return
    if top and flags["of"] == "matching-polynomial":
        raise InputError("--top gives no signs: say --of matchings")
    with running(flags, uses_weights=bool(top), uses_own_weights=False) as run:
        batches = None if top else batch_printer(flags, is_count=False)
        for content, family, weight in run.families(batches=batches):
            if top:
                given = run.request.objective
                if given is None and flags["weights"]:
                    given = weight
                pairs = [list(map(digits, x)) for x in family.top_counts(top, given, **run.spread)]
                if flags["json"]:
                    run.out.record(top=pairs)
                else:
                    run.out.result(" ".join(map(":".join, pairs)))
                continue
            counts = family.size_counts(**run.spread)
            if flags["of"] == "matching-polynomial" and isinstance(content, IndexedGraph):
                counts = signed_matching_coefficients(counts, len(content.labels))
            _print_coefficients(run.out, counts)


def _chromatic_polynomials(top: int | None, flags: dict[str, Any]) -> None:
    given = {**flags, "top": top}
    of_members = "top", "colors", "size", "include", "exclude", "weights"
    for flag in (*of_members, "workers", "scheduler", "checkpoint", "slices"):
        if given[flag] is not None and given[flag] != ():
            raise InputError(f"--{flag} does not apply to {CHROMATIC_POLYNOMIAL}")
    # The colorings with no colors cost nothing, and refuse the inputs and flags that do not fit.
    with running({**flags, "of": "colorings", "colors": 0}) as run:
        for graph, _, _ in run.families():
            _print_coefficients(run.out, chromatic_polynomial_coefficients(graph))


def _print_coefficients(out: Output, coefficients: list[int]) -> None:
    if out.style == "json":
        out.record(coefficients=list(map(digits, coefficients)))
    else:
        text = map(str if max(coefficients, default=0) < 2**64 else digits, coefficients)
        out.result(" ".join(text) or "0")


commands.add_command(_rows.rows)
commands.add_command(_members.list_members)
commands.add_command(_members.sample)
commands.add_command(_members.marginals)
commands.add_command(_exports.plot)
commands.add_command(_exports.compile_family)
commands.add_command(_exports.encode)
commands.add_command(_exports.verify)
