"""Steers annealed importance sampling: how long the runs are, how many, and when to give up.

cpp/engines/annealing has the runs themselves. Every choice here rests on their weights and on
counted work, so neither the clock nor the number of threads changes a result.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from random import Random
from statistics import fmean

from allsat_wild import _core
from allsat_wild.approximate.estimate import ANNEALING, Estimate
from allsat_wild.approximate.runs import STANDARD_ERRORS, Runs
from allsat_wild.base.errors import InputError
from allsat_wild.base.limits import current_limits
from allsat_wild.base.progress import Portions

_BATCH = 64  # runs, as in the core
_TRIAL_BATCHES = 2  # enough to tell a variance to about an eighth
_FEWEST_BATCHES = 8  # so that a phase which takes one run in a hundred is seen
_QUENCHED_BATCHES = 32  # of a few dozen sweeps each, so they cost little
_LEAST_WORK = 3e7  # nanoseconds: where runs are cheap, more of them look for rarer phases
_LARGEST_ROUND = 4096  # batches between two looks at the interval
_FIRST_SWEEPS = 32  # of the first trial, which only has to tell how many more are needed
# Of a run's log weight. Here the work for a given error is within 1.3 times of the least possible.
_GOOD_VARIANCE = 0.5
_MOST_GROWTH = 4  # times the sweeps from one trial to the next: a poor trial predicts poorly
_LOW_EFFICIENCY = 0.2  # below this, longer runs are tried as well as more runs
# Runs that stay uneven are given up after this many nanoseconds, or this many times the trials'
# work if that is more.
_PATIENCE, _PATIENCE_IN_TRIALS = 5e9, 32
_STAGE_RATIO = math.sqrt(2)  # of the times at which successive stages end
_MARKOV = math.log(20)  # by Markov's inequality, an unbiased mean is 20 times too high at most 5%


class Annealing:
    """The estimate of one component, whose logarithm is to be right to `margin`.

    `log_weights` are each variable's, for being out and in.
    """

    def __init__(
        self,
        formula: _core.Formula,
        centre: Sequence[int],
        log_weights: Sequence[tuple[float, float]],
        margin: float,
        seed: int,
    ) -> None:
        self.margin = margin
        at_centre, rates = [], [0.0] * formula.variables
        for literal in centre:
            pair = log_weights[abs(literal) - 1]
            at_centre.append(pair[literal > 0])
            rates[abs(literal) - 1] = log_sum(*pair) - pair[literal > 0]
        self._log_centre, self._log_range = math.fsum(at_centre), math.fsum(rates)
        self._annealer = _core.Annealer(formula, centre, rates)
        self._lengths = _stage_lengths(self._log_range)
        self._shares = [math.sqrt(length) for length in self._lengths]  # of the sweeps
        self._random, self._runs, self._work = Random(seed), Runs(), 0.0
        self._log_floor = 0.0  # proven, and like the runs' weights relative to the centre's

    def so_far(self) -> Estimate | None:
        """Until the runs are trusted, the interval has only bounds that need no trust in them."""
        runs = self._runs
        if not runs.count:
            return None
        log = self._log_centre + runs.log_mean()
        if self._is_trusted():
            return Estimate(log, log - runs.margin(), log + runs.margin(), ANNEALING)
        least, most = self._log_centre + self._log_floor, self._log_centre + self._log_range
        log = min(max(log, least), most)
        return Estimate(log, max(log - _MARKOV, least), most, ANNEALING)

    def run(self) -> None:
        runs, margin, portions = self._runs, self.margin, Portions()
        self._quench()
        sweeps, spread = self._tune(portions)
        patience = max(_PATIENCE, _PATIENCE_IN_TRIALS * self._work)
        batches = self._batches_for(spread, sweeps)
        while True:
            spread = self._round(sweeps, batches, portions)
            if self._is_trusted() and runs.margin() <= margin:
                return
            if not self._is_trusted() and self._work > patience:
                raise InputError(
                    f"there is no estimate to trust: {runs.count:,} annealing runs disagree, or a "
                    "few carry much of the weight, as in an ordered phase; less extreme weights, "
                    "or fixing some labels in or out, may help"
                )
            # Normal log weights have the efficiency exp(-spread). If it is lower still, the cause
            # is a few lucky runs, as of a rare phase, and more runs help more than longer ones.
            if math.exp(-spread) < runs.efficiency() < _LOW_EFFICIENCY:
                sweeps, batches = 2 * sweeps, math.sqrt(2) * min(batches, _LARGEST_ROUND)
            elif self._is_trusted():
                batches = runs.count / _BATCH * (1.1 * (runs.margin() / margin) ** 2 - 1)
            else:
                sweeps, batches = math.sqrt(2) * sweeps, runs.count / _BATCH

    def _is_trusted(self) -> bool:
        runs = self._runs
        misses_a_phase = runs.log_mean() + 2 * runs.margin() < self._log_floor
        return runs.count >= _FEWEST_BATCHES * _BATCH and runs.is_even() and not misses_a_phase

    def _quench(self) -> None:
        """Very short runs fall into every phase, and their ends show what the sum must reach."""
        seeds = [self._random.getrandbits(64) for _ in range(_QUENCHED_BATCHES)]
        found = self._annealer.run([(length, 1) for length in self._lengths], seeds)
        self._log_floor = max(log_floor for _, _, log_floor in found)

    def _tune(self, portions: Portions) -> tuple[float, float]:
        """The sweeps for a run, and the variance of its log weight.

        Runs get longer until that variance is small, or stops falling, as between two phases.
        """
        sweeps, to_beat = float(_FIRST_SWEEPS), math.inf
        while True:
            spread = self._round(sweeps, _TRIAL_BATCHES, portions, is_trial=True)
            if spread <= 1.5 * _GOOD_VARIANCE or spread > to_beat:
                return sweeps, spread
            growth = min(max(spread / _GOOD_VARIANCE, 2), _MOST_GROWTH)
            needed = sweeps * spread / _GOOD_VARIANCE
            portions.later = needed * self._batches_for(_GOOD_VARIANCE, needed)
            # In an easy family it falls as one over the growth.
            sweeps, to_beat = sweeps * growth, spread / growth**0.25

    def _batches_for(self, spread: float, sweeps: float) -> float:
        """If the log weights were normal, with the variance `spread`. A large one says little."""
        if spread > 2 * _GOOD_VARIANCE:
            return _FEWEST_BATCHES
        needed = math.expm1(spread) * (STANDARD_ERRORS / self.margin) ** 2 / _BATCH
        cheap = min(_LEAST_WORK / (sweeps * self._annealer.sweep_cost), 8 * _FEWEST_BATCHES)
        return max(needed, cheap, _FEWEST_BATCHES)

    def _round(
        self, sweeps: float, batches: float, portions: Portions, *, is_trial: bool = False
    ) -> float:
        """Adds runs, and shares the next round's sweeps out. Returns the log weights' variance."""
        per_share = sweeps / sum(self._shares)
        counts = [max(round(share * per_share), 1) for share in self._shares]
        stages, sweeps = list(zip(self._lengths, counts, strict=True)), sum(counts)
        count = min(math.ceil(batches), _LARGEST_ROUND)
        seeds = [self._random.getrandbits(64) for _ in range(count)]
        spreads, stage_spreads = [], []
        at_once = current_limits().threads  # no more, so that a limit loses little
        for start in range(0, count, at_once):
            own = seeds[start : start + at_once]
            if not is_trial:
                portions.later = sweeps * max(batches - start - len(own), 0)
            with portions.next(sweeps * len(own)):
                found = self._annealer.run(stages, own)
            for log_weights, variances, log_floor in found:
                self._log_floor = max(self._log_floor, log_floor)
                self._runs.add(log_weights, sweeps)
                mean = fmean(log_weights)
                spreads.append(fmean((each - mean) ** 2 for each in log_weights))
                stage_spreads.append(variances)
        self._work += count * sweeps * self._annealer.sweep_cost
        # A stage's variance is some a / sweeps, and their sum is least with sweeps as sqrt(a).
        by_stage = zip(counts, zip(*stage_spreads, strict=True), strict=True)
        shares = [math.sqrt(n * fmean(variances)) for n, variances in by_stage]
        if any(shares):
            self._shares = shares
        return fmean(spreads)


def log_sum(first: float, second: float) -> float:
    """log(exp(first) + exp(second))."""
    low, high = sorted((first, second))
    return high if low == -math.inf else high + math.log1p(math.exp(low - high))


def _stage_lengths(log_range: float) -> list[float]:
    """In the first stage, which starts at time 0, about one variable leaves the centre."""
    ends = [1.0]
    while ends[-1] * log_range > 1:
        ends.append(ends[-1] / _STAGE_RATIO)
    return [end - start for start, end in pairwise([0.0, *reversed(ends)])]
