"""Finds the header of an edge list: by well-known names, or else by being unlike the edges."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from allsat_wild.base.columns import end_columns, plain_name
from allsat_wild.io._document import Document
from allsat_wild.io._headings import (
    HEADER_CHOICE,
    MOST_TITLE_ROWS,
    counts,
    numbers_columns,
    warn_of_title,
)
from allsat_wild.io._numbers import as_number
from allsat_wild.io._table import Table, is_integer


class Header(NamedTuple):
    """One with well-known names for the two ends."""

    names: list[str]
    ends: tuple[int, int]
    rows: int
    """The rows of the table up to and including it; 0 if it stands in a comment."""


def find_header(document: Document, table: Table) -> Header | None:
    if not table.rows:
        raise document.error("there is no graph in it", document.last_line)
    if document.options.header is False:
        return None
    _name_the_row_names(document, table)
    for number, row in enumerate(table.rows[:MOST_TITLE_ROWS]):
        found = None if all(map(str.isdecimal, row)) else end_columns(row)
        # "u v" may be just an edge; then its ends are likely to come again.
        ends = {row[i] for i in found or ()}
        if found and not any(
            other != row and not ends.isdisjoint(other[: max(found) + 1]) for other in table.rows
        ):
            above = table.rows[:number]
            if len(row[found[0]]) > 1 or all(len(other) != len(row) for other in above):
                return Header(row, found, number + 1)
    # STRING and SNAP put the header in the last comment.
    before = document.text.split("\n", table.lines[0] - 1)[: table.lines[0] - 1]
    comment = next((line for line in reversed(before) if line.strip()), "")
    names = [name.strip() for name in comment.strip("#% ").split(table.separator)]
    fits = len(names) == table.widths[0] and not document.options.header
    return Header(names, (0, 1), 0) if fits and end_columns(names) == (0, 1) else None


def _name_the_row_names(document: Document, table: Table) -> None:
    """R's write.table and pandas' to_string give the column of row names no heading."""
    first, *body = table.rows
    if len(first) < 2 or not body or any(len(row) != len(first) + 1 for row in body):
        return
    if any(map(is_integer, first)) and not counts(first, [0]):
        return
    counted = counts([row[0] for row in body])
    text_lines = document.text.split("\n", table.lines[1])
    above, below = (text_lines[line - 1] for line in table.lines[:2])
    quoted = re.match(r'"[0-9]+"', below)
    # The edges of a weighted path count up too.
    is_path = counted and all(row[1] == str(int(row[0]) + 1) for row in body)
    is_indented = not table.separator and above[:1] == " " != below[:1]  # as data frames print
    are_distinct = len({row[0] for row in body}) == len(body)
    if (quoted and are_distinct) or (counted and (is_indented or not is_path)):
        first.insert(0, "")
        table.widths[0] += 1
    elif counted and first == ["0", "1"]:
        raise document.error(f"'0 1' may be a header or an edge: {HEADER_CHOICE}", table.lines[0])


def take_unknown_header(document: Document, table: Table) -> list[str]:
    """Drops a title and a header whose names are not well known, and returns the header."""
    uses = Counter(field for row in table.rows for field in row[:2])
    titles = _title_rows(document, table, uses)
    header = table.rows[titles] if _is_header(document, table, titles, uses) else []
    is_usual = header in ([], ["", "0", "1"])  # the second is pandas' own
    if document.options.header is None and (titles or not is_usual):
        document.warn(
            f"took {' '.join(table.rows[0])[:60]!r} to be a heading, not an edge; "
            "--no-header says otherwise"
        )
    warn_of_title(document, table, titles)
    table.drop(titles + 1 if header else titles)
    return header


def _title_rows(document: Document, table: Table, uses: Counter[str]) -> int:
    """How many rows at the top are a title. `uses` counts the fields that stand as ends."""
    rows = table.rows
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    numbers = sum(map(is_integer, uses))
    is_numbered = numbers >= max(2, len(uses) - 2 * MOST_TITLE_ROWS) and is_integer(rows[-1][0])
    most = min(MOST_TITLE_ROWS, len(rows) - 1)
    for number, row in enumerate(rows[:most]):
        if len(row) == usual or is_integer(row[0]) or uses[row[0]] > 1:
            return number
        is_phrase = len(row) == 1 and " " in row[0]
        if not (is_numbered or is_phrase or document.options.header):
            return number
    return most


def _is_header(document: Document, table: Table, number: int, uses: Counter[str]) -> bool:
    row, body = table.rows[number], table.rows[number + 1 :]
    # An empty first cell stands above row names, whatever the other columns are called.
    if document.options.header or (len(row) > 2 and not row[0]):
        return True
    if numbers_columns(table) and not any(is_integer(x) for other in body for x in other[:2]):
        return True
    if not body or any(uses[field] > 1 or is_integer(field) for field in row[:2] if field):
        return False
    has_word_above_number = any(
        as_number(name) is None and as_number(field) is not None
        for name, field in zip(row[2:], body[0][2:], strict=False)
    )
    if has_word_above_number or not row[0]:
        return True
    if all(is_integer(field) for other in body for field in other[:2] if field):
        return True
    # As an edge it would touch no other, which is odd if the others do.
    touching = sum(any(uses[field] > 1 for field in other[:2]) for other in body)
    is_known = any(plain_name(field) in ("source", "target", "weight") for field in row[:2])
    cause = f"{' '.join(row[:2])!r} may be a header or an edge"
    if len(row) > 1 and (is_known or touching > 0.8 * len(body)):
        raise document.error(f"{cause}: {HEADER_CHOICE}", table.lines[number])
    if len(row) > 1 and touching and table.separator:
        document.warn(f"{cause}: took it to be an edge; {HEADER_CHOICE}")
    return False
