"""GML, GraphML, GEXF and node-link JSON, through NetworkX's readers."""

from __future__ import annotations

import io
import json
import re
import warnings
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate
from typing import Any

from allsat_wild.base.errors import AllsatError
from allsat_wild.base.indexing import index_graph
from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.base.limits import check_deadline
from allsat_wild.io._document import DEEPEST_NESTING, Document, numbered

_GML_START = re.compile(r"^[^\S\n]*graph\s*\[", re.M)
_KEY = re.compile(r"<key\s[^<>]*(?<!/)>(?:(?!</?key)(?s:.))*+</key>")
_GEXF_NAMESPACE = re.compile(
    r"""(xmlns[:\w]*=["'])https?://(?:www\.)?(?:gexf\.net|gephi\.org/gexf)(?:/1\.[0-9](?:draft)?)?"""
)
_GRAPHML = "http://graphml.graphdrawing.org/xmlns"
_BARE_EXPONENT = re.compile(r'("[^"]*")|(?<![\w.])([0-9]+)([eE][-+]?[0-9]+)\b')


class _Polled(io.BytesIO):
    """The XML parser reads a piece at a time, so it can be stopped in between."""

    def __init__(self, text: str) -> None:
        super().__init__(text.encode())

    def read(self, size: int | None = -1) -> bytes:
        check_deadline()
        return super().read(size)


def read_gml(document: Document) -> IndexedGraph:
    import networkx as nx

    def parse() -> Any:
        text = document.text.encode("ascii", "xmlcharrefreplace").decode()
        if re.search(r"\s[-+]?[0-9]+[eE]", text):  # NetworkX would take 2e-05 for 2 and a key e
            text = _BARE_EXPONENT.sub(lambda m: m[1] or f"{m[2]}.0{m[3]}", text)
        declared = re.search(r"\bmultigraph\s+1\b", text)
        if not declared:  # else NetworkX refuses an edge that is listed twice
            text = re.sub(r"\bmultigraph\s+0\b", "", text)
            text = _GML_START.sub("graph [ multigraph 1 ", text, count=1)
        G = nx.parse_gml((line for _, line in numbered(text)), label=None)  # type: ignore[call-overload]
        labels = {v: label for v, label in G.nodes(data="label") if isinstance(label, str | int)}
        if len(set(labels.values())) == len(G):
            G = nx.relabel_nodes(G, labels)
        return G, bool(declared)

    _check_nesting(document, r'"[^"]*"', "[", "]")
    return _through_networkx(document, "GML", parse)


def read_graphml(document: Document) -> IndexedGraph:
    import networkx as nx

    def parse() -> Any:
        text = _xml(document).replace("<graphml>", f'<graphml xmlns="{_GRAPHML}">', 1)
        # A key for "all", which is also the default, is one for nodes and one for edges.
        G = nx.read_graphml(_Polled(_KEY.sub(lambda key: _key_for("node", key[0]), text)))
        if any(_key_for("edge", key) != key for key in _KEY.findall(text)):
            other = nx.read_graphml(_Polled(_KEY.sub(lambda key: _key_for("edge", key[0]), text)))
            G.graph["edge_default"] = other.graph["edge_default"]
        _check_declared(document, text, G)
        return _with_defaults(G), True

    return _through_networkx(document, "GraphML", parse)


def _key_for(domain: str, key: str) -> str:
    stated = re.search(r"""\sfor\s*=\s*["'](\w+)["']""", key)
    if "<default" not in key or (stated and stated[1] != "all"):
        return key
    return (key.replace(stated[0], "") if stated else key).replace("<key", f'<key for="{domain}"')


def read_gexf(document: Document) -> IndexedGraph:
    import networkx as nx

    def parse() -> Any:
        text = _xml(document)
        depths = accumulate(-1 if tag else 1 for tag in re.findall(r"<(/?)nodes\s*>", text))
        if max(depths, default=0) > DEEPEST_NESTING:
            raise document.error(f"nested more than {DEEPEST_NESTING} deep")
        if re.search(r"""<graph\s[^>]*mode=["']dynamic""", text):
            document.warn("the graph changes in time; took every vertex and edge that it ever has")
        # NetworkX knows few of Gephi's namespaces. They differ only in how colors are written.
        text = _GEXF_NAMESPACE.sub(r"\1http://www.gexf.net/1.2draft", text)
        text = re.sub(r"<viz:color\s(?![^<>]*\br=)[^<>]*(?:/>|></viz:color>)", "", text)
        G = _with_defaults(nx.read_gexf(_Polled(text)))
        _check_declared(document, text, G)
        labels = dict(G.nodes(data="label"))
        if None not in labels.values() and len(set(labels.values())) == len(G):
            G = nx.relabel_nodes(G, labels)
        return G, True

    return _through_networkx(document, "GEXF", parse)


def _xml(document: Document) -> str:
    declared = re.match(rb"<\?xml[^>]*encoding=[\"'](?!utf)([-\w]+)", document.head, re.I)
    if declared and not document.options.encoding:
        text = document.data.decode(declared[1].decode())
    else:
        text = document.text
    if "<!ENTITY" in text:
        raise document.error("XML entity declarations are not accepted")
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        raise document.error("only one graph per file can be read, and no nested ones")
    return re.sub(r"^\s*<\?xml[^>]*>", "", text)


def _check_declared(document: Document, text: str, G: Any) -> None:
    """NetworkX makes a vertex of whatever an edge names, so also of a typing mistake."""
    if 0 < len(re.findall(r"<(?:\w+:)?node\s", text)) < len(G):
        raise document.error("an edge names a node that is not listed")


def _with_defaults(G: Any) -> Any:
    """NetworkX keeps the attributes' defaults aside."""
    for kind, records in (("node", G.nodes(data=True)), ("edge", G.edges(data=True))):
        for key, value in G.graph.get(f"{kind}_default", {}).items():
            for *_, data in records:
                data.setdefault(key, value)
    return G


def read_json(document: Document) -> IndexedGraph:
    if not re.search(r'"nodes"\s*:\s*\[\s*[{\]]', document.text):
        from allsat_wild.io._literals import read_printed

        return read_printed(document)
    import networkx as nx

    def parse() -> Any:
        data = json.loads(document.text)
        if "elements" in data:
            raise document.error("it is Cytoscape's JSON: export it as GraphML")
        if "adjacency" in data:
            G = nx.adjacency_graph(data, multigraph=False)
        else:
            edges = "edges" if "edges" in data else "links"
            # As a multigraph, so that no record of an edge overwrites another.
            G = nx.node_link_graph({**data, "multigraph": True}, edges=edges)
        if len(G) != len(data["nodes"]):
            raise document.error(
                "an edge names a node that is not listed, or a node is listed twice"
            )
        return G, bool(data.get("multigraph"))

    _check_nesting(document, r'"(?:[^"\\]|\\.)*+"', "[{", "]}")
    return _through_networkx(document, "node-link JSON", parse)


def _check_nesting(document: Document, string: str, opening: str, closing: str) -> None:
    depth = 0
    for token in re.finditer(f"{string}|[{re.escape(opening + closing)}]", document.text):
        depth += (token[0] in opening) - (token[0] in closing)
        if depth > DEEPEST_NESTING:
            line = document.text.count("\n", 0, token.start()) + 1
            raise document.error(f"nested more than {DEEPEST_NESTING} deep", line)


def _through_networkx(document: Document, name: str, parse: Callable[[], Any]) -> IndexedGraph:
    """`parse` returns a graph, and whether its parallel edges are meant as such."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="networkx")
            G, parallel = parse()
    except (AllsatError, MemoryError):
        raise
    except Exception as failure:  # its readers raise whatever a malformed file leads them to
        cause = " ".join(str(failure).split())
        if isinstance(failure, KeyError):
            cause += " is missing"
        line = getattr(failure, "lineno", None) or getattr(failure, "position", (None,))[0]
        raise document.error(f"not valid {name}, or cut short: {cause}", line) from None
    graph = index_graph(G, edges=True)
    # Arcs that lose their direction are merged, or else u -> v and v -> u would be two edges.
    loses_direction = graph.directed and not document.options.directed
    return replace(
        graph,
        directed=False,
        multigraph=parallel and graph.multigraph and not loses_direction,
        vertex_data=[data for _, data in G.nodes(data=True)],
        edge_labels=None,
    )
