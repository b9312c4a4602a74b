"""What stands around the data of a table: a title, a header, and the names of the rows.

Each reader knows what its own cells look like. What pandas, R and spreadsheets add is known here.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from allsat_wild.base.columns import names_rows
from allsat_wild.io._document import Document
from allsat_wild.io._table import Table

MOST_TITLE_ROWS = 10
HEADER_CHOICE = "say --header or --no-header"


def counts(cells: Sequence[str], starts: Sequence[int] = (0, 1)) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..., as pandas and R number things."""
    return any(all(cell == str(i) for i, cell in enumerate(cells, start)) for start in starts)


def numbers_columns(table: Table) -> bool:
    """Whether the first row is what pandas writes above columns without names. It may be data."""
    first = table.rows[0]
    is_full = len(table.rows) > 1 and len(first) == max(table.widths) > 1
    return is_full and table.separator is not None and counts(first, [0])


def has_column_numbers(table: Table) -> bool:
    """That first row is no data if a column below it holds only words or decimals."""
    return numbers_columns(table) and any(
        any(cells) and not any(cell.lstrip("-").isdecimal() for cell in cells)
        for cells in (table.column(i)[1:] for i in range(min(len(table.rows[0]), 50)))
    )


def take_header(
    document: Document, table: Table, is_header: Callable[[list[str]], bool]
) -> list[str]:
    """Drops the header and any title above it. Returns a heading for each column, or none."""
    if document.options.header is False or not table.rows:
        return []
    width = max(map(len, table.rows))
    for number, row in enumerate(table.rows[:MOST_TITLE_ROWS]):
        if table.separator and len(row) == 1 < width and not counts(table.column(0)[number + 1 :]):
            continue  # perhaps a title
        below = table.column(0)[number + 1 :]
        # An empty corner stands above row names, whatever the other columns are called.
        has_corner = not row[0] and all(below) and len(set(below)) == len(below) > 0
        if not (document.options.header or has_corner or is_header(row)):
            break
        warn_of_title(document, table, number)
        own_width = table.widths[number]
        table.drop(number + 1)
        if row[0] and set(table.widths) == {own_width + 1}:
            return ["", *row]  # R gives the row names no heading
        return row
    return []


def warn_of_title(document: Document, table: Table, titles: int) -> None:
    """`--header` may have been meant for the title, and would then cost a row of data."""
    if document.options.header and titles:
        title, header = (" ".join(table.rows[i])[:60] for i in (0, titles))
        document.warn(f"took {title!r} to be a title, and {header!r} to be the header")


def take_row_names(table: Table, header: list[str], *, evident: bool) -> list[str] | None:
    """Drops the column that names the rows: the first if that is `evident`, or by its heading."""
    headed = [i for i, heading in enumerate(header) if names_rows(heading) and (heading or not i)]
    if not evident and (not headed or len(header) < 2):
        return None
    place = 0 if evident else headed[0]
    names = table.column(place)
    del header[place : place + 1]
    table.rows = [row[:place] + row[place + 1 :] for row in table.rows]
    table.widths = [width - 1 for width in table.widths]
    return names
