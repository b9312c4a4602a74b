"""Compiles a long chain of sub-families from the inside out, so that no recursion gets deep."""

from __future__ import annotations

import math
from typing import Any

from allsat_wild.model.model import Model
from allsat_wild.model.nodes import ChainLink, bottom_up, operands_of
from allsat_wild.queries.listing import DIAGRAM
from allsat_wild.queries.query import Answers, Step
from allsat_wild.reductions.reduction import Reduction


class LongChain(Reduction[ChainLink]):
    models = (ChainLink,)
    description = "build the diagram of a long chain of sub-families, from the inside out"

    def step(self) -> Step:
        def join(answers: Answers) -> Any:
            for each in bottom_up(self.model, _operands):
                if isinstance(each, ChainLink):
                    whole = answers.ask(each.base, DIAGRAM, math.inf)
            return answers.ask(whole, self.query)

        return self.via((), join)


def _operands(model: Model) -> list[Model]:
    is_built = isinstance(model, ChainLink) and DIAGRAM.recalled(model.base) is not None
    return [] if is_built else operands_of(model)
