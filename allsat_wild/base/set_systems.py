"""From the user's sets to sets of numbers."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from itertools import chain
from numbers import Number
from typing import Any, NamedTuple

from allsat_wild.base.diagrams import polled
from allsat_wild.base.errors import InputError
from allsat_wild.base.indexing import index_graph, warn
from allsat_wild.base.inputs import IndexedGraph


class SetList(list[list[Any]]):
    """What `read_sets` returns: the sets, and what else the file says of them."""

    elements: Sequence[Hashable] = ()
    """Those that the file declares, used or not."""
    optional: Sequence[Hashable] = ()
    """Those that an exact cover may leave out."""
    names: Sequence[Hashable] = ()
    """One for each set, if they have any."""
    caveat: tuple[str, bool] | None = None
    """Why one of the sets may be none, and whether that is likely. Hitting sets are unaffected."""

    @classmethod
    def named(cls, sets: Mapping[Any, list[Any]]) -> SetList:
        found = cls(sets.values())
        found.names = list(sets)
        return found

    @classmethod
    def of_edges(cls, graph: IndexedGraph) -> SetList:
        """An edge that the file lists twice is one set, and an isolated vertex is an element."""
        ends = [graph.labels[v] for v in index_graph(graph, edges=True).ends]
        sets = cls(map(list, zip(ends[0::2], ends[1::2], strict=True)))
        sets.elements = graph.labels
        return sets

    def heed_caveat(self) -> None:
        if self.caveat:
            message, is_likely = self.caveat
            if is_likely:
                raise InputError(message)
            warn(message)


class IndexedSets(NamedTuple):
    elements: Sequence[Hashable]
    names: Sequence[Hashable]
    """The keys of a mapping, or else the positions."""
    sets: list[list[int]]
    """Positions in `elements`, without repeats."""


def index_sets(sets: Any) -> IndexedSets:
    if isinstance(sets, str | bytes) or not isinstance(sets, Iterable):
        raise InputError(f"expected a list of sets, or a mapping from names to sets, not {sets!r}")
    if hasattr(sets, "adjacency") or hasattr(sets, "columns"):
        raise InputError(f"expected a list of sets, not a {type(sets).__name__}")
    named = dict(sets) if isinstance(sets, Mapping) else dict(enumerate(sets))
    if isinstance(sets, SetList) and len(sets.names) == len(sets):
        named = dict(zip(sets.names, sets, strict=True))
    if getattr(sets, "ndim", 0) == 2 or (
        type(sets) is not SetList and marks_elements(named.values())
    ):
        raise InputError(
            "a matrix is ambiguous: if its rows list elements, pass `list(map(set, matrix))`; "
            "if they mark them with ones, pass `[numpy.flatnonzero(row) for row in matrix]`"
        )
    members = [elements_of(each, f"the set {name!r}") for name, each in polled(named.items())]
    declared = sets.elements if isinstance(sets, SetList) else ()
    found: Collection[Any] = set(declared).union(*members)
    if not all(type(element) in (int, str) for element in found):  # their order may be partial
        if any(isinstance(element, float) and element != element for element in found):
            raise InputError("a set holds NaN: leave out what only fills a short row")
        if None in found:
            warn("took None to be an element: leave it out if it only fills a short row")
        found = dict.fromkeys(chain(declared, *members))
    elements = in_fixed_order(found)
    number = {element: i for i, element in enumerate(elements)}.__getitem__
    return IndexedSets(elements, list(named), [sorted(map(number, each)) for each in members])


def marks_elements(rows: Collection[Any]) -> bool:
    """Whether these are rows of a 0/1 matrix. As sets, they would hold an element twice."""
    width, has_repeat = None, False
    for row in rows:
        if isinstance(row, Set | str) or not isinstance(row, Collection):
            return False
        cells = list(row.values() if isinstance(row, Mapping) else row)
        are_bits = all(map(_is_bit, cells))
        if not are_bits or width not in (None, len(cells)):
            return False
        width = len(cells)
        if isinstance(row, Mapping):  # its keys are a set, unless some are marked as absent
            has_repeat = has_repeat or not all(cells)
        else:
            has_repeat = has_repeat or len(set(cells)) < width or any(map(_is_truth, cells))
    return has_repeat and (len(rows) > 1 or width != 2)


def _is_bit(value: Any) -> bool:
    is_number = isinstance(value, Number) or _is_truth(value)
    return is_number and value in (0, 1)


def _is_truth(value: Any) -> bool:
    return type(value).__name__ in ("bool", "bool_")  # Python's or NumPy's


def elements_of(items: Any, what: str) -> Collection[Hashable]:
    if type(items) is not list and (
        isinstance(items, str | bytes) or not isinstance(items, Iterable)
    ):
        raise InputError(f"{what} must be a collection, such as [{items!r}]")
    try:
        return dict.fromkeys(items.tolist() if hasattr(items, "tolist") else items)
    except TypeError as error:
        raise InputError(f"{what} holds something that cannot be a label: {error}") from None


def in_fixed_order(labels: Collection[Any]) -> list[Hashable]:
    """The same in every process, which the order of a `set` of strings is not."""
    with suppress(TypeError):
        if not any(isinstance(label, frozenset) for label in labels):
            return sorted(labels)
    return sorted(labels, key=_text)


def _text(label: Hashable) -> str:
    return repr(sorted(map(_text, label)) if isinstance(label, frozenset) else label)
