"""Labels that are more likely a damaged cell, a title, or another label spelled differently."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from unicodedata import normalize

from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.io._document import Document
from allsat_wild.io._table import is_integer

_DECIMAL = re.compile(r"[-+]?[0-9]++(?:\.[0-9]++)?(?:[eE][-+]?[0-9]{1,3})?")
_NO_LABEL = re.compile(
    r"(?i)na|n/a|nan|null|none|-?inf(?:inity)?|#.*[!?]|[(\[].*[)\]]|\d+|[0-9.]+e[-+][0-9]+"
)
_LABELS_SAMPLED = 200
"""The labels by which it is judged whether most are numbers."""


def check_stray_labels(document: Document, labels: Sequence[Hashable]) -> None:
    """Among numbers, a word is more often a damaged cell, or a row of units, than a vertex."""
    if set(map(type, labels)) <= {int}:
        return
    sample = labels[:_LABELS_SAMPLED]
    if 2 * sum(is_integer(str(label)) for label in sample) <= len(sample):
        check_spellings(document, (x for x in labels if isinstance(x, str)), "vertices")
        return
    words = [label for label in labels if isinstance(label, str) and not is_integer(label)]
    for word in words:
        if _NO_LABEL.fullmatch(word) or words == list(labels[:2]):
            raise document.error(
                f"{word!r} stands among numbered vertices: mend it, or say --format edges"
            )
    if words:
        document.warn(f"took {words[0][:60]!r} to be a vertex, though most are numbers")


def check_spellings(document: Document, words: Iterable[str], noun: str) -> None:
    """People write Bob, bob and "bob." for one label, and a spreadsheet 2 and 2E+00."""
    from decimal import Decimal

    spellings: dict[Decimal | str, str] = {}
    for word in words:
        is_number = not word[:1].isalpha() and _DECIMAL.fullmatch(word)
        key = Decimal(word) if is_number else normalize("NFKC", word).casefold().rstrip(".")
        other = spellings.setdefault(key, word)
        if other != word and (is_number or len(word) > 1):  # a and A often differ on purpose
            document.warn(f"took {other[:60]!r} and {word[:60]!r} to be different {noun}")
            return


def check_title(document: Document, graph: IndexedGraph) -> None:
    """A title or a count above named vertices would pass for the only isolated one."""
    if document.options.header is False or not graph.ends or 0 in graph.ends:
        return
    first = graph.labels[0]
    is_title = isinstance(first, str) and (len(first) > 2 or first.isdecimal())
    if is_title and len(set(graph.ends)) == len(graph.labels) - 1:
        document.warn(
            f"took {str(first)[:60]!r} to be an isolated vertex, not a heading: "
            "begin a heading with #"
        )
