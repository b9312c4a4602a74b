"""A model is a family of subsets of 0..n-1, as data. These are the leaves that any problem uses."""

from __future__ import annotations

import enum
from _thread import RLock
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import Any, Generic, TypeVar, cast

from allsat_wild import _core
from allsat_wild.base.diagrams import RawRow
from allsat_wild.base.errors import OutOfWork
from allsat_wild.base.limits import check_deadline
from allsat_wild.model.constraints import formula_of, units

T = TypeVar("T")

_LOCK_WAIT = 0.05  # seconds between looks at the time limit, while another thread has the model


class Model:
    """Immutable. Its cache holds only what could be worked out again from its data."""

    has_own_order = False
    """Whether rows must come from a stream even where the diagram is cheap."""
    never_empty = False
    nesting = 0
    """How deep the sub-families on which planning recurses lie inside each other."""
    first_turn = 0.0
    """Nanoseconds at which its races start, since shorter turns are known to be in vain."""
    ignores_symmetry = False
    """Whether others are already racing it with the help of its symmetry."""

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self._cache: dict[object, Any] = {}
        self._lock = RLock()

    def formula(self) -> _core.Formula | None:
        """Constraints whose visible models are the members, if any engine may be run on them."""
        return None

    def holds(self, member: Collection[int]) -> bool | None:
        """None if it takes a search to tell."""
        return None

    def conflict_graph(self) -> _core.Graph | None:
        """A graph whose independent sets are the members, if the problem says so."""
        return None

    def common_size(self) -> int | None:
        """The size of every member, if the statement shows that they have one."""
        return None

    def remember(self, key: object, compute: Callable[[], T]) -> T:
        """Compute once, however many threads ask. Nothing is kept from a stopped attempt.

        It serves `cached` and the planner's answers, whose keys are functions and queries.
        """
        if key not in self._cache:
            with self:
                if key not in self._cache:
                    self._cache[key] = compute()
        return cast("T", self._cache[key])

    def remember_attempt(self, key: object, attempt: Callable[[], T]) -> T:
        """The same for work within a budget, whose running out is remembered too."""

        def outcome() -> tuple[T] | None:
            try:
                return (attempt(),)
            except OutOfWork:
                return None

        found = self.remember(key, outcome)
        if found is None:
            raise OutOfWork
        return found[0]

    def recall(self, key: object) -> Any:
        """What was remembered, or None."""
        return self._cache.get(key)

    def __enter__(self) -> None:
        while not self._lock.acquire(timeout=_LOCK_WAIT):
            check_deadline()

    def __exit__(self, *exception: object) -> None:
        self._lock.release()

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("_cache", "_lock")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Model.__init__(self, state["variables"])
        vars(self).update(state)


class cached(Generic[T]):
    """Makes a function of a model keep its result with that model, for each further argument."""

    def __init__(self, compute: Callable[..., T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __call__(self, model: Model, *arguments: Hashable) -> T:
        return model.remember((self, *arguments), lambda: self._compute(model, *arguments))

    def if_known(self, model: Model, *arguments: Hashable) -> T | None:
        return cast("T | None", model.recall((self, *arguments)))


class Constraints(Model):
    """A leaf that can be written as a formula. A subclass tags it with what it stands for."""

    engine = _core.Engine.AUTO
    hint: Sequence[int] = ()
    """Each variable's place in a known good order."""
    offers_formula = True
    """False if the formula is far larger than the input, or the user has named a method."""
    propagates = True
    """Whether a search is likely to gain much from unit propagation."""

    def write(self) -> _core.Formula:
        raise NotImplementedError

    def written(self) -> _core.Formula:
        return self.remember(Constraints.write, self.write)

    def formula(self) -> _core.Formula | None:
        return self.written() if self.offers_formula else None

    def clause_count(self) -> float:
        """Roughly, and without writing them."""
        return self.variables


class Stage(enum.Enum):
    """How far a formula has come on its way to the engines."""

    STATED = enum.auto()
    """As a user or a problem wrote it."""
    NORMAL = enum.auto()
    """In the normal form, which is the same for all its spellings."""
    PREPROCESSED = enum.auto()
    """After the costly simplifications that keep its members."""
    FINAL = enum.auto()
    """For the engines, as it is."""


class Clauses(Constraints):
    """Any formula: clauses, linear constraints and parities. A forced `engine` makes it final."""

    def __init__(
        self,
        formula: _core.Formula,
        engine: _core.Engine = _core.Engine.AUTO,
        hint: Sequence[int] = (),
        *,
        stage: Stage = Stage.STATED,
        size: int | None = None,
    ) -> None:
        super().__init__(formula.visible)
        self._formula, self.engine, self.hint, self.size = formula, engine, hint, size
        self.stage = stage if engine == _core.Engine.AUTO else Stage.FINAL

    def write(self) -> _core.Formula:
        return self._formula

    def common_size(self) -> int | None:
        return self.size

    def clause_count(self) -> float:
        return self._formula.literal_count / 2


class Compiled(Model):
    """A family that is known by its diagram."""

    def __init__(self, diagram: _core.Diagram) -> None:
        super().__init__(diagram.variables)
        self.diagram = diagram

    @staticmethod
    def of_members(variables: int, members: Iterable[Iterable[int]]) -> Compiled:
        return Compiled(_core.Diagram.of_members(variables, members))

    @staticmethod
    def empty(variables: int) -> Compiled:
        return Compiled.of_members(variables, [])

    def holds(self, member: Collection[int]) -> bool:
        return self.diagram.contains(member)


class Fixed(Compiled):
    """One member, which holds the first `ones` variables. A product with it keeps its formula."""

    def __init__(self, variables: int, ones: int) -> None:
        super().__init__(_core.Diagram.of_members(variables, [range(ones)]))
        self.ones = ones

    def formula(self) -> _core.Formula:
        literals = (x if x <= self.ones else -x for x in range(1, self.variables + 1))
        return formula_of(self.variables, units(literals))


class Method(Model):
    """A family whose every answer comes from one named algorithm. `reference` only states it.

    The algorithm gives `rows`, or else `parts`. If it also gives `cases`, which are the formulas
    that its rows spell out, numbers come from those. All three must pickle.
    """

    has_own_order = True

    def __init__(
        self,
        reference: Model,
        name: str,
        rows: Callable[[], Iterable[RawRow]] | None = None,
        *,
        parts: Callable[[], Iterable[_core.Diagram]] | None = None,
        cases: Callable[[], Iterable[_core.Formula]] | None = None,
    ) -> None:
        super().__init__(reference.variables)
        self.reference, self.name = reference, name
        self.rows, self.parts, self.cases = rows, parts, cases
