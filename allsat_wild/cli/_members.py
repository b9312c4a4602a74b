"""The commands about members: to list them, to draw them, and to count those that hold a label."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import click

from allsat_wild.base.diagrams import Batch
from allsat_wild.base.labels import Weight
from allsat_wild.base.text import csv_field, digits, json_label, label_text
from allsat_wild.cli._help import Command
from allsat_wild.cli._options import (
    NATURAL,
    at_most_one,
    common_options,
    limit_option,
    running,
    seed_option,
    spread_options,
    style_options,
    table_option,
    unweighted_option,
)
from allsat_wild.cli._output import Output, say
from allsat_wild.family.family import Family
from allsat_wild.problems.registry import PROBLEMS


@click.command("list", cls=Command)
@common_options
@style_options
@limit_option
@seed_option
@table_option
def list_members(limit: int | None, **flags: Any) -> None:
    """The members, one per line; the empty set is an empty line. With --weights, heaviest first.

    \b
      allsat-wild list petersen --of maximum-independent-sets
      allsat-wild list graph.col --weights weight --limit 10
    """
    with running(flags, uses_weights=True, uses_own_weights=False) as run:
        run.request.refuse_unused_seed()
        for _, family, weight in run.families():
            ranked = weight is not None and flags["weights"]
            batches = _packed(family, family.by_weight(weight)) if ranked else family._batches()
            _member_writer(run.out, flags)(family.labels, batches, limit)


@click.command(cls=Command)
@common_options
@style_options
@click.option(
    "--limit", "-n", type=NATURAL, default=1, metavar="N", help="The number of draws; 1 by default."
)
@seed_option
@table_option
@unweighted_option
def sample(limit: int, **flags: Any) -> None:
    """Independent draws: exactly uniform, or in proportion to the product of the weights.

    \b
      allsat-wild sample grid:8 --limit 5 --seed 1
    """
    with running(flags, uses_weights=True) as run:
        if flags["of"] and PROBLEMS[flags["of"]].one_set:
            run.request.refuse_unused_seed()
        for _, family, weight in run.families():
            _mention_own_weights(weight, flags)
            draws = family._draw(limit, flags["seed"], weight)
            _member_writer(run.out, flags)(family.labels, [draws], None)


@click.command(cls=Command)
@common_options
@style_options
@spread_options
@click.option("--probabilities", is_flag=True, help="The chance that a draw of sample holds it.")
@unweighted_option
def marginals(probabilities: bool, **flags: Any) -> None:
    """For each label, the number of members that hold it, or with --weights their weighted sum.

    \b
      allsat-wild marginals c60 --of perfect-matchings
      allsat-wild marginals grid:12 --probabilities
    """
    column, key = ("probability", "probability") if probabilities else ("members", "count")
    with running(flags, uses_weights=True, uses_own_weights=probabilities) as run:
        out = run.out
        for _, family, weight in run.families():
            values: dict[Any, Any]
            if probabilities:
                _mention_own_weights(weight, flags)
                values = family.probabilities(weight, **run.spread)
            else:
                counts = family.marginals(weight if flags["weights"] else None, **run.spread)
                values = {label: digits(n) for label, n in counts.items()}
            out.heading()
            if out.style == "text" and out.on_terminal:
                out.table(["label", column], ([label_text(x), str(n)] for x, n in values.items()))
                continue
            if out.style == "csv":
                out.line(f"label,{column}")
            for label, n in values.items():
                if out.style == "json":
                    out.record(label=json_label(label), **{key: n})
                elif out.style == "csv":
                    out.line(f"{csv_field(label)},{csv_field(n) if '/' in str(n) else n}")
                else:
                    out.line(f"{label_text(label)}\t{n}")


def _mention_own_weights(weight: Weight | None, flags: dict[str, Any]) -> None:
    """Unlike a weighted count, which is a fraction, draws and chances do not show them."""
    if weight and not flags["weights"]:
        say(f"{flags['input']}: using the CNF's weights; --unweighted ignores them")


def _member_writer(out: Output, flags: dict[str, Any]) -> Callable[..., None]:
    at_most_one(flags, "json", "table")
    return out.zeros_and_ones if flags["table"] else out.members


def _packed(family: Family, members: Iterator[frozenset[Any]]) -> Iterator[Batch]:
    for member in members:
        data = bytearray((len(family.labels) + 7) // 8)
        for v in family._labels.variables(member):
            data[v // 8] |= 0x80 >> v % 8
        yield 1, data
