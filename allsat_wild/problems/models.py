"""The models of a Boolean formula."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import chain
from typing import Any

from allsat_wild import _core
from allsat_wild.base.labels import Labels
from allsat_wild.encodings._formulas import as_clauses
from allsat_wild.family.family import Family
from allsat_wild.model.constraints import extended
from allsat_wild.model.model import Clauses
from allsat_wild.problems.registry import register


@register(takes="formula", labels="variables")
def models(formula: Any, *, project: Iterable[Hashable] | None = None) -> Family:
    """The assignments that satisfy a formula, each as the set of its true variables.

    `formula` is a list of clauses of DIMACS literals, a SymPy Boolean expression, a PySAT `CNF` or
    formula of `Atom`s, or what `read_cnf` returns, whose projection and names then apply. Anything
    else raises `InputError`. Variables that are declared but in no clause count as free. `AtLeast`,
    `AtMost`, `Exactly` and `Xor` may stand among the clauses, and a `CNFPlus` is heeded in full.

    With `project`, the members are the models cut down to those labels, each counted once. Clauses
    from an encoder, such as PySAT's `CardEnc`, need it: their auxiliary variables count too, and
    can give one solution many models.

    >>> clauses = [[1, 2, -3], [-1, 2, 3], [-1, -2]]
    >>> models(clauses).count(), models(clauses, project=[1, 2]).count()
    (4, 3)
    """
    names, variables, literals, shown, others = as_clauses(formula)
    labels = Labels(names)
    if project is None:
        project = shown
    # The variables past those with names are functions of them.
    stated = _core.Formula(variables, literals, len(names), variables)
    if others:
        stated = extended(stated, others)
    if project is not None and len(kept := sorted(set(labels.variables(project)))) < len(names):
        images = [0] * variables
        for new, old in enumerate(chain(kept, sorted(set(range(variables)).difference(kept))), 1):
            images[old] = new
        stated = stated.renamed(images, variables, len(kept), len(kept))
        labels = Labels([names[v] for v in kept])
    return Family(labels, Clauses(stated))
