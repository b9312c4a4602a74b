"""Files of sets, DLX and matrices of any shape: read as what they are, or refused."""

import io
from itertools import permutations
from math import prod

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import allsat_wild as aw

CUTS = [
    ["pump", "valve", "relay"],
    ["valve", "motor"],
    ["relay", "motor", "fuse"],
    ["pump", "fuse"],
]
NUMBERS = [[1, 2, 3], [2, 4], [3, 4, 5], [1, 5]]


def lines(pattern, sets=CUTS, between=" "):
    """In the pattern, {0} is the set, {1} its number and {2} its size."""
    filled = (pattern.format(between.join(map(str, x)), i, len(x)) for i, x in enumerate(sets, 1))
    return "\n".join(filled) + "\n"


READ = [
    ("1 2 3\n\n2\t4 \n", [[1, 2, 3], [2, 4]]),
    ("# two sets\n{1, 2},\n{}\n", [[1, 2], []]),
    ("1;2;\n;;\n3;;\n", [[1, 2], [3]]),
    ('New York,Oslo\n"Washington, DC",7\n', [["New York", "Oslo"], ["Washington, DC", "7"]]),
    ("New York,Oslo\nSan Jose\nNew York\n", [["New York", "Oslo"], ["San Jose"], ["New York"]]),
    ("1,2.0,\n2,3.0,4.0\n", [[1, 2], [2, 3, 4]]),
    ("a b # first\nb c\n", [["a", "b"], ["b", "c"]]),
    ("c a comment\np hs 5 2\n1 2\n2 4\n", [[1, 2], [2, 4]]),
    ("p edge 3 2\ne 1 2\ne 2 3\n", [[1, 2], [2, 3]]),
    ("0,1,2\n1,2,3\n0,3,4\n", [[0, 1, 2], [1, 2, 3], [0, 3, 4]]),
    ("r0,c0 r0,c1\nr0,c1 r1,c1\n", [["r0,c0", "r0,c1"], ["r0,c1", "r1,c1"]]),
    ("[[[0, 0], [0, 1]], [[0, 1]]]", [[(0, 0), (0, 1)], [(0, 1)]]),
    ('{"A": [1, 2], "B": []}', [[1, 2], []]),
    ('{"sets": [[1, 2.0, null], [2, 3, 4]]}', [[1, 2], [2, 3, 4]]),
    ("// cut sets\n" + lines("{}"), CUTS),
    ("sep=;\n" + lines("{}", between=";"), CUTS),
    (lines("{}").replace("valve m", "valve\tm"), CUTS),
    (lines("{}", between=",\t"), CUTS),
    *((lines(x), CUTS) for x in ("{};", "{}.", "- {}", "{1}. {0}", "{1}) {0}", "S{1}: {0}")),
    (lines("S{1} = {{{0}}}", NUMBERS, ", "), NUMBERS),
    (",0,1,2\n0,1,2,3.0\n1,2,4,\n2,3,4,5.0\n3,1,5,\n", NUMBERS),
    (pd.DataFrame([x + [None] * (3 - len(x)) for x in NUMBERS]).to_string(), NUMBERS),
    ("0,1,2\n1,2,3.0\n2,4,\n3,4,5.0\n1,5,\n", NUMBERS),
    ('"","V1","V2","V3"\n"1",1,2,3\n"2",2,4,NA\n"3",3,4,5\n"4",1,5,NA\n', NUMBERS),
]
REMARKED = [
    ("left,right\naaa,bbb\nbbb,ccc\n", "not as a title or a header", 3),
    ("first,second\na,b\nb,c\n", "to be a header", 2),
    ("set,element\nA,x\nA,y\nB,y\n", "to be a header", 2),
    ("element,set\nx,A\ny,A\ny,B\n", "to be a header", 2),
    ("id,events\n" + lines('{1},"{0}"', between=","), "to be a header", 4),
    (lines("{1},{0}", between=","), "to number the sets", 4),
    ("item2,item1,id,\nx,y,A,\n,y,B,\n", "to be a header", 2),
    ("1 2 3 0\n2 4 0\n", "0 at the end", 2),
    ("ann bob\nBob ann\n", "'bob' and 'Bob'", 2),
    ("4 5\n1 2\n2 3\n3 4\n4 5\n", "may give the sizes", 5),
    ("1-3 5\n2 4-6\n", "not as a range", 2),
    ("1 2\n2 ... 7\n1 7\n", "not as a range", 3),
    ("a..d, x\nx, y\n", "not as a range", 2),
    ("Values,,\n" + lines("{}", between=","), "not as a title or a header", 5),
    ("abc\nbcd\n", "'abc' to be one element", 2),
    ("1 2 2\n2 3\n3 4\n1 4\n", "2 stands 2 times", 4),
]
REFUSED = [
    ("", "empty"),
    ("# nothing\n", "no set"),
    ("p hs 2 1\n1 3\n", ":2: element 3 is not among"),
    ("p hs 2 2\n1 2\n", "declares 2 sets"),
    ("c\np cnf 2 1\n1 2 0\n", "not sets but a CNF"),
    ("<opsa-mef>\n</opsa-mef>\n", "fault tree"),
    ("left right\n1 2\n2 3\n", ":1: this line holds words"),
    ("Dominoes upon a small board\na b\nb c\nc d\n", ":1: this line is unlike"),
    ("Minimal cut sets\n" + lines("{}"), ":1: this line is unlike"),
    ("a b | c\na | c d\n", "bars and blanks"),
    ("a b -> c\nc -> d\n", "'->' is no element"),
    ("a-b\nb-c\n", "a cell holds several"),
    ("1,2\n3 4\n", ":2: '3 4' is no element"),
    (lines("{}").replace("valve m", "valve, m"), "not split like the other lines"),
    ("1: 2 3\n2: 1\n3: 1\n", "lists of neighbours"),
    ("Tiles:\nA: 1 2\nB: 3\n", "may be a heading or a set"),
    ("name: elements\nA: 1 2\nB: 3\n", "may be a heading or a set"),
    ("7 1\n07 2\n", "two ways"),
    ('[[1, 2], ["2", 3]]', "both as a number and as text"),
    ("A 1 2\nB 2 3\n", "its name"),
    (lines("S{1} {0}"), "its name"),
    (lines("S{1}\t{0}"), "a cell holds several"),
    (lines("{0} {1}e-5"), "a weight"),
    (lines("S{1} {0}", between=","), "beside a name"),
    ("a + b\nb + c\n", "an operator"),
    ("a\nb\n\nb\nc\n", "each line holds one element"),
    ('{"U": [1, 2, 3], "S": [[1, 2], [2, 3]]}', "more than elements"),
    (lines("{2} {0}"), "its size"),
    (lines("{} 0", NUMBERS), "end mark"),
    ("id,event,event2,cost\n1,a,b,3\n2,b,c,4\n", "'cost' may not hold elements"),
    ("set1,set2\na,b\nb,c\n", "'set2' may not hold elements"),
    ("5 4\n" + lines("{}", NUMBERS), "may give the sizes"),
    ("4 5\n7 1 8 9 6\n3\n1 2 3\n2\n2 4\n3\n3 4 5\n2\n1 5\n", "OR-Library"),
    *((x, "like a matrix") for x in ("1 0 1\n0 1 1\n", "110\n011\n", "[[1,0,0],[0,1,1]]")),
    ("a,b,c\nx,,x\n,x,x\nx,x,\n", "matrix|no list of sets"),
    ("0 2 0 3\n5 0 0 1\n", "no list of sets"),
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("text", "sets"), READ)
def test_sets_are_read(text, sets, write):
    assert aw.read_sets(write(text)) == sets


@pytest.mark.parametrize(("text", "message", "count"), REMARKED)
def test_doubtful_sets_get_a_warning(text, message, count, write):
    with pytest.warns(UserWarning, match=message):
        assert len(aw.read_sets(write(text))) == count


@pytest.mark.parametrize(("text", "message"), REFUSED)
def test_what_is_likely_no_list_of_sets_is_refused(text, message, write):
    with pytest.raises(aw.InputError, match=message):
        aw.read_sets(write(text))


def test_the_format_confirms_doubtful_sets(write):
    assert aw.read_sets(write("A 1 2\nB 2 3\n"), format="sets")[0] == ["A", "1", "2"]
    assert aw.read_sets(write("left right\n1 2\n2 3\n"), header=True) == [[1, 2], [2, 3]]
    for text in ("Tiles:\nA: 1 2\nB: {}\n", "the tiles\n{1, 2}\n{}\n"):
        assert aw.read_sets(write(text), header=True) == [[1, 2], []]


def test_a_header_below_a_title_is_named(write):
    for read in (aw.read_sets, aw.read_graph):
        with pytest.warns(UserWarning, match="'Friends' to be a title, and 'ann bob' to be the"):
            read(write("Friends\nann,bob\nbob,eve\neve,dan\n"), header=True)


def test_what_a_file_declares_is_heeded(write):
    assert aw.hitting_sets(aw.read_sets(write("p hs 4 1\n1 2\n"))).count() == 12
    named = aw.exact_covers(aw.read_sets(write("A: 1 2\nB: 3\nC: 1\n")))
    assert list(named) == [{"A", "B"}]


def queens(n):
    items = [f"{x}{i}" for x in "rc" for i in range(n)]
    diagonals = [f"{x}{i}" for x in "ab" for i in range(2 * n - 1)]
    squares = [
        [f"r{i}", f"c{j}", f"a{i + j}", f"b{i - j + n - 1}"] for i in range(n) for j in range(n)
    ]
    return "| queens\n" + lines("{}", [[*items, "|", *diagonals], *squares])


def test_dlx(write, run):
    assert aw.exact_covers(aw.read_sets(write(queens(6)))).count() == 4
    assert run("count a.dlx --of exact-covers", **{"a.dlx": "a b c\na b\n"}) == "0\n"
    assert run("count s --of exact-covers --optional 3", s="1 2\n3\n1\n2 3\n2\n") == "5\n"
    with pytest.warns(UserWarning, match="no primary item"):
        assert list(aw.exact_covers(aw.read_sets(write("p | t\nt\np\n")))) == [{1}]
    for text, message in (("p | t\np t:red\n", "color"), ("p | t\np q\n", "'q' is not an item")):
        with pytest.raises(aw.InputError, match=f":2: .*{message}"):
            aw.read_sets(write(text))


def test_a_line_of_all_items_is_doubted_only_where_it_matters(write):
    sets = aw.read_sets(write("a b c d\na b\nc d\na c\nb d\n"))
    assert aw.minimal_hitting_sets(sets).count() == 2
    with pytest.warns(UserWarning, match="--format dlx"):
        assert aw.exact_covers(sets).count() == 3


@pytest.mark.parametrize(
    "text", ["U = {1, 2, 3}\nA = {1, 2}\nB = {3}\n", '{"A": [1, 2], "B": [3], "X": [1, 2, 3]}']
)
def test_a_ground_set_is_not_taken_for_a_choice(text, write):
    assert aw.hitting_sets(aw.read_sets(write(text))).count() == 3
    with pytest.raises(aw.InputError, match="may list the elements"):
        aw.exact_covers(aw.read_sets(write(text)))
    assert aw.exact_covers(aw.read_sets(write(text), format="sets")).count() == 2


def test_a_graph_gives_each_edge_once_and_all_its_vertices(write, run):
    square = "p edge 4 8\n" + "".join(
        f"e {u} {v}\ne {v} {u}\n" for u, v in ("12", "23", "34", "41")
    )
    assert run("count g --of exact-covers", g=square) == "2\n"
    assert aw.set_packings(aw.read_sets(write(square))).count() == 7
    assert aw.hitting_sets(aw.read_sets(write("p edge 4 1\ne 1 2\n"))).count() == 12


def test_slips_in_python_objects_are_not_passed_over():
    with pytest.raises(aw.InputError, match="holds '3', but the element is 3"):
        aw.exact_covers([[1, 2], [3]], optional=["3"])
    assert aw.exact_covers([[1, 2], [3]], optional=[3, 4]).count() == 2
    with pytest.warns(UserWarning, match="None to be an element"):
        aw.hitting_sets([["a", "b"], ["c", None]])
    with pytest.raises(aw.InputError, match="NaN as an end"):
        aw.independent_sets([(1.0, 2.0), (3.0, float("nan"))])


def matrix_market(matrix):
    scipy.io.mmwrite(file := io.BytesIO(), matrix)
    return file.getvalue()


@pytest.mark.parametrize(
    "spell",
    [
        str,
        lambda A: str(A.tolist()),
        lambda A: lines("{}", A, ""),
        lambda A: "{} {}\n".format(*A.shape) + lines("{}", A),
        lambda A: lines("{}", np.where(A, "x", ""), ","),
        matrix_market,
        lambda A: matrix_market(scipy.sparse.coo_array(A)),
    ],
)
def test_an_incidence_matrix(spell, write):
    for rows in ([[1, 1, 0, 0], [0, 0, 0, 0], [0, 1, 1, 1]], [[0, 1, 1], [1, 0, 0], [1, 0, 1]]):
        sets = aw.read_sets(write(spell(np.array(rows))), format="incidence")
        assert sets == [list(np.flatnonzero(row)) for row in rows]


def test_a_permanent(write, run):
    A = [[3, 0, 2, 1], [1, 5, 0, 7], [2, 2, 4, 0], [0, 1, 6, 9]]
    permanent = sum(
        prod(row[j] for row, j in zip(A, p, strict=True)) for p in permutations(range(4))
    )
    flags = "--of perfect-matchings --format biadjacency --weights weight"
    assert run(f"count A {flags}", A=lines("{}", A)) == f"{permanent}\n"
    with pytest.raises(aw.InputError, match="holds 3, not 0 or 1"):
        aw.read_sets(write(matrix_market(np.array(A))), format="incidence")


def test_matching_an_asymmetric_matrix_names_biadjacency(write):
    A = np.array([[0, 1, 1, 0], [0, 0, 1, 1], [1, 0, 0, 1], [1, 1, 0, 0]])
    files = (lines("{}", A), str(A), matrix_market(A))
    for G in (A, pd.DataFrame(A), *(aw.read_graph(write(text)) for text in files)):
        with pytest.warns(UserWarning, match="biadjacency"):
            aw.perfect_matchings(G)
    assert nx.is_bipartite(aw.read_graph(write(files[0]), format="biadjacency"))


def test_a_repeated_set_of_one_element_is_read(write):
    with pytest.warns(UserWarning, match="each line holds one element"):
        assert aw.read_sets(write("3\n7\n3\n")) == [[3], [7], [3]]
