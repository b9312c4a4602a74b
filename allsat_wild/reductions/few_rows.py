"""Chooses among the searches for few rows. docs/rows.md describes them."""

from __future__ import annotations

import math
from contextlib import suppress

from allsat_wild import _core
from allsat_wild.algorithms._working_stack import ALL_ROWS
from allsat_wild.base import tuning
from allsat_wild.base.diagrams import parts_of_rows, union_of
from allsat_wild.base.errors import OutOfWork
from allsat_wild.engines.few_rows import by_wildcards, fewest, no_longer_than, refactored, row_count
from allsat_wild.engines.horn import estimated_rows, horn_rows
from allsat_wild.model.formulas import is_plain_cnf
from allsat_wild.model.model import Clauses, Compiled, Method, Model, Stage
from allsat_wild.model.nodes import Product
from allsat_wild.queries.factoring import FewRows
from allsat_wild.queries.listing import CHEAP_DIAGRAM, DIAGRAM, CheapDiagram, Rows
from allsat_wild.queries.query import Answers, Step
from allsat_wild.reductions import recognition
from allsat_wild.reductions.factors import graph_components
from allsat_wild.reductions.normal_form import normal_form
from allsat_wild.reductions.reduction import LastResort, Reduction


def _is_users_cnf(model: Clauses) -> bool:
    """As opposed to one that is on its way to an engine."""
    return model.stage in (Stage.STATED, Stage.NORMAL) and is_plain_cnf(model.written())


def _default_diagram(answers: Answers, model: Model) -> _core.Diagram | None:
    cheap = answers.ask(model, CHEAP_DIAGRAM)
    return None if cheap is None else cheap.diagram


class ClauseRows(Reduction[Clauses]):
    """The cheap diagram of a CNF, chosen to have no more rows than the e- or n-algorithm gives.

    It comes before the normal form, since those algorithms take the clauses as they were stated.
    """

    models = (Clauses,)
    queries = (CheapDiagram,)
    description = "search: branch on sets of literals until every component is one wildcard"

    def applies(self) -> bool:
        return _is_users_cnf(self.model)

    def step(self) -> Step:
        return self.via((), self._cheap_diagram)

    def _cheap_diagram(self, answers: Answers) -> Compiled | None:
        formula = self.model.written()
        # The longer the clauses, the more rows any other diagram has.
        mean_length = formula.literal_count / max(_core.count_clauses(formula), 1)
        budget = min(tuning.WILDCARDS_PER_LITERAL * mean_length, tuning.CHEAP_DIAGRAM / 2)
        found = by_wildcards(formula, budget, tuning.LOOKAHEAD_PER_ROW, tuning.QUICK_LOOKAHEAD)
        if problem := _other_problem(self.model):
            found = fewest([_default_diagram(answers, problem), found])
        elif found is None:
            found = self._by_general_engines(answers)
        if found is not None:
            found = _no_longer_than_horn_rows(self.model, found)
        return None if found is None else Compiled(found)

    def _by_general_engines(self, answers: Answers) -> _core.Diagram | None:
        model = self.model
        if model.stage is Stage.STATED and recognition.is_flipped(normal_form(model)):
            # The complements of a graph's independent sets have more rows than their clauses give.
            model = Clauses(model.written(), stage=Stage.NORMAL)
        try:
            # The normal form's own try has this budget too, so a failure is remembered for it.
            diagram = answers.ask(model, DIAGRAM, tuning.CHEAP_DIAGRAM).diagram
        except OutOfWork:
            return None
        if row_count(diagram) >= tuning.LISTABLE_ROWS:
            return diagram
        return refactored(diagram, tuning.QUICK_LOOKAHEAD)


def _other_problem(model: Clauses) -> Model | None:
    """What the formula is in disguise, if that has its own way to few rows."""
    if model.stage is not Stage.STATED:
        return None
    problem = normal_form(model)
    return None if isinstance(problem, Clauses) or recognition.is_flipped(problem) else problem


def _no_longer_than_horn_rows(model: Clauses, diagram: _core.Diagram) -> _core.Diagram | None:
    """None if those rows are fewer, and must be streamed."""
    stream = horn_rows(model)
    if stream is None:
        return diagram
    rows = row_count(diagram)
    if rows > tuning.MOST_COMPARED_HORN_ROWS:
        return diagram if rows <= estimated_rows(model) else None
    return no_longer_than(stream, diagram, rows)


class HornStream(Reduction[Clauses]):
    """Without a cheap diagram, a Horn formula or its mirror image streams by Wild's algorithm."""

    models = (Clauses,)
    queries = (Rows,)

    def applies(self) -> bool:
        model = self.model
        if not _is_users_cnf(model) or horn_rows(model) is None:
            return False
        return not (_other_problem(model) and model.written().as_conflicts())  # "ac" is better

    def step(self) -> Step:
        rows = horn_rows(self.model)
        assert rows is not None
        name = "e" if rows.new_stack().is_mirrored else "n"
        return self.via([(Method(self.model, name, rows), self.query)])


class Lookahead(LastResort[Model]):
    models = (Model,)
    queries = (FewRows,)
    query: FewRows
    description = "look ahead for the branches that give the fewest rows"

    def step(self) -> Step:
        return self.via((), self._fewest)

    def _fewest(self, answers: Answers) -> Compiled:
        model, budget = self.model, self.query.budget
        graph = model.conflict_graph()
        if graph and graph.size <= _core.LARGEST_STAR_SEARCH:
            with suppress(OutOfWork):
                by_stars = _core.compile_by_stars(graph, budget, math.inf, budget)
                return Compiled(fewest([by_stars, _default_diagram(answers, model)]) or by_stars)
        elif graph and len(parts := graph_components(graph)) > 1:
            return answers.ask(Product(graph.size, parts), self.query)
        return Compiled(refactored(answers.ask(model, DIAGRAM).diagram, budget))


class ClauseLookahead(Reduction[Clauses]):
    """Branches on the clauses, or on the prime factors of their diagram.

    The first suits long clauses. The second also sees what follows from many short ones together.
    A quick look at each decides which gets the budget.
    """

    models = (Clauses,)
    queries = (FewRows,)
    query: FewRows
    description = Lookahead.description

    def applies(self) -> bool:
        return _is_users_cnf(self.model)

    def step(self) -> Step:
        return self.via((), self._fewest)

    def _fewest(self, answers: Answers) -> Compiled:
        model, formula, budget = self.model, self.model.written(), self.query.budget
        by_clauses = by_wildcards(formula, budget, math.inf, min(tuning.QUICK_LOOKAHEAD, budget))
        if problem := _other_problem(model):
            other: _core.Diagram | None = answers.ask(problem, self.query).diagram
        else:
            other = self._by_primes(answers, by_clauses)
        if by_clauses and fewest([by_clauses, other]) is by_clauses:
            by_clauses = by_wildcards(formula, budget, math.inf, budget) or by_clauses
        usual = _default_diagram(answers, model)
        found = fewest([by_clauses, other, usual])
        assert found is not None
        return Compiled(found if usual else self._no_longer_than_stream(found))

    def _by_primes(self, answers: Answers, incumbent: _core.Diagram | None) -> _core.Diagram | None:
        """It gets the whole budget only if a quick look beats the incumbent."""
        budget = self.query.budget
        if incumbent is None:
            return refactored(answers.ask(self.model, DIAGRAM).diagram, budget)
        try:
            diagram = answers.ask(self.model, DIAGRAM, tuning.FACTORABLE_DIAGRAM).diagram
        except OutOfWork:
            return None
        quick = refactored(diagram, min(tuning.QUICK_LOOKAHEAD, budget))
        return refactored(diagram, budget) if row_count(quick) < row_count(incumbent) else quick

    def _no_longer_than_stream(self, diagram: _core.Diagram) -> _core.Diagram:
        """The default rows are streamed. If they are the fewest, they are stored after all."""
        stream, n = horn_rows(self.model), self.model.variables
        if stream is None or estimated_rows(self.model) * n > tuning.MOST_COMPILED_CELLS:
            return diagram
        rows = min(row_count(diagram), ALL_ROWS)
        if stream.row_count(rows) == rows:
            return diagram
        return union_of(n, list(parts_of_rows(n, stream())))
