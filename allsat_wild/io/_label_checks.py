"""Labels that are more likely a damaged cell, a title, or another label spelled differently."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence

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
        _warn_of_spellings(document, labels)
        return
    words = [label for label in labels if isinstance(label, str) and not is_integer(label)]
    for word in words:
        if _NO_LABEL.fullmatch(word) or words == list(labels[:2]):
            raise document.error(
                f"{word!r} stands among numbered vertices: mend it, or say --format edges"
            )
    if words:
        document.warn(f"took {words[0][:60]!r} to be a vertex, though most are numbers")


def _warn_of_spellings(document: Document, labels: Sequence[Hashable]) -> None:
    """A spreadsheet may format one column as 2E+00 and the other as 2."""
    from decimal import Decimal

    spellings: dict[Decimal, str] = {}
    for word in filter(_DECIMAL.fullmatch, (x for x in labels if isinstance(x, str))):
        if (other := spellings.setdefault(Decimal(word), word)) != word:
            document.warn(f"took {other[:60]!r} and {word[:60]!r} to be different vertices")
            return
