"""The commands that hand a family to another tool: as a picture, a file, a CNF, or for a check."""

from __future__ import annotations

import os
from typing import Any

import click

from allsat_wild.base.dimacs import dimacs_lines
from allsat_wild.base.errors import InputError
from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.base.text import label_text
from allsat_wild.cli._help import Command
from allsat_wild.cli._options import (
    NATURAL,
    common_options,
    json_option,
    limit_option,
    running,
    seed_option,
)
from allsat_wild.cli._output import say
from allsat_wild.io._builtin import board_positions

_MOST_COLUMNS = 60  # labels that a picture of rows can still name
_PICTURES = ("png", "svg", "pdf")


@click.command(cls=Command)
@common_options
@click.option(
    "--kind",
    type=click.Choice(["marginals", "member", "rows", "sizes", "roots"]),
    help="By default marginals for a graph or for many labels, else rows.",
)
@limit_option
@seed_option
def plot(kind: str | None, limit: int | None, **flags: Any) -> None:
    """A picture, in the PNG, SVG or PDF file that --output names.

    \b
      allsat-wild plot c60 --of perfect-matchings --kind member -o kekule.png
      allsat-wild plot grid:8 --kind roots -o roots.pdf
    """
    from allsat_wild import plot as draw

    suffix = os.path.splitext(flags["output"] or "")[1][1:].lower()
    if suffix not in _PICTURES:
        raise InputError("plot needs --output with a name that ends in .png, .svg or .pdf")
    with running(flags, uses_weights=kind == "member") as run:
        for content, family, weight in run.families(only_one=True):
            is_graph = isinstance(content, IndexedGraph)
            usual = "marginals" if is_graph or len(family.labels) > _MOST_COLUMNS else "rows"
            drawn = kind or usual
            positions = board_positions(flags["input"])
            if drawn != "member":
                run.request.refuse_unused_seed()
            if drawn != "rows" and limit is not None:
                raise InputError("--limit applies only to --kind rows")
            match drawn:
                case "rows":
                    figure = draw.rows(family, limit=40 if limit is None else limit)
                case "sizes":
                    figure = draw.sizes(family)
                case "roots":
                    figure = draw.roots(family)
                case "marginals" if not is_graph:
                    figure = draw.marginals(family)
                case _ if not is_graph:
                    raise InputError(f"--kind {kind} needs a graph to draw")
                case "member":
                    member = family.sample(1, seed=flags["seed"], weight=weight)[0]
                    figure = draw.graph(content, family, member=member, positions=positions)
                case _:
                    figure = draw.graph(content, family, positions=positions)
            figure.savefig(run.out.stream, format=suffix)


@click.command("compile", cls=Command)
@common_options
def compile_family(**flags: Any) -> None:
    """Save the family, as input to any command. A name that ends in .nnf gets d4's format.

    \b
      allsat-wild compile grid:12 -o grid.aw && allsat-wild sample grid.aw
    """
    from allsat_wild.storage.nnf import nnf_lines
    from allsat_wild.storage.saved import dumps

    if not flags["output"]:
        raise InputError("compile needs --output FILE")
    with running(flags, uses_own_weights=True) as run:
        for _, family, weight in run.families(only_one=True):
            if weight is not None:
                say("warning: the weights of the CNF are not saved; give them again with --weights")
            diagram = family._diagram()
            if flags["output"].lower().endswith(".nnf"):
                run.out.stream.writelines(line.encode() for line in nnf_lines(diagram))
            else:
                run.out.write(dumps(family._labels, diagram))


@click.command(cls=Command)
@common_options
def encode(**flags: Any) -> None:
    """A DIMACS CNF whose models are the members.

    \b
      allsat-wild encode petersen --of maximum-independent-sets
    """
    with running(flags, uses_weights=True) as run:
        for _, family, weight in run.families(only_one=True):
            cnf = family._dimacs()
            if weight is not None:
                cnf.weights = family._labels.literal_weights(weight)
            cnf.names = {v: label_text(x, quoted=False) for v, x in enumerate(family.labels, 1)}
            for line in dimacs_lines(cnf):
                run.out.line(line)


@click.command(cls=Command)
@common_options
@json_option
@click.option(
    "--limit",
    type=NATURAL,
    default=1000,
    metavar="N",
    help="Past N rows, check a sample; 1000 by default.",
)
def verify(limit: int, **flags: Any) -> None:
    """Have PySAT check that the rows hold only solutions, are disjoint, and miss none.

    \b
      allsat-wild verify petersen --of maximal-independent-sets
    """
    with running(flags) as run:
        for _, family, _ in run.families():
            result = family.verify(most_rows=limit)
            if flags["json"]:
                run.out.record(rows=result.rows, complete=result.complete)
            else:
                run.out.result(str(result))
