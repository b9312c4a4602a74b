"""From the input and the flags to a family."""

from __future__ import annotations

import inspect
import os
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

import allsat_wild as aw
from allsat_wild import _core
from allsat_wild.base.errors import InputError
from allsat_wild.base.implications import ImplicationList
from allsat_wild.base.indexing import index_graph, warn
from allsat_wild.base.inputs import Dimacs, IndexedGraph
from allsat_wild.base.labels import Labels, Weight
from allsat_wild.base.set_systems import SetList, index_sets
from allsat_wild.cli._input import read_input, watchdog
from allsat_wild.cli._label_input import LabelReader, has_attribute, read_weights
from allsat_wild.io._document import Options
from allsat_wild.io._formats import Content
from allsat_wild.model.model import Compiled
from allsat_wild.problems.registry import PROBLEMS, Problem

if TYPE_CHECKING:
    from fractions import Fraction

_FLAGS = {"odd_cycle_cover": "cover", "k": "colors", "H": "target", "weight": "weights"}


@dataclass
class Request:
    """The flags that say which family is meant."""

    input: str
    of: str | None
    method: str | None
    order: Sequence[str]
    cover: Sequence[str]
    loops: str | None
    colors: int | None
    target: str | None
    optional: Sequence[str]
    project: Sequence[str]
    names: bool
    size: int | None
    include: Sequence[str]
    exclude: Sequence[str]
    weights: str | None
    format: str | None
    encoding: str | None
    header: bool | None
    lenient: bool
    variables: int | None
    unweighted: bool = False
    explain: bool = False
    seed: int | None = None
    objective: Weight | None = None
    """The weights, if the last family's problem took them for its optimum."""

    def contents(self, *, batches: bool = False) -> tuple[Iterator[Content | None], bool]:
        """What the input holds, and whether that is more than one graph."""
        options = Options(
            self.format,
            self.encoding,
            self.header,
            directed=self._problem.takes == "poset",
            lenient=self.lenient,
            refuse_unused=True,
            encoding_is_shared=any(os.path.exists(x or "") for x in (self.weights, self.target)),
            wants=self._problem.takes,
            variables=self.variables,
            batches=batches,
        )
        contents = read_input(self.input, options, explain=self.explain)
        first = list(islice(contents, 2))
        if len(first) < 2 and all(content is None for content in first):
            raise InputError(f"{self.input}: there is no graph in it")
        return chain(first, contents), len(first) > 1

    def family(self, content: Content) -> aw.Family:
        if isinstance(content, ImplicationList) or self._problem.takes == "implications":
            family = self._of_implications(content)
        elif isinstance(content, SetList) or (
            self._problem.takes == "sets" and type(content) is IndexedGraph
        ):
            family = self._of_sets(content)
        elif type(content) is IndexedGraph:
            family = self._solve(content)
        elif isinstance(content, Dimacs):
            family = self._models(content)
        else:
            assert isinstance(content, aw.Family)
            self._refuse("a saved family", "of", "names", "project", *self._graph_flags)
            family = content
        if self.include or self.exclude:
            read = LabelReader(family._labels, self._advice(content))
            family = family.including(read.all(self.include)).excluding(read.all(self.exclude))
        return family if self.size is None else family.of_size(self.size)

    def weight(self, content: Content, family: aw.Family) -> Weight | None:
        """The weights left for the question, where the problem has not used them."""
        if self.unweighted:
            if not isinstance(content, Dimacs):
                raise InputError("--unweighted applies only to a CNF")
            return None
        if self.weights is not None:
            optimal = isinstance(content, IndexedGraph | SetList) and "weight" in self._parameters
            return None if optimal else self._given_weights(content, family._labels)
        if not isinstance(content, Dimacs) or not content.weights:
            return None
        names = content.names if self.names else {}
        weights: dict[Hashable, Fraction] = {}
        dropped = set()
        for literal, value in content.weights.items():
            name = names.get(abs(literal))
            if family._labels.find(name or abs(literal)) is None:
                if value != 1:
                    dropped.add(abs(literal))
            elif name is None:
                weights[literal] = value
            else:
                weights[name if literal > 0 else aw.Not(name)] = value
        if dropped:
            warn(f"dropped the weights of {len(dropped):,} variables outside the projection")
        return weights

    def _given_weights(self, content: Content, labels: Labels) -> Weight:
        assert self.weights is not None
        if isinstance(content, IndexedGraph) and self._has_vertices:
            is_of_edges = has_attribute(content.edge_data, self.weights)
            is_usable = os.path.exists(self.weights) or has_attribute(labels.data, self.weights)
            if is_of_edges and not is_usable:
                raise InputError(
                    f"{self.weights!r} is an attribute of the edges, but this problem weighs "
                    "vertices: give --weights a file with a vertex and a number on each line"
                )
        with watchdog(self.weights):
            return read_weights(self.weights, labels, self.encoding, self._advice(content))

    def _advice(self, content: Content) -> str:
        """Why a label that the user knows may be unknown here."""
        if self.names:
            return "with --names, give each variable by its name, not by its number"
        is_read = self.input == "-" or os.path.exists(self.input)
        if is_read and isinstance(content, IndexedGraph) and self._has_vertices:
            return "in a list of edges, a vertex without edges needs a line of its own"
        return ""

    @property
    def _has_vertices(self) -> bool:
        return self._problem.labels == "vertices"

    def refuse_unused_seed(self) -> None:
        """For a command that draws nothing itself."""
        if self.seed is not None and "seed" not in self._parameters:
            raise InputError("--seed does not apply: nothing here is random")

    _graph_flags = ("method", "order", "cover", "loops", "colors", "target", "optional")

    @cached_property
    def _problem(self) -> Problem:
        return PROBLEMS[self.of or "independent-sets"]

    @cached_property
    def _parameters(self) -> Sequence[str]:
        return list(inspect.signature(self._problem.function).parameters)

    @cached_property
    def _keywords(self) -> dict[str, Any]:
        """Those that are the same for every graph of a file."""
        if self._problem.takes == "formula":
            raise InputError(f"{self.input}: --of models needs a CNF, but this is a graph")
        taken = {_FLAGS.get(name, name) for name in self._parameters}
        unused = (flag for flag in self._graph_flags if flag not in taken)
        self._refuse(self.of or "independent-sets", "names", "project", *unused)
        if self._problem.one_set:  # a condition would only test the one set that was found
            self._refuse(f"{self.of}, which finds one set", "size", "include", "exclude")
        is_optimum = self._problem.one_set or (self.of or "").startswith(("maximum", "minimum"))
        if is_optimum and "weights" not in taken:
            self._refuse(f"{self.of}", "weights")
        for flag in {"colors", "target"} & taken:
            if getattr(self, flag) is None:
                raise InputError(f"--of {self.of} needs --{flag}")
        values = {"method": self.method, "loops": self.loops, "k": self.colors, "seed": self.seed}
        keywords: dict[str, Any] = {
            k: v for k, v in values.items() if v is not None and k in self._parameters
        }
        if self.target is not None:
            options = Options(encoding=self.encoding, encoding_is_shared=True)
            targets = list(islice(read_input(self.target, options), 2))
            if len(targets) != 1 or type(targets[0]) is not IndexedGraph:
                raise InputError(f"{self.target}: --target needs exactly one graph")
            keywords["H"] = targets[0]
        return keywords

    def _solve(self, graph: IndexedGraph) -> aw.Family:
        keywords = self._keywords
        if self.order or self.cover or self.weights:
            keywords = dict(keywords)
            vertices = Labels(graph.labels, graph.vertex_data)
            for name, words in (("order", self.order), ("odd_cycle_cover", self.cover)):
                if words:
                    keywords[name] = LabelReader(vertices).all(words)
            if self.weights and "weight" in self._parameters:
                labels = vertices
                if self._problem.labels == "edges":
                    edges = index_graph(graph, edges=True)
                    labels = Labels(edges.edge_labels or (), edges.edge_data, edges=True)
                self.objective = keywords["weight"] = self._given_weights(graph, labels)
        found = self._problem.function(graph, **keywords)
        if isinstance(found, aw.Family):
            return found
        labels = Labels(graph.labels, graph.vertex_data)
        member = _core.Diagram.of_members(len(labels.names), [sorted(labels.variables(found))])
        return aw.Family(labels, Compiled(member))

    def _of_sets(self, sets: SetList | IndexedGraph) -> aw.Family:
        if self._problem.takes != "sets":
            raise InputError(f"{self.input}: these are sets: say --of hitting-sets, or its like")
        if isinstance(sets, IndexedGraph):  # its edges are the sets
            sets = SetList.of_edges(sets)
        keywords = dict(self._keywords)
        if self.weights and "weight" in self._parameters:
            labels = Labels(index_sets(sets).elements)
            self.objective = keywords["weight"] = self._given_weights(sets, labels)
        if self.optional:
            keywords["optional"] = LabelReader(Labels(index_sets(sets).elements)).all(self.optional)
        family: aw.Family = self._problem.function(sets, **keywords)
        return family

    def _of_implications(self, content: Content) -> aw.Family:
        if self._problem.takes != "implications":
            raise InputError(f"{self.input}: these are implications: say --of closed-sets")
        if not isinstance(content, ImplicationList):
            raise InputError(f"{self.input}: --of {self.of} needs implications, such as 'a b -> c'")
        family: aw.Family = self._problem.function(content, **self._keywords)
        return family

    def _models(self, cnf: Dimacs) -> aw.Family:
        if self.of not in (None, "models"):
            needed = "sets" if self._problem.takes == "sets" else "a graph"
            raise InputError(f"{self.input}: --of {self.of} needs {needed}, but this is a CNF")
        self._refuse("a CNF", *self._graph_flags)
        if self.names and not cnf.names:
            raise InputError(f"{self.input}: --names needs lines such as 'c 1 Name'")
        names = cnf.names if self.names else {}
        plain = Dimacs(cnf.variables, cnf.clauses, cnf.project, names=names)
        project = None
        if self.project:
            labels = Labels([names.get(v, v) for v in range(1, cnf.variables + 1)])
            project = LabelReader(labels, self._advice(cnf)).all(self.project)
        family: aw.Family = PROBLEMS["models"].function(plain, project=project)
        return family

    def _refuse(self, what: str, *flags: str) -> None:
        for flag in flags:
            if (value := getattr(self, flag)) or type(value) is int:
                raise InputError(f"--{flag} does not apply to {what}")
