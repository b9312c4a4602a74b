"""The flags that commands share, and the setting in which a command runs."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import click

from allsat_wild.base.errors import InputError
from allsat_wild.base.indexing import warn
from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.base.labels import Weight
from allsat_wild.base.limits import limits
from allsat_wild.cli._batches import BatchPrinter
from allsat_wild.cli._cluster import dask_client
from allsat_wild.cli._label_input import suggestion
from allsat_wild.cli._output import Output, open_output
from allsat_wild.cli._problems import Request
from allsat_wild.distributed.options import SpreadOptions
from allsat_wild.family.family import Family
from allsat_wild.io._formats import FORMATS, Content
from allsat_wild.problems.registry import PROBLEMS

F = TypeVar("F", bound=Callable[..., Any])
NATURAL = click.IntRange(min=0)
POSITIVE = click.IntRange(min=1)
_LARGEST_GRAPH6 = 2000
"""Vertices. The string, and the time to write it, grow with their square."""


def _bytes(_context: Any, _parameter: Any, text: str | None) -> int | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r"([0-9]{1,18}(?:\.[0-9]+)?) ?([kmgt]?)(?:i?b)?", text.lower())):
        raise click.BadParameter("expected a size such as 256M or 4G")
    return int(float(match[1]) * 1024 ** " kmgt".index(match[2] or " "))


CHROMATIC_POLYNOMIAL = "chromatic-polynomial"
"""It is no family, so the registry of problems lacks it."""


def _problem(context: click.Context, _parameter: Any, name: str | None) -> str | None:
    if name == CHROMATIC_POLYNOMIAL:
        if context.command.name != "poly":
            raise InputError(f"only poly prints a {name}: say --of colorings --colors K")
    elif name is not None and name not in PROBLEMS:
        near = suggestion(name, [*PROBLEMS, CHROMATIC_POLYNOMIAL]) or ": see allsat-wild --help"
        raise InputError(f"unknown problem {name!r}{near}")
    return name


def _all_of(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def _labels(name: str, text: str) -> Callable[[Any], Any]:
    return click.option(name, multiple=True, metavar="LABELS", help=text)


common_options = _all_of(
    click.argument("input"),
    click.option(
        "--of",
        callback=_problem,
        metavar="PROBLEM",
        help="The family; see allsat-wild --help.",
    ),
    click.option("--size", type=NATURAL, metavar="K", help="Only the members with K elements."),
    _labels("--include", "Only the members with all of these, as in 1,5."),
    _labels("--exclude", "Only the members with none of these."),
    click.option(
        "--weights",
        metavar="FILE|NAME|X",
        help="A file of labels and numbers, an attribute such as 'weight', or one number for all.",
    ),
    click.option("--method", metavar="NAME", help="Run a named algorithm."),
    _labels("--order", "The vertices that 012 and ac take in turn."),
    _labels("--cover", "An odd cycle cover for fancy-ac."),
    click.option(
        "--loops",
        type=click.Choice(["ignore", "exclude"]),
        help="Drop self-loops, or bar their vertices.",
    ),
    click.option("--colors", type=NATURAL, metavar="K", help="The number of colors of colorings."),
    click.option("--target", metavar="GRAPH", help="Where homomorphisms go."),
    _labels("--optional", "The elements that an exact cover may leave out."),
    _labels("--project", "The variables of a CNF to project on, as in 1-20,25."),
    click.option("--names", is_flag=True, help="Label a CNF's variables by its 'c 1 Name' lines."),
    click.option("--format", metavar="NAME", help=f"The input's format: {', '.join(FORMATS)}."),
    click.option("--encoding", metavar="NAME", help="The input's text encoding."),
    click.option("--header/--no-header", default=None, help="Whether a table has a header."),
    click.option("--lenient", is_flag=True, help="Go on past a wrong header or a bad molecule."),
    click.option("--variables", type=NATURAL, metavar="N", help="How many variables a d-DNNF has."),
    click.option("--timeout", type=float, metavar="SECONDS", help="Give up after this long."),
    click.option(
        "--memory", callback=_bytes, metavar="SIZE", help="The memory budget, as in 256M."
    ),
    click.option("--threads", type=POSITIVE, metavar="N", help="By default all cores."),
    click.option("--output", "-o", metavar="FILE", help="Write here, atomically."),
)
json_option = _all_of(
    click.option("--json", is_flag=True, help="JSON, one value per line."),
    click.option("--graph6", is_flag=True, help="Give each graph's graph6 string with its result."),
)
table_option = click.option("--table", is_flag=True, help="A 0/1 table, with a column per label.")
style_options = _all_of(json_option, click.option("--csv", is_flag=True, help="CSV."))
limit_option = click.option("--limit", type=NATURAL, metavar="N", help="Stop after N of them.")
unweighted_option = click.option("--unweighted", is_flag=True, help="Ignore the weights in a CNF.")
seed_option = click.option("--seed", type=int, help="Makes the random choices repeatable.")
spread_options = _all_of(
    click.option(
        "--workers", type=POSITIVE, metavar="N", help="Run slices on a local Dask cluster."
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run slices on this Dask cluster."),
    click.option(
        "--checkpoint", metavar="DIR", help="Keep finished slices here, and go on from them."
    ),
    click.option(
        "--slices", type=POSITIVE, metavar="N", help="The number of slices; 16 by default."
    ),
)


@dataclass
class Run:
    request: Request
    out: Output
    spread: SpreadOptions
    uses_weights: bool
    uses_own_weights: bool
    """Those that a CNF declares."""
    names_graphs: bool
    one_line_each: bool
    """Whether each graph's result is one line."""

    def families(
        self, *, only_one: bool = False, batches: BatchPrinter | None = None
    ) -> Iterator[tuple[Content, Family, Weight | None]]:
        """With `batches`, only those whose results it has not printed."""
        request = self.request
        contents, several = request.contents(batches=batches is not None)
        if several and (only_one or self.spread.get("checkpoint")):
            raise InputError(f"{request.input}: it holds several graphs, but this takes one")
        for content in contents if batches is None else batches.others(contents, self.out):
            self.out.display.graphs_done = self.out.graphs_begun
            self.out.graphs_begun += 1
            self.out.graph = self.out.graphs_begun if several else None
            if content is None:
                self.out.left_out(as_line=self.one_line_each)
                continue
            if self.names_graphs:
                self.out.graph6 = _graph6(content)
            family = request.family(content)
            weight = request.weight(content, family)
            if weight is not None and request.weights and not self.uses_weights:
                raise InputError(
                    "here --weights applies only to the maximum and minimum problems: leave it "
                    "out, and give it when you list, count or sample, also from a saved family"
                )
            if weight and not request.weights and not self.uses_own_weights:
                warn(f"{request.input}: this takes no account of the CNF's weights")
            yield content, family, weight


def _graph6(content: Content) -> str:
    """The line from which it was read, or else its edges by the order of its labels."""
    if not isinstance(content, IndexedGraph):
        raise InputError("--graph6 applies only to graphs")
    if content.line is not None:
        return content.line.decode()
    pairs = list(zip(content.ends[0::2], content.ends[1::2], strict=True))
    if content.directed or content.multigraph or any(u == v for u, v in pairs):
        raise InputError("--graph6 cannot write directions, loops or parallel edges")
    if len(content.labels) > _LARGEST_GRAPH6:
        raise InputError(f"--graph6 writes graphs of up to {_LARGEST_GRAPH6:,} vertices")
    import networkx as nx

    G = nx.empty_graph(len(content.labels))
    G.add_edges_from(pairs)
    return str(nx.to_graph6_bytes(G, header=False).decode().strip())


def at_most_one(flags: dict[str, Any], *names: str) -> None:
    given = [name for name in names if flags.get(name) not in (None, False)]
    if len(given) > 1:
        raise InputError(f"choose one of --{given[0]} and --{given[1]}")


@contextmanager
def running(
    flags: dict[str, Any], *, uses_weights: bool = False, uses_own_weights: bool | None = None
) -> Iterator[Run]:
    """`uses_own_weights` follows `uses_weights` unless it is given."""
    at_most_one(flags, "json", "csv")
    at_most_one(flags, "weights", "unweighted")
    if flags["of"] and PROBLEMS[flags["of"]].one_set:
        spreading = "workers", "scheduler", "checkpoint", "slices"
        for flag in (*spreading, "explain", "competition", "log"):
            if flags.get(flag):
                raise InputError(f"--{flag} does not apply to {flags['of']}, which finds one set")
    as_csv = flags.get("csv") or (
        "csv" in flags and (flags["output"] or "").lower().endswith(".csv")
    )
    style = "json" if flags.get("json") else "csv" if as_csv else "text"
    names = (field.name for field in dataclasses.fields(Request))
    request = Request(**{name: flags[name] for name in names if name in flags})
    with ExitStack() as stack:
        stack.enter_context(limits(flags["timeout"], flags["memory"], flags["threads"]))
        out = stack.enter_context(open_output(flags["output"], style))
        spread: SpreadOptions = {}
        if flags.get("workers") or flags.get("scheduler"):
            spread["executor"] = stack.enter_context(
                dask_client(flags["workers"], flags["scheduler"])
            )
        if flags.get("checkpoint") or flags.get("slices"):
            spread.update({"checkpoint": flags["checkpoint"], "slices": flags["slices"]})
        yield Run(
            request,
            out,
            spread,
            uses_weights,
            uses_weights if uses_own_weights is None else uses_own_weights,
            names_graphs=bool(flags.get("graph6")),
            one_line_each="csv" not in flags or bool(flags.get("count")),
        )
