"""A line of neighbours for each vertex, as NetworkX, the House of Graphs and nauty's showg write.

The lines of such a list look like edges with weights. What tells them apart is a colon after the
vertex, NetworkX's comments, or that each vertex has exactly one line.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator, Sequence

from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.base.plain_graphs import from_edges
from allsat_wild.io._document import Document
from allsat_wild.io._edge_lines import NO_NEIGHBOUR, TUPLE, numbered_lines, tuple_labels
from allsat_wild.io._label_checks import check_title

_WORD = re.compile(rf'{TUPLE}|"[^"\n]*+"|[^\s,;|]+')
_FIELD = re.compile(rf'{TUPLE}|"[^"\n]*+"|[^\s,;|][^\t,;|]*')
_ENCLOSED = re.compile(rf'{TUPLE}|"[^"\n]*+"')
_HEAD = re.compile(rf'({TUPLE}|"[^"\n]*+"|[^:]+?)\s*:(.*)')
_SHOWG_TITLE = re.compile(r"^Graph [0-9]+, order ([0-9]+)\.[ \t]*$", re.M)
_Row = tuple[int, list[str]]


def read_adjacency_lists(document: Document) -> Iterator[IndexedGraph]:
    if _SHOWG_TITLE.search(document.text):
        yield from _read_showg(document)
        return
    lines = list(numbered_lines(document))
    if not lines:
        raise document.error("there is no graph in it", document.last_line)
    if any(
        line.endswith("}") and not _HEAD.fullmatch(re.sub(r"\{.*", "", line)) for _, line in lines
    ):
        raise document.error("it is NetworkX's multiline adjacency list: use write_adjlist")
    if not _HEAD.fullmatch(lines[0][1]) or re.match(r"(?:#.*\n)+?# GMT ", document.text):
        # With commas or the like between them, labels may hold blanks.
        word = _FIELD if any(re.search(r"[,;|]", re.sub(TUPLE, "", x)) for _, x in lines) else _WORD
        rows = [(number, _words(word, line)) for number, line in lines]
        yield from_rows(
            document, [row for row in rows if row[1]], closed=not document.options.format
        )
        return
    lists = []
    for number, line in lines:
        if not (head := _HEAD.fullmatch(line)):
            raise document.error("expected a vertex, a colon and its neighbours", number)
        around = head[2].strip().removesuffix(".")
        around = around[1:-1] if around[:1] + around[-1:] in ("[]", "{}") else around
        lists.append((number, head[1], around))
    # Labels hold blanks if a vertex's does, or if a list has both commas and blanks inside an item.
    spaced = any(
        (" " in head and not head.startswith(("(", '"')))
        or ("," in (bare := _ENCLOSED.sub("q", around)) and re.search(r"[^\W\d] +\w", bare))
        for _, head, around in lists
    )
    word = _FIELD if spaced else _WORD
    rows = [(number, [head.strip('"'), *_words(word, around)]) for number, head, around in lists]
    for block in _graphs(document, rows):
        yield from_rows(document, block, closed=False)


def _words(word: re.Pattern[str], line: str) -> list[str]:
    return [found.strip().strip('"') for found in word.findall(line)]


def _graphs(document: Document, rows: list[_Row]) -> list[list[_Row]]:
    """After a blank line, the first vertex again starts another graph."""
    text = document.text.split("\n")
    blocks: list[list[_Row]] = [[]]
    for number, words in rows:
        if blocks[-1] and words[0] == rows[0][1][0] and not text[number - 2].strip():
            blocks.append([])
        blocks[-1].append((number, words))
    return blocks


def from_rows(document: Document, rows: Sequence[_Row], *, closed: bool) -> IndexedGraph:
    """Each row is a vertex and its neighbours. If `closed`, every vertex must have a row."""
    label = tuple_labels(document, [word for _, words in rows for word in words])
    heads = {}
    for number, (head, *_) in rows:
        if label[head] in heads:
            raise document.error(f"vertex {head!r} has a line already", number)
        if head.lower() in ("nodes", "vertices", "edges") and not closed:
            raise document.error(f"{head!r} looks like a keyword, not like a vertex", number)
        heads[label[head]] = number
    arcs = [(label[head], label[word]) for _, (head, *around) in rows for word in around]
    for u, v in arcs:
        if v not in heads and str(v).lower() in NO_NEIGHBOUR:
            raise document.error(f"{v!r} may be a vertex, or end the list: remove it", heads[u])
        if v not in heads and (closed or not _is_simple_label(v)):
            raise document.error(
                f"the neighbour {v!r} has no line of its own: is the file cut short, "
                "or does it hold weights, or labels with blanks?",
                heads[u],
            )
    if missing := [v for _, v in arcs if v not in heads]:
        pairs = set(arcs)
        among = [(u, v) for u, v in arcs if v in heads and u != v]
        if among and all((v, u) in pairs for u, v in among):  # edges are listed at both ends
            raise document.error(f"vertex {missing[0]!r} has no line: the file is cut short")
        if not document.options.format:
            document.warn(f"took {missing[0]!r}, which has no line of its own, to be a vertex")
    graph = from_edges(arcs, heads)
    if not document.options.format:
        check_title(document, graph)
    return graph


def _is_simple_label(label: object) -> bool:
    return isinstance(label, int) or bool(
        isinstance(label, str) and re.fullmatch(r"(?![-+.0-9]+$)[^][{}():=<>]+", label)
    )


def _read_showg(document: Document) -> Iterator[IndexedGraph]:
    """Neighbours by default; edges with -e; a matrix with -a or -A, or its triangle with -t."""
    before, *parts = _SHOWG_TITLE.split(document.text)
    if before.strip():
        raise document.error("expected 'Graph 1, order N.' first", 1)
    line = before.count("\n") + 1
    for order, body in zip(parts[0::2], parts[1::2], strict=True):
        count = document.vertex_count(order, line)
        if ":" in body:
            *lists, rest = body.split(";")
            rows = [(line, each.replace(":", " ").split()) for each in lists if each.strip()]
            if rest.strip() or len(rows) != count or not all(words for _, words in rows):
                raise document.error(f"expected {count} lists of neighbours: cut short?", line)
            yield from_rows(document, rows, closed=True)
        else:
            yield _showg_numbers(document, body, count, line)
        line += body.count("\n")


def _showg_numbers(document: Document, body: str, count: int, line: int) -> IndexedGraph:
    bits = ["".join(row.split()) for row in body.split("\n") if row.strip()]
    lengths = list(map(len, bits))
    is_square = len(bits) == count and all(length == count for length in lengths)
    is_triangle = len(bits) == count - 1 and lengths == [*range(count - 1, 0, -1)]
    if not "".join(bits).strip("01") and (is_square or is_triangle):
        edges = (
            (u, v)
            for u, row in enumerate(bits)
            for v, bit in enumerate(row, count - len(row))
            if bit == "1"
        )
        return from_edges(edges, range(count))
    numbers = [document.integer(word, line) for word in body.split()]
    ends = numbers[2:]
    if len(numbers) < 2 or numbers[0] != count or len(ends) != 2 * numbers[1]:
        raise document.error("expected a matrix, or the sizes and that many edges", line)
    first = int(count in ends)
    if not all(first <= end < first + count for end in ends):
        raise document.error(f"a vertex is not among the {count} that are declared", line)
    return IndexedGraph(range(first, first + count), array("i", [end - first for end in ends]))
