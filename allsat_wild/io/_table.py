"""Text as rows of fields, whatever separates them."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from allsat_wild.io._document import Document, numbered

COMMENT = re.compile(r"^[ \t]*(?:[#%]|//|```).*", re.M)
MISSING = {"NA", "N/A", "#N/A", "NaN", "nan", "<NA>", "NULL", "null", "None"}
_SEPARATORS = "\t;,|"
_INTEGER = re.compile(r"[-+]?[0-9]{1,100}(?:[.,]0{1,2})?")
_NUMPY_FLOAT = re.compile(r"[0-9]\.[0-9]{18}e\+(?:0[0-9]|1[0-4])")
"""How `numpy.savetxt` writes even an integer."""
QUOTED = re.compile(r'"[^"\n]*+"')
_WORD = re.compile(r"""(?:"([^"]*)"|'([^']*)')(?!\S)|(\S+)""")
_SAMPLE_LINES = 200
"""The lines from which the separator is told."""


@dataclass
class Table:
    """The rows that are not empty, each without its trailing empty fields."""

    rows: list[list[str]]
    lines: list[int]
    widths: list[int]
    """With the trailing empty fields."""
    separator: str | None

    def drop(self, count: int) -> None:
        del self.rows[:count], self.lines[:count], self.widths[:count]

    def column(self, i: int) -> list[str]:
        return [row[i] if i < len(row) else "" for row in self.rows]


def plain_text(document: Document) -> str:
    """With comments blanked. The two ways to store an accent look the same, so they become one."""
    return unicodedata.normalize("NFC", COMMENT.sub("", document.text))


def read_table(
    document: Document,
    text: str | None = None,
    *,
    is_ragged: bool = False,
    keep_empty: bool = False,
) -> Table:
    """Of the document, or of a `text` with the same lines that is already free of remarks.

    If `is_ragged`, most lines may hold one field, so a separator need not show in most of them.
    With `keep_empty`, a row of empty fields is kept if it stands between other rows.
    """
    has_remarks = text is None
    text = plain_text(document) if text is None else text
    separator: str | None
    if hint := re.match(r'"?sep=(.)"?\n', text, re.I):  # how spreadsheets are told
        separator, text = hint[1], text[hint.end() - 1 :]
    else:
        separator = "," if document.is_sheet else _separator(text, is_ragged)
    if separator:
        _warn_of_hidden_rows(document, separator)
        records = _delimited(document, text, separator)
    else:
        records = _spaced(document, re.sub(r"[^\S\n][#{].*", "", text) if has_remarks else text)
    table = Table([], [], [], separator)
    for line, fields in records:
        width = len(fields)
        while fields and not fields[-1]:
            fields.pop()
        if fields or (keep_empty and width > 1 and table.rows):
            table.rows.append(fields or [""])
            table.lines.append(line)
            table.widths.append(width)
    while table.rows[-1:] == [[""]]:
        del table.rows[-1], table.lines[-1], table.widths[-1]
    if not document.is_sheet:
        _check_splitting(document, table, text)
    return table


def _spaced(document: Document, text: str) -> Iterator[tuple[int, list[str]]]:
    for line, content in numbered(text):
        if '"' not in content and "'" not in content:
            yield line, content.split()
        elif content.count('"') % 2:
            raise document.error("a quote is not closed", line)
        else:
            yield line, ["".join(word).strip() for word in _WORD.findall(content)]


def _delimited(document: Document, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    if '"' in text:
        text = re.sub(f'" +(?=[{re.escape(separator)}\n]|$)', '"', text)
    lines = (content + "\n" for _, content in numbered(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for fields in reader:
            yield reader.line_num, [_clean(field) for field in fields]
    except csv.Error as failure:
        raise document.error(
            f"a quote is misplaced or the file is cut short ({failure})", reader.line_num
        ) from None


def _check_splitting(document: Document, table: Table, text: str) -> None:
    """A line with another separator than the rest would pass for one label."""
    marks = r"[\s,;]+" if table.separator else "[,;]"
    lone = [
        (line, row[0])
        for line, row, width in zip(table.lines, table.rows, table.widths, strict=True)
        if width == 1 and re.search(marks, row[0])
    ]
    if not lone or len(lone) == len(table.rows):
        return
    fields = {field for row in table.rows if len(row) > 1 for field in row}
    quoted = set(QUOTED.findall(text))
    are_plain = not re.search(marks, "".join(fields))
    are_most = bool(table.separator) and 2 * len(lone) >= len(table.rows) > 2
    for line, field in lone:
        known = [part in fields for part in re.split(marks, field) if part]
        is_title = line == table.lines[0] and not all(known)
        signs = [any(known), are_plain, are_most]  # one alone is common among labels with blanks
        is_split = len(known) > 1 and (all(known) or signs.count(True) > 1)
        if is_split and not (is_title or field in fields or f'"{field}"' in quoted):
            document.doubt(
                f"{field!r} is not split like the other lines: mend it, or quote it", line
            )


def _warn_of_hidden_rows(document: Document, separator: str) -> None:
    """Below the first row, a line such as #python,#java may well be an edge."""
    first = re.search(r"^[ \t]*[^#%/`\s]", document.text, re.M)
    hidden = re.compile(rf"^[#%]\w.*{re.escape(separator)}.*", re.M)
    if first and (line := hidden.search(document.text, first.end())):
        document.warn(
            f"took {line[0][:60]!r} to be a comment; if it is not, put its label in quotes"
        )


def _clean(field: str) -> str:
    """Without single quotes, or the `="007"` by which a spreadsheet keeps a number as text."""
    field = field.strip()
    if len(field) > 1 and field[0] == field[-1] == "'":
        return field[1:-1].strip()
    if field[:2] == '="' and field[-1] == '"':
        return field[2:-1].strip()
    return field


def _separator(text: str, is_ragged: bool) -> str | None:
    """None for blanks."""
    sample = [line.strip(" ") for line in text[: 2**18].split("\n") if line.strip()][:_SAMPLE_LINES]
    bare = [re.sub(r"\s\{.*\}$", "", QUOTED.sub("q", line)) for line in sample]
    for separator in _SEPARATORS:
        lines = [line.strip() if separator == "\t" else line for line in bare]
        having = [line for line in lines if separator in line]
        split_otherwise = sum(
            len(line.split()) > 1 or any(s in line for s in _SEPARATORS)
            for line in lines
            if separator not in line
        )
        is_under_a_title = split_otherwise == 1 and separator in lines[-1]
        if len(having) <= split_otherwise and not is_under_a_title:
            continue
        if separator == "\t" and any(
            re.fullmatch(r"[0-9]+ +[0-9]+", line.split("\t")[0]) for line in lines
        ):
            return None  # tabs and spaces mixed
        if (
            separator == ","
            and not is_ragged
            and all(re.fullmatch(r"[^\s,]+\s+[^\s,]+\s+[-0-9]+,[0-9]+", line) for line in having)
        ):
            return None  # a decimal comma in the third column
        if separator == "," and _are_coordinates(having):
            return None
        return separator
    if not is_ragged:
        return None
    unquoted = QUOTED.sub("", text)
    return next((mark for mark in ";,\t" if mark in unquoted), None)


def _are_coordinates(lines: list[str]) -> bool:
    """As in `0,0 0,1`. With commas as separators, the middle field would join two labels."""
    starts = [line.split()[:2] for line in lines]
    cells = [word.split(",") for word in chain.from_iterable(starts)]
    if len(set(map(len, cells))) > 1 or not all(map(all, cells)):
        return False
    outer = {part for line in lines for part in line.split(",") if " " not in part}
    inner = [(a.split(",")[-1], b.split(",")[0]) for a, b in (x for x in starts if len(x) == 2)]
    return not outer.isdisjoint(chain.from_iterable(inner))


def is_integer(field: str) -> bool:
    if _INTEGER.fullmatch(field):
        return True
    return len(field) == 24 and bool(_NUMPY_FLOAT.fullmatch(field)) and float(field).is_integer()


def is_count(field: str) -> bool:
    return field.isdecimal() and len(field) < 20


def as_labels(fields: Sequence[str], *, merge: bool = True) -> Sequence[Hashable]:
    """Numbers if all of them are whole numbers, else the text as it is.

    Without `merge`, the text is also kept if two fields spell one number, as 7 and 07 do.
    """
    if not all(map(is_integer, fields)):
        return fields
    numbers = [
        int(float(field) if "e" in field else field.replace(",", ".").partition(".")[0])
        for field in fields
    ]
    return numbers if merge or len(set(numbers)) == len(fields) else fields
