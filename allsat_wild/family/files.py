"""A family for files and for other tools."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

from allsat_wild.base.arguments import natural
from allsat_wild.base.atomic import FilePath, atomic_write
from allsat_wild.base.diagrams import RawRow, row_line
from allsat_wild.base.errors import InputError
from allsat_wild.base.inputs import Dimacs
from allsat_wild.distributed.options import SpreadOptions, spread_of
from allsat_wild.encodings._gates import Gates
from allsat_wild.family.labelled import Labelled
from allsat_wild.family.raw_rows import is_plain, raw_rows
from allsat_wild.family.row import Row
from allsat_wild.planner.membership import encode
from allsat_wild.planner.plan import ask
from allsat_wild.queries.listing import ROWS

if TYPE_CHECKING:
    from allsat_wild.family.verification import Verification


class Files(Labelled):
    def save(self, path: FilePath) -> None:
        """Write the diagram and the labels to one file, atomically. Every later `load` reads it.

        It costs `compile`. Labels other than numbers, text and tuples of them raise `InputError`.

        >>> import allsat_wild as aw
        >>> import pathlib, tempfile
        >>> folder = pathlib.Path((scratch := tempfile.TemporaryDirectory()).name)
        >>> F = aw.independent_sets([(1, 2), (2, 3)])
        >>> F.save(path := folder / 'family.aw')
        >>> aw.load(path) == F
        True
        >>> scratch.cleanup()
        """
        from allsat_wild.storage.saved import dumps

        data = dumps(self._labels, self._diagram())
        with atomic_write(path) as file:
            file.write(data)

    def write_rows(
        self, path: FilePath, *, wildcards: str | None = None, **spread: Unpack[SpreadOptions]
    ) -> None:
        """Write `rows(wildcards)`, one on each line with its cells between spaces, atomically.

        >>> import allsat_wild as aw
        >>> import pathlib, tempfile
        >>> folder = pathlib.Path((scratch := tempfile.TemporaryDirectory()).name)
        >>> aw.independent_sets([(1, 2), (2, 3)]).write_rows(path := folder / 'rows.txt')
        >>> path.read_text()
        'c1 a1 c1\\n'
        >>> scratch.cleanup()
        """
        with atomic_write(path) as file:
            file.writelines(self._row_text(spread, wildcards))

    def write_nnf(self, path: FilePath) -> None:
        """Write the diagram in d4's d-DNNF format, atomically. Variable i is `labels[i - 1]`.

        It costs `compile`.

        >>> import allsat_wild as aw
        >>> import pathlib, tempfile
        >>> folder = pathlib.Path((scratch := tempfile.TemporaryDirectory()).name)
        >>> aw.independent_sets([(1, 2), (2, 3)]).write_nnf(path := folder / 'family.nnf')
        >>> aw.read_nnf(path).count()
        5
        >>> scratch.cleanup()
        """
        from allsat_wild.storage.nnf import nnf_lines

        with atomic_write(path) as file:
            file.writelines(line.encode() for line in nnf_lines(self._diagram()))

    def to_cnf(self) -> Any:
        """A PySAT `CNF` whose models are the members. Variable i is `labels[i - 1]`.

        Further variables are functions of those, unless the family is a projection. Either way
        the attribute `project` and a `c p show` comment list the first ones. An optimal family is
        solved first, and one without constraints, such as a loaded one, is written from its
        diagram.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([(1, 2), (2, 3)]).to_cnf().clauses
        [[-1, -2], [-2, -3]]
        """
        from allsat_wild.base.cnf import annotated

        return annotated(self._dimacs())

    def verify(self, rows: Iterable[Row] | None = None, *, most_rows: int = 1000) -> Verification:
        """Have PySAT check that the rows hold only solutions, are disjoint, and miss none.

        `rows` defaults to this family's own. Past `most_rows` only a sample is checked, and the
        result says so. A fault raises `VerificationError`. It takes a few SAT calls for each row,
        which for maximum families of over 60 vertices or so can take minutes.

        >>> import allsat_wild as aw
        >>> aw.independent_sets([(1, 2), (2, 3)]).verify().complete
        True
        """
        from allsat_wild.family.verification import verify

        raw = ask(self._model, ROWS) if rows is None else map(self._raw_row, rows)
        return verify(self._model, self.labels, raw, natural(most_rows, "most_rows"))

    def _dimacs(self) -> Dimacs:
        visible = range(1, len(self.labels) + 1)
        gates = Gates(len(visible))
        encode(self._model, gates, visible)
        project = list(visible) if gates.variables > len(visible) else None
        return Dimacs(gates.variables, gates.requirements + gates.definitions, project)

    def _raw_row(self, row: Row) -> RawRow:
        if not isinstance(row, Row) or row.labels != self.labels:
            raise InputError(f"expected a row over this family's labels, not {row!r}")
        return row._raw

    def _row_text(self, spread: SpreadOptions, wildcards: str | None = None) -> Iterator[bytes]:
        listing = partial(raw_rows, plain=is_plain(wildcards))
        if sliced := spread_of(spread):
            return sliced.row_text(self._model, "cubes" if wildcards else "rows", listing)
        return map(row_line, listing(self._model))
