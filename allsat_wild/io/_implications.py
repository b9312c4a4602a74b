"""Implications between sets of elements: `a b -> c` on each line."""

from __future__ import annotations

import re

from allsat_wild.base.diagrams import polled
from allsat_wild.base.implications import ImplicationList
from allsat_wild.io._document import Document
from allsat_wild.io._foreign import refuse_binary
from allsat_wild.io._table import as_labels, plain_text

_ARROW = r"-+>|=+>|[→⇒⟶⟹]"
_TOKEN = re.compile(
    rf"""(?P<remark>(?:\#|//)\s.*|\#$)
    |(?P<quoted>"[^"]+")
    |(?P<arrow>{_ARROW})
    |(?P<word>(?:(?!{_ARROW})[^\s,;"{{}}()\[\]<>|&∧∅])+)
    |(?P<mark>\S)""",
    re.X,
)
_OPERATOR = re.compile(r"(?i)and|or|not|[!~¬].*|.*\w[+*^]\w.*")
"""Logic's notation, which would pass for an element."""
_BRACKETS = (("{", "}"), ("(", ")"), ("[", "]"))
_Tokens = list[re.Match[str]]


def read_implications(document: Document) -> ImplicationList:
    refuse_binary(document)
    reader = _Sides(document)
    pairs = []
    for line, text in enumerate(polled(plain_text(document).split("\n")), 1):
        tokens = [token for token in _TOKEN.finditer(text) if token.lastgroup != "remark"]
        if tokens and tokens[-1][0] in ",;":
            tokens.pop()
        if not tokens:
            continue
        arrows = [i for i, token in enumerate(tokens) if token.lastgroup == "arrow"]
        if len(arrows) != 1:
            raise document.error("expected one implication, such as 'a b -> c'", line)
        premise, conclusion = tokens[: arrows[0]], tokens[arrows[0] + 1 :]
        if not conclusion:
            raise document.error("nothing follows the arrow: write {} if that is meant", line)
        pairs.append((reader.elements(premise, line), reader.elements(conclusion, line)))
    if not pairs:
        raise document.error("there is no implication in it", 1)
    words = list(dict.fromkeys(word for pair in pairs for side in pair for word in side))
    reader.check_spelling(words)
    label = dict(zip(words, as_labels(words, merge=False), strict=True))
    return ImplicationList(([label[a] for a in A], [label[b] for b in B]) for A, B in pairs)


class _Sides:
    """Reads the sides of implications, and notes how their elements are separated."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._has_commas = False
        self._line_with_blanks: int | None = None

    def elements(self, tokens: _Tokens, line: int) -> list[str]:
        if tokens and (tokens[0][0], tokens[-1][0]) in _BRACKETS:
            tokens = tokens[1:-1]
        if [token[0] for token in tokens] == ["∅"]:
            return []
        elements, previous = [], None
        for token in tokens:
            text, kind = token[0], token.lastgroup
            if text == ",":
                self._has_commas = True
            elif kind == "quoted":
                elements.append(text[1:-1])
            elif kind == "word" and re.search(r"\w", text) and text[-1] not in ":.":
                if _OPERATOR.fullmatch(text):
                    cause = f"{text!r} may be logic, and no element: a side only lists elements"
                    self._document.doubt(cause, line)
                elements.append(text)
            else:
                cause = f"{text!r} is no element: quote it if it is meant as one"
                raise self._document.error(cause, line)
            if kind == previous == "word":
                self._line_with_blanks = self._line_with_blanks or line
            previous = kind
        return elements

    def check_spelling(self, words: list[str]) -> None:
        """Refuses the two habits that would be misread: `first name, zip -> x` and `AB -> C`."""
        if self._has_commas and self._line_with_blanks:
            cause = "both commas and blanks separate elements: quote any name with a blank in it"
            self._document.doubt(cause, self._line_with_blanks)
        runs = [word for word in words if word.isalpha() and len(set(word)) == len(word) > 1]
        letters = {word for word in words if len(word) == 1 and word.isalpha()}
        is_separated = self._has_commas or self._line_with_blanks
        if is_separated or len(runs) + len(letters) < len(words):
            runs = [word for word in runs if letters.issuperset(word)]
        elif not letters and any(list(word) != sorted(word) for word in runs):
            runs = []  # they are names, since letters are written in alphabetical order
        if runs:
            self._document.doubt(f"{runs[0]!r} may be several elements: put blanks between them")
