"""The one scheduler: several ways to an answer take turns, with budgets that grow geometrically.

Budgets and costs are nanoseconds of counted work. The clock plays no part, so the same race always
has the same winner. A wrong guess about a contestant costs a small factor, and never a timeout:

- The contestant with the lowest estimate is the favourite. It runs once the turns have grown to a
  fair part of that estimate.
- Until then, those that may be lucky get a trial in every turn.
- A favourite that runs far past its estimate is stopped, and goes on by trials like the others.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from allsat_wild.base import tuning
from allsat_wild.base.errors import OutOfWork
from allsat_wild.base.limits import check_deadline


class Withdrawn(Exception):
    """A contestant has found that it cannot help. `race` raises it when all of them have."""


class Contestant:
    """One way to an answer. It serves one race, so it may keep its state from turn to turn."""

    def setup(self) -> float:
        """What its first estimate or trial takes. It waits until the turns are that long."""
        return 0

    def cost(self, planning: float, incumbent: float) -> float:
        """The estimate that `planning` can buy, or infinity if there is none.

        It need not be right above `incumbent`, the lowest estimate so far.
        """
        return math.inf

    def share(self) -> float:
        """Its trial in each turn, as a multiple of the turn. With 0, only its estimate counts."""
        return 0

    def attempt(self, budget: float) -> Any:
        """The answer. It raises `OutOfWork` past the budget, unless its cost is certain."""
        raise NotImplementedError


def race(contestants: Iterable[Contestant], limit: float = math.inf, first_turn: float = 0) -> Any:
    """The first answer. It raises `OutOfWork` if nobody gets there within `limit`.

    Of equal estimates the earlier contestant's wins.
    """
    return _Race(contestants, limit).run(max(first_turn, tuning.FIRST_TURN))


class _Race:
    def __init__(self, contestants: Iterable[Contestant], limit: float) -> None:
        self.running, self.limit = list(contestants), limit
        self.outlasted: dict[Contestant, float] = {}
        """The largest budget that was not enough for each."""
        self.overran: set[Contestant] = set()
        self.setups: dict[Contestant, float] = {}
        self.is_won = False
        self.answer: Any = None

    def run(self, turn: float) -> Any:
        if len(self.running) > 1:
            self.setups = {each: each.setup() for each in self.running}
            turn = self.head_start(turn)
        while len(self.running) > 1 and not self.is_won:
            check_deadline()
            turn = self.take_turn(min(turn, self.limit))
        return self.answer if self.is_won else self.walkover()

    def head_start(self, turn: float) -> float:
        """Until a second contestant is worth its set-up, the first has the field to itself."""
        first, second = sorted(self.running, key=self.setups.__getitem__)[:2]
        if self.setups[second] <= turn or self.share(first) == 0 or self.setups[first] > self.limit:
            return turn
        self.attempt(first, max(self.share(first), 1) * self.setups[second])
        return self.setups[second]

    def take_turn(self, turn: float) -> float:
        """Returns the length of the next."""
        entrants = len(self.running)
        favourite, cost = self.favourite(turn)
        if favourite and cost <= min(tuning.PATIENCE * turn, self.limit):
            self.attempt(favourite, tuning.OVERRUN * max(cost, turn))
            self.overran.add(favourite)
            return turn
        for contestant, budget in self.trials(turn, cost):
            if len(self.running) > 1 and not self.is_won:
                self.attempt(contestant, budget)
        if self.is_won or len(self.running) < entrants:
            return turn
        if turn < self.limit:
            return min(turn * tuning.TURN_GROWTH, self.next_entry(turn))
        if turn < math.inf:
            raise OutOfWork
        self.attempt(self.running[0], turn)  # nobody has an estimate or a share
        return turn

    def favourite(self, turn: float) -> tuple[Contestant | None, float]:
        best, lowest = None, math.inf
        planning = min(turn, self.limit / tuning.PATIENCE)  # the answer must still fit the limit
        for contestant in list(self.running):
            if lowest <= tuning.NEGLIGIBLE:
                break
            if contestant in self.overran or self.setups[contestant] > turn:
                continue
            try:
                cost = contestant.cost(planning, lowest)
            except Withdrawn:
                self.running.remove(contestant)
                continue
            if cost < lowest:
                best, lowest = contestant, cost
        return best, lowest

    def trials(self, turn: float, lowest_cost: float) -> list[tuple[Contestant, float]]:
        ready = [e for e in self.running if self.share(e) > 0 and self.setups[e] <= turn]
        if len(ready) == 1 and turn >= tuning.SETTLED_TURN:
            # Most trials start afresh, so a lone one skips the turns in which no other can be due.
            turn = max(turn, min(lowest_cost / tuning.PLANNING_LUCK, self.next_entry(turn)))
        # A trial that is hardly longer than the last would mostly repeat it.
        budgets = ((each, self.share(each) * turn) for each in ready)
        return [(e, b) for e, b in budgets if b >= min(2 * self.outlasted.get(e, 0), self.limit)]

    def next_entry(self, turn: float) -> float:
        """The turn at which another contestant is worth its set-up."""
        setups = (self.setups[each] for each in self.running)
        return min((setup for setup in setups if setup > turn), default=math.inf)

    def share(self, contestant: Contestant) -> float:
        if contestant in self.overran:
            return max(contestant.share(), tuning.PATIENCE)
        return contestant.share()

    def attempt(self, contestant: Contestant, budget: float) -> None:
        budget = min(budget, self.limit)
        if budget <= self.outlasted.get(contestant, -1):
            return
        try:
            self.answer = contestant.attempt(budget)
            self.is_won = True
        except OutOfWork:
            self.outlasted[contestant] = budget
            if budget == math.inf:  # it has a limit of its own
                self.running.remove(contestant)
        except Withdrawn:
            self.running.remove(contestant)

    def walkover(self) -> Any:
        """With nobody to beat, the last contestant needs no turns."""
        if not self.running:
            raise Withdrawn
        (last,) = self.running
        if self.limit < math.inf:
            if last.setup() > self.limit or self.outlasted.get(last, -1) >= self.limit:
                raise OutOfWork
            if self.share(last) == 0 and last.cost(self.limit, math.inf) > self.limit:
                raise OutOfWork
        try:
            return last.attempt(self.limit)
        except OutOfWork:
            if self.limit == math.inf:  # it has a limit of its own
                raise Withdrawn from None
            raise
