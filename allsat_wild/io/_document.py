"""The one place where a file is opened, decompressed and decoded."""

from __future__ import annotations

import codecs
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import IO, TYPE_CHECKING, Any

from allsat_wild.base.errors import InputError, OutOfMemory
from allsat_wild.base.indexing import warn
from allsat_wild.base.inputs import MAX_VARIABLES
from allsat_wild.base.limits import check_deadline, current_limits
from allsat_wild.io._containers import ZIP, Damaged, decompressed, zip_members

if TYPE_CHECKING:
    from allsat_wild.io._numbers import Number

LARGEST_FILE = 2**32
LARGEST_EXPANSION = 500
DEEPEST_NESTING = 100
_EXPANSION_GRACE = 2**24
_MEMORY_PER_BYTE = 8
_MEMORY_PER_VERTEX = 100
_MEMORY_PER_EDGE = 100
_LINES_AT_ONCE = 1024
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@dataclass(frozen=True)
class Options:
    format: str | None = None
    encoding: str | None = None
    header: bool | None = None
    directed: bool = False
    lenient: bool = False
    refuse_unused: bool = False
    """Whether an option that the format has no use for is an error, and not just a warning."""
    encoding_is_shared: bool = False
    """Whether `encoding` serves another file too, so that this one need not use it."""
    wants: str = "graph"
    """What the problem takes. It settles only what lines of plain words or numbers stand for."""
    variables: int | None = None
    batches: bool = False
    """Whether lines of graph6 may come unparsed, for the core to take many at once."""

    def given(self) -> list[str]:
        """Those that only some formats have a use for."""
        is_given = {
            "header": self.header is not None,
            "encoding": self.encoding is not None and not self.encoding_is_shared,
            "lenient": self.lenient,
            "variables": self.variables is not None,
        }
        return [option for option in is_given if is_given[option]]


class _Counted:
    """A stream whose first bytes were already taken, which counts what it hands out."""

    def __init__(self, first: bytes, stream: IO[bytes]) -> None:
        self._first, self._stream = first, stream
        self.handed_out = 0

    def read(self, size: int) -> bytes:
        data, self._first = self._first[:size], self._first[size:]
        data += self._stream.read(size - len(data))
        self.handed_out += len(data)
        return data


class Document:
    def __init__(self, name: str, stream: IO[bytes], options: Options) -> None:
        self.name = name
        self.options = options
        self.is_sheet = False
        self.format = ""
        """The format that it was read as."""
        self._warnings: set[str] = set()
        first = stream.read(6)
        self._raw = _Counted(first, stream)
        self._expanded = 0
        self._start(name, decompressed(first, self._raw))
        if self.head.startswith(ZIP):
            try:
                self._unzip()
            except Damaged as failure:
                raise self.error(str(failure)) from None

    def _start(self, name: str, chunks: Iterable[bytes]) -> None:
        self._data: bytes | None = None
        self.suffix = os.path.splitext(re.sub(r"\.(gz|bz2|xz|lzma|zst)$", "", name.lower()))[1]
        self._rest = self.within_expansion(chunks)
        self.head = next(self._rest, b"")
        """The first bytes, for telling the format."""

    def _unzip(self) -> None:
        members = zip_members(self.data)
        if "xl/workbook.xml" in members:
            from allsat_wild.io._spreadsheet import sheet_as_csv

            parts = {name: self.joined(self.within_expansion(x)) for name, x in members.items()}
            self._start("", [sheet_as_csv(self.data, parts)])
            self.is_sheet = True
            if self.options.encoding and not self.options.encoding_is_shared:
                raise self.error("--encoding does not apply to a workbook")
        elif len(members) == 1:
            self._start(*members.popitem())
        elif "mimetype" in members or "[Content_Types].xml" in members:
            raise self.error("it is an office document, but not .xlsx: save it as that, or as CSV")
        else:
            raise self.error(f"it is a ZIP archive of {len(members):,} files: unpack it")

    def error(self, cause: str, line: int | None = None) -> InputError:
        shown = cause if len(cause) <= 300 else f"{cause[:150]} ... {cause[-140:]}"
        return InputError(f"{self.name}{'' if line is None else f':{line}'}: {shown}")

    def warn(self, message: str) -> None:
        if message not in self._warnings:
            self._warnings.add(message)
            warn(f"{self.name}: {message}")

    def doubt(self, cause: str, line: int | None = None) -> None:
        """Refuses a file that has a likelier reading, unless its format was named."""
        if not self.options.format:
            raise self.error(f"{cause}; --format {self.format} reads it as it is", line)

    def refuse_option(self, option: str, what: str) -> None:
        if option in self.options.given():
            if self.options.refuse_unused:
                raise self.error(f"--{option} does not apply to {what}")
            self.warn(f"--{option} does not apply to {what}")

    def miscount(self, cause: str, line: int | None) -> None:
        """A header's count is wrong. Most often the file was cut, so it takes a flag to go on."""
        if not self.options.lenient:
            raise self.error(f"{cause}; --lenient reads it as it is", line)
        self.warn(cause)

    def check_edges(self, count: int) -> None:
        """For formats in which a few words can stand for many edges."""
        check_deadline()
        if count * _MEMORY_PER_EDGE > current_limits().memory:
            raise OutOfMemory(f"{self.name}: its edges do not fit in the memory limit")

    def vertex_count(self, word: str, line: int | None, noun: str = "vertices") -> int:
        count = self.integer(word, line)
        most = min(MAX_VARIABLES, int(min(current_limits().memory, 1e18)) // _MEMORY_PER_VERTEX)
        if not 0 <= count <= most:
            memory = "" if most == MAX_VARIABLES else " under this memory limit"
            raise self.error(f"{count:,} {noun}: the limit is {most:,}{memory}", line)
        return count

    def integer(self, word: str, line: int | None) -> int:
        if not re.fullmatch(r"[-+]?[0-9]{1,30}", word):
            raise self.error(f"expected a whole number, not {word!r}", line)
        return int(word)

    def vertex(self, word: str, count: int, line: int, noun: str = "vertex") -> int:
        """From the numbers 1..count to 0..count-1."""
        number = int(word) if word.isdecimal() and len(word) < 30 else self.integer(word, line)
        if not 1 <= number <= count:
            raise self.error(f"{noun} {number} is not among the declared 1 to {count}", line)
        return number - 1

    def number(self, word: str, line: int) -> Number:
        if word.isdecimal() and len(word) < 30:
            return int(word)
        from allsat_wild.io._numbers import read_numbers, trouble

        value = read_numbers([word]).get(word)
        if value is None:
            raise self.error(f"expected a number, not {word!r}: {trouble(word)}", line)
        return value

    def chunks(self) -> Iterator[bytes]:
        """Instead of `data`, for a format that is read as it comes."""
        return chain([self.head], self._rest)

    @property
    def data(self) -> bytes:
        if self._data is None:
            self._data = self.joined(self.chunks())
        return self._data

    @property
    def is_loaded(self) -> bool:
        """Whether `data` was asked for, which uses up the `chunks`."""
        return self._data is not None

    def joined(self, parts: Iterable[bytes]) -> bytes:
        most = min(LARGEST_FILE, current_limits().memory / _MEMORY_PER_BYTE)
        chunks, size = [], 0
        for chunk in parts:
            chunks.append(chunk)
            if (size := size + len(chunk)) > most:
                memory = "" if most == LARGEST_FILE else " under this memory limit"
                raise self.error(
                    f"its content is larger than the limit of {int(most):,} bytes{memory}"
                )
        return b"".join(chunks)

    @cached_property
    def text(self) -> str:
        """With "\\n" for every kind of line end."""
        encoding = self.options.encoding or _marked_encoding(self.head)
        try:
            text = self.data.decode(encoding or "utf-8")
        except LookupError:
            raise self.error(f"unknown encoding {encoding!r}") from None
        except UnicodeError:
            if encoding:
                raise self.error(f"it is not {encoding} text, or is cut short") from None
            # Any code page keeps different labels different, so only their spelling is at stake.
            self.warn("not UTF-8, so read as Windows-1252; --encoding names another code page")
            text = self.data.decode("latin-1").translate(_windows_1252())
        if "\0" in text:
            raise self.error("it holds NUL bytes: not a text file of a known format")
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        return text.replace("\ufeff", "").rstrip("\x1a")

    def lines(self, comments: str | tuple[str, ...] = ()) -> Iterator[tuple[int, list[str]]]:
        """The number and the words of each line that is neither blank nor a comment."""
        for number, line in numbered(self.text):
            if (words := line.split()) and not words[0].startswith(comments):
                yield number, words

    @property
    def last_line(self) -> int:
        return self.text.rstrip("\n").count("\n") + 1

    def within_expansion(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        try:
            for chunk in chunks:
                check_deadline()
                self._expanded += len(chunk)
                if self._expanded > _EXPANSION_GRACE + LARGEST_EXPANSION * self._raw.handed_out:
                    raise self.error(
                        f"it expands more than {LARGEST_EXPANSION} times: "
                        "decompress it yourself if that is meant"
                    )
                yield chunk
        except Damaged as failure:
            raise self.error(str(failure)) from None


@contextmanager
def open_document(path: Any, options: Options) -> Iterator[Document]:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {path!r}")
    if path == "-":
        yield Document("standard input", sys.stdin.buffer, options)
        return
    with open(path, "rb") as stream:
        yield Document(os.fsdecode(path), stream, options)


def numbered(text: str) -> Iterator[tuple[int, str]]:
    """Each line and its number. The time limit is kept."""
    lines = text.split("\n")
    for start in range(0, len(lines), _LINES_AT_ONCE):
        check_deadline()
        yield from enumerate(lines[start : start + _LINES_AT_ONCE], start + 1)


def is_wide(head: bytes) -> bool:
    return _marked_encoding(head) not in (None, "utf-8-sig")


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:200:2], head[1:200:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros and zeros.count(0) > len(zeros) / 3 > 2 * letters.count(0):
            return encoding
    return None


def _windows_1252() -> dict[int, str]:
    return {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 160)}
