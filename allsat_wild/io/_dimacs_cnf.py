"""DIMACS CNF, with the comments that model counters agree on."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import chain

from allsat_wild.base.constraints import Xor
from allsat_wild.base.diagrams import polled
from allsat_wild.base.inputs import Dimacs
from allsat_wild.io._constraint_lines import is_constraint, read_constraint
from allsat_wild.io._document import Document, numbered
from allsat_wild.io._foreign import refuse_problem

_KINDS = {"mc": "mc", "wmc": "wmc", "pmc": "pmc", "pwmc": "pwmc", "wpmc": "pwmc"}
_HEADERS = ("cnf", "cnf+", "knf", "xcnf", "wcnf", "pcnf", "pwcnf", "wpcnf")
"""The last four are the 2020 competition's. MaxSAT's files start with `p wcnf` too."""
_OTHER_LINES = {
    **dict.fromkeys(
        "aer", "a quantifier (QDIMACS), but only projection is counted: use 'c p show'"
    ),
    "h": "a hard clause of MaxSAT, whose soft clauses have no count",
}
_FACTORS = ("MUST MULTIPLY BY", "MUST SHIFT BY")
"""What preprocessors leave: Arjun a factor of the count, and GPMC also an exponent of 2."""
_LONGEST_NUMBER = 250_000
"""Characters. Reading one takes time quadratic in its length."""
_LONGEST_FACTOR = 200
"""Bits. An odd factor of the count takes clauses quadratic in its length; past this, a weight."""
_WEIGHT = re.compile(
    r"[-+]?(?:[0-9]++/0*+[0-9]++|(?:[0-9]++\.?[0-9]*+|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?)"
)
_RUN = re.compile(
    r"^((?:(?:-?[1-9][0-9]{0,8}+ )++0\n){2,20000}+"
    r"|(?:c p weight -?[1-9][0-9]{0,8}+ [0-9]{1,30}+(?:\.[0-9]{1,30}+)?+ 0\n){2,20000}+)",
    re.M,
)
"""Clauses or weights, written in the usual way. They are read in bulk, many times as fast."""


def read_dimacs_cnf(document: Document) -> Dimacs:
    if document.options.lenient and not re.search(r"(?im)^[ \t]*p\s", document.text):
        _add_header(document)
    cnf = Dimacs(-1, [])
    declared = 0
    clause: list[int] = []
    notes = []
    header: list[str] = []
    line, kind = 1, ""
    lines = _lines(document, lambda run: not clause and kind != "%" and _take_run(cnf, run))
    for line, words in lines:
        kind = words[0].lower()
        if kind == "%":  # SATLIB's end mark
            if any(rest != ["0"] and rest[0] != "c" for _, rest in lines):
                document.warn(f"ignored what follows the end mark % on line {line}")
            break
        if kind[0] in "c#" or (kind in ("w", "vp") and not is_constraint(words)):
            notes.append((line, words))
        elif kind == "p":
            if header:
                raise document.error("expected one header, 'p cnf VARIABLES CLAUSES'", line)
            header = _header(document, words, line)
            cnf.variables = document.vertex_count(words[2], line, "variables")
            declared = document.integer(words[3], line)
        elif kind[0] in _OTHER_LINES and not kind[1:].strip("-0123456789"):
            raise document.error(f"this line is {_OTHER_LINES[kind[0]]}", line)
        elif cnf.variables < 0:
            raise document.error(
                "expected the header 'p cnf VARIABLES CLAUSES' first; --lenient does without", line
            )
        elif is_constraint(words):
            if clause:
                raise document.error("the clause before this line does not end in 0", line)
            cnf.clauses.append(read_constraint(document, words, cnf.variables, line))
        else:
            for literal in _literals(document, words, cnf.variables, line):
                if literal:
                    clause.append(literal)
                else:
                    cnf.clauses.append(clause)
                    clause = []
    if cnf.variables < 0:
        raise document.error("there is no header 'p cnf VARIABLES CLAUSES'", line)
    if clause:
        raise document.error("the last clause does not end in 0: the file is cut short", line)
    # Some writers leave their parities out of the header's number.
    if len(cnf.clauses) != declared != sum(type(each) is not Xor for each in cnf.clauses):
        cause = ": the file is cut short" if len(cnf.clauses) < declared else ""
        document.miscount(
            f"the header declares {declared:,} clauses, but there are {len(cnf.clauses):,}{cause}",
            document.last_line,
        )
    factor, twos = Fraction(1), 0
    for line, words in polled(notes):
        if len(words) > 3 and len(words[1]) == 4 and " ".join(words[1:4]).upper() in _FACTORS:
            more, exponent = _factor(document, words[2].upper(), words[4:], line)
            factor, twos = factor * more, twos + exponent
            bits = twos + max(factor.numerator, factor.denominator).bit_length()
            document.vertex_count(str(bits), line, "bits in the factor")
        else:
            _read_note(document, cnf, words, line)
    _check_header(document, cnf, header)
    _check_weights(document, cnf, notes)
    _fill_defaults(document, cnf)
    if factor != 1 or twos:
        _multiply(document, cnf, factor * 2**twos)
    return cnf


def _add_header(document: Document) -> None:
    """For files such as CPMpy's, whose variables are those up to the highest in use."""
    words = [x for _, row in document.lines(("c", "%", "#", "w")) for x in row]
    highest = max((abs(document.integer(x, None)) for x in words), default=0)
    document.text = f"p cnf {highest} {words.count('0')}\n{document.text}"
    document.warn(f"there is no header, so took the variables to be 1 to {highest:,}")


def _lines(document: Document, take: Callable[[str], bool]) -> Iterator[tuple[int, list[str]]]:
    """The number and the words of each line, except in the runs that `take` accepts."""
    lines_before = 0
    for i, part in enumerate(_RUN.split(document.text)):
        is_run = i % 2 == 1
        if not (is_run and take(part)):
            for number, line in numbered(part):
                if words := line.split():
                    yield lines_before + number, words
        lines_before += part.count("\n")


def _take_run(cnf: Dimacs, run: str) -> bool:
    """False if something is amiss, which its lines then show one by one."""
    if run[0] != "c":
        clauses = json.loads("[[" + run[:-3].replace(" 0\n", "],[").replace(" ", ",") + "]]")
        if max(map(abs, chain.from_iterable(clauses))) > cnf.variables:
            return False
        cnf.clauses += clauses
        return True
    words = run.split()
    values = {word: _decimal(word) for word in set(words[4::6])}
    weights = dict(zip(map(int, words[3::6]), map(values.__getitem__, words[4::6]), strict=True))
    is_new = 6 * len(weights) == len(words) and cnf.weights.keys().isdisjoint(weights)
    if not is_new or max(map(abs, weights)) > cnf.variables:
        return False
    cnf.weights.update(weights)
    return True


def _decimal(word: str) -> Fraction:
    whole, _, places = word.partition(".")
    return Fraction(int(whole + places), 10 ** len(places))


def _header(document: Document, words: list[str], line: int) -> list[str]:
    words = [word.lower() for word in words]
    if len(words) > 3 and words[1] not in _HEADERS and words[1].endswith(("nf", "nf+")):
        refuse_problem(document, words[1], line)
    if len(words) not in (4, 5) or words[1] not in _HEADERS:
        raise document.error("expected one header, 'p cnf VARIABLES CLAUSES'", line)
    if words[1] == "wcnf" and (len(words) == 5 or not re.search(r"(?m)^[ \t]*w\s", document.text)):
        raise document.error(
            "expected one header, 'p cnf VARIABLES CLAUSES': 'p wcnf' without 'w' lines is MaxSAT, "
            "whose soft clauses have no count",
            line,
        )
    return words


def _check_header(document: Document, cnf: Dimacs, header: list[str]) -> None:
    """A fifth word is the number of variables in the projection."""
    if cnf.project is None and (len(header) == 5 or "p" in header[1]):
        raise document.error("the header announces a projection, but there is none")
    found = len(set(cnf.project or ()))
    if len(header) == 5 and document.integer(header[4], None) != found:
        document.miscount(f"the header projects on {header[4]} variables, not on {found:,}", None)
    if "w" in header[1] and (lone := next((x for x in cnf.weights if -x not in cnf.weights), 0)):
        raise document.error(
            f"literal {-lone} may weigh 1, or 1 less the weight of {lone}: say which"
        )


def _check_weights(document: Document, cnf: Dimacs, notes: list[tuple[int, list[str]]]) -> None:
    """Warns or refuses where counters differ."""
    if not cnf.weights or not any(x[0].lower() == "w" or "optshow" in x for _, x in notes):
        return
    counted = range(1, cnf.variables + 1) if cnf.project is None else set(cnf.project)
    weighted = set(map(abs, cnf.weights))
    bare = len(counted) - sum(v in counted for v in weighted)
    if bare and any(words[0].lower() == "w" for _, words in notes):
        document.warn(
            f"{bare:,} of the variables have no 'w' line: both their literals weigh 1, "
            "where Cachet and some other counters take 1/2"
        )
    for line, words in notes:
        if words[1:3] == ["p", "optshow"]:
            shown = _literals(document, words[3:], cnf.variables, line)
            if odd := [v for v in shown if v in weighted and v not in counted]:
                raise document.error(
                    f"variable {odd[0]} has a weight, but only 'optshow' lists it: "
                    "add it to 'c p show' if that weight counts",
                    line,
                )


def _factor(document: Document, verb: str, words: list[str], line: int) -> tuple[Fraction, int]:
    """A number and an exponent of 2. Arjun writes `2**k`, or a number that may be followed by 0."""
    if words[1:] in ([], ["0"]) and words:
        if verb == "SHIFT":
            return Fraction(1), document.vertex_count(words[0], line, "variables")
        if power := re.fullmatch(r"2(?:\*\*|\^)([0-9]{1,9})", words[0]):
            return Fraction(1), int(power[1])
        if _is_weight(words[0]):
            return _exact(words[0]), 0
    raise document.error(f"expected a number after 'MUST {verb} BY'", line)


def _is_weight(word: str) -> bool:
    return len(word) <= _LONGEST_NUMBER and _WEIGHT.fullmatch(word) is not None


def _exact(word: str) -> Fraction:
    """By way of Decimal, which has no limit on digits."""
    above, _, below = word.partition("/")
    value = Fraction(Decimal(above))
    return value / Fraction(Decimal(below)) if below else value


def _multiply(document: Document, cnf: Dimacs, factor: Fraction) -> None:
    """Adds variables that have `factor` models, so that every question and every copy heeds it."""
    first = cnf.variables + 1
    twos = max((factor.numerator & -factor.numerator).bit_length() - 1, 0)
    odd = factor.numerator >> twos
    if cnf.weights or factor.denominator > 1 or not 0 < odd < 2**_LONGEST_FACTOR:
        cnf.variables += 1
        cnf.clauses.append([first])
        cnf.weights.update({first: factor, -first: Fraction(1)})
        cnf.kind = cnf.kind and ("wmc" if cnf.project is None else "pwmc")
    else:
        # The binary numbers up to odd - 1: where that has a 0, a 1 needs a 0 under a higher 1.
        bits = format(odd - 1, "b") if odd > 1 else ""
        for i in (i for i, bit in enumerate(bits) if bit == "0"):
            cnf.clauses.append([-first - j for j in range(i + 1) if j == i or bits[j] == "1"])
        cnf.variables = document.vertex_count(
            str(cnf.variables + len(bits) + twos), None, "variables"
        )
    if cnf.project is not None:
        cnf.project += range(first, cnf.variables + 1)
    document.warn(
        f"added the variables {first} to {cnf.variables}, for 'MUST MULTIPLY BY' or 'MUST SHIFT BY'"
    )


def _literals(document: Document, words: list[str], variables: int, line: int) -> list[int]:
    try:
        literals = list(map(int, words))
    except ValueError:
        literals = [document.integer(word, line) for word in words]
    if literals and abs(worst := max(literals, key=abs)) > variables:
        raise document.error(
            f"literal {worst} is beyond the header's {variables:,} variables", line
        )
    return literals


def _read_note(document: Document, cnf: Dimacs, words: list[str], line: int) -> None:
    match [word.lower() for word in words]:
        case ["c", "t", kind] if kind in _KINDS:
            cnf.kind = _KINDS[kind]
        case ["c", "t", kind] if re.fullmatch(r"[a-z][-a-z]{2,40}", kind):
            document.miscount(f"the task 'c t {kind}' is none of mc, pmc, wmc and pwmc", line)
        case ["c", "p", "show", *numbers] | ["c", "ind", *numbers] | ["vp", *numbers] if (
            "ind" not in map(str.lower, words[1:2]) or (numbers and numbers[0].isdecimal())
        ):
            shown = _literals(document, numbers, cnf.variables, line)
            if not shown or shown.pop() != 0 or min(shown, default=1) < 1:
                raise document.error("a projection lists variables and ends in 0", line)
            cnf.project = cnf.project or []
            cnf.project += shown
        case ["c", "p", "weight", *rest] | ["w", *rest]:
            if len(rest) < 2 or rest[2:] not in ([], ["0"]) or not _is_weight(rest[1]):
                raise document.error(
                    "expected a literal and its weight, a decimal or a fraction", line
                )
            (literal,) = _literals(document, rest[:1], cnf.variables, line)
            weight = _exact(rest[1])
            weights = {literal: weight}
            if words[0].lower() == "w" and len(rest) == 2 and literal > 0 and weight == -1:
                weights = {literal: Fraction(1), -literal: Fraction(1)}  # Cachet's "unweighted"
            if literal == 0 or cnf.weights.get(literal, weights[literal]) != weights[literal]:
                raise document.error(
                    f"literal {literal} cannot have this weight, or has another", line
                )
            cnf.weights.update(weights)
        case ["c", "weights", first, *_] if _is_weight(first):  # miniC2D's: x, -x for each variable
            if len(words) != 2 + 2 * cnf.variables or not all(map(_is_weight, words[2:])):
                raise document.error("expected two weights for each variable", line)
            literals = (x for v in range(1, cnf.variables + 1) for x in (v, -v))
            for literal, word in zip(literals, words[2:], strict=True):
                if cnf.weights.setdefault(literal, _exact(word)) != _exact(word):
                    raise document.error(f"literal {literal} has another weight", line)
        case ["c", "varname", number, _, *_] if re.fullmatch(r"[0-9]{1,9}", number):
            if 1 <= int(number) <= cnf.variables:
                # CNFgen writes `c varname 3 x`, and QBF tools `c VarName 3 : x`.
                cnf.names[int(number)] = " ".join(words[3:]).removeprefix(": ")
        case ["c", "p", word, *_, "0"] if word not in ("optshow", "no-touch", "cnf", "edge"):
            document.warn(f"line {line}: ignored 'c p {word[:40]}', which is not known")
        case ["c", "show", first, *_] | ["cr", first, *_] if first.isdecimal():
            document.warn(f"line {line}: ignored as a comment: a projection is 'c p show ... 0'")
        case ["c", number, _, *_] if re.fullmatch(r"[0-9]{1,9}\$?", number):
            if 1 <= (variable := int(number.rstrip("$"))) <= cnf.variables:
                cnf.names[variable] = " ".join(words[2:])


def _fill_defaults(document: Document, cnf: Dimacs) -> None:
    """Fills in the defaults, and refuses declarations that contradict each other."""
    if cnf.project is not None:
        cnf.project = list(dict.fromkeys(cnf.project))
    if cnf.kind in ("mc", "pmc") and cnf.weights:
        raise document.error(f"'c t {cnf.kind}' says there are no weights, but there are")
    if cnf.kind in ("mc", "wmc") and cnf.project is not None and len(cnf.project) < cnf.variables:
        raise document.error(f"'c t {cnf.kind}' says there is no projection, but there is one")
    if cnf.kind in ("pmc", "pwmc") and cnf.project is None:
        document.warn(f"'c t {cnf.kind}' but no 'c p show': counted over all the variables")
    for literal in [x for x in cnf.weights if -x not in cnf.weights]:
        if not 0 <= (weight := cnf.weights[literal]) <= 1:
            raise document.error(
                f"literal {literal} has the weight {weight}, so {-literal} needs one too"
            )
        cnf.weights[-literal] = 1 - weight
    if cnf.project is not None:
        cnf.kind = cnf.kind or ("pwmc" if cnf.weights else None)
