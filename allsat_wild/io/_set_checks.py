"""Almost any text splits into lines of words, so lines are checked before they pass for sets.

What has a likelier reading is refused, unless `--format sets` confirms it. What is merely odd gets
a warning.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any

from allsat_wild.base.columns import plain_name
from allsat_wild.base.plain_graphs import numbered_from
from allsat_wild.base.set_systems import SetList
from allsat_wild.io._document import Document
from allsat_wild.io._headings import HEADER_CHOICE, counts, numbers_columns
from allsat_wild.io._label_checks import check_spellings
from allsat_wild.io._numbers import as_number
from allsat_wild.io._syntax import ARROW
from allsat_wild.io._table import Table, as_labels, is_integer

MATRIX = "this looks like a matrix: say --format incidence if its rows mark the sets' elements"
_FEW_SETS = 4  # up to here, lines may follow a pattern by chance
_RANGE = re.compile(
    r"(?:[0-9]+|[A-Za-z]) ?(?:[-:\N{EN DASH}]|\.\.+|…| to ) ?(?:[0-9]+|[A-Za-z])"
    r"|[-\N{EN DASH}…]|\.\.+"
)
_SYNTAX = re.compile(rf"[][{{}}()|]|:(?:\s|$)|^[0-9]+\s[\s0-9]+$|{ARROW}|[,;]$")
"""What is never part of an element, unless that is in quotes."""
_MARK = re.compile(r"(?i)[!-,/:-@^`~]+|and|or|[<#%].*|.*[>\\]")
"""An operator or a remark, more likely than an element."""
_GROUND_SETS = {"u", "x", "universe", "groundset", "elements", "items"}
"""What textbooks call the set of all elements."""
_Rows = list[list[str]]


def stem(word: str) -> str:
    return plain_name(word).rstrip("0123456789")


def is_series(words: Sequence[str]) -> bool:
    """As V1, V2, V3 are, or bare numbers that count."""
    return len(set(map(stem, words))) == 1 and counts([re.sub(r"\D", "", x) for x in words])


def overlap(rows: Sequence[Sequence[Any]]) -> bool:
    return len(set(chain.from_iterable(rows))) < sum(len(set(row)) for row in rows)


def checked(
    document: Document, rows: _Rows, lines: list[int], *, has_header: bool, has_names: bool
) -> SetList:
    """The sets. What a header or names have settled is not checked again."""
    is_bare = not has_header and not has_names
    words = set(chain.from_iterable(rows))
    numbers = [word for word in words if is_integer(word)]
    value = dict(zip(numbers, as_labels(numbers), strict=True))
    plain = [word for word in numbers if "." not in word and "," not in word]
    if len({value[word] for word in plain}) < len(plain):
        raise document.error("one number is written in two ways, such as 7 and 07")
    if len(numbers) < len(words):  # pandas writes 3.0 in a column with gaps
        value = {x: str(value[x]) if x in value and "." in x else x for x in words}
    sets = SetList([*map(value.__getitem__, row)] for row in rows)
    _check_matrix(document, sets, rows, lines[0])
    check_repeats(document, sets, lines)
    if len(numbers) < len(words):
        _check_words(document, rows, lines)
    if document.options.format or len(rows) < 2 or not all(rows):
        return sets
    if all(len(row) == 1 for row in rows):
        cause = "each line holds one element: write each set on one line"
        has_gaps = lines[-1] - lines[0] >= len(lines)  # blank lines may part the sets
        if not is_bare or (has_gaps and overlap(rows)):
            document.doubt(cause, lines[0])
        if overlap(rows):
            document.warn(f"{cause}, if they are not sets of one element")
        if len(longest := max(sorted(words), key=len)) > 1:
            document.warn(f"took {longest[:60]!r} to be one element: put blanks between several")
    if not has_header:
        _check_outer_columns(document, rows, lines[0])
    if is_bare:
        if len(numbers) == len(words):
            _check_numbers(document, sets, lines[0])
        else:
            _check_outer_lines(document, rows, lines)
        _check_items(document, sets, lines[0])
    return sets


def _check_matrix(document: Document, sets: SetList, rows: _Rows, line: int) -> None:
    """Its cells may have labels above and beside them, or no blanks between them."""
    header_rows = 1 if len(rows) > 2 else 0
    inner = (each[1:] if len(each) > 3 else each for each in sets[header_rows:])
    cells = {str(cell).lower() for cell in set(chain.from_iterable(inner))}
    are_marks = cells <= {"0", "1", "true", "false", "x", ".", "-"}
    if are_marks and any(len(set(each)) < len(each) > 2 for each in sets):
        raise document.error(MATRIX, line)
    body = rows[header_rows:]
    strings = {row[-1] for row in body if len(row) == 1 or (len(row) == 2 and not row[0].isdigit())}
    are_bits = len(set(map(len, strings))) == 1 and all(re.fullmatch("[01]+", x) for x in strings)
    are_all = len(body) > 1 and all(0 < len(row) < 3 and row[-1] in strings for row in body)
    if are_bits and are_all and strings - {"0", "1", "10", "11"}:
        document.doubt(MATRIX, line)


def check_repeats(document: Document, sets: SetList, lines: list[int] | None) -> None:
    """A set holds an element once, so a repeat is a slip, or else a count, a cost or a mark."""
    repeating = [i for i, each in enumerate(sets) if len(set(each)) < len(each)]
    if not repeating:
        return
    ((element, uses),) = Counter(sets[repeating[0]]).most_common(1)
    cause = f"{element!r} stands {uses} times in one set"
    if uses > 2 or 3 * len(repeating) >= len(sets) > 1:
        line = lines[repeating[0]] if lines else None
        document.doubt(f"{cause}, so this may be no list of sets", line)
    document.warn(cause)


def check_column_numbers(document: Document, table: Table) -> None:
    if document.options.header is None and numbers_columns(table):
        cause = f"{' '.join(table.rows[0])[:60]!r} may be a set or pandas' header"
        if any(len(row) < width for row, width in zip(table.rows, table.widths, strict=True)):
            document.doubt(f"{cause}: {HEADER_CHOICE}", table.lines[0])
        if len(table.rows[0]) > 2 and not any("0" in row for row in table.rows[1:]):
            document.warn(f"{cause}: took it to be a set; {HEADER_CHOICE}")


def check_names(document: Document, sets: SetList) -> None:
    around = dict(zip(map(str, sets.names), (set(map(str, each)) for each in sets), strict=True))
    if any(sets) and all(u != v and u in around.get(v, ()) for u in around for v in around[u]):
        document.doubt("these may be lists of neighbours: say --format adjlist")


def check_ground_set(document: Document, sets: SetList) -> None:
    """`U = {1, 2, 3}` may list the elements. As one more set, it changes covers and packings."""
    if document.options.format or len(sets) < 3:
        return
    largest = max(sets, key=len)
    name = sets.names[sets.index(largest)]
    if plain_name(name) in _GROUND_SETS and set(largest).issuperset(chain.from_iterable(sets)):
        cause = f"{name!r} may list the elements, and be no set to choose: remove it"
        sets.caveat = (str(document.error(f"{cause}, or say --format sets")), True)


def _check_words(document: Document, rows: _Rows, lines: list[int]) -> None:
    uses = Counter(chain.from_iterable(rows))
    quoted = set() if document.is_sheet else set(re.findall(r'"([^"\n]*)"', document.text))
    bare = [word for word in uses if word not in quoted]
    for word in filter(_SYNTAX.search, bare):
        line = next(n for n, row in zip(lines, rows, strict=True) if word in row)
        hint = "; for DLX say --format dlx" if word == "|" else ""
        raise document.error(f"{word!r} is no element: quote it if it is meant as one{hint}", line)
    for word in filter(_MARK.fullmatch, bare):
        # Among letters, `or` may be an element, but then it would not stand in most sets.
        if not word.isalpha() or 2 * uses[word] > len(rows):
            document.doubt(f"{word!r} may be an operator or a remark, and no element", lines[0])
    if not overlap(rows) and _hold_lists(rows):
        document.doubt("the sets share nothing, unless a cell holds several elements", lines[0])
    if ranges := list(filter(_RANGE.fullmatch, bare)):
        document.warn(
            f"{min(ranges)[:60]!r} is read as one element, not as a range: "
            "list the elements, or put it in quotes"
        )
    check_spellings(document, uses, "elements")


def _hold_lists(rows: _Rows) -> bool:
    """The cells share parts, and not always in one place, as `Pump A` and `Valve A` do."""
    inner = r"\W+" if all(len(row) == 1 for row in rows) else r"[\s,;]+"
    cells = [parts for row in rows for cell in row if len(parts := re.split(inner, cell)) > 1]
    places = {(part, i) for parts in cells for i, part in enumerate(parts)}
    return overlap(cells) and (len(dict(places)) < len(places) or len(set(map(len, cells))) > 1)


def _kind(word: str) -> str:
    if is_integer(word):
        return "integer"
    return "word" if as_number(word.removesuffix("%")) is None else "decimal"


def _check_outer_columns(document: Document, rows: _Rows, line: int) -> None:
    """A name, a size, a cost or an end mark may stand before or after each set."""
    if what := _other_meaning([row[0] for row in rows], [row[1:] for row in rows]):
        document.doubt(f"{rows[0][0]!r} before a set may be {what}: remove it", line)
    last, rests = [row[-1] for row in rows], [row[:-1] for row in rows]
    if what := _other_meaning(last, rests):
        document.doubt(f"{last[0]!r} after a set may be {what}: remove it", line)
    if set(last) in ({"0"}, {"-1"}) and all(rests):
        if len(rows) > 2 and (last[0] == "-1" or max(map(len, rests)) > 1):
            document.doubt(f"{last[0]} after each set may be an end mark: remove it", line)
        document.warn(f"the {last[0]} at the end of each line is read as an element")


def _other_meaning(column: list[str], rests: _Rows) -> str | None:
    """What the first or the last cells of the rows are, if they are likely no elements."""
    own, uses = set(column), Counter(chain.from_iterable(rests))
    kinds, other_kinds = set(map(_kind, own)), set(map(_kind, uses))
    if uses and "decimal" in kinds - other_kinds and "word" not in kinds:
        return "a weight"
    are_spaced = all(" " in x for x in own) and not any(" " in x for x in uses)
    if are_spaced and not uses.keys().isdisjoint(" ".join(own).split()):
        return "an element beside a name or a weight"
    if max(map(len, rests)) < 2:
        return None  # pairs may well join things of two kinds
    are_many = len(set(map(tuple, rests))) >= _FEW_SETS
    if are_many and all(x == str(len(rest)) for x, rest in zip(column, rests, strict=True)):
        return "its size"
    is_private = len(own) == len(column) and own.isdisjoint(uses)
    if kinds.isdisjoint(other_kinds):
        # The pieces of a tiling have names too, but each has several placements.
        is_cost = "word" not in kinds and 2 * len(own) > len(column)
        is_keyword = kinds == {"word"} and len(own) == 1 and are_many
        return "its name or its weight" if is_private or is_cost or is_keyword else None
    if is_private and len(column) > 2:
        prefix = stem(column[0])
        is_own_series = is_series(column) and (not prefix or prefix not in map(stem, uses))
        if is_own_series or (are_many and min(uses.values()) > 1):
            return "its name"
    return None


def _check_numbers(document: Document, sets: SetList, line: int) -> None:
    first, *rest = sets
    highest = max(chain.from_iterable(rest))
    are_sorted = all(each == sorted(each) for each in rest)
    sizes = ([len(rest)], sorted([len(rest), highest]), sorted([len(rest), highest + 1]))
    if len(sets) > _FEW_SETS and sorted(first) in sizes:
        if len(rest) > highest or (are_sorted and first != sorted(first)):
            document.doubt("this line may give the sizes: begin it with #", line)
        document.warn(f"line {line} is read as a set, though it may give the sizes")
    if _is_or_library(first, list(chain.from_iterable(rest))):
        document.doubt("this looks like OR-Library's set cover: write a set on each line", line)
    tails = [each[1:] for each in sets]
    is_numbered = max(map(len, tails)) > 1 and counts([str(each[0]) for each in sets])
    is_unsorted = not are_sorted or first != sorted(first)
    # Closed neighbourhoods, and windows such as 1 2 3 and 2 3 4, count the rows too.
    if is_numbered and is_unsorted and len(sets) >= _FEW_SETS and numbered_from(tails) is None:
        document.doubt("the first column may number the sets: remove it, or add a header", line)


def _is_or_library(sizes: list[int], numbers: list[int]) -> bool:
    """`m n`, then n costs, and then m lists that each begin with their length."""
    if len(sizes) != 2 or min(sizes) < 3:
        return False
    lists, at = sizes
    while lists and at < len(numbers) and numbers[at] > 0:
        lists, at = lists - 1, at + 1 + numbers[at]
    return not lists and at == len(numbers) and max(numbers[sizes[1] :], default=0) <= sizes[1]


def _shape(word: str) -> str:
    """Letters, words, capitalised words and numbers each become one symbol."""
    for pattern, symbol in (("[a-z]{3,}", "_"), ("[a-z]+", "a"), ("[A-Z]+", "A"), ("[0-9]+", "0")):
        word = re.sub(pattern, symbol, word)
    return word


def _check_outer_lines(document: Document, rows: _Rows, lines: list[int]) -> None:
    """A title, a header or a footer would pass for one more set."""
    uses = Counter(chain.from_iterable(rows))
    advice = "if it is no set, begin it with #"
    worded = [i for i, row in enumerate(rows) if not all(map(is_integer, row))]
    is_outer = worded[-1] == len(worded) - 1 or worded[0] == len(rows) - len(worded)
    are_remarks = is_outer or all(rows[i][0] == "c" for i in worded)
    if 2 * len(worded) <= len(rows) and are_remarks:
        document.doubt(f"this line holds words among sets of numbers: {advice}", lines[worded[0]])
    shapes = Counter(map(_shape, uses))
    for i in (0, -1):
        own = [word for word in rows[i] if uses[word] == 1]
        own_shapes = Counter(map(_shape, own))
        foreign = sum(n for shape, n in own_shapes.items() if n == shapes[shape])
        names_sets = re.search(r"(?i)\b(?:(?:cut)?sets?|elements)\b", " ".join(own))
        is_unlike = 2 * foreign > len(rows[i]) and " " in " ".join(rows[i])
        if len(rows) > 2 and overlap(rows) and (names_sets or is_unlike):
            document.doubt(f"this line is unlike the others: {advice}", lines[i])
    are_linked = all(any(uses[word] > 1 for word in row) for row in rows[1:])
    may_be_heading = len(rows[0]) > 1 or shapes[_shape(rows[0][0])] == 1
    if are_linked and may_be_heading and all(uses[word] == 1 for word in rows[0]):
        columns = [{row[i] for row in rows if len(row) == 2} for i in (0, -1)]
        if len(rows) > 2 * _FEW_SETS and set(map(len, rows)) == {2} and set.isdisjoint(*columns):
            document.doubt(
                "this may be a header above a line for each element of each set", lines[0]
            )
        document.warn(f"line {lines[0]} is read as a set, not as a title or a header: {advice}")


def _check_items(document: Document, sets: SetList, line: int) -> None:
    """Knuth's DLX lists all items first. As a set, that line changes only covers and packings."""
    first, *rest = sets
    longest = max(map(len, rest))
    if len(first) > longest and len(rest) > 1 and set(first).issuperset(chain(*rest)):
        cause = (
            "took the first line to be a set, though it holds every element: "
            "say --format dlx if it lists the items, or else --format sets"
        )
        sets.caveat = (str(document.error(cause, line)), False)
