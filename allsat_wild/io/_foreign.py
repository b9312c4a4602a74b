"""Formats that are known but not read. Each is refused by name, lest it pass for an edge list."""

from __future__ import annotations

import re

from allsat_wild.io._document import Document

_AS_TABLE = "save it as CSV"
_AS_GRAPH = "export it as GraphML or as a list of edges"
_AS_CNF = "convert it to DIMACS CNF"
_AS_MOLECULE = "convert it to SMILES or SDF"
_AS_SETS = "use read_sets, or --of with a problem of sets, such as hitting-sets"
_UNPACK = "unpack it"
_SAMPLE = 2**12
"""Characters searched for a signature."""

_BINARY = (
    (rb"\x93NUMPY", "a NumPy array", "pass numpy.load(path) in Python, or use numpy.savetxt"),
    (rb"\x80[\x02-\x05]", "a Python pickle, which could run code", _AS_GRAPH),
    (rb"(?s).{257}ustar", "a tar archive", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18|\x1f\x9d", "a 7z, RAR, LZ4 or .Z archive", _UNPACK),
    (rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|PK\x03\x04", "packed twice", _UNPACK),
    (rb"\xd0\xcf\x11\xe0", "an old Excel or Office file", "save it as .xlsx or CSV"),
    (rb"PAR1\x15", "a Parquet file", _AS_TABLE),
    (rb"ARROW1\0|FEA1\0|\xff{4}..\0\0", "a Feather or Arrow file", _AS_TABLE),
    (rb"ORC[^\0]*+\0", "an ORC file", _AS_TABLE),
    (rb"\x89HDF", "an HDF5 file", _AS_TABLE),
    (rb"SQLite format", "an SQLite database", _AS_TABLE),
    (rb"MATLAB [0-9]|RD[AX][23]\n|X\n\0\0|<stata_dta>", "data of MATLAB, R or Stata", _AS_TABLE),
    (rb"%PDF-|\x89PNG|\xff\xd8\xff|GIF8[79]a|\{\\rtf", "a picture or a document", _AS_GRAPH),
    (rb"a[ia]g(?: [0-9]+){5}", "an AIGER circuit", _AS_CNF),
    (rb">>(?:multi|edge|embed)_code", "multi_code or edge_code", "write graph6 or planar_code"),
    (rb">>digraph6<<|&[?-~]+(?:\r?\n|\Z)", "digraph6", "convert it with nauty's listg -e"),
)
_TEXT = (
    (r"\ALEDA\.GRAPH|\A(?:#.*\n)+LEDA\.GRAPH", "a LEDA graph", _AS_GRAPH),
    (r"\A(?:\S+ [0-9]+\n)+\S+ \{.*\}$", "NetworkX's multiline adjacency list", _AS_GRAPH),
    (r"^features[ \t]*\n[ \t]+\S", "a UVL feature model", _AS_CNF),
    (r"^\((?:set-logic|declare-(?:fun|const)|assert)\b", "SMT-LIB", _AS_CNF),
    (r"^(?:INPUT\(|\.model |\.i [0-9]|module \w+ ?\()", "a circuit", _AS_CNF),
    (r"^(?:sdd|vtree) [0-9]+\n|\A(?:MARKOV|BAYES)\n", "an SDD or a UAI model", _AS_CNF),
    (r"(?i)^(?:subject to|ROWS)\n", "a linear program", _AS_CNF),
    (r"(?i)\Adl[\s,]+(?:n\w? ?=|format)|\Adl\n", "UCINET DL", _AS_GRAPH),
    (r"(?i)\A(?:nodedef>|\*node data|\(tlp )", "GDF, VNA or Tulip", _AS_GRAPH),
    (r"^(?:DIMENSION ?:|NODE_COORD_SECTION|SECTION Graph)", "TSPLIB or SteinLib", _AS_GRAPH),
    (r"^(?:(?:graph|flowchart) (?:T[DB]|LR|RL|BT)\b|@startuml)", "Mermaid or PlantUML", _AS_GRAPH),
    (r"\AIGRAPH |\A(?:Multi)?(?:Di)?Graph (?:with|named|on) ", "a graph's summary", _AS_GRAPH),
    (r"\A[╙╟+](?:──|--) ", "NetworkX's drawing in text", _AS_GRAPH),
    (r"^\s*\\(?:documentclass|begin\{)", "LaTeX", _AS_GRAPH),
    (r"^\|? ?:?-{2,}:? ?\|[-:| ]+$", "a Markdown table", _AS_TABLE),
    (r"^\[[0-9]+ rows x [0-9]+ columns\]|\AEmpty DataFrame", "a shortened data frame", _AS_TABLE),
    (r"^[a-z]\w*\([\w\", .]+\)\.(?:\s|$)", "a list of Prolog or ASP facts", _AS_GRAPH),
    (r"^n ?= ?[0-9]+ .*\bg$", "input for dreadnaut", "convert it with nauty's dretog"),
    (r"^(?:InChI=|@<TRIPOS>|HETATM|ATOM  +[0-9]|\$RXN)", "InChI, MOL2, PDB or RXN", _AS_MOLECULE),
    (r"\A *[0-9]+\n.*\n *[A-Z][a-z]?(?: +-?[0-9]+\.[0-9]+){3}", "XYZ coordinates", _AS_MOLECULE),
    (r"\A(?:%YAML|---\n\w+:|!!python)", "YAML", "write it as JSON"),
)
_SUFFIXES = {
    ".sif": ("Cytoscape's SIF", _AS_GRAPH),
    ".lgl": ("LGL", "write it as NCOL or GraphML"),
    ".uvl": ("a UVL feature model", _AS_CNF),
    ".hgr": ("a hypergraph", _AS_SETS),
    ".yaml": ("YAML", "write it as JSON"),
    ".yml": ("YAML", "write it as JSON"),
}
_XML_ROOTS = {
    "featuremodel": ("a FeatureIDE feature model", _AS_CNF),
    "svg": ("an SVG picture", _AS_GRAPH),
    "html": ("an HTML page", "save the file that it shows, or its table as CSV"),
    "table": ("an HTML table", _AS_TABLE),
    "opsa": ("a fault tree in Open-PSA's format", "list its cut sets, or write it as a CNF"),
    "cml": ("Chemical Markup Language", _AS_MOLECULE),
}
_PROBLEM_LINES = {
    "hs": ("a hypergraph (p hs)", _AS_SETS),
    "dnf": ("a DNF (p dnf)", _AS_CNF),
    "xor": ("a formula with XOR constraints", _AS_CNF),
    **dict.fromkeys(("max", "min", "asn"), ("a DIMACS flow problem", _AS_GRAPH)),
}


def refuse_binary(document: Document) -> None:
    for signature, what, way_out in _BINARY:
        if re.match(signature, document.head):
            raise document.error(f"it is {what}: {way_out}")


def refuse_text(document: Document, start: str) -> None:
    start = start[:_SAMPLE].lstrip()
    for signature, what, way_out in _TEXT:
        if re.search(signature, start, re.M):
            raise document.error(f"it is {what}: {way_out}")
    wants_graph = document.options.wants != "sets"
    suffix = ".lgl" if wants_graph and _is_lgl(start) else document.suffix
    if suffix in _SUFFIXES and (wants_graph or suffix != ".hgr"):
        raise document.error("it is {}: {}".format(*_SUFFIXES[suffix]))
    if wants_graph:
        _check_trivial_graph_format(document)


def _check_trivial_graph_format(document: Document) -> None:
    """Vertices, a line `#`, and edges. Without the vertices' labels, that is an edge list too."""
    text, is_named = document.text, document.suffix == ".tgf"
    mark = re.search(r"\n#[ \t]*$", text, re.M) if "#" in text else None
    if not is_named and not (mark and re.match(r"\s*[0-9]+\s", text)):
        return
    above, below = (text[: mark.start()], text[mark.end() :]) if mark else (text, "")
    vertices = [words for line in above.split("\n") if (words := line.split())]
    names = {words[0] for words in vertices}
    ends = {end for line in below.split("\n") for end in line.split()[:2]}
    if not is_named and not (ends and len(names) == len(vertices) and ends <= names):
        return
    if any(len(words) > 1 for words in vertices):
        raise document.error(f"it is Trivial Graph Format with labels: {_AS_GRAPH}")
    document.warn(
        "read Trivial Graph Format as a list of vertices and edges; --format edges confirms that"
    )


def _is_lgl(start: str) -> bool:
    """A line `# vertex`, then a neighbour and perhaps a weight on each line. An edge list with
    comments of one word looks the same, but those words are no vertices."""
    whole = start[: start.rfind("\n") + 1]
    if not re.fullmatch(r"(?:# \S+\n(?:[^#\s]\S*+(?: [-+.0-9e]++)?\n)*+)++", whole):
        return False
    heads = re.findall(r"(?m)^# (\S+)", whole)
    others = re.findall(r"(?m)^[^#\s]\S*", whole)
    if len(heads) == 1:
        return heads[0] == "0" and "0" not in others
    return all(map(str.isdecimal, heads)) or not set(heads).isdisjoint(others)


def refuse_xml(document: Document, root: str) -> None:
    unknown = (f"XML with the root <{root}>, not GraphML or GEXF", _AS_GRAPH)
    raise document.error("it is {}: {}".format(*_XML_ROOTS.get(root.lower(), unknown)))


def refuse_problem(document: Document, word: str, line: int) -> None:
    """For the header `p WORD` of a file in the style of DIMACS."""
    if word in _PROBLEM_LINES:
        raise document.error("it is {}: {}".format(*_PROBLEM_LINES[word]), line)
    if document.options.format not in ("dimacs", "pace"):
        raise document.error(
            f"'p {word}' is no known header: say --format dimacs if it is a graph all the same",
            line,
        )
