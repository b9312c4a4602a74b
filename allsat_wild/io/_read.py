"""The public readers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, Any

from allsat_wild.base.arguments import natural
from allsat_wild.base.atomic import FilePath
from allsat_wild.base.errors import InputError
from allsat_wild.base.implications import ImplicationList
from allsat_wild.base.indexing import ASYMMETRIC, index_graph, is_asymmetric
from allsat_wild.base.inputs import Dimacs, IndexedGraph
from allsat_wild.base.limits import paused_collector
from allsat_wild.base.set_systems import SetList
from allsat_wild.family.family import Family
from allsat_wild.io._document import Options, open_document
from allsat_wild.io._formats import read_document, read_nnf_document, read_saved

if TYPE_CHECKING:
    import networkx as nx


def read_graphs(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    directed: bool = False,
    lenient: bool = False,
) -> Iterator[nx.Graph[Any] | None]:
    """The graphs of a file, one at a time. The options are those of `read_graph`.

    It returns an iterator of NetworkX graphs. graph6 and sparse6 are streamed, so their size is not
    limited. With `lenient`, a molecule that RDKit rejects gives a warning, and None in its place.

    >>> import pathlib, tempfile
    >>> folder = pathlib.Path((scratch := tempfile.TemporaryDirectory()).name)
    >>> _ = (path := folder / 'graphs.g6').write_text('A_\\nBw\\n')
    >>> [len(G.edges) for G in read_graphs(path)]
    [1, 3]
    >>> scratch.cleanup()
    """
    with open_document(path, Options(format, encoding, header, directed, lenient)) as document:
        for content in read_document(document):
            if content is None:
                yield None
                continue
            if not isinstance(content, IndexedGraph):
                raise document.error(f"not a graph but {_kind(content)}")
            with paused_collector():
                graph = as_networkx(content)
            yield graph


def _kind(content: object) -> str:
    if isinstance(content, SetList):
        return "sets: use read_sets"
    if isinstance(content, ImplicationList):
        return "implications, which only the command reads"
    if isinstance(content, Dimacs):
        return "a CNF: use read_cnf"
    return "a family: use load or read_nnf"


def read_graph(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    directed: bool = False,
    lenient: bool = False,
) -> nx.Graph[Any]:
    """The one graph in a file, or on standard input if `path` is "-", as a NetworkX graph.

    The format, compression and text encoding are told from the content; `format` and `encoding`
    override that. `header` says whether the first line of an edge list is a header, where that is
    ambiguous. With `directed`, the result is a `DiGraph` of the edges as they are written. Weights
    become the attribute "weight", and a table's other columns attributes of their own names. With
    `lenient`, a header that miscounts the edges gives a warning, not an error.

    A file that is malformed, of an unknown format, or open to two readings raises `InputError`. A
    weight that cannot be read is kept as text, and raises once it is used.

    >>> import pathlib, tempfile
    >>> folder = pathlib.Path((scratch := tempfile.TemporaryDirectory()).name)
    >>> _ = (path := folder / 'graph.txt').write_text('a b\\nb c\\n')
    >>> list(read_graph(path).edges)
    [('a', 'b'), ('b', 'c')]
    >>> scratch.cleanup()
    """
    graphs = read_graphs(
        path, format=format, encoding=encoding, header=header, directed=directed, lenient=lenient
    )
    found = list(islice(graphs, 2))
    if len(found) > 1:
        raise InputError(f"{path}: it holds several graphs: use read_graphs")
    if not found or found[0] is None:
        raise InputError(f"{path}: there is no graph in it")
    return found[0]


def read_cnf(
    path: FilePath, *, names: bool = False, encoding: str | None = None, lenient: bool = False
) -> Any:
    """A DIMACS or OPB file as a PySAT `CNF` that also has `project`, `weights`, `names`, `kind`.

    `models` heeds the projection, and labels variables by their `c 1 Name` comments if `names` is
    set. `weights` maps literals to exact weights, as `Family.weighted_count` takes them. With
    `lenient`, a header that is missing or miscounts the clauses gives a warning, not an error.

    Parities and linear constraints stand among the `clauses` as `Xor`, `AtLeast` and so on, which
    PySAT's solvers refuse. For those, `models(cnf).to_cnf()` gives plain clauses.

    A malformed file raises `InputError`, which names the line.

    >>> import pathlib, tempfile
    >>> folder = pathlib.Path((scratch := tempfile.TemporaryDirectory()).name)
    >>> _ = (path := folder / 'f.cnf').write_text('p cnf 2 1\\n1 -2 0\\n')
    >>> read_cnf(path).clauses
    [[1, -2]]
    >>> scratch.cleanup()
    """
    from allsat_wild.base.cnf import annotated
    from allsat_wild.io._dimacs_cnf import read_dimacs_cnf
    from allsat_wild.io._opb import is_opb, read_opb

    with (
        open_document(path, Options(encoding=encoding, lenient=lenient)) as document,
        paused_collector(),
    ):
        dimacs = read_opb(document) if is_opb(document) else read_dimacs_cnf(document)
    if not names:
        dimacs.names = {}
    return annotated(dimacs)


def read_sets(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    lenient: bool = False,
) -> SetList:
    """The sets of a file, as a list of lists for `hitting_sets`, `exact_covers` and their like.

    The file has one set on each line, or is JSON, PACE's `p hs`, Knuth's DLX, a 0/1 matrix (with
    `format="incidence"`) or a graph, whose edges are the sets. The problems heed what it declares:
    unused elements, optional ones, and names of sets. Elements are integers if all look so, and
    else strings. The options and the errors are those of `read_graph`.

    >>> import pathlib, tempfile
    >>> folder = pathlib.Path((scratch := tempfile.TemporaryDirectory()).name)
    >>> _ = (path := folder / 'sets.txt').write_text('1 2\\n2 3 4\\n')
    >>> read_sets(path)
    [[1, 2], [2, 3, 4]]
    >>> scratch.cleanup()
    """
    options = Options(format, encoding, header, lenient=lenient, wants="sets")
    with open_document(path, options) as document:
        contents = list(islice(read_document(document), 2))
        content = contents[0] if len(contents) == 1 else None
        if content is None:
            raise document.error("it holds neither sets nor exactly one graph")
        if isinstance(content, SetList):
            return content
        if isinstance(content, IndexedGraph):
            return SetList.of_edges(content)
        raise document.error(f"not sets but {_kind(content)}")


def read_nnf(path: FilePath, *, variables: int | None = None) -> Family:
    """The models of a d-DNNF in d4's or c2d's format, over the labels 1..variables.

    d4's format does not say how many variables there are. By default it is the highest in use, so
    give `variables` if the last ones may be free.

    It returns a `Family`. A malformed file raises `InputError`.

    >>> import pathlib, tempfile
    >>> folder = pathlib.Path((scratch := tempfile.TemporaryDirectory()).name)
    >>> _ = (path := folder / 'f.nnf').write_text('o 1 0\\nt 2 0\\n1 2 1 0\\n')
    >>> read_nnf(path, variables=2).count()
    2
    >>> scratch.cleanup()
    """
    count = None if variables is None else natural(variables, "variables")
    with open_document(path, Options(variables=count)) as document:
        return read_nnf_document(document)


def load(path: FilePath) -> Family:
    """A family that `Family.save` wrote. Loading runs no code from the file.

    It returns a `Family`, in time linear in the file. A damaged file, or one of a later format,
    raises `InputError`.

    >>> import allsat_wild as aw
    >>> import pathlib, tempfile
    >>> folder = pathlib.Path((scratch := tempfile.TemporaryDirectory()).name)
    >>> aw.models([[1, 2]]).save(path := folder / 'family.aw')
    >>> load(path).count()
    3
    >>> scratch.cleanup()
    """
    with open_document(path, Options()) as document:
        return read_saved(document)


def as_networkx(graph: IndexedGraph) -> nx.Graph[Any]:
    import networkx as nx

    kinds = (nx.MultiGraph, nx.MultiDiGraph) if graph.multigraph else (nx.Graph, nx.DiGraph)
    G: Any = kinds[graph.directed]()
    labels = list(graph.labels)
    G.add_nodes_from(zip(labels, graph.vertex_data or [{}] * len(labels), strict=True))
    if type(G) is nx.Graph and not graph.edge_data:
        # Twice as fast as add_edges_from, on the dictionaries that G.adjacency() hands out.
        neighbours = [around for _, around in G.adjacency()]
        for u, v in zip(graph.ends[0::2], graph.ends[1::2], strict=True):
            neighbours[u][labels[v]] = neighbours[v][labels[u]] = {}
    else:
        ends = iter([labels[end] for end in graph.ends])
        G.add_edges_from(
            zip(ends, ends, graph.edge_data or [{}] * (len(graph.ends) // 2), strict=True)
        )
        if graph.edge_data and G.number_of_edges() < len(graph.edge_data):
            once = index_graph(replace(graph, is_matrix=False), edges=True)  # notes disagreements
            for edge, data in zip(once.edge_labels or (), once.edge_data or (), strict=True):
                G.edges[edge].update(data)
    if graph.molecule is not None:
        G.graph["molecule"] = graph.molecule
        if graph.molecule.HasProp("_Name"):
            G.name = graph.molecule.GetProp("_Name")
    if is_asymmetric(graph):
        G.graph[ASYMMETRIC] = True
    result: nx.Graph[Any] = G
    return result
