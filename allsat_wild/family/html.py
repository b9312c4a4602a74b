"""How cells look, and rows and families as tables for a notebook."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from html import escape
from itertools import islice
from typing import Any

from allsat_wild.base.diagrams import cells_of
from allsat_wild.base.errors import LimitExceeded
from allsat_wild.base.labels import Labels
from allsat_wild.base.limits import limits
from allsat_wild.family.parts import parts_of
from allsat_wild.model.model import Model
from allsat_wild.planner.plan import ask
from allsat_wild.queries.listing import ROWS
from allsat_wild.queries.sums import COUNT

CELL_COLORS = {
    "0": "#f0f0f0",
    "1": "#4d4d4d",
    "2": "#9ecae1",
    "a": "#fd8d3c",
    "b": "#fdd0a2",
    "c": "#fee6ce",
    "e": "#a1d99b",
    "n": "#fcbba1",
    "g": "#bcbddc",
    "=": "#ffffb3",
    "!": "#ffffb3",
}
CELL_MEANINGS = {
    "0": "out",
    "1": "in",
    "2": "free",
    "a": "if in, then:",
    "b": "all in",
    "c": "all out",
    "e": "at least one in",
    "n": "at least one out",
    "g": "exactly one in",
    "=": "same as cell",
    "!": "opposite of cell",
}
_MOST_COLUMNS = 40
_FLAT_LETTERS = 70  # that labels may add to a table's width before they are turned
_MOST_ROWS = 12
_MOST_PARTS = 6
_PATIENCE = 1.0  # seconds for each of the parts, the rows and the count


def text_color(cell: str) -> str:
    return "white" if cell == "1" else "black"


def magnitude(count: int) -> str:
    if count < 10**15:
        return f"{count:,}"
    exponent = math.floor(math.log10(count))
    return f"about {count / 10**exponent:.2f}e{exponent}"


def html_table(labels: Sequence[Any], rows: Sequence[Sequence[str]], caption: str = "") -> str:
    texts = [str(label) for label in labels[:_MOST_COLUMNS]]
    cell = "padding:1px 4px;text-align:center;font-weight:normal;"
    style = cell
    if sum(max(len(text) - 2, 0) for text in texts) > _FLAT_LETTERS:
        style += "writing-mode:vertical-rl;white-space:nowrap;text-align:right"
    more = f'<td style="{cell}">&hellip;</td>' if len(labels) > _MOST_COLUMNS else ""
    lines = ["".join(f'<th style="{style}">{escape(text)}</th>' for text in texts)]
    lines += [
        "".join(
            f'<td title="{CELL_MEANINGS[x[0]]}" style="{cell}background:{CELL_COLORS[x[0]]};'
            f'color:{text_color(x)}">{x}</td>'
            for x in row[:_MOST_COLUMNS]
        )
        for row in rows
    ]
    body = "".join(f"<tr>{line}{more}</tr>" for line in lines)
    return f"{_paragraph(caption) if caption else ''}<table>{body}</table>"


def html_family(labels: Labels, model: Model, problem: str) -> str:
    """What is fixed, and the first rows of each independent part, as far as they come quickly."""
    parts: list[tuple[Model, list[int]]] = [(model, list(range(model.variables)))]
    size, blocks = "", []
    with suppress(LimitExceeded), limits(seconds=_PATIENCE):
        parts = parts_of(model)
    with suppress(LimitExceeded), limits(seconds=_PATIENCE):
        count = math.prod(ask(part, COUNT) for part, _ in parts)
        size = ": 1 member" if count == 1 else f": {magnitude(count)} members"
    with suppress(LimitExceeded), limits(seconds=_PATIENCE):
        # The last part holds the fixed labels, if there are any, so it is always shown.
        for number, (part, variables) in enumerate(parts, 1):
            if _MOST_PARTS < number < len(parts):
                continue
            title = f"Part {number} of {len(parts):,}" if len(parts) > 1 else "Rows"
            blocks.append(_part([labels.names[v] for v in variables], part, title))
    if len(blocks) < len(parts):
        rest = "factors() gives the other parts" if blocks else "rows() gives its rows, in time"
        blocks.append(_paragraph(f"{rest}."))
    heading = f"{problem.capitalize() or 'A family'} over {model.variables:,} labels{size}"
    return f"<div><p><strong>{escape(heading)}</strong></p>{''.join(blocks)}</div>"


def _part(labels: Sequence[Any], part: Model, title: str) -> str:
    rows = [cells_of(row) for row in islice(ask(part, ROWS), _MOST_ROWS + 1)]
    if not rows:
        return _paragraph("There is no member.")
    if len(rows) == 1 and set(rows[0]) <= {"0", "1"}:
        cells = list(zip(labels, rows[0], strict=True))
        always = _listing("Always in", [label for label, cell in cells if cell == "1"])
        return always + _listing("Never in", [label for label, cell in cells if cell == "0"])
    shown = f", the first {_MOST_ROWS} rows" if len(rows) > _MOST_ROWS else ""
    return html_table(labels, rows[:_MOST_ROWS], f"{title}: {len(labels):,} labels{shown}")


def _listing(words: str, labels: Sequence[Any]) -> str:
    if not labels:
        return ""
    more = f", and {len(labels) - _MOST_COLUMNS:,} more" if len(labels) > _MOST_COLUMNS else ""
    return _paragraph(f"{words}: {', '.join(map(str, labels[:_MOST_COLUMNS]))}{more}")


def _paragraph(text: str) -> str:
    return f'<p style="margin:0.6em 0 0.2em">{escape(text)}</p>'
