"""Labels and weights as they are typed."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Any

from allsat_wild.base.columns import plain_name
from allsat_wild.base.errors import InputError
from allsat_wild.base.labels import Labels, Not, Weight
from allsat_wild.base.text import label_text
from allsat_wild.io._document import Document, Options, open_document

if TYPE_CHECKING:
    from allsat_wild.io._table import Table

_MOST_COMPARED = 20_000
"""Labels searched for one like a mistyped word; about a fifth of a second."""
_RANGE = re.compile(r"([0-9]{1,9})(?:-|\.\.)([0-9]{1,9})")


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The end of a message about a word that was mistyped; empty if nothing is near it."""
    from difflib import get_close_matches

    spellings = {choice.lower(): choice for choice in islice(choices, _MOST_COMPARED)}
    near = get_close_matches(word.lower()[:100], spellings, n=1)
    return f": did you mean {spellings[near[0]]!r}?" if near else ""


class LabelReader:
    """A label is typed as it is printed, with or without its quotes.

    `advice` ends the error for an unknown one.
    """

    def __init__(self, labels: Labels, advice: str = "") -> None:
        self._advice = f" ({advice})" if advice else ""
        self._meanings: dict[str, set[Hashable]] = {}
        for label in labels.names:
            forms = [label]
            if labels.edges and isinstance(label, tuple):
                forms.append((label[1], label[0], *label[2:]))
            for form in forms:
                for quoted in (True, False):
                    self._meanings.setdefault(label_text(form, quoted=quoted), set()).add(label)

    def knows(self, word: str) -> bool:
        return word in self._meanings

    def one(self, word: str) -> Hashable:
        meanings = self._meanings.get(word, ())
        if not meanings:
            near = "" if word.isdecimal() else suggestion(word, self._meanings)
            raise InputError(f"unknown label {word!r}{near}{self._advice}")
        if len(meanings) > 1:
            raise InputError(f"ambiguous label {word!r}")
        return next(iter(meanings))

    def all(self, arguments: Iterable[str]) -> list[Hashable]:
        """Each argument is one label, or labels and ranges such as 1-20 between commas."""
        words = (w for text in arguments for w in ([text] if self.knows(text) else text.split(",")))
        return [self.one(each) for word in words for each in self._expanded(word.strip())]

    def _expanded(self, word: str) -> Iterator[str]:
        """An edge is written like a range, so a range's two ends must be labels themselves."""
        ends = None if self.knows(word) else _RANGE.fullmatch(word)
        if ends and self.knows(ends[1]) and int(ends[1]) <= int(ends[2]):
            return map(str, range(int(ends[1]), int(ends[2]) + 1))
        return iter([word])


def _drop_headings(document: Document, table: Table, read: LabelReader) -> None:
    """A title, a header and pandas' index show by being no labels."""
    from allsat_wild.io._headings import counts, numbers_columns, take_header, take_row_names
    from allsat_wild.io._numbers import as_number

    def is_label(parts: list[str]) -> bool:
        word = "-".join(parts)
        return read.knows(word) or read.knows(word.removeprefix("-"))

    def is_header(row: list[str]) -> bool:
        if len(table.rows) < 2:
            return False
        if as_number(row[-1]) is None:
            return not is_label(row[:-1])
        if numbers_columns(table):  # unless it is the first of the numbered rows
            is_repeated = any(other[:-1] == row[:-1] for other in table.rows[1:])
            is_numbered = len(row) > 2 and counts(table.column(0))
            return not is_numbered and (is_repeated or not is_label(row[:-1]))
        if row[-1] == "0" and table.separator and not (is_label(row[:-1]) or row[0].isdecimal()):
            document.warn(f"took {row[0]!r} to be a heading, as pandas writes it above a Series")
            return True
        return False

    header = take_header(document, table, is_header)
    if not header and table.rows and len(table.rows[0]) == 1 and is_header(table.rows[0]):
        table.drop(1)  # a title alone
    if "weight" in (names := list(map(plain_name, header))):
        # The labels stand before the weights, or else after them.
        place = names.index("weight")
        table.rows = [(x[:place] or x[1:]) + (x[place : place + 1] or [""]) for x in table.rows]
    is_indexed = counts(table.column(0)) or header[:1] == [""]
    if is_indexed and not all(is_label(row[:-1]) for row in table.rows):
        take_row_names(table, [], evident=all(is_label(row[1:-1]) for row in table.rows))


def has_attribute(data: Iterable[Mapping[str, Any]] | None, name: str) -> bool:
    return any(name in attributes for attributes in data or ())


def read_weights(spec: str, labels: Labels, encoding: str | None, advice: str) -> Weight:
    """A file with a label and a number on each line, or else an attribute, or else one number."""
    from allsat_wild.io._numbers import Number, read_numbers, trouble
    from allsat_wild.io._table import read_table

    if not os.path.exists(spec):
        if has_attribute(labels.data, spec):
            return spec
        if numbers := read_numbers([spec], exact=True):
            return numbers[spec]
        if re.search(r"[./\\]", spec):
            raise InputError(f"{spec}: no such file of weights")
        return spec
    read = LabelReader(labels, advice)
    weights: dict[Hashable, Number] = {}
    with open_document(spec, Options(encoding=encoding)) as document:
        table = read_table(document)
        _drop_headings(document, table, read)
        numbers = read_numbers((row[-1] for row in table.rows), exact=True)
        for line, (*parts, number) in zip(table.lines, table.rows, strict=True):
            word = "-".join(parts)
            if number not in numbers:
                raise document.error(
                    f"expected a label and a number, not {number!r}: {trouble(number)}", line
                )
            absent = not read.knows(word) and word.startswith("-")
            try:
                label = Not(read.one(word[1:])) if absent else read.one(word)
            except InputError as error:
                raise document.error(str(error), line) from None
            if label in weights:
                raise document.error(f"{word!r} has a weight already", line)
            weights[label] = numbers[number]
        if not weights:
            raise document.error("there is no weight in it")
    return weights
