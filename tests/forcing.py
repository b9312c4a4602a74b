"""Makes the planner take a contestant wherever it applies, and tells what that then answers."""

import math

from allsat_wild.base import tuning
from allsat_wild.base.race import Withdrawn, race
from allsat_wild.planner import plan as planner
from allsat_wild.planner import portfolio

CONTESTANTS = {each.__name__ for each in portfolio.CONTESTANTS}
MATCHING_COUNTERS = ("Kasteleyn", "Permanent", "VertexTables", "Solver")


def force(monkeypatch, *names):
    """The earlier name goes first. Returns a set that fills with the queries that the last wins."""
    assert set(names) <= CONTESTANTS

    def rigged(entrants, limit=math.inf, first_turn=0):
        chosen = [each for name in names for each in entrants if each.name == name]
        for entrant in chosen:
            try:
                return entrant.attempt(limit)
            except Withdrawn:
                continue
        return race([each for each in entrants if each not in chosen], limit, first_turn)

    monkeypatch.setattr(planner, "race", rigged)
    monkeypatch.setattr(tuning, "TINY_GRAPH", -1)
    monkeypatch.setattr(tuning, "LONGEST_TRUTH_TABLE", 1e7)  # a forced one has nobody to stop it
    monkeypatch.setattr(tuning, "SWEEP_FEWEST_FOR_DIAGRAM", 0)
    return watch(monkeypatch, names[-1])


def watch(monkeypatch, name):
    """Returns a set that fills with the queries that this contestant wins."""
    assert name in CONTESTANTS
    won, attempt = set(), planner.Entrant.attempt

    def watched(self, budget):
        answer = attempt(self, budget)
        if self.name == name and self.model.variables > 1:
            won.add(type(self.query).__name__)
        return answer

    monkeypatch.setattr(planner.Entrant, "attempt", watched)
    return won
