"""What a constraint is, and all that the planner does with one. Variable v is the literal v + 1."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Sequence
from itertools import chain, compress
from typing import TypeAlias

from allsat_wild import _core
from allsat_wild.base import tuning
from allsat_wild.base.constraints import Linear, Parity
from allsat_wild.encodings._gates import Gates

Clause: TypeAlias = tuple[int, ...]
Constraint: TypeAlias = Clause | Linear | Parity


def flatten(clauses: Iterable[Iterable[int]]) -> list[int]:
    """The form that the core reads: each clause ends in 0."""
    return [literal for clause in clauses for literal in chain(clause, (0,))]


def extended(formula: _core.Formula, constraints: Iterable[Constraint | None]) -> _core.Formula:
    """With more constraints. None is one that always holds, as `substituted` gives it."""
    clauses, linears, parities = [], [], []
    for each in constraints:
        if isinstance(each, tuple):
            clauses.append(each)
        elif isinstance(each, Linear):
            linears.append((each.literals, each.coefficients, each.lower, each.upper))
        elif each is not None:
            parities.append(each.literals)
    return formula.extended(flatten(clauses), linears, parities)


def formula_of(variables: int, constraints: Iterable[Constraint | None]) -> _core.Formula:
    """With no hidden variables."""
    return extended(_core.Formula(variables, (), variables, variables), constraints)


def units(literals: Iterable[int]) -> list[Clause]:
    return [(literal,) for literal in literals]


def constraints_of(formula: _core.Formula) -> list[Constraint]:
    return [
        *map(tuple, formula.plain_clauses()),
        *(Linear(tuple(xs), tuple(cs), lower, upper) for xs, cs, lower, upper in formula.linears()),
        *(Parity(tuple(literals)) for literals in formula.parities()),
    ]


def lowered(formula: _core.Formula) -> list[list[int]]:
    """Clauses for a SAT solver. Any variables past the formula's are functions of those."""
    if formula.is_cnf:
        return formula.clauses()
    gates = Gates(formula.variables)
    require(gates, constraints_of(formula), range(1, formula.variables + 1))
    return gates.requirements + gates.definitions


def literals_of(constraint: Constraint) -> tuple[int, ...]:
    return constraint if isinstance(constraint, tuple) else constraint.literals


def variables_of(constraint: Constraint) -> list[int]:
    return [abs(literal) - 1 for literal in literals_of(constraint)]


def holds(constraint: Constraint, member: Container[int]) -> bool:
    values = ((abs(literal) - 1 in member) == (literal > 0) for literal in literals_of(constraint))
    if isinstance(constraint, Linear):
        total = sum(compress(constraint.coefficients, values))
        return constraint.lower <= total <= constraint.upper
    return sum(values) % 2 == 1 if isinstance(constraint, Parity) else any(values)


def substituted(constraint: Constraint, image: Callable[[int], int]) -> Constraint | None:
    """Variable v becomes the literal image(v), or false if that is 0. None means that it holds."""
    images = [(literal, image(abs(literal) - 1)) for literal in literals_of(constraint)]
    true = [literal < 0 and not new for literal, new in images]
    rest = tuple(new if literal > 0 else -new for literal, new in images if new)
    if isinstance(constraint, tuple):
        return None if any(true) else rest
    if isinstance(constraint, Parity):
        return _even(rest) if sum(true) % 2 else Parity(rest)
    known = sum(compress(constraint.coefficients, true))
    coefficients = tuple(compress(constraint.coefficients, (new for _, new in images)))
    return Linear(rest, coefficients, constraint.lower - known, constraint.upper - known)


def _even(literals: tuple[int, ...]) -> Parity | None:
    return Parity((-literals[0], *literals[1:])) if literals else None


def unit_of(constraint: Constraint) -> int | None:
    return constraint[0] if isinstance(constraint, tuple) and len(constraint) == 1 else None


def is_restriction(constraints: Sequence[Constraint]) -> bool:
    """Whether they only narrow a problem down, and are too few to be a problem themselves."""
    return sum(not unit_of(each) for each in constraints) <= tuning.FEW_CONSTRAINTS


def canonical(constraint: Constraint) -> Constraint:
    return tuple(sorted(set(constraint))) if isinstance(constraint, tuple) else constraint


def violations(constraints: Sequence[Constraint]) -> list[list[Constraint]]:
    """The negation, as disjoint cases: some unit fails, or another is the first to fail."""
    fixed = [unit for unit in map(unit_of, constraints) if unit]
    cases: list[list[Constraint]] = [[tuple(-unit for unit in fixed)]] if fixed else []
    held: list[Constraint] = [*units(fixed)]
    for constraint in constraints:
        if not unit_of(constraint):
            cases += [[*held, *failure] for failure in _failures(constraint)]
            held.append(constraint)
    return cases


def _failures(constraint: Constraint) -> list[list[Constraint]]:
    if isinstance(constraint, tuple):
        return [[(-literal,) for literal in constraint]]
    if isinstance(constraint, Parity):
        return [[even] if (even := _even(constraint.literals)) else []]
    if constraint.lower > constraint.upper:
        return [[]]
    least, most = constraint.reach()
    return [
        [Linear(constraint.literals, constraint.coefficients, lower, upper)]
        for lower, upper in ((least, constraint.lower - 1), (constraint.upper + 1, most))
        if lower <= upper
    ]


def disjoint_cubes(constraints: Sequence[Constraint], most: int = 0) -> list[set[int]] | None:
    """Sets of literals whose models are those of the constraints; None if there are many."""
    most = most or tuning.MOST_CUBES
    cubes = [{unit for unit in map(unit_of, constraints) if unit}]
    for clause in constraints:
        if not isinstance(clause, tuple):
            return None
        split = []
        for cube in cubes:
            if not cube.isdisjoint(clause):
                split.append(cube)
                continue
            rest = [literal for literal in dict.fromkeys(clause) if -literal not in cube]
            if len(split) + len(rest) > most:
                return None
            split += [{*cube, literal, *(-x for x in rest[:i])} for i, literal in enumerate(rest)]
        cubes = split
    return [cube for cube in cubes if not any(-literal in cube for literal in cube)]


def require(gates: Gates, constraints: Iterable[Constraint], literals: Sequence[int]) -> None:
    """Add the constraints to a CNF, with literals[v] for variable v."""
    number = [0, *literals]
    for each in constraints:
        own = [number[x] if x > 0 else -number[-x] for x in literals_of(each)]
        if isinstance(each, Linear):
            gates.require_between(own, each.coefficients, each.lower, each.upper)
        else:
            gates.requirements.append([gates.odd(own)] if isinstance(each, Parity) else own)
