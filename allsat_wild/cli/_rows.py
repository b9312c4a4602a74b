"""The command `rows`, which writes them as tables, as factors, or as DIMACS cubes."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice
from typing import Any

import click

from allsat_wild.base.errors import InputError
from allsat_wild.base.text import csv_field, digits, json_label, label_text
from allsat_wild.cli._help import Command
from allsat_wild.cli._options import (
    at_most_one,
    common_options,
    limit_option,
    running,
    spread_options,
    style_options,
)
from allsat_wild.cli._output import ROWS_MEASURED, Output, aligned
from allsat_wild.family.family import Family
from allsat_wild.family.row import Row

_USUAL_WIDTH = 80
"""Characters, for a terminal that does not tell its own."""
_NAMES = {"1": "in", "2": "free", "0": "out"}


@click.command(cls=Command)
@common_options
@style_options
@limit_option
@spread_options
@click.option("--wildcards", type=click.Choice(["012"]), help="Plain cubes, of 0, 1 and 2 only.")
@click.option("--dimacs", is_flag=True, help="Plain cubes, each as a line of DIMACS literals.")
@click.option("--fewest", is_flag=True, help="Look ahead for few rows, which takes seconds.")
@click.option("--count", is_flag=True, help="Only the number of rows.")
@click.option("--factors", is_flag=True, help="A small table for each independent part.")
def rows(limit: int | None, **flags: Any) -> None:
    """Disjoint rows with wildcards, one cell per label.

    \b
      0 out   1 in   2 free   =k, !k the same as cell k, or its opposite
      a with c's: if a is in, every c is out    a with b's: if a is in, every b is in
      e's: at least one in    n's: at least one out    g's: exactly one in

    \b
      allsat-wild rows wild --method ac --order 4,1,6
      allsat-wild rows grid:100 --limit 3
      allsat-wild rows formula.cnf --dimacs
      allsat-wild rows path:10 --of maximum-independent-sets --factors
    """
    at_most_one(flags, "json", "csv", "dimacs")
    at_most_one(flags, "count", "dimacs")
    at_most_one(flags, "factors", "csv", "dimacs")
    at_most_one(flags, "count", "csv")
    if flags["count"] and limit is not None:
        raise InputError("choose one of --count and --limit")
    wildcards = "012" if flags["dimacs"] else flags["wildcards"]
    with running(flags) as run:
        out = run.out
        plain = out.style == "text" and not any(flags[x] for x in ("dimacs", "count", "factors"))
        if run.spread and (limit is not None or not plain or flags["fewest"]):
            raise InputError("rows from slices come as plain text, and all of them")
        for _, family, _ in run.families():
            parts = family.factors() if flags["factors"] else [family]
            if flags["fewest"]:
                parts = [part.compile(fewest_rows=True) for part in parts]
            if flags["count"]:
                counts = [digits(part.row_count(wildcards)) for part in parts]
                if out.style == "json":
                    out.record(rows=counts if flags["factors"] else counts[0])
                else:
                    out.result(" ".join(counts))
                continue
            out.heading()
            if flags["factors"]:
                _write_factors(out, parts, wildcards, limit)
            elif flags["dimacs"]:
                _write_cubes(out, family.labels, islice(parts[0].rows(wildcards), limit))
            elif run.spread or (plain and not out.on_terminal):
                for text in islice(parts[0]._row_text(run.spread, wildcards), limit):
                    out.write(text)
            else:
                write_rows(out, family.labels, islice(parts[0].rows(wildcards), limit))


def write_rows(out: Output, labels: Sequence[Any], rows: Iterator[Row]) -> None:
    if out.style == "json":
        out.record(labels=[json_label(label) for label in labels])
        for row in rows:
            out.record(cells=row.cells, count=digits(row.count()))
    elif out.style == "csv":
        for fields in chain([labels], (row.cells for row in rows)):
            out.line(",".join(map(csv_field, fields)))
    else:
        _write_table(out, labels, ([*row.cells, digits(row.count())] for row in rows))


def _write_table(out: Output, labels: Sequence[Any], lines: Iterator[list[str]]) -> None:
    """A line holds a row's cells, and last its count."""
    from rich.cells import cell_len

    header = [*map(label_text, labels), "members"]
    room = _width(out)
    first = list(islice(lines, ROWS_MEASURED)) if 2 * len(labels) < room else []
    widths = [max(map(cell_len, column)) for column in zip(header, *first, strict=True)]
    lines = chain(first, lines)
    written = 0
    if sum(widths) + len(labels) <= room:
        out.line(aligned(header, widths))
        for fields in lines:
            text = aligned(fields, widths)
            if cell_len(text) > room:  # the rest is written by cell
                lines = chain([fields], lines)
                break
            out.line(text)
            written += 1
    for number, (*cells, count) in enumerate(lines, written + 1):
        _write_words(out, f"row {number}:", [count, "member" if count == "1" else "members"])
        having: dict[str, list[Any]] = {cell: [] for cell in _NAMES}
        for label, cell in zip(labels, cells, strict=True):
            having.setdefault(cell, []).append(label)
        left_out = having.pop("0")
        for cell in sorted(having, key=lambda c: (c not in _NAMES, len(c), c[1:], c)):
            if having[cell]:
                _write_words(out, f"  {_NAMES.get(cell, cell)}:", _with_ranges(having[cell]))
        if left_out:
            out.line(f"  out: the other {len(left_out):,}")


def _width(out: Output) -> float:
    if not out.on_terminal:
        return float("inf")
    return os.get_terminal_size(out.stream.fileno()).columns or _USUAL_WIDTH


def _write_words(out: Output, title: str, words: Iterable[str]) -> None:
    """On a terminal, broken into lines that fit. Only a word longer than a line is cut."""
    from rich.cells import cell_len, chop_cells

    room = _width(out)
    line = title
    for word in words:
        pieces = [word] if cell_len(word) + 4 <= room else chop_cells(word, max(int(room) - 4, 2))
        for piece in pieces:
            if out.on_terminal and cell_len(line) + 1 + cell_len(piece) > room:
                out.line(line)
                line = "   "
            line += " " + piece
    out.line(line)


def _with_ranges(labels: Sequence[Any]) -> Iterator[str]:
    """Three or more numbers in a row are written 4..9, as they may be typed."""
    numbered = enumerate(labels)
    for _, group in groupby(numbered, lambda x: x[1] - x[0] if type(x[1]) is int else (x[0],)):
        run = [label_text(label) for _, label in group]
        yield from [f"{run[0]}..{run[-1]}"] if len(run) > 2 else run


def _write_factors(
    out: Output, parts: Sequence[Family], wildcards: str | None, limit: int | None
) -> None:
    counts = [part.count() for part in parts]
    if not all(counts):
        if out.style == "json":
            out.record(count="0")
        else:
            out.line("no member")
        return
    fixed: dict[str, list[Any]] = {"always": [], "never": []}
    for part in (part for part, count in zip(parts, counts, strict=True) if count == 1):
        member = next(iter(part))
        for label in part.labels:
            fixed["always" if label in member else "never"].append(label)
    if out.style == "json":
        out.record(**{name: list(map(json_label, labels)) for name, labels in fixed.items()})
    else:
        for name, labels in fixed.items():
            _write_words(out, f"{name} in:", _with_ranges(labels))
    open_parts = (pair for pair in zip(parts, counts, strict=True) if pair[1] > 1)
    for number, (part, count) in enumerate(open_parts, 1):
        if out.style != "json":
            _write_words(out, f"part {number}:", [digits(count), "members"])
        write_rows(out, part.labels, islice(part.rows(wildcards), limit))


def _write_cubes(out: Output, labels: Sequence[Any], cubes: Iterator[Row]) -> None:
    """A variable is its own label if all labels are positive integers, and else its place."""
    numbers: Sequence[int] = labels
    if not all(type(label) is int and label > 0 for label in labels):
        numbers = range(1, len(labels) + 1)
        for number, label in enumerate(labels, 1):
            out.line(f"c {number} {label_text(label, quoted=False)}")
    literals = [{"0": f"-{v} ", "1": f"{v} ", "2": ""} for v in numbers]
    for cube in cubes:
        out.line("".join(map(dict.__getitem__, literals, cube.cells)) + "0")
