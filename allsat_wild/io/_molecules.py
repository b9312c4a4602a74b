"""SMILES, MOL and SDF, through RDKit. Atoms are vertices and bonds are edges; hydrogen is left out,
as in chemical graph theory."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from allsat_wild.base.columns import end_columns
from allsat_wild.base.errors import InputError
from allsat_wild.base.indexing import index_graph
from allsat_wild.base.inputs import IndexedGraph
from allsat_wild.base.limits import check_deadline
from allsat_wild.io._containers import library
from allsat_wild.io._document import Document
from allsat_wild.io._headings import MOST_TITLE_ROWS
from allsat_wild.io._table import Table, is_integer, read_table

_LONGEST_SMILES = 20_000
"""Characters. RDKit cannot be stopped, and recurses along chains."""
_MOST_BONDS = 5_000
"""In a MOL block. RDKit's parser looks for rings, in quadratic time: here up to two seconds."""
_PERCEIVED_ATOMS = 1000
"""RDKit looks for rings, and so for aromaticity, only up to here, and at 1.5 bonds to an atom.
Beyond, that can take hours or overflow the stack."""
_ROWS_SAMPLED = 50
_ATOM = r"Cl|Br|[BCNOPSFIbcnops*]|\[[\w@+:*-]+\]"
_SMILES = re.compile(rf"(?:{_ATOM})(?:{_ATOM}|[-=#:/\\.()%0-9])*+")
_HEADING = re.compile(r"(?i)(?:[a-z]+[ _.-]?){0,3}?smiles?(?:[ _.(-]*+[a-z]+\)?){0,3}")


def are_smiles(words: Sequence[str], beside: Sequence[str]) -> bool:
    """Labels such as C1 or BOS fit the grammar too, so a ring, a bond or a chain must show."""
    evidence = r"([0-9])[^0-9]*[A-Za-z].*\1|[=#(]"
    # A chain alone is also how genes and airports are named, and those stand in both columns.
    if not beside or not all(re.fullmatch(r"[A-Z]{2,5}[0-9]{0,2}", x) for x in beside):
        evidence += "|CC"
    return (
        all(map(_SMILES.fullmatch, words))
        and any(re.search(evidence, word[:200]) for word in words)
        and not (beside and all(map(_is_whole, beside)))
    )


def _is_whole(word: str) -> bool:
    """Whether it also closes its rings, which a name such as S1 does not."""
    digits = Counter(filter(str.isdecimal, re.sub(r"\[[^][]*\]", "", word)))
    return bool(_SMILES.fullmatch(word)) and not any(count % 2 for count in digits.values())


def holds_molecules(table: Table) -> bool:
    """Whether a table of unstated format is one of molecules, and not of edges that name some."""
    if any(map(end_columns, table.rows[:1])) or not (place := _place(table)):
        return False
    start, column = place
    if start and _HEADING.fullmatch(table.column(column)[start - 1]):
        return True
    ends = [table.column(i)[start:] for i in (0, 1)]
    return any(len(set(cells)) == len(cells) or all(map(is_integer, cells)) for cells in ends)


def _place(table: Table) -> tuple[int, int] | None:
    """The row and the column of the first molecule: under its heading, or by its looks."""
    for number, row in enumerate(table.rows[:MOST_TITLE_ROWS]):
        headed = [i for i, name in enumerate(row) if _HEADING.fullmatch(name[:60])]
        if headed and not any(_SMILES.fullmatch(name) and len(name) > 3 for name in row):
            # R gives the row names no heading.
            is_short = set(table.widths[number + 1 :]) == {len(row) + 1} and not table.separator
            if is_short and all(map(is_integer, table.column(0)[number + 1 :])):
                return number + 1, headed[0] + 1
            if len(row) > 1 or max(table.widths) == 1:
                return number + 1, headed[0]
    rows = table.rows[:_ROWS_SAMPLED]
    places = []
    for i in range(min(max(map(len, rows), default=0), _ROWS_SAMPLED)):
        cells = [row[i] if i < len(row) else "" for row in rows]
        fitting = list(filter(_SMILES.fullmatch, cells))
        start = cells.index(fitting[0]) if fitting else len(cells)
        neighbour = 1 if i == 0 else 0
        beside = [row[neighbour] for row in rows[start:] if len(row) > 1]
        # Most cells must fit, since a table may hold a few that are damaged.
        if start <= 2 and len(fitting) > 0.7 * (len(cells) - start) and are_smiles(fitting, beside):
            places.append((start, i))
    return places[0] if len(places) == 1 else None


def read_smiles(document: Document) -> Iterator[IndexedGraph | None]:
    """One per line, perhaps with a name after it; or a column of a table."""

    def parse(chem: Any, text: str) -> Any:
        if len(text) > _LONGEST_SMILES:
            raise InputError(f"a SMILES string is longer than {_LONGEST_SMILES:,} characters")
        return chem.MolFromSmiles(text, sanitize=False) if text.isascii() and text else None

    # A name may hold anything, so a file with the molecules first is not split any further.
    lines = list(document.lines("#"))
    records = [(line, words[0]) for line, words in lines]
    names = {line: " ".join(words[1:]) for line, words in lines}
    first = records[0][1] if records else ""
    start = int(first.lower() == "smiles")
    is_table = (
        document.is_sheet or re.search('[,;"]', first) or not (start or _SMILES.fullmatch(first))
    )
    if is_table and (place := _place(table := read_table(document))):
        start, column = place
        records = list(zip(table.lines, table.column(column), strict=True))
        names = {}
    if document.options.header is not None:
        start = max(start, 1) if document.options.header else 0
    elif start and not re.search(r"(?i)smile|struct|mol|^[0-9]*$", records[start - 1][1]):
        document.warn(f"took {records[start - 1][1][:60]!r} to be a heading, not a molecule")
    return _graphs(document, "SMILES", records[start:], parse, names)


def read_mol(document: Document) -> Iterator[IndexedGraph | None]:
    records, line = [], 1
    for block in re.split(r"(?m)^\$\$\$\$.*\n?", document.text):
        if block.count("M  END") > 1:
            raise document.error("molecules must have a line $$$$ between them", line)
        if block.strip():
            records.append((line, block))
        line += block.count("\n") + 1

    def parse(chem: Any, block: str) -> Any:
        for sizes in re.findall(r"M  V30 COUNTS +([0-9]+) *([0-9]*)", block):
            largest = max(float(size or 0) for size in sizes)
            if largest > block.count("\n"):
                raise InputError("it declares more atoms or bonds than it has lines: cut short?")
            if largest > _MOST_BONDS:
                raise InputError(f"it has more atoms or bonds than the limit of {_MOST_BONDS:,}")
        return chem.MolFromMolBlock(block, sanitize=False, removeHs=False)

    return _graphs(document, "MOL block", records, parse, {})


def _graphs(
    document: Document,
    what: str,
    records: Iterable[tuple[int, str]],
    parse: Callable[[Any, str], Any],
    names: Mapping[int, str],
) -> Iterator[IndexedGraph | None]:
    """`names` go by line. A MOL block holds its own."""
    chem = library("rdkit.Chem", "chem", "a file of molecules")
    silence = library("rdkit.rdBase", "chem", "a file of molecules").BlockLogs
    for line, text in records:
        check_deadline()
        try:
            with silence():
                if (written := parse(chem, text)) is None:
                    raise InputError("it is malformed or cut short")
                molecule = _skeleton(chem, written)
        except (ValueError, RuntimeError) as failure:
            cause = f"not a valid {what}: {' '.join(str(failure).split())}"
            if not document.options.lenient:
                raise document.error(f"{cause}; --lenient goes on without it", line) from None
            document.warn(f"left out line {line}, which is {cause[:200]}")
            yield None
            continue
        if molecule.GetNumAtoms() < written.GetNumAtoms():
            document.warn("left out the hydrogen atoms, and numbered the others from 0")
        if name := names.get(line):
            molecule.SetProp("_Name", name)
        yield index_graph(molecule)


def _skeleton(chem: Any, written: Any) -> Any:
    """Without hydrogen, and with its valences checked."""
    steps = chem.SanitizeFlags
    atoms = written.GetNumAtoms()
    has_hydrogen = written.GetNumHeavyAtoms() < atoms
    if atoms <= _PERCEIVED_ATOMS and written.GetNumBonds() <= 1.5 * atoms + 10:
        try:
            return chem.RemoveAllHs(written)
        except chem.KekulizeException:
            # Phenalenyl has no Kekule structure. With a nitrogen, a hydrogen was likely forgotten.
            if any(a.GetIsAromatic() and a.GetSymbol() == "N" for a in written.GetAtoms()):
                raise
    molecule = chem.RemoveAllHs(written, sanitize=False) if has_hydrogen else written
    chem.SanitizeMol(molecule, steps.SANITIZE_CLEANUP | steps.SANITIZE_PROPERTIES)
    chem.AssignRadicals(molecule)
    return molecule
