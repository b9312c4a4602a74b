"""graph6 and sparse6, one graph per line, read as they come."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from allsat_wild import _core
from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.io._document import Document, is_wide

_HEADER = re.compile(rb"(\xef\xbb\xbf)?(>>(graph|sparse)6<<)?")
_PRINTABLE = bytes(range(63, 127))


def looks_like_graph6(head: bytes) -> bool:
    first = (head.split(None, 1) or [b""])[0]
    if b">>graph6<<" in first[:13] or b">>sparse6<<" in first[:14]:
        return True
    line = re.split(rb"[\r\n]", head.strip(), maxsplit=1)[0].strip().removeprefix(b"\xef\xbb\xbf")
    if not line or line.removeprefix(b":").translate(None, _PRINTABLE):
        return False
    count, start = _size(line)
    fits = line[0] in b":~" or len(line) - start == _length(count)
    # A lone vertex name or a title can look like a graph, but edges then follow.
    return fits and not re.search(rb"[0-9,;]|\S[ \t]+\S", head[:4096].replace(b"6<<", b""))


@dataclass
class Graph6Lines:
    """Consecutive lines of a file, each with its newline."""

    document: Document
    text: bytes
    first_number: int
    count: int

    @cached_property
    def lines(self) -> list[bytes]:
        return self.text.split(b"\n")[:-1]

    def split(self, count: int) -> tuple[Graph6Lines, Graph6Lines]:
        """The first `count` lines, and the others."""
        rest = b"" if count == self.count else self.text.split(b"\n", count)[-1]
        start = self.text[: len(self.text) - len(rest)]
        return (
            Graph6Lines(self.document, start, self.first_number, count),
            Graph6Lines(self.document, rest, self.first_number + count, self.count - count),
        )

    def graph(self, index: int) -> IndexedGraph:
        """Of a line that is neither blank nor only a header."""
        line = self.lines[index]
        # The usual case: the number of vertices is one character.
        size_at = 1 if line[:1] == b":" else 0
        count = line[size_at] - 63 if len(line) > size_at else -1
        if 0 <= count < 63 and (graph := _decoded(line, size_at + 1, count)):
            return graph
        return _graph(self.document, _bare(line), self.first_number + index)

    def graphs(self) -> Iterator[IndexedGraph]:
        return (self.graph(index) for index, line in enumerate(self.lines) if _bare(line))


def read_graph6(document: Document) -> Iterator[IndexedGraph | Graph6Lines]:
    """With the option `batches`, plain lines after the first two come unparsed, many at a time."""
    number, singles = 1, 2
    for block in _blocks(document):
        for is_plain, text in _runs(block) if document.options.batches else [(False, block)]:
            lines = Graph6Lines(document, text, number, text.count(b"\n"))
            number += lines.count
            if not is_plain:
                yield from lines.graphs()
                continue
            while singles and lines.text:
                single, lines = lines.split(1)
                singles -= 1
                yield single.graph(0)
            if lines.text:
                yield lines


def _bare(line: bytes) -> bytes:
    line = line.strip()
    return _HEADER.sub(b"", line, count=1) if line.startswith((b">", b"\xef")) else line


def _is_plain(text: bytes) -> bool:
    """Whether each line is a graph or an error, and has nothing to strip."""
    has_blank = text.startswith(b"\n") or b"\n\n" in text
    return not has_blank and not text.translate(None, _PRINTABLE + b":\n")


def _runs(block: bytes) -> list[tuple[bool, bytes]]:
    if _is_plain(block):
        return [(True, block)]
    runs = groupby(block.splitlines(keepends=True), _is_plain)
    return [(is_plain, b"".join(lines)) for is_plain, lines in runs]


def _decoded(line: bytes, start: int, count: int) -> IndexedGraph | None:
    if line[0] != ord(":"):
        ends = _core.graph6_ends(line[start:], count)
        return None if ends is None else IndexedGraph(range(count), array("i", ends), line=line)
    found = _core.sparse6_ends(line[start:], count)
    return found and IndexedGraph(range(count), array("i", found[0]), False, found[1], line=line)


def _blocks(document: Document) -> Iterator[bytes]:
    """Whole lines, each of which ends in a bare newline."""
    if is_wide(document.head) or document.is_loaded:
        yield document.text.encode() + b"\n"
        return
    pending: list[bytes] = []
    for chunk in document.chunks():
        pending.append(chunk)
        if b"\n" in chunk:
            whole, _, rest = b"".join(pending).rpartition(b"\n")
            yield _with_bare_newlines(whole + b"\n")
            pending = [rest]
    if last := b"".join(pending):
        yield _with_bare_newlines(last + b"\n")


def _with_bare_newlines(text: bytes) -> bytes:
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text


def _size(line: bytes) -> tuple[int, int]:
    """The number of vertices, and where the edges start."""
    first, end = (2, 8) if line.startswith(b"~~") else (1, 4) if line.startswith(b"~") else (0, 1)
    return sum((byte - 63) << 6 * i for i, byte in enumerate(reversed(line[first:end]))), end


def _length(count: int) -> int:
    return (count * (count - 1) // 2 + 5) // 6


def _graph(document: Document, line: bytes, number: int) -> IndexedGraph:
    code = line.removeprefix(b":")
    if not code or code.translate(None, _PRINTABLE):
        raise document.error("not graph6 or sparse6: a character is out of range", number)
    count, start = _size(code)
    is_sparse = line.startswith(b":")
    if len(code) < start or (not is_sparse and len(code) - start != _length(count)):
        raise document.error(f"the line is cut short or too long for {count:,} vertices", number)
    if is_sparse:
        start += 1  # for the colon
    graph = _decoded(line, start, document.vertex_count(str(count), number))
    assert graph is not None
    return graph
