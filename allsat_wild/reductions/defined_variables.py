"""Answers through a formula without the variables that others define, and restores those after.

The variables that a query weighs or restricts stay in, so sums need no restoring. A member gets
the others from one SAT call, and their marginals take one count each.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

from allsat_wild import _core
from allsat_wild.base.batches import packed
from allsat_wild.base.diagrams import Batch
from allsat_wild.engines.forward_checking import suits_forward_checking
from allsat_wild.engines.preprocessing import Eliminated, rough_cost, without_defined
from allsat_wild.model.constraints import extended, substituted, variables_of
from allsat_wild.model.model import Clauses, Stage, cached
from allsat_wild.model.nodes import Restricted
from allsat_wild.queries.partition import LogCount, Probabilities, log_ratio
from allsat_wild.queries.query import Answers, Step
from allsat_wild.queries.selection import Member, Rank, Sample
from allsat_wild.queries.sums import COUNT, Count, Marginals, WeightedCount, mass
from allsat_wild.reductions.reduction import Reduction


@cached
def _results(model: Clauses) -> dict[frozenset[int], Eliminated | None]:
    """The one that keeps no variables, and the last of the others."""
    return {}


def _eliminated(model: Clauses, kept: frozenset[int]) -> Eliminated | None:
    """It depends only on the model and the variables that are kept."""
    with model:
        results = _results(model)
        if kept not in results:
            found = _eliminate(model, kept)
            if kept:
                for other in [each for each in results if each]:
                    del results[other]
            results[kept] = found
        return results[kept]


def _eliminate(model: Clauses, kept: frozenset[int]) -> Eliminated | None:
    if not isinstance(model, Restricted):
        if len(kept) == model.variables:
            return None
        return without_defined(model.written(), sorted(kept), rough_cost(model))
    needed = kept.union(*map(variables_of, model.constraints))
    found = _eliminated(model.whole, frozenset())
    if found and not needed.issubset(found.sources):
        found = _eliminated(model.whole, needed)
    if found is None:
        return None
    number = {v: i for i, v in enumerate(found.sources, 1)}
    renamed = (substituted(each, number.__getitem__) for each in model.constraints)
    formula = extended(found.model.written(), renamed)
    return found._replace(model=Clauses(formula, stage=Stage.FINAL))


class DefinedVariables(Reduction[Clauses]):
    models = (Clauses,)
    queries = (Count, WeightedCount, LogCount, Marginals, Probabilities, Sample, Member, Rank)
    description = "eliminate variables that the others define"

    @property
    def whole(self) -> Clauses:
        return self.model.whole if isinstance(self.model, Restricted) else self.model

    def applies(self) -> bool:
        if self.model.stage is not Stage.PREPROCESSED:
            return False
        # Elimination would break up the groups that forward checking needs.
        return not suits_forward_checking(self.whole)

    def step(self) -> Step | None:
        # A variable that weighs the same either way is a plain factor, unless that is 0.
        weights = getattr(self.query, "weights", None) or ()
        kept = frozenset(v for v, (out, inside) in enumerate(weights) if out != inside or not out)
        small = _eliminated(self.model, kept)
        if small is None:
            return None
        match self.query:
            case WeightedCount():
                own, factors = _weights_of(small, weights, 1)
                part = small.model, WeightedCount(own)
                return self.via([part], lambda answers: math.prod(factors) * next(answers))
            case LogCount():
                return self._log_count(small, self.query)
            case Marginals() | Probabilities():
                return self._marginals(small, self.query)
            case Sample():
                return self._sample(small, self.query)
            case Member():
                return self._member(small)
            case Rank():
                return self._rank(small, self.query)
        return self.via([(small.model, COUNT)])

    def _log_count(self, small: Eliminated, query: LogCount) -> Step:
        from fractions import Fraction

        own, factors = _weights_of(small, query.weights, Fraction(1))
        factor = math.prod(factors, start=Fraction(1))
        if not own:
            return self.via(
                [(small.model, COUNT)],
                lambda answers: log_ratio(*(factor * next(answers)).as_integer_ratio()),
            )
        # The first variable carries the factors: added logarithms could cancel.
        own[0] = factor * own[0][0], factor * own[0][1]
        return self.via([(small.model, LogCount(own))])

    def _marginals(self, small: Eliminated, query: Marginals | Probabilities) -> Step | None:
        model = self.model
        lacking = model.variables - sum(v < model.variables for v in small.sources)
        if not (1 + lacking) * (small.work + small.cost) < rough_cost(self.whole):
            return None
        if isinstance(query, Probabilities):
            return query.derived(model)
        own, factors = _weights_of(small, query.weights, 1) if query.weights else (None, [])

        def join(answers: Answers) -> list[int]:
            known = dict(zip(small.sources, next(answers), strict=True))
            factor, total = math.prod(factors), mass(query.weights)
            counts = []
            for v in range(model.variables):
                if v in known:
                    counts.append(factor * known[v])
                else:
                    counts.append(answers.ask(Restricted(model, [(v + 1,)]), total))
            return counts

        return self.via([(small.model, Marginals(own))], join)

    def _sample(self, small: Eliminated, query: Sample) -> Step:
        def join(answers: Answers) -> Batch | None:
            drawn = next(answers)
            if drawn is None:
                return None
            shown = range(self.model.variables)
            return _core.restore(
                self.whole.written(), small.sources, shown, drawn[0], bytes(drawn[1])
            )

        weights = query.weights and _weights_of(small, query.weights, 1)[0]
        return self.via([(small.model, Sample(query.draws, query.seed, weights))], join)

    def _member(self, small: Eliminated) -> Step:
        def join(answers: Answers) -> list[int] | None:
            shown = range(self.model.variables)
            return _translated(self.whole.written(), small.sources, shown, next(answers))

        return self.via([(small.model, self.query)], join)

    def _rank(self, small: Eliminated, query: Rank) -> Step:
        shown = range(self.model.variables)
        inner = _translated(self.whole.written(), shown, small.sources, query.member)
        if inner is None:
            return self.via((), lambda _: None)
        return self.via([(small.model, Rank(inner))])


def _weights_of(small: Eliminated, weights: Sequence[Any], one: Any) -> tuple[list[Any], list[Any]]:
    """Those of the smaller formula's variables, and the factors of the variables that it lacks."""
    own = [weights[v] if v < len(weights) else (one, one) for v in small.sources]
    return own, [weights[v][0] for v in set(range(len(weights))).difference(small.sources)]


def _translated(
    formula: _core.Formula, given: Sequence[int], wanted: Sequence[int], member: Iterable[int]
) -> list[int] | None:
    """From the true places among `given` to those among `wanted`; None if no model has them."""
    _, data = packed(1, len(given), [member])
    batch = _core.restore(formula, given, wanted, 1, bytes(data))
    if batch is None:
        return None
    return [i for i in range(len(wanted)) if batch[1][i // 8] & 0x80 >> i % 8]
