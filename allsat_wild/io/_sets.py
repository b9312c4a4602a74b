"""Systems of sets: a set on each line, nested lists, PACE's `p hs` and Knuth's DLX."""

from __future__ import annotations

import re
from itertools import chain, islice
from typing import Any

from allsat_wild.base.columns import end_columns, plain_name
from allsat_wild.base.plain_graphs import spelled_twice
from allsat_wild.base.set_systems import SetList, marks_elements
from allsat_wild.io import _set_checks as checks
from allsat_wild.io._document import Document
from allsat_wild.io._foreign import refuse_binary
from allsat_wild.io._headings import (
    HEADER_CHOICE,
    counts,
    has_column_numbers,
    take_header,
    take_row_names,
)
from allsat_wild.io._syntax import frozen, is_label, parse_document
from allsat_wild.io._table import MISSING, Table, as_labels, is_integer, plain_text, read_table

_PROBLEM_LINE = re.compile(r"(?im)^[^\S\n]*p[^\S\n]+([a-z]+\+?)[^\S\n]+-?[0-9]+[^\S\n]+[0-9]")
_NESTED = re.compile(
    r"""\s*+(?:\w+ *= *)?[\[{(]\s*+(?:[\[{(]|(?:"[^"\n]*"|'[^'\n]*'|\w+) *:\s*[\[{(])"""
)
_NAMED = re.compile(r"([^:=]+?) ?[:=](?:\s|(?=[\[{(])|$)([^:=]*)|([0-9]+)[.)]\s(.*[^.])")
_BRACKETS = re.compile(r"(?:\{(.*)\}|\[(.*)\]|\((.*)\))\s*[,;]?")
_HEADING = re.compile(
    r"(?:(?:cut)?set|element|item|member|(?:basic)?event|option|id|name|col(?:umn)?|field"
    r"|first|second|third|fourth|unnamed)s?"
)
_NO_ELEMENTS = re.compile(r"cost|weight|p|prob\w*|freq\w*|size|length|order|count|(?:cut)?set\d+")
"""Headings of columns that describe a set, or that are one."""
_Rows = list[list[str]]


def read_set_system(document: Document) -> SetList:
    refuse_binary(document)
    if header := _PROBLEM_LINE.search(document.text):
        if header[1].lower() != "hs":
            line = document.text.count("\n", 0, header.end()) + 1
            raise document.error(f"'p {header[1]}' announces no sets, as 'p hs' would", line)
        document.refuse_option("header", "sets under 'p hs'")
        return _read_pace(document)
    if document.suffix == ".hgr":
        raise document.error("there is no header 'p hs ELEMENTS SETS', and hMETIS is not read", 1)
    if re.match(r"(?i)\s*%+\s*MatrixMarket", document.text):
        raise document.error(f"{checks.MATRIX}, or --format mtx if it is a graph", 1)
    document.refuse_option("lenient", "sets without a header")
    text = plain_text(document)
    if _NESTED.match(text):
        document.refuse_option("header", "nested lists")
        return _read_nested(document, text)
    return _read_lines(document, text)


def _read_pace(document: Document) -> SetList:
    sets, elements, declared = SetList(), -1, 0
    for line, words in document.lines(("c", "C", "#")):
        if words[0].lower() == "p" and elements < 0 and len(words) == 4:
            elements = document.vertex_count(words[2], line, "elements")
            declared = document.integer(words[3], line)
        elif words[0].lower() == "p" or elements < 0:
            raise document.error("expected one header, 'p hs ELEMENTS SETS', first", line)
        else:
            sets.append([document.vertex(word, elements, line, "element") + 1 for word in words])
    if len(sets) != declared:
        cause = f"the header declares {declared:,} sets, but there are {len(sets):,}"
        document.miscount(cause, document.last_line)
    sets.elements = range(1, elements + 1)
    return sets


def read_dlx(document: Document) -> SetList:
    """A line of items, the secondary ones after a bar, and then an option on each line."""
    lines = document.lines("|")
    line, items = next(lines, (1, []))
    bar = items.index("|") if "|" in items else len(items)
    primary, secondary = items[:bar], items[bar + 1 :]
    names = primary + secondary
    if not names or len(set(names)) < len(names) or re.search("[:|]", " ".join(names)):
        raise document.error("expected different items, without multiplicities, first", line)
    label = dict(zip(names, as_labels(names, merge=False), strict=True))
    optional = set(secondary)
    options = {}
    for number, (line, words) in enumerate(lines):
        for word in words:
            if word not in label:
                cause = "has a color, which is not read" if ":" in word else "is not an item"
                raise document.error(f"{word!r} {cause}", line)
        if len(set(words)) < len(words):
            raise document.error("an option holds an item twice", line)
        if optional.issuperset(words):
            document.warn("left out the options that have no primary item, as Knuth's DLX does")
        else:
            options[number] = [label[word] for word in words]
    sets = SetList.named(options)
    sets.elements, sets.optional = list(label.values()), [label[word] for word in secondary]
    return sets


def _read_nested(document: Document, text: str) -> SetList:
    """JSON, or what Python prints: a list of sets, a dict from names to them, or one to a line."""
    values = parse_document(document, text)
    found = values[0] if len(values) == 1 else values
    if isinstance(found, dict) and list(found) == ["sets"]:
        found = found["sets"]
    named = found if isinstance(found, dict) else dict(enumerate(found))
    if {"nodes", "edges", "links", "sets", "data", "universe", "elements"}.intersection(named):
        document.doubt("a key may not be the name of a set: write just the list of sets")
    sets = SetList.named({name: _listed(document, each) for name, each in named.items()})
    if marks_elements(sets):
        raise document.error(checks.MATRIX)
    elements = set(chain.from_iterable(sets))
    kinds = set(map(type, elements))
    if (len(kinds) > 1 and kinds & {tuple, float}) or (tuple in kinds and max(map(len, sets)) == 1):
        document.doubt("the lists hold more than elements: write just the list of sets")
    if word := spelled_twice(elements):
        document.doubt(f"{word} stands both as a number and as text")
    checks.check_repeats(document, sets, None)
    checks.check_ground_set(document, sets)
    return sets


def _listed(document: Document, items: Any) -> list[Any]:
    """pandas fills short rows with null, and then writes their numbers as floats."""
    if type(items) not in (list, tuple):
        raise document.error(f"expected a list of elements, not {items!r}")
    elements = [frozen(x) for x in items if x is not None]
    if not all(is_label(x) or type(x) is bool for x in elements):
        raise document.error(f"{items!r} holds something that is no element")
    return [int(x) if type(x) is float and x.is_integer() else x for x in elements]


def _read_lines(document: Document, text: str) -> SetList:
    lines = {n: x for n, line in enumerate(text.split("\n"), 1) if (x := line.strip(" "))}
    has_header = _drop_named_header(document, lines)
    names, empty = _strip_decoration(lines) if re.search(r"[^0-9\s]", text) else (None, [])
    bare = "\n".join(lines.get(n, "") for n in range(1, max(lines, default=0) + 1))
    table = read_table(document, _without_stray_tabs(bare), is_ragged=True)
    if table.separator == "|" and any(" " in cell for row in table.rows for cell in row):
        document.doubt("both bars and blanks may separate the elements", table.lines[0])
    if not table.rows and not empty:
        raise document.error("there is no set in it", 1)
    header: list[str] = []
    if names is None and not empty and not has_header:
        header, names = _take_labels(document, table)
    rows = dict(zip(table.lines, _elements(table), strict=True)) | {n: [] for n in empty}
    numbers = sorted(rows)
    cells = [rows[n] for n in numbers]
    if names and len(set(names)) < len(names):
        names, cells = _grouped(document, names, cells)
    sets = checks.checked(document, cells, numbers, has_header=bool(header), has_names=bool(names))
    if names is not None:
        sets.names = as_labels(names, merge=False)
        checks.check_names(document, sets)
        checks.check_ground_set(document, sets)
    return sets


def _drop_named_header(document: Document, lines: dict[int, str]) -> bool:
    """Above named sets, a title `Tiles:` or a header `name: elements` looks like one of them."""
    if len(lines) < 2 or document.options.header is False:
        return False
    number, first = next(iter(lines.items()))
    named = _NAMED.fullmatch(first)
    is_heading = named and (
        named[2] == "" or all(map(_HEADING.fullmatch, re.findall(r"\w+", first.lower())))
    )
    if not is_heading and not document.options.header:
        return False
    below = islice(lines.values(), 1, None)
    if not all(_NAMED.fullmatch(line) or _BRACKETS.fullmatch(line) for line in below):
        return False
    if not document.options.header:
        document.doubt(f"{first[:60]!r} may be a heading or a set: {HEADER_CHOICE}", number)
        return False
    del lines[number]
    return True


def _grouped(document: Document, names: list[str], rows: _Rows) -> tuple[list[str], _Rows]:
    """From a row for each element of each set."""
    groups: dict[str, list[str]] = {}
    for name, row in zip(names, rows, strict=True):
        if len(row) != 1:
            raise document.error("two sets have the same name")
        groups.setdefault(name, []).extend(row)
    return list(groups), list(groups.values())


def _strip_decoration(lines: dict[int, str]) -> tuple[list[str] | None, list[int]]:
    """Strips remarks, names, bullets and brackets. Returns the names and the empty sets' lines."""
    for n, line in list(lines.items()):
        lines[n] = re.sub(r"\s(?:#|%|//)\s.*", "", line).rstrip()
        if not lines[n]:
            del lines[n]
    names = None
    named = [_NAMED.fullmatch(line) for line in lines.values()]
    found = [(match[1] or match[3], match[2] or match[4] or "{}") for match in named if match]
    if len(dict(found)) == len(lines):
        names = [name.strip('"') for name, _ in found]
        lines.update(zip(list(lines), (rest.strip() for _, rest in found), strict=True))
    if all(re.match("[-*•] ", line) for line in lines.values()):
        lines.update({n: line[2:] for n, line in lines.items()})
    for mark in ";,.":  # one that also stands inside lines separates their elements
        if all(line.find(mark) == len(line) - 1 for line in lines.values()):
            lines.update({n: line[:-1] for n, line in lines.items()})
    empty = []
    for n, line in lines.items():
        if inner := _BRACKETS.fullmatch(line):
            lines[n] = "".join(filter(None, inner.groups()))
            if not lines[n].strip():
                empty.append(n)
    return names, empty


def _without_stray_tabs(text: str) -> str:
    """Tabs are just blanks if they follow commas, or if blanks separate elements too."""
    if "\t" not in text or '"' in text:
        return text
    cells = [cell.strip() for cell in re.split(r"[\t\n]", text)]
    spaced = [cell for cell in cells if " " in cell]
    words = [cell.split() for cell in spaced]
    # A label such as New York comes again whole, while a line of elements does not.
    are_lines = len(set(spaced)) > 0.8 * len(spaced) and not set(cells).isdisjoint(chain(*words))
    if are_lines or re.search(r"[,;]\t", text) or re.fullmatch(r"[0-9\s]*", text):
        return text.replace("\t", " ")
    return text


def _take_labels(document: Document, table: Table) -> tuple[list[str], list[str] | None]:
    """Drops the header and the names of the sets, and returns them."""
    first, *rest = table.rows
    is_printed = counts(first, [0]) and counts(table.column(0)[1:], [0]) and len(rest) > 2
    is_printed = is_printed and all(len(row) == len(first) + 1 for row in rest)  # as a frame prints
    numbered = first if is_printed or has_column_numbers(table) else None
    header = take_header(document, table, lambda row: row is numbered or _are_headings(row, table))
    if not table.rows:
        raise document.error("there is no set in it", document.last_line)
    if header and document.options.header is None and header[0] and header is not numbered:
        document.warn(f"took {' '.join(header)[:60]!r} to be a header; --no-header says otherwise")
    if not header:
        checks.check_column_numbers(document, table)
    names = take_row_names(table, header, evident=not header and _numbers_sets(document, table))
    # pandas puts its own index before a column of names.
    names = take_row_names(table, header, evident=False) or names
    stems = {checks.stem(heading) for heading in header}
    are_alike = len(stems) < 2 or all(len(x) == 1 or _HEADING.fullmatch(x) for x in stems)
    are_alike = are_alike or (len(header) == 2 and end_columns(header) is not None)
    odd = [heading for heading in header if _NO_ELEMENTS.fullmatch(plain_name(heading))]
    if odd or not (are_alike or document.options.header):
        document.doubt(f"the column {(odd or header)[-1]!r} may not hold elements: remove it")
    return header, names


def _are_headings(row: list[str], table: Table) -> bool:
    """Words such as `set` and `element`, or a series such as V1, V2, that no set resembles."""
    is_full = len(row) + 1 >= max(map(len, table.rows))
    if not table.separator and not counts(table.column(0)[1:]):
        return False
    stems = set(map(checks.stem, row))
    is_series = len(row) > 1 and checks.is_series(row)
    are_known = any(map(_HEADING.fullmatch, stems)) or (len(row[0]) > 1 and end_columns(row))
    if not is_full or "" in stems or not (is_series or are_known):
        return False
    others = {cell for other in table.rows if other is not row for cell in other}
    return (bool(others) or len(stems) > 1) and stems.isdisjoint(map(checks.stem, others))


def _numbers_sets(document: Document, table: Table) -> bool:
    """Whether the first column counts the rows, beside elements that it cannot be one of."""
    if document.options.format or len(table.rows) < 2 or not counts(table.column(0)):
        return False
    rest = [row[1:] for row in table.rows]
    are_words = not any(map(is_integer, chain.from_iterable(rest)))
    is_packed = max(map(len, rest)) == 1 and any(re.search("[,; ]", row[0]) for row in rest if row)
    if not all(rest) or not (is_packed or (are_words and max(map(len, rest)) > 1)):
        return False
    document.warn("took the first column to number the sets; --format sets says otherwise")
    return True


def _elements(table: Table) -> list[list[str]]:
    """Less what fills short rows. If each row has one cell, that may hold a list."""
    rows = [[cell for cell in row if cell] if "" in row else row for row in table.rows]
    if len(set(map(len, rows))) == 1 and not MISSING.isdisjoint(row[-1] for row in rows if row):
        for row in rows:
            while len(row) > 1 and row[-1] in MISSING:
                row.pop()
    if all(len(row) == 1 for row in rows):
        cells = [row[0].strip("[]{}()") for row in rows]
        mark = next((x for x in ",;|" if any(x in cell for cell in cells)), None)
        parts = [[x for part in cell.split(mark) if (x := part.strip(" '\""))] for cell in cells]
        if checks.overlap(parts) or mark:
            return parts
    return rows
