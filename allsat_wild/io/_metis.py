"""METIS graphs: a header, then one line of neighbours for each vertex."""

from __future__ import annotations

from array import array
from collections import Counter
from typing import Any

from allsat_wild.base.indexing import merged_attributes
from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.io._document import Document


def read_metis(document: Document) -> IndexedGraph:
    numbered = enumerate(document.text.removesuffix("\n").split("\n"), 1)
    # A blank line is a vertex without neighbours.
    lines = ((n, text.split()) for n, text in numbered if not text.lstrip().startswith("%"))
    line, header = next(((n, words) for n, words in lines if words), (1, []))
    flags = header[2].zfill(3) if len(header) > 2 else "000"
    if not 2 <= len(header) <= 4 or len(flags) > 3 or flags.strip("01"):
        raise document.error("expected the METIS header 'VERTICES EDGES [FMT [NCON]]'", line)
    count, declared = document.vertex_count(header[0], line), document.integer(header[1], line)
    has_size, has_weights, has_edge_weights = (flag == "1" for flag in flags)
    weights = max(document.integer(header[3], line), 1) if len(header) == 4 else 1
    skipped = has_size + has_weights * weights
    arcs: Counter[tuple[int, int]] = Counter()
    graph = IndexedGraph(range(1, count + 1), array("i"))
    vertex_data: list[dict[str, Any]] = []
    edge_data: list[dict[str, Any]] = []
    places: dict[tuple[int, int], int] = {}
    line_of: list[int] = []
    for line, words in lines:
        if (v := len(line_of)) == count:
            if words:
                raise document.error(f"there are more lines than the {count:,} vertices", line)
            continue
        line_of.append(line)
        if len(words) < skipped or (has_edge_weights and (len(words) - skipped) % 2):
            raise document.error("a weight is missing", line)
        if has_weights:
            given = [document.number(word, line) for word in words[has_size:skipped]]
            vertex_data.append({f"weight{i if i > 1 else ''}": x for i, x in enumerate(given, 1)})
        for i in range(skipped, len(words), 1 + has_edge_weights):
            u = document.vertex(words[i], count, line)
            arcs[v, u] += 1
            if v <= u:
                graph.ends.extend((v, u))
            if has_edge_weights:
                data = {"weight": document.number(words[i + 1], line)}
                if v <= u:
                    places[v, u] = len(edge_data)
                    edge_data.append(data)
                elif (at := places.get((u, v))) is not None and edge_data[at] != data:
                    remark = f"{document.name}:{line} differs from the edge's other end"
                    edge_data[at] = merged_attributes(edge_data[at], data, remark)
    # Editors strip the last blank lines, which are isolated vertices. The edges show any more loss.
    if len(line_of) < count and (has_weights or arcs.total() != 2 * declared):
        raise document.error(
            f"the file is cut short after {len(line_of):,} of {count:,} vertices", line
        )
    for v, u in arcs:
        if (u, v) not in arcs:
            raise document.error(
                f"vertex {v + 1} lists {u + 1}, which does not list it", line_of[v]
            )
    if declared != len(graph.ends) // 2:
        document.miscount(
            f"the header declares {declared:,} edges, but there are {len(graph.ends) // 2:,}", line
        )
    graph.vertex_data, graph.edge_data = vertex_data or None, edge_data or None
    return graph
