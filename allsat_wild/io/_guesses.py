"""A table whose kind nobody has stated: a matrix, lists of neighbours, or edges.

Almost any text splits into rows of two or more fields, so "edges" is the last guess and is checked.
What has a second likely reading is refused, and what is merely odd gets a warning. `--format edges`
skips all this.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.io import _lookalikes
from allsat_wild.io._adjacency_table import read_adjacency, read_bare_matrices
from allsat_wild.io._declared_sizes import with_declared_sizes
from allsat_wild.io._document import Document
from allsat_wild.io._edge_header import find_header
from allsat_wild.io._edge_table import read_in_bulk, read_rows, read_with_dicts
from allsat_wild.io._label_checks import check_stray_labels, check_title
from allsat_wild.io._lookalikes import WAY_OUT
from allsat_wild.io._molecules import holds_molecules, read_smiles
from allsat_wild.io._numbers import as_number
from allsat_wild.io._table import MISSING, Table, is_integer, read_table

_KEYWORDS = {"graph", "digraph", "subgraph", "strict", "node", "nodes", "edge", "edges", "arcs"}
_KEYWORDS |= {"vertex", "vertices", "begin", "eof"}
_SYNTAX = r"->|<-|=>|→|↔|\A(?:[-=<>:~|/]+|\.\.\.)\Z|[;:]\Z|\A[0-9]+ [0-9]+\Z"
_SYNTAX += r"|\A\w+: [-+.0-9]+\Z"  # what is left of `a,b: 5`
_SIF_RELATIONS = ("pp", "pd")
"""Protein-protein and protein-DNA, the usual middle column of Cytoscape's SIF."""
_MOST_PLAIN_COLUMNS = 5
"""Two ends, a weight and two times, as the largest usual list of edges without a header has."""
_ROWS_SAMPLED = 1000
"""The rows in which a column's kind is judged."""


def read_guessed(document: Document) -> Iterator[IndexedGraph | None]:
    document.format = "edges"
    if graph := read_in_bulk(document):
        _lookalikes.check_first_edge(document, graph)
        yield with_declared_sizes(document, graph)
    elif graph := read_with_dicts(document):
        yield graph
    elif matrices := read_bare_matrices(document):
        document.format = "matrix"
        yield from matrices
    elif holds_molecules(table := read_table(document)):
        document.format = "smiles"
        yield from read_smiles(document)
    else:
        yield _of_table(document, table)


def _of_table(document: Document, table: Table) -> IndexedGraph:
    header = find_header(document, table)
    # R calls a matrix's columns V1, V2, ..., which are also names for the ends of edges.
    doubtful = header is not None and header.names[header.ends[0]].lower() == "v1"
    may_be_matrix = not header or doubtful
    if may_be_matrix and (matrix := read_adjacency(document, table, forced=False, named=doubtful)):
        document.format = "matrix"
        return matrix
    is_declared = bool(header or re.match(r"%\s*(?:sym|asym|bip)\b", document.text))
    if not is_declared and document.options.header is not False:
        _lookalikes.check_blocks(document, table)
    if not is_declared and not document.options.header:
        if _lists_neighbours(table.rows):
            from allsat_wild.io._adjacency_lists import from_rows

            document.format = "adjlist"
            return from_rows(document, list(zip(table.lines, table.rows, strict=True)), closed=True)
        _lookalikes.check_clauses(document, table)
        if what := _other_reading(document, table):
            raise document.error(f"{what}; {WAY_OUT}", table.lines[0])
        if len(widths := set(map(len, table.rows))) == 1 and min(widths) > 2:
            _lookalikes.check_row_numbers(document, table)
        _lookalikes.check_transposed(document, table.rows)
    graph, names = read_rows(document, table, header)
    _refuse_damaged_matrix(document, graph, table, names)
    if is_declared and not graph.ends:
        document.warn("there is no edge in it")
    if not is_declared:
        _check_labels(document, graph, table)
        if not names:
            _check_columns(document, graph, table)
            _lookalikes.check_first_edge(document, graph, table)
            check_title(document, graph)
    if names and (unnamed := [x for row in table.rows[:_ROWS_SAMPLED] for x in row[len(names) :]]):
        if not table.separator and any(as_number(field) is None for field in unnamed):
            raise document.error(
                f"more fields than headings: a label with blanks needs quotes; {WAY_OUT}",
                table.lines[0],
            )
        document.warn(f"used only the {len(names)} columns that have a heading")
    check_stray_labels(document, graph.labels)
    _check_cells(document, graph)
    return with_declared_sizes(document, graph)


def _check_cells(document: Document, graph: IndexedGraph) -> None:
    """A cell may stand for no vertex or for several, or may end in a comment."""
    words = {label for label in graph.labels if isinstance(label, str)}
    if missing := sorted(words & MISSING):
        document.warn(f"took {missing[0]!r} to be a vertex: leave a cell empty if it has none")
    if remarked := [word for word in words if " # " in word or " // " in word]:
        document.warn(f"took {min(remarked)[:60]!r} to be one vertex: give a comment its own line")
    for word in graph.labels[:_ROWS_SAMPLED]:
        parts = re.split(r" *[,;|] *", word) if isinstance(word, str) else []
        if len(parts) > 1 and words.issuperset(parts):
            document.warn(f"took {word!r} to be one vertex: give each edge a line")
            break


def _refuse_damaged_matrix(
    document: Document, graph: IndexedGraph, table: Table, names: list[str]
) -> None:
    """With a cell, a row or a column amiss, a matrix is no longer recognised as one."""
    rows = table.rows[:_ROWS_SAMPLED]
    headings = {name.lower() for name in names[1:]}
    has_both = len(names) > 3 and any(
        2 * len(headings & {letter + row[0].lower() for row in rows}) > len(headings)
        and (letter or not names[0])
        and not all(map(is_integer, headings))
        for letter in ("", "v")
    )
    is_large = len(rows) > 2 and len(rows[0]) > 2 and len(rows) + len(rows[0]) > 6
    are_bits = is_large and set(map(str, graph.labels)) <= {"0", "1"}
    # R's weighted edges, under V1, V2 and V3, have row names too, but only three columns.
    if are_bits or (has_both and (len(names) > 4 or "v1" not in headings)):
        raise document.error(
            f"this looks like a matrix that is rectangular or has a bad cell; {WAY_OUT}",
            table.lines[0],
        )


def _lists_neighbours(rows: list[list[str]]) -> bool:
    """Each vertex starts one row, and the rows are ragged or list each edge at both ends."""
    widths = set(map(len, rows))
    if max(widths) < 3 or len(heads := {row[0] for row in rows}) < len(rows):
        return False
    if not all(heads.issuperset(row) and len(set(row)) == len(row) for row in rows):
        return False
    arcs = {(row[0], v) for row in rows for v in row[1:]}
    return len(widths) > 1 or all((v, u) in arcs for u, v in arcs)


def _other_reading(document: Document, table: Table) -> str | None:
    """What else a table without a known header is likely to be."""
    rows = table.rows
    width = max(map(len, rows))
    if width == 2 and [name.lower() for name in rows[0]] in (["id", "label"], ["id", "name"]):
        return "this is a table of vertices, not of edges"
    if width == 2 and _are_weighted_pairs(rows[:_ROWS_SAMPLED]):
        return f"{rows[0][0]!r} may be an edge, and the number its weight: write three columns"
    if width < 3:
        cells = [[as_number(field) for field in row] for row in rows[1:4]]
        is_matrix = len(cells) == 2 and cells[0] == cells[1][::-1] and cells[0][0] == 0
        return "this may be a matrix under a line of labels" if is_matrix and width == 2 else None
    if any(len(row) != width for row in rows):
        if rows[0][1:] == [str(len(rows) - 1)] and all(len(row) == width for row in rows[1:]):
            return None  # the numbers of vertices and edges, and then weighted edges
        heads = {row[0] for row in rows}
        are_lists = len(heads) == len(rows) and any(heads.intersection(row[2:]) for row in rows)
        if are_lists and len(set(map(len, rows)) - {1}) > 1:
            return "these may be lists of neighbours: say --format adjlist"
        return None
    if len(rows) == 1 and not _is_one_edge(rows[0]):
        return "its one line may hold many edges: give each a line"
    sample = rows[:_ROWS_SAMPLED]
    columns = list(zip(*sample, strict=True))
    whole = [all(map(is_integer, column)) for column in columns]
    constant = [len(set(column)) == 1 for column in columns]
    for i in (0, 1):
        if constant[i] and not whole[i] and whole[1 - i] and whole[2]:
            return f"each line holds the word {rows[0][i]!r} beside two numbers: remove it"
    is_word = not whole[1] and as_number(rows[-1][2]) is None
    if is_word and constant[1] and not constant[2]:
        what = f"{rows[0][1]!r} may name a relation between the first and third columns, as in SIF"
        if not _may_be_star(columns):
            return what
        document.warn(f"{what}: took it to be the centre of a star; --format edges confirms that")
    if all(whole) and len(rows) <= _ROWS_SAMPLED:
        from allsat_wild.base.plain_graphs import numbered_from

        if numbered_from([[int(float(x.replace(",", "."))) for x in r] for r in rows]) is not None:
            return "line i may list the neighbours of vertex i: put 'i:' before each"
    if len(rows) == width - 1 and all(as_number(row[i + 1]) == 0 for i, row in enumerate(rows)):
        return "this looks like a matrix with labels on its rows only: label its columns too"
    return None


def _may_be_star(columns: list[tuple[str, ...]]) -> bool:
    """Its middle column is constant too. Its leaves all differ, and are no attributes."""
    leaves, centres, attributes, *others = columns
    if centres[0] in _SIF_RELATIONS or len(set(leaves)) < len(leaves):
        return False
    return set(leaves).isdisjoint(attributes) or any(as_number(x[-1]) for x in others)


def _is_one_edge(row: list[str]) -> bool:
    """Two ends and a weight, or attributes that are not all of the ends' kind."""
    if "," in row[0]:
        return False
    are_numbers = [as_number(field) is not None for field in row]
    if len(row) == 3 and are_numbers[2]:
        return True
    return (
        len(set(row)) == len(row) and are_numbers[0] == are_numbers[1] and len(set(are_numbers)) > 1
    )


def _are_weighted_pairs(rows: list[list[str]]) -> bool:
    """As in `a-b 5`. Unlike the halves of labels such as IL-2, ends turn up on both sides."""
    if not all(len(row) == 2 and as_number(row[1]) is not None for row in rows):
        return False
    pairs = [found.groups() for row in rows if (found := re.fullmatch(r"(\w+) ?- ?(\w+)", row[0]))]
    return len(pairs) == len(rows) and not {u for u, _ in pairs}.isdisjoint(v for _, v in pairs)


def _check_labels(document: Document, graph: IndexedGraph, table: Table) -> None:
    if not graph.ends and table.rows:
        raise document.error(
            "there is no edge in it, and it is no known format: "
            "say --format edges if each line is an isolated vertex",
            table.lines[0],
        )
    negative = (field for row in table.rows[:-1] for field in row[:2] if field.startswith("-"))
    if table.rows[-1:] in ([["-1"]], [["-1", "-1"]]) and not any(negative):
        raise document.error(f"-1 may mark the end: remove it, or {WAY_OUT}", table.lines[-1])
    words = [label for label in graph.labels if isinstance(label, str) and not is_integer(label)]
    numbered = len(graph.labels) - len(words) > len(words)
    remark = None
    odd = re.compile(rf"[][{{}}()]|{_SYNTAX}")
    for word in words:
        is_keyword = word.lower() in _KEYWORDS
        if not (is_keyword or odd.search(word)):
            continue
        balanced = all(word.count(a) == word.count(b) for a, b in ("()", "[]", "{}"))
        if not balanced or re.search(_SYNTAX, word) or (is_keyword and numbered):
            line = next(n for n, row in zip(table.lines, table.rows, strict=True) if word in row)
            raise document.error(
                f"{word!r} looks like the syntax of another format, not like a label: "
                "say --format edges if it is one",
                line,
            )
        remark = remark or word
    if not remark and words and len(graph.ends) == len(graph.labels):
        # No label comes twice: these may be coordinates, or edges written 1-2 3-4.
        is_odd = all(re.fullmatch(r"[-+.0-9eE]+", word) for word in words)
        remark = words[0] if is_odd else None
    if remark:
        document.warn(f"took {remark[:60]!r} to be a vertex; --format edges confirms that")


def _check_columns(document: Document, graph: IndexedGraph, table: Table) -> None:
    """Past two ends and a weight, a column without a name can only be dropped."""
    rows = table.rows[:_ROWS_SAMPLED]
    used = 3 if graph.edge_data else 2
    unused = [field for row in rows for field in row[used:] if field]
    width = max(map(len, rows), default=0)
    if width > 2 and not table.separator and re.search(r"(?m)\s\{.*\}\s*$", document.text[:4096]):
        raise document.error("a label with blanks needs quotes", table.lines[0])
    if not unused:
        return
    words = {field for field in unused if as_number(field) is None}
    vertices = set(map(str, graph.labels))
    are_sets = all(len(set(row)) == len(row) for row in rows) and (
        width > _MOST_PLAIN_COLUMNS or 2 * sum(x in vertices for x in unused) > len(unused)
    )
    # Attributes keep to their columns, so some column holds just words and another numbers.
    kinds = [
        {as_number(x) is None for x in table.column(i)[:_ROWS_SAMPLED]}
        for i in range(2, min(width, 50))
    ]
    are_attributes = {True} in kinds and {False} in kinds
    # The two words of a name would make an edge that comes again. Attributes repeat instead.
    is_odd = len({tuple(row[:2]) for row in rows}) < len(rows) or len(words) == len(unused)
    are_split_labels = words and width > 3 and used == 2 and not table.separator and is_odd
    are_split_labels = are_split_labels and not all(map(is_integer, vertices))
    if not words.isdisjoint(vertices) or ((are_sets or are_split_labels) and not are_attributes):
        raise document.error(
            f"{width} columns without a header may be sets, lists of neighbours, "
            f"or labels with blanks; {WAY_OUT}",
            table.lines[0],
        )
    document.warn(f"used {used} of {width} columns; a header, or --format edges, confirms that")
