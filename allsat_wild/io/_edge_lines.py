"""Edges that are not rows of a table: `a -> b`, `1-2`, and NetworkX's `(0, 0) (0, 1) {...}`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from functools import cache
from itertools import pairwise
from typing import Any

from allsat_wild.base.columns import end_columns
from allsat_wild.base.inputs import IndexedGraph, Unreadable
from allsat_wild.base.plain_graphs import from_edges
from allsat_wild.io._document import Document, numbered
from allsat_wild.io._label_checks import check_title
from allsat_wild.io._syntax import ARROW, ARROWS, Malformed, parse
from allsat_wild.io._table import COMMENT, QUOTED, as_labels

TUPLE = r"\((?:[^()\n]|\((?:[^()\n]|\([^()\n]*+\))*+\))*+\)"
_NETWORKX_LINE = re.compile(
    rf"({TUPLE}|[^\s,;|()]++)[\s,;|]+({TUPLE}|[^\s,;|(){{]++)(?:[\s,;|]+(\{{.*\}}|[-+.0-9e]++))?"
)
NO_NEIGHBOUR = ("none", "null", "nil", "nullptr", "-1")
"""What ends a list of neighbours, or stands for an empty one."""
_QUOTED = QUOTED.pattern
_ITEM = re.compile(rf"(?:{_QUOTED}|[^,;])++")
_ARROW = re.compile(rf"{_QUOTED}|({ARROW})")
_DASH = re.compile(rf"{_QUOTED}|([-\N{{EN DASH}}\N{{EM DASH}}])")
_PLAIN = re.compile(r"[^\s\"<>=:\[\]{}()]+(?: [^\s\"<>=:\[\]{}()]+)*")


def numbered_lines(document: Document) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor a comment."""
    for number, line in numbered(COMMENT.sub("", document.text)):
        if line := line.strip():
            yield number, line


def read_arrows(document: Document) -> IndexedGraph:
    """Edges and chains such as `a -> b -> c`, on lines of their own or between commas."""
    link = _ARROW if re.search(ARROW, COMMENT.sub("", document.text)) else _DASH
    index: dict[str, None] = {}
    pairs: list[tuple[str, str]] = []
    kinds = set()
    found: list[list[str]] = []
    are_sentences = all(line.endswith(".") for _, line in numbered_lines(document))
    for number, line in numbered_lines(document):
        line = re.sub(rf"({_QUOTED})|\s#.*", r"\1", line[:-1] if are_sentences else line)
        if link is _DASH:  # 1-2 2-3
            line = re.sub(rf"({_QUOTED})|(?<=\w)\s+(?=\w)", lambda m: m[1] or ",", line)
        chains = [_chain(item, link) for item in _ITEM.findall(line) if item.strip()]
        for words, arrows in chains:
            # After an edge, a word may be a weight or a second head; with blanks, a label.
            if len(chains) > 1 and not arrows:
                raise document.error(f"{words[0]!r} is not an edge like the others", number)
            for word in words:
                is_plain = _PLAIN.fullmatch(word) and not re.search(r"\s[-+.0-9]+$|^[0-9]+\s", word)
                if not (is_plain or re.fullmatch(_QUOTED, word)):
                    raise document.error(
                        f"{word!r} is not one label: put it in quotes, or write weights as a table",
                        number,
                    )
            names = [word.strip('"') for word in words]
            if link is _DASH and len(names) > 2:
                raise document.error(f"{'-'.join(names)!r} may be a path or one label", number)
            if len(set(arrows)) > 1:  # a --5--> b
                raise document.error(f"{names[1]!r} may be a vertex, or an edge's label", number)
            found.append(names)
            kinds.update(arrows)
    for names in _without_heading(document, found):
        index.update(dict.fromkeys(names))
        pairs += pairwise(names)
    if not pairs:
        raise document.error("there is no edge in it", document.last_line)
    _refuse_lists(document, pairs)
    label = dict(zip(index, as_labels(list(index)), strict=True))
    graph = from_edges(((label[u], label[v]) for u, v in pairs), label.values())
    graph.undirected = any(ARROWS.get(kind) is False for kind in kinds)
    check_title(document, graph)
    return graph


def _chain(item: str, link: re.Pattern[str]) -> tuple[list[str], list[str]]:
    arrows = [found for found in link.finditer(item) if found[1]]
    starts, ends = [0, *(a.end() for a in arrows)], [*(a.start() for a in arrows), len(item)]
    return [item[i:j].strip() for i, j in zip(starts, ends, strict=True)], [a[1] for a in arrows]


def _without_heading(document: Document, chains: list[list[str]]) -> list[list[str]]:
    """Also refuses linked lists of neighbours, which textbooks print as `0 -> 1 -> 2`."""
    if len(chains) < 2:
        return chains
    first, *rest = chains
    later = {name for names in rest for name in names}
    if later.isdisjoint(first):
        is_header = len(first) == 2 and len(first[0]) > 1 and end_columns(first)
        if is_header or " ".join(first).lower() in ("edges", "arcs", "graph", "links"):
            chains = rest
    heads = {names[0] for names in chains}
    others = {name for names in chains for name in names[1:]} - heads
    if (
        len(heads) == len(chains) > 1
        and any(len(names) > 2 for names in chains)
        and all(name.lower() in NO_NEIGHBOUR for name in others)
    ):
        raise document.error(
            "each line may be a path, or a vertex and its neighbours: "
            "write one edge on each line, or 'vertex: neighbours'"
        )
    return chains


def _refuse_lists(document: Document, pairs: list[tuple[str, str]]) -> None:
    """`a -> b c` has one head with a blank, or two heads, or a head and a remark."""
    tails, heads = {u for u, _ in pairs}, {v for _, v in pairs}
    labels = tails | heads
    quoted = set(re.findall(_QUOTED, document.text))
    spaced = sorted(label for label in labels if " " in label and f'"{label}"' not in quoted)
    for label in spaced:
        if labels & set(label.split()):
            raise document.error(f"{label!r} may be one label or several: put each in quotes")
    # A label on both sides of arrows shows that blanks belong to labels.
    are_labels = any(label in tails and label in heads for label in spaced)
    endings = Counter(label.partition(" ")[2] for label in spaced)
    for label in spaced:
        start, ending = label.rpartition(" ")[0], label.partition(" ")[2]
        is_longer = (start in labels and label not in tails) or ending in labels
        if is_longer or (not are_labels and (label in heads or endings[ending] > 1)):
            document.warn(
                f"took {label[:60]!r} to be one vertex, not a vertex and a remark on the edge: "
                "quotes confirm that"
            )
            return


def read_networkx_edges(document: Document) -> IndexedGraph | None:
    """What `networkx.write_edgelist` writes. None unless every line is of that form."""

    @cache
    def attributes(text: str) -> dict[str, Any]:
        try:
            (value,) = parse(text)
        except (Malformed, ValueError):
            return {"weight": Unreadable(text, f"{document.name}: the data cannot be parsed")}
        if isinstance(value, dict):
            return value
        return {} if value == [] else {"weight": value}  # `{}` is parsed as an empty list

    records: list[tuple[str, str, str | None]] = []
    lines = []
    for number, line in numbered_lines(document):
        if not (found := _NETWORKX_LINE.fullmatch(line)):
            return None
        u, v, data = found.groups()
        if not (data or "").startswith("{") and not (is_tuple(u) or is_tuple(v)):
            return None
        if records and bool(data) != bool(records[0][2]):
            return None
        records.append((u, v, data))
        lines.append(number)
    if not records:
        return None
    label = tuple_labels(document, [end for record in records for end in record[:2]])
    if not records[0][2] and len(label) == 2 * len(records):
        raise document.error(
            "each line may hold two edges, or one between two pairs: "
            "put the whole list in brackets",
            lines[0],
        )
    graph = from_edges((label[u], label[v], attributes(data or "{}")) for u, v, data in records)
    graph.edge_lines = lines
    return graph


def is_tuple(word: str) -> bool:
    return word.startswith("(") and word.endswith(")") and "," in word


def tuple_labels(document: Document, words: list[str]) -> dict[str, Hashable]:
    """Each word's label: a tuple if it is printed as one, and else as in any table."""
    distinct = dict.fromkeys(words)
    plain = [word for word in distinct if not is_tuple(word)]
    labels = dict(zip(plain, as_labels(plain), strict=True))
    for word in filter(is_tuple, distinct):
        try:
            (labels[word],) = parse(word)
            hash(labels[word])
        except (Malformed, ValueError, TypeError):
            raise document.error(f"{word!r} is not a tuple of numbers and strings") from None
    return labels
