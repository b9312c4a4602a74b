"""Labels and numbers as text that means nothing to a terminal or a spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Hashable
from numbers import Integral, Real
from typing import Any

_PLAIN = re.compile(r"[^\s\"#,\\][^\s\",\\]*")
_MONTH = (
    r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"(?:r?uary|ch|il|e|y|ust|t|t?ember|ober)?"
)
_CONVERTED = re.compile(
    r"[-=+@].*|0[0-9]+|[0-9]+(?:\.[0-9]+)?e[-+]?[0-9]+"
    r"|[0-9]+(?:[-/:]|\.[0-9]+\.)[0-9][-/:.0-9 tz+]*+(?:[ap]m)?"
    rf"|{_MONTH}[-/ ]?[0-9][-/, 0-9]*|[0-9]+[-/ ]?{_MONTH}[-/ 0-9]*",
    re.I,
)
"""What a spreadsheet takes for a formula, a date or a time, or respells as a number."""
_LARGEST_SAFE_INTEGER = 2**53  # many readers of JSON take a number as a float
_QUICK_DIGITS_BITS = 10_000  # about 3,000 digits, within the 4,300 that Python prints


def printable(text: str) -> str:
    """With escapes for control characters, line breaks and marks of direction."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def label_text(label: Hashable, *, quoted: bool = True, _within: bool = False) -> str:
    """One word. An edge or a pair is written u-v, and what could be misread is put in quotes."""
    if isinstance(label, tuple):
        text = "-".join(label_text(part, quoted=quoted, _within=True) for part in label)
        return f"({text})" if _within or len(label) < 2 else text
    text = digits(label) if type(label) is int else str(label)
    if not quoted or (
        _PLAIN.fullmatch(text) and text.isprintable() and not (_within and "-" in text)
    ):
        return printable(text)
    return '"' + printable(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def csv_field(value: Any) -> str:
    text = label_text(value, quoted=False)
    is_number = isinstance(value, Real) and "/" not in text
    if not is_number and (isinstance(value, tuple) or _CONVERTED.fullmatch(text.strip())):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if not text or re.search(r'[",;]', text) else text


def json_label(label: Hashable) -> Any:
    if isinstance(label, tuple):
        return [json_label(part) for part in label]
    if isinstance(label, Integral) and not isinstance(label, bool):
        return int(label) if abs(int(label)) <= _LARGEST_SAFE_INTEGER else digits(int(label))
    return label if label is None or isinstance(label, str | bool) else str(label)


def digits(number: Any) -> str:
    """An integer or a fraction in full, past Python's limit and without its quadratic time."""
    if type(number) is not int:
        above = digits(int(number.numerator))
        return above if number.denominator == 1 else f"{above}/{digits(number.denominator)}"
    if number.bit_length() < _QUICK_DIGITS_BITS:
        return str(number)
    from flint import fmpz

    return str(fmpz(number))
