"""The queries for a whole diagram, and for streams of diagrams, rows and members."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any, TypeVar

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.diagrams import Batch, RawRow, batch_sizes, drain_batches, rows_of, union_of
from allsat_wild.base.errors import OutOfWork
from allsat_wild.model.model import Compiled, Model
from allsat_wild.model.nodes import DisjointUnion, Product
from allsat_wild.queries.query import Answers, Query, Step

T = TypeVar("T")


class _ForDiagram(Query[T]):
    """The diagram is put together from those of the parts. If one of them has none, it has none."""

    is_repeatable = True

    def of_product(self, model: Product) -> Step:
        return _assembled("product", [f.model for f in model.factors], self, model.joined)

    def of_union(self, model: DisjointUnion) -> Step:
        return _assembled("union", model.cases, self, partial(union_of, model.variables))


class Compile(_ForDiagram[Compiled]):
    """The whole diagram."""

    key = "diagram"
    is_ordered = True


class CheapDiagram(_ForDiagram[Compiled | None]):
    """The diagram if it comes within a fixed budget. Ranks and streams then follow its order."""

    key = "cheap diagram"

    def derived(self, model: Model) -> Step:
        def join(answers: Answers) -> Compiled | None:
            try:
                return answers.ask(model, DIAGRAM, tuning.CHEAP_DIAGRAM)
            except OutOfWork:
                return None

        return Step("within a budget", (), join)


def _assembled(
    name: str,
    models: Sequence[Model],
    query: Query[Any],
    assemble: Callable[[list[_core.Diagram]], _core.Diagram],
) -> Step:
    def join(answers: Answers) -> Compiled | None:
        diagrams = []
        for each in answers:
            if each is None:
                return None
            diagrams.append(each.diagram)
        return Compiled(assemble(diagrams))

    return Step(name, [(model, query) for model in models], join)


DIAGRAM, CHEAP_DIAGRAM = Compile(), CheapDiagram()


def metered(parts: Iterable[_core.Diagram], budget: float) -> Iterator[_core.Diagram]:
    """Raises `OutOfWork` once making and reading the parts has cost more than the budget."""
    for part in parts:
        budget -= tuning.PART_COST + tuning.NODE_COST * part.size
        if budget < 0:
            raise OutOfWork
        yield part


class Stream(Query[Iterator[T]]):
    """A lazy answer. Unless an engine gives it directly, it is made from `Parts`."""

    is_repeatable = is_ordered = is_lazy = True

    def of_parts(self, parts: Iterator[_core.Diagram], variables: int) -> Iterator[T]:
        raise NotImplementedError

    def of_union(self, model: DisjointUnion) -> Step:
        return Step("union", [(case, self) for case in model.cases], chain.from_iterable)

    def derived(self, model: Model) -> Step | None:
        n = model.variables
        return Step("parts", [(model, PARTS)], lambda answers: self.of_parts(next(answers), n))


class Parts(Stream[_core.Diagram]):
    """Disjoint diagrams, one at a time. Some may be empty."""

    def of_parts(self, parts: Iterator[_core.Diagram], variables: int) -> Iterator[_core.Diagram]:
        return parts

    def derived(self, model: Model) -> None:
        return None

    def of_product(self, model: Product) -> Step:
        """As in an odometer, the last factor turns fastest, and its stream is asked for anew."""

        def join(answers: Answers) -> Iterator[_core.Diagram]:
            streams: list[Iterator[_core.Diagram]] = []
            chosen: list[_core.Diagram] = []
            while True:
                for factor in model.factors[len(chosen) :]:
                    stream = (each for each in answers.ask(factor.model, self) if not each.is_empty)
                    if (first := next(stream, None)) is None:
                        return  # a factor without a member: turning the others would not help
                    streams.append(stream)
                    chosen.append(first)
                yield model.joined(chosen)
                while streams and (part := next(streams[-1], None)) is None:
                    del streams[-1], chosen[-1]
                if not streams:
                    return
                assert part is not None
                chosen[-1] = part

        return Step("product", (), join)


class Rows(Stream[Any]):
    """`RawRow`s. If they are only to be `counted`, a number may stand for that many of them."""

    def __init__(self, *, counted: bool = False) -> None:
        self.counted = counted

    def of_parts(self, parts: Iterator[_core.Diagram], variables: int) -> Iterator[Any]:
        if self.counted:
            return (_core.count_rows(part, False) for part in parts)
        return chain.from_iterable(map(rows_of, parts))

    def of_product(self, model: Product) -> Step | None:
        if len(model.factors) != 1 or model.factors[0].flipped:
            return None

        def join(answers: Answers) -> Iterator[Any]:
            rows = next(answers)
            if self.counted:
                return iter(rows)
            return (_placed(row, names, model.variables) for row in rows)

        base, names, _ = model.factors[0]
        return Step("product", [(base, self)], join)


def _placed(row: RawRow, names: Sequence[int], variables: int) -> RawRow:
    old_cells, old_links = row
    cells, links = bytearray(b"0" * variables), [-1] * variables if old_links else []
    for old, new in enumerate(names):
        cells[new] = old_cells[old]
        if old_links and old_links[old] >= 0:
            links[new] = names[old_links[old]]
    return bytes(cells), links


class Members(Stream[Batch]):
    def of_parts(self, parts: Iterator[_core.Diagram], variables: int) -> Iterator[Batch]:
        sizes = batch_sizes(variables)
        for part in parts:
            yield from drain_batches(_core.MemberStream(part).next, sizes)


PARTS, ROWS, MEMBERS = Parts(), Rows(), Members()
