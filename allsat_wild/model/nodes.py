"""Models made of other models."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple, TypeVar

from allsat_wild import _core
from allsat_wild.model.constraints import (
    Constraint,
    constraints_of,
    extended,
    is_restriction,
    substituted,
)
from allsat_wild.model.model import Clauses, Compiled, Model

T = TypeVar("T")


class Factor(NamedTuple):
    """A signed renaming: variable v of `model` is names[v], or if `flipped`, its negation."""

    model: Model
    names: Sequence[int]
    flipped: bool = False

    def pairs(self, weights: Sequence[tuple[T, T]]) -> list[tuple[T, T]]:
        """The factor's share of weights for being out and in."""
        return [weights[v][::-1] if self.flipped else weights[v] for v in self.names]

    def gains(self, weights: Sequence[int]) -> list[int]:
        return [-weights[v] if self.flipped else weights[v] for v in self.names]

    def inner(self, member: Container[int]) -> set[int]:
        return {i for i, v in enumerate(self.names) if (v in member) != self.flipped}

    def outer(self, member: Collection[int]) -> list[int]:
        chosen = set(member)
        return [v for i, v in enumerate(self.names) if (i in chosen) != self.flipped]

    def literals(self) -> list[int]:
        return [-v - 1 if self.flipped else v + 1 for v in self.names]


class Product(Model):
    """A member of each factor, side by side. A variable that no factor names is out."""

    def __init__(self, variables: int, factors: Sequence[Factor]) -> None:
        super().__init__(variables)
        self.factors = factors
        self.has_own_order = any(factor.model.has_own_order for factor in factors)
        self.nesting = factors[0].model.nesting + 1 if len(factors) == 1 else 0

    def absent(self) -> list[int]:
        """The variables that no factor names."""
        return sorted(set(range(self.variables)).difference(*(f.names for f in self.factors)))

    def over(self, models: Iterable[Model]) -> Product:
        """The same arrangement of other models."""
        pairs = zip(self.factors, models, strict=True)
        return Product(self.variables, [factor._replace(model=model) for factor, model in pairs])

    def joined(self, diagrams: Iterable[_core.Diagram]) -> _core.Diagram:
        pairs = zip(self.factors, diagrams, strict=True)
        placed = [(each.complemented() if f.flipped else each, f.names) for f, each in pairs]
        return _core.Diagram.product(self.variables, placed)

    def common_size(self) -> int | None:
        total = 0
        for model, names, flipped in self.factors:
            if (size := model.common_size()) is None:
                return None
            total += len(names) - size if flipped else size
        return total

    def formula(self) -> _core.Formula | None:
        formulas = [formula for f in self.factors if (formula := f.model.formula())]
        if len(formulas) < len(self.factors):
            return None
        counted = self.variables + sum(each.counted - each.visible for each in formulas)
        total = self.variables + sum(each.variables - each.visible for each in formulas)
        defined, hidden = iter(range(self.variables, counted)), iter(range(counted, total))
        constraints: list[Constraint | None] = [(-v - 1,) for v in self.absent()]
        for factor, each in zip(self.factors, formulas, strict=True):
            images = factor.literals()
            for v in range(each.visible, each.variables):
                images.append(1 + next(defined if v < each.counted else hidden))
            constraints += [substituted(c, images.__getitem__) for c in constraints_of(each)]
        blank = _core.Formula(total, (), self.variables, counted)
        return extended(blank, constraints)


def all_in(names: Sequence[int]) -> Factor:
    """The factor for variables that every member holds."""
    return Factor(Compiled.of_members(len(names), [range(len(names))]), names)


def renamed(base: Model, variables: int, names: Sequence[int]) -> Product:
    return Product(variables, [Factor(base, names)])


def complemented(base: Model) -> Product:
    return Product(base.variables, [Factor(base, range(base.variables), flipped=True)])


class DisjointUnion(Model):
    def __init__(self, variables: int, cases: Sequence[Model]) -> None:
        super().__init__(variables)
        self.cases = cases
        self.has_own_order = any(case.has_own_order for case in cases)


class Subfamily(Model):
    def __init__(self, base: Model) -> None:
        super().__init__(base.variables)
        self.base, self.nesting = base, base.nesting + 1

    def over(self, base: Model) -> Model:
        """The same choice among the members of an equal base."""
        raise NotImplementedError


class ChainLink(Subfamily):
    """All of `base`. In a long chain of sub-families, recursion stops here, at a diagram."""

    def __init__(self, base: Model) -> None:
        super().__init__(base)
        self.nesting = 0

    def over(self, base: Model) -> Model:
        return ChainLink(base)


class Where(Subfamily):
    """The members of `base` that satisfy the constraints."""

    constraints: tuple[Constraint, ...]

    def __init__(
        self, base: Model, constraints: Iterable[Constraint], *, is_one_off: bool = False
    ) -> None:
        added = tuple(constraints)
        earlier: tuple[Constraint, ...] = ()
        self.statement: Where | None = None
        """An earlier step that states a whole problem, of which this one is a mere restriction."""
        self.is_one_off = is_one_off
        """Whether it is left out of the tally of the restrictions of its base."""
        if isinstance(base, Where):
            if is_restriction(added):
                is_stated = base.statement is None and not is_restriction(base.constraints)
                self.statement = base if is_stated else base.statement
            earlier, base = base.constraints, base.base
        super().__init__(base)
        self.nesting = base.nesting
        self.constraints = (*earlier, *added)

    def over(self, base: Model) -> Model:
        return Where(base, self.constraints, is_one_off=self.is_one_off)

    def formula(self) -> _core.Formula | None:
        formula = self.base.formula()
        return extended(formula, self.constraints) if formula else None

    def common_size(self) -> int | None:
        return self.base.common_size()


class Restricted(Clauses):
    """A formula and a few more constraints. What preprocessing finds serves all restrictions."""

    def __init__(self, whole: Clauses, constraints: Iterable[Constraint]) -> None:
        added = tuple(constraints)
        if isinstance(whole, Restricted):
            added, whole = (*whole.constraints, *added), whole.whole
        formula = extended(whole.written(), added)
        super().__init__(formula, whole.engine, whole.hint, stage=whole.stage, size=whole.size)
        self.whole: Clauses = whole
        self.constraints: tuple[Constraint, ...] = added


class OfSize(Subfamily):
    def __init__(self, base: Model, size: int) -> None:
        super().__init__(base)
        self.size = min(size, base.variables + 1)

    def over(self, base: Model) -> Model:
        return OfSize(base, self.size)

    def common_size(self) -> int:
        return self.size


class Optimal(Subfamily):
    """The members of `base` of largest total weight."""

    def __init__(self, base: Model, weights: Sequence[int]) -> None:
        super().__init__(base)
        self.weights, self.never_empty = weights, base.never_empty

    def over(self, base: Model) -> Model:
        return Optimal(base, self.weights)


Operation = Literal["intersection", "difference", "union"]


class SetOperation(Model):
    def __init__(self, operation: Operation, first: Model, second: Model) -> None:
        super().__init__(first.variables)
        self.operation, self.first, self.second = operation, first, second
        self.nesting = max(first.nesting, second.nesting)


def operands_of(model: Model) -> list[Model]:
    match model:
        case Subfamily():
            return [model.base]
        case SetOperation():
            return [model.first, model.second]
        case Product():
            return [factor.model for factor in model.factors]
    return []


def _logical_operands(model: Model) -> list[Model]:
    return operands_of(model) if isinstance(model, SetOperation | Where) else []


def bottom_up(
    expression: Model, operands: Callable[[Model], list[Model]] = _logical_operands
) -> Iterator[Model]:
    """Each model once, operands first, without recursion.

    By default it looks only inside set operations and restrictions.
    """
    seen: set[Model] = set()
    waiting = [(expression, False)]
    while waiting:
        model, is_ready = waiting.pop()
        if is_ready:
            yield model
        elif model not in seen:
            seen.add(model)
            waiting.append((model, True))
            waiting += [(each, False) for each in reversed(operands(model))]
