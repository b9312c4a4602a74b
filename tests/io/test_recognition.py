"""Recognition: each kind of file is read as what it is, or refused with the cause."""

import bz2
import io
import lzma
import random
import struct
import sys
import tarfile
import zipfile

import networkx as nx
import openpyxl
import pydot
import pytest
import zstandard
from rdkit import Chem

import allsat_wild as aw

PAW = nx.Graph([(1, 2), (1, 3), (2, 3), (3, 4)])
PLAIN = b"1 2\n1 3\n2 3\n3 4\n"


def zipped(**files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def workbook(*sheets, merged=None, **cells):
    book = openpyxl.Workbook()
    for i, rows in enumerate(sheets):
        sheet = book.create_sheet() if i else book.active
        for row in rows:
            sheet.append(row)
    for place, value in cells.items():
        book.active[place] = value
    if merged:
        book.active.merge_cells(merged)
    book.save(data := io.BytesIO())
    return data.getvalue()


def tarred():
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("g"))
    return data.getvalue()


PLANAR = (4, 2, 3, 0, 3, 1, 0, 1, 2, 4, 0, 3, 0)
KINDS = {
    "dot": '/* x */ strict graph "a b" {\n graph [bb="0,0"]; k=v\n 1:n -- {2 "3"} [w=2]\n'
    " subgraph s { 2 -- 3 -- 4 } 4 [label=<<b>x</b>>] // y\n}\n",
    "dot, scoped": "graph { # x\n subgraph p { subgraph s { a } }\n subgraph s { b } a -- b\n"
    " subgraph s { d } -- c; a -- c }",
    "digraph": "digraph{a->b,c;b->c->d}",
    "colons": "1: 2 3\n2: 1 3\n3: 1 2 4\n4: 3\n",
    "colons and brackets": "a: [b, c]\nb: [c]\nc: [d]\nd: []\n",
    "adjlist": "#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n1 2 3\n2 3\n3 4\n4\n",
    "bare adjlist": "a;b;c\nb;a;c\nc;a;b;d\nd;c\n",
    "showg": "\nGraph 1, order 4.\n  0 : 1 2;\n  1 : 0 2;\n  2 : 0 1\n    3;\n  3 : 2;\n",
    "showg -e": "\nGraph 1, order 4.\n4 4\n0 1  0 2  1 2\n2 3\n",
    "showg -a": "\nGraph 1, order 4.\n0110\n1010\n1101\n0010\n",
    "planar_code": b">>planar_code<<" + bytes(PLANAR),
    "planar_code, big-endian": b">>planar_code be<<\0" + struct.pack(">13H", *PLANAR),
    "planar_code, order unsaid": b">>planar_code<<\0" + struct.pack("<13H", *PLANAR),
    "arrows": 'New York -> b -> "c, d"\nNew York -> "c, d"; "c, d"->e # x\n',
    "arrows under a heading": "from -> to\na -> b\na -> c\nb -> c\nc -> d\n",
    "arrows with full stops": "a -> b.\na -> c.\nb -> c.\nc -> d.\n",
    "arrows under a title": "Edges\na -> b\na -> c\nb -> c\nc -> d\n",
    "colons and blanks": "Utah: New Mexico, Idaho\nIdaho: New Mexico, Oregon\nNew Mexico:\nOregon:",
    "sizes, then weights": "4 4\n1 2 2\n3 1 1\n2 3 4\n4 3 9\n",
    "sizes, then both ways": "4 4\n" + "".join(f"{u} {v}\n{v} {u}\n" for u, v in PAW.edges),
    "printed frame": "   source  target\n0       1       2\n1       2       3\n"
    "2       3       4\n3       4       2\n",
    "dashes": "1-2, 1-3, 2-3, 3-4\n",
    "dashes with blanks": "a - b\na - c\nb - c\nc - d\n",
    "pairs": "edges = [(1, 2), (1, 3),\n (2, np.int64(3)), (3, 4),]\n",
    "pairs on lines": "(1,2),\n(1,3),\n(2,3),\n(3,4)\n",
    "sage": "[('a', 'b', None), ('a', 'c', None), ('b', 'c', None), ('c', 'd', None)]",
    "mathematica": "Graph[{1, 2, 3, 4}, {1 <-> 2, 1 \\[UndirectedEdge] 3, UndirectedEdge[2, 3], "
    "3 <-> 4}]",
    "vertices and edges": "({1, 2, 3, 4}, [(1, 2), (1, 3), (2, 3), (3, 4)])",
    "dict": "{1: {2, 3}, 2: (3,), 3: [4]}",
    "json dict": '{"1": [2, 3], "2": [3], "3": [4], "4": []}',
    "json edges": '{"nodes": [1, 2, 3, 4], "edges": [[1, 2], [1, 3], [2, 3], [3, 4]]}',
    "numpy": "[[0. 1. 1. 0.]\n [1. 0. 1. 0.]\n [1. 1. 0. 1.]\n [0. 0. 1. 0.]]\n",
    "tuples": "(0, 0) (0, 1) {}\n(0, 0) (1, 'a') {'weight': 2}\n"
    "(0, 1) (1, 'a') {}\n(1, 'a') x {}\n",
    "r table": '"V1" "V2"\n"1" "x" "y"\n"2" "x" "z"\n"3" "y" "z"\n"7" "z" "w"\n',
    "r matrix": '"V1","V2","V3","V4"\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n',
    "pandas": ",0,1\n0,5,6\n1,5,7\n2,6,7\n3,7,8\n",
    "header in a comment": "#node1\tnode2\tscore\na\tb\t1\na\tc\t1\nb\tc\t1\nc\td\t1\n",
    "size, then matrix": "4\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n",
    "distances": "0 2 3 inf\n2 0 1 inf\n3 1 0 9\ninf inf 9 0\n",
    "marks": ",x,y,z,w\nx,,X,X,\ny,X,,X,\nz,X,X,,X\nw,,,X,\n",
    "gexf": '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2"><graph><nodes>'
    + "".join(f'<node id="{v}"/>' for v in PAW)
    + "</nodes><edges>"
    + "".join(f'<edge source="{u}" target="{v}"/>' for u, v in PAW.edges)
    + "</edges></graph></gexf>",
    "gexf of Gephi": '<gexf xmlns="http://www.gexf.net/1.3" version="1.3"><graph><nodes>'
    + "".join(f'<node id="{v}"/>' for v in PAW)
    + "</nodes><edges>"
    + "".join(f'<edge source="{u}" target="{v}"/>' for u, v in PAW.edges)
    + "</edges></graph></gexf>",
    "relations": '*Vertices 4\n*Arcs :1 "a"\n1 2\n1 3\n*Arcs:2 "b"\n2 3\n3 4\n',
    "smiles": "CC1CC1 methylcyclopropane\n",
    "smiles in a table": "name,SMILES\nx,CC1CC1\n",
    "mol": Chem.MolToMolBlock(Chem.MolFromSmiles("CC1CC1")),
    "zip": zipped(**{"g.txt": PLAIN, "__MACOSX/._g.txt": b"x"}),
    "zstd": zstandard.compress(PLAIN[:6]) + zstandard.compress(PLAIN[6:]),
    "lzma": lzma.compress(PLAIN, lzma.FORMAT_ALONE),
    "xz, padded": lzma.compress(PLAIN[:6]) + bytes(4) + lzma.compress(PLAIN[6:]) + bytes(8),
    "xlsx, merged": workbook([["from", "to"], [1, 2], [None, 3], [2, 3], [3, 4]], merged="A2:A3"),
    "xlsx": workbook([[], [None, "from", "to"], *([None, *edge] for edge in PAW.edges)], []),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_told_by_its_content(kind, write):
    savings = [content := KINDS[kind]]
    if isinstance(content, str):
        savings += [content.replace("\n", "\r\n").encode(code) for code in ("utf-8-sig", "utf-16")]
    for saved in savings:
        assert nx.is_isomorphic(aw.read_graph(write(saved)), PAW)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\x93NUMPY\1\0", "NumPy"),
        (b"\x80\x04K\x01.", "pickle"),
        (tarred(), "tar archive"),
        (zipped(a="1 2", b="2 3"), "2 files"),
        (zstandard.compress(PLAIN * 9)[:-3], "cut short"),
        (zstandard.compress(b"1 2\n" * 2**23), "expands more than"),
        (zipped(a=b"\n" * 2**26), "expands more than"),
        (lzma.compress(PLAIN) + b"x" + lzma.compress(PLAIN)[1:], "damaged"),
        (bz2.compress(PLAIN) + b"x" + bz2.compress(PLAIN)[1:], "damaged"),
        ('<graphml><graph><node id="a"/><edge source="a" target="b"/></graph></graphml>', "listed"),
        ("a,b\nb c\nc,d\n", ":2: 'b c' is not split like"),
        ("a b\nb,c\nc d\n", ":2: 'b,c' is not split like"),
        ("Ann Lee Club X\nAnn Lee Club Y\n", "labels with blanks"),
        (workbook([[1, 2]], [[2, 3]]), "2 sheets"),
        (workbook([[1, 2]], XFD1048576=1), "cells: the limit"),
        (workbook([[0, 1], [1, "#DIV/0!"]]), "B2 holds an error"),
        (workbook([[0, 1], [1, "=A1"]]), "no stored value"),
        (b">>planar_code<<" + bytes(PLANAR[:-1]), "cut short"),
        ("&CO`?\n", "digraph6"),
        ("LEDA.GRAPH\nvoid\n", "LEDA"),
        ("# a\nb 1\nc 2\n# b\nc 1\n", "LGL"),
        ("a pp b\na pp c\n", "SIF"),
        ("a pp x\nb pp x\nc pp y\n", "SIF"),
        ("a likes b\nb likes c\n", "SIF"),
        ("edge(1,2).\nedge(2,3).\n", "ASP"),
        ("graph TD\na --> b\n", "Mermaid"),
        ("<svg></svg>", "SVG"),
        ("p hs 4 1\n1 2 3\n", "hypergraph"),
        ("p new 3 1\n1 2\n", "'p new' is no known header"),
        ("1 2 0\n-2 3 0\n", "CNF"),
        ("edge 1 2\nedge 2 3\n", "the word 'edge'"),
        ("nodes 3\n1 2\n2 3\nedges 2\n3 4\n", "syntax of another format"),
        ("a b;\nb c;\nc [d\n", "--format|--header"),
        ("x\ny\nz1\n", "no edge"),
        ("0,5,6\n1,5,7\n2,6,7\n", "number the rows"),
        ("2 3 4\n1 3 4\n1 2 4\n1 2 3\n", "neighbours of vertex i"),
        ("a b c\nb c d\n", "sets, lists of neighbours"),
        ("a -> b 5\nb -> c 2\n", "not one label"),
        ("1 -> 2, 3\n2 -> 3\n", "not an edge like the others"),
        ("1: 2 3\n2: 1 3\n3: 1 2 4\n", "cut short"),
        ("\nGraph 1, order 3.\n 0 : 1;\n 1 : 0;\n", "cut short"),
        ("graph { a -- b", ":1: not valid DOT.* end of the file"),
        ("graph { a -> b }", "expected '--'"),
        ("graph { a -- b } c -- d", "not valid DOT"),
        ("graph " + "{" * 1000, "nested more than"),
        ("[" * 1000, "nested more than"),
        ("[(1, 2), (2, 3", "cut short"),
        ("[(1, 2), ..., (8, 9)]", "not printed"),
        ("[exit(1)]", "an edge is a pair"),
        ("{1: [2], 1: [3]}", "repeated"),
        ("[[1, 3], [0, 2], [1, 3], [0, 2]]", "edges, or list each vertex's neighbours"),
        ("0 0 inf 1\n0 0 1 1\ninf 1 0 1\n1 1 1 0\n", "both 0 and inf"),
        ("c1ccccc1\nc1cccc\n", ":2: not a valid SMILES"),
        ("from,to\n1,2\n2,n/a\n3,4\n", "'n/a' stands among numbered"),
        ('{"1": [2, NaN], "2": [3], "3": []}', "'NaN' stands among numbered"),
        (",a,b,c,d\na,0,2,5,7\nb,2,0,3,?\nc,5,3,0,4\nd,7,6,4,0\n", "has a bad cell"),
        ("V1,V2,V3\n0,1,1\n1,0,1\n1,1,0\n0,0,1\n", "rectangular"),
        ("1 2 3 4 5 6\n2 3 4 5 7 9\n", "may be sets"),
        ("from,to\nunit,kind\n1,2\n2,3\n3,4\n", "'unit' stands among numbered"),
        ("1 2, 2 3, 3 4\n", "many edges"),
        ("[(1, 11e9992), 3]", "an edge is a pair"),
        ("p edge 4 5\ne 1 2\n", "--lenient"),
        ("a --2--> b\nb --7--> c\n", "an edge's label"),
        ("0 -> 1 -> 2\n1 -> 0\n2 -> 0\n", "a vertex and its neighbours"),
        ("0 -> 1 -> NULL\n1 -> 0 -> NULL\n", "a vertex and its neighbours"),
        ("1: 2 3 -1\n2: -1\n3: -1\n", "end the list"),
        ("1 2\n2 3\n-1\n", "mark the end"),
        ("[[1, 2], [2, 3], [3, 4, 5]]", "may be sets"),
        ("3 2\n1 2\n2 3\n4 3\n1 2\n2 3\n3 4\n", "each start with"),
        ("2\n3 2\n1 2\n2 3\n\n2 1\n0 1\n", "each start with"),
        ("3,2\n1,2,7\n2,3,7\n2,1\n1,2,5\n0,0\n", "each start with"),
        ("3 2\n1 2\n2 3\n" * 12_000, "each start with"),
        ("3\n2\n1 2\n2 3\n2\n1\n1 2\n", "each start with"),
        ("([1, 2, 3], [(1, 2), (2, 4)])", "not listed"),
        ("1 a\n2 b\n#\n1 2\n", "Trivial Graph Format"),
        ("0,0,1\n1,0,2\n2,2,3\n", "number the rows"),
        ("1,a,b\n2,c,d\n", "number the rows"),
        ("1 2 3 0\n2 4 0\n", "CNF"),
        (b"FEA1\0\0\0\0", "Feather"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"ORC\n\x0b\n\x03\0", "ORC"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        ("Id,Label\n1,a\n2,b\n", "table of vertices"),
        ("A-B 2\nB-C 7\n", "its weight"),
        ("1,2: 2\n2,3: 7\n", "syntax of another format"),
        ('{"V": [1, 2, 3], "E": [[1, 2], [2, 3]]}', "a vertex or an edge"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_what_is_foreign_or_ambiguous_is_refused(content, message, write):
    with pytest.raises(aw.InputError, match=message) as caught:
        list(aw.read_graphs(path := write(content)))
    assert str(caught.value).startswith(str(path)) and "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("content", "message", "edges"),
    [
        ("1 2 1 1999\n2 3 1 2001\n1 3 1 2002\n1 4 1 7\n1 5 1 7\n", "used 3 of 4 columns", 5),
        ("a,b,friend,2020\nb,c,kin,2021\n", "used 2 of 4 columns", 2),
        ("b a kin red\nc a work red\nd a kin blue\n", "used 2 of 4 columns", 3),
        ("0,4,1\n1,4,2\n2,5,3\n3,5,4\n", "may number the rows", 4),
        ("p hs 4 2\n1 2\n2 3\n", "all pairs", 2),
        ("f(x) g(x)\ng(x) h\n", r"took 'f\(x\)' to be a vertex", 2),
        ("from,to\n1,2\n2,3\nroot,1\n3,4\n", "took 'root' to be a vertex", 4),
        ("from,to\n1,\n2,\n", "no edge", 0),
        ("from,to\na,b\nc,NA\n", "took 'NA' to be a vertex", 2),
        ('from,to\na,"b, c"\nb,c\n', "to be one vertex", 2),
        ("Roads\na -> b\nb -> c\n", "isolated vertex, not a heading", 2),
        ("time,caller,callee\n1001,1,2\n1002,2,1\n1003,2,3\n", "heading", 2),
        ("0 3 -1 -1\n3 0 2 -1\n-1 2 0 5\n-1 -1 5 0\n", "took -1 to be the weight", 6),
        ("0 1 2\n1 2 3\n", "edge_index", 2),
        ("source 0 1\ntarget 1 2\n", "edge_index", 2),
        ("4 1\n2 0\n4 2\n2 1\n4 0\n", "each start with", 5),
        ("1 7 17\n2 6 7\n3 6 10\n4 7 10\n", "may number the rows", 4),
        ("from,to\n1E+00,2\n2E+00,3\n", "'2' and '2E.00' to be different", 2),
        ("0 1 5\n1 2 3\n", "edge_index", 2),
        ("[[0, 1, 2], [1, 2, 3]]", "edge_index", 2),
        ("[(1, [2, 3]), (2, [1, 3])]", "holds others", 2),
        ("a -> b red\na -> c blue\n", "'b red' to be one vertex", 2),
        ("e1 a -> b\ne2 a -> c\n", "'e1 a' to be one vertex", 2),
        ("A a -> B b\nB b -> A a red\n", "'A a red' to be one vertex", 2),
        ("0,1\n5,6\n6,7\n5,7\n", "pandas' header", 4),
        ("0\t1\t2\n0\t2\t7.5\n1\t2\t7.0\n", "pandas' header", 3),
        ("0,1\n1,2\n2,3\n1,3\n", "pandas' header", 4),
        ("0,1\n" + "".join(f"1,{v}\n" for v in range(2, 20_000)), "pandas' header", 19_999),
        ("0,1\na,b\nb,c\n", "heading", 2),
        ("b a kin\nc a work\n", "centre of a star", 2),
        ("friends\nann bob\nbob eve\n", "'friends' to be an isolated vertex", 2),
        ("3\na b\nb c\n", "'3' to be an isolated vertex", 2),
        ("Graph:\nA: B C\nB: A\nC: A\n", "'Graph' to be an isolated vertex", 2),
        ("3 2\na b\nb c\n", "not the graph's size", 3),
        ("4 6\n1 2\n2 3\n3 4\n4 1\n1 3\n", "not the graph's size", 6),
        ("person,friend\nann,bob\ncy,dan\nbob,eve\n", "may be a header or an edge", 4),
        ("a,b # best\nb,c\n", "give a comment its own line", 2),
        ("ann, bob.\nbob, eve.\n", "'bob.' and 'bob' to be different", 2),
        ("1 3 5\n2 3 7\n3 5 2\n4 5 9\n", "may number the rows", 4),
        ("1 0 2\n2 0 1\n3 1 2\n", "may number the rows", 3),
        ("1 2 0\n1 3 0\n3 4 0\n", "like a CNF", 3),
        ("1\n2\n3\n4\n#\n1 2\n2 3\n", "Trivial Graph Format", 2),
        ("p edge 3 4\ne 1 2\ne 2 3\n", "count each edge twice", 2),
        ("id,label\n1,a\nsource,target\n2,3\n", "skipped 'id label'", 1),
        (Chem.MolToMolBlock(Chem.AddHs(Chem.MolFromSmiles("CC"))), "hydrogen", 1),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_odd_is_remarked(content, message, edges, write):
    with pytest.warns(UserWarning, match=message):
        assert aw.read_graph(write(content)).number_of_edges() == edges


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        "CO NC\nNC SC\n",
        "C1 C2\nC2 C3\n",
        "CCS LIM\nCCS MIA\n",
        "A - east\tB - west\nB - west\tC - north\n",
        "Jean-Paul Anne-Marie\nAnne-Marie Bob\n",
        "GO:1 a\nGO:2 a\n",
        "-1 2\n2 -3\n",
        "1,2,0\n2,3,0\n",
        "0 1 5\n1 2 3.5\n",
        "1 0\n2 0\n",
        "0,1\n1,2\n",
        "0,0 0,1\n0,1 1,1\n",
        "2 1\n1 2\n3 1\n1 3\n",
        "1 2\n#\n2 3\n",
        "ORC a\nORC b\n",
        "New York -> San Jose\nSan Jose -> Los Angeles\n",
        "([1, 2, 3], [(1, 2), (2, 3)])",
        "[(1, 2), (2, 3)], [1, 2, 3]",
        "[((0, 0), (0, 1)), ((0, 1), (1, 1))]",
        "1 4 1\n2 4 1\n",
        "# one\n1 2\n# two\n2 3\n",
    ],
)
def test_edges_that_resemble_another_format_are_still_edges(content, write):
    assert nx.is_isomorphic(aw.read_graph(write(content)), nx.path_graph(3))


def test_comments_that_other_counters_heed_are_not_passed_over(write):
    for comment in ("* xor x1 x2 0", "* ind 1 2"):
        with pytest.raises(aw.InputError, match=r":1: (parities|a projection)"):
            aw.read_cnf(write(f"{comment}\n+1 x1 +1 x2 >= 1 ;\n"))
    with pytest.warns(UserWarning, match="ignored as a comment"):
        assert aw.read_cnf(write("p cnf 2 1\nc show 1 0\n1 2 0\n")).project is None


def test_sizes_above_edges_that_stand_both_ways_are_no_edge(write):
    for n in (4, 9000):  # the larger file would be read in bulk
        edges = [(v, v + step) for step in (1, 2) for v in range(1, n + 1 - step)]
        text = f"{n} {len(edges)}\n" + "".join(f"{u} {v}\n{v} {u}\n" for u, v in edges)
        assert nx.utils.graphs_equal(aw.read_graph(write(text)), nx.Graph(edges))


def test_flags_overrule_the_checks(write):
    assert set(aw.read_graph(write("a b:\nb: [d\n"), format="edges")) == {"a", "b:", "[d"}
    assert len(aw.read_graph(write("x\ny\nz1\n"), format="edges")) == 3
    assert len(aw.read_graph(write("p new 3 1\n1 2\n"), format="dimacs")) == 3
    with pytest.warns(UserWarning, match="declares 5 edges"):
        assert len(aw.read_graph(write("p edge 4 5\ne 1 2\n"), lenient=True)) == 4
    with pytest.warns(UserWarning, match="declares 1 clauses"):
        assert len(aw.read_cnf(write("p cnf 2 1\n1 0\n2 0\n"), lenient=True).clauses) == 2
    with pytest.warns(UserWarning, match="--header does not apply"):
        aw.read_graph(write("p edge 1 0\n"), header=True)


def test_files_of_several_graphs(write):
    for content in (
        "1: 2\n2: 1\n\n1: 2 3\n2: 1\n3: 1\n",
        "0 1\n1 0\n\n0 1 1\n1 0 0\n1 0 0\n",
        "graph { a -- b }\ngraph { a -- b -- c }\n",
        b">>planar_code<<\2\2\0\1\0\3\2\3\0\1\0\1\0",
        "".join(Chem.MolToMolBlock(Chem.MolFromSmiles(s)) + "$$$$\n" for s in ("CC", "CCO")),
    ):
        assert [G.number_of_edges() for G in aw.read_graphs(write(content))] == [1, 2]
    assert [len(G) for G in aw.read_graphs(write("CC\nCCC\n", "a.smi"))] == [2, 3]


def test_directions_are_kept_or_missed(write):
    for content in ("b -> a\nb -> c\n", "digraph { b -> {a c} }", "{b -> a, b -> c}", "b: a c\n"):
        G = aw.read_graph(
            write(content), directed=True, format="adjlist" * (":" in content) or None
        )
        assert list(G.edges) == [("b", "a"), ("b", "c")]
    for content in ("b -- a\n", "graph { b -- a }", "{b <-> a}"):
        with pytest.raises(aw.InputError, match="not directed"):
            aw.read_graph(write(content), directed=True)


def test_dot_agrees_with_pydot(write):
    rng = random.Random(0)
    names = ["a", "b_1", '"c d"', '"e\\"f"', "é", '"node"', "x2"]
    for _ in range(5):
        chains = (" -- ".join(rng.sample(names, rng.randint(1, 3))) for _ in range(5))
        text = "graph {" + "".join(c + rng.choice(("; ", "\n", " [a=b] ")) for c in chains) + "}"
        (theirs,) = pydot.graph_from_dot_data(text)
        ends = ((e.get_source(), e.get_destination()) for e in theirs.get_edges())
        expected = {frozenset(v.strip('"').replace("\\", "") for v in edge) for edge in ends}
        assert set(map(frozenset, aw.read_graph(write(text)).edges)) == expected


def test_a_missing_library_is_named(write, monkeypatch):
    for module, kind, extra in (
        ("zstandard", "zstd", "formats"),
        ("python_calamine", "xlsx", "formats"),
        ("rdkit.Chem", "smiles", "chem"),
    ):
        monkeypatch.setitem(sys.modules, module, None)
        with pytest.raises(aw.InputError, match=rf"extra \[{extra}\]"):
            aw.read_graph(write(KINDS[kind]))
