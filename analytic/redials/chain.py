"""The forward pass through a day with redials."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...model.arrays import Floats
from ..callers.following import Callers
from ..chain.rules import Day, Rules, rules_at
from ..lattice.logs import sweep_of
from ..lattice.meter import Meter
from ..lattice.ticks import until
from ..passage import Chain, Passage
from ..stepping.sweep import Sweep, leaving_with_calls
from ..stepping.together import take_off_together
from ..twins import compiled
from ..volume.mixture import State, blend
from .callers import Tries, follow, joining_of
from .piece import Grid, Piece, Redialling, cropped, fastest_rate, run_piece
from .sizing import meter, updates_of

_EVENTS = 2500  # in one piece. Each takes about 7 √events ticks more, but begins with a fresh rate.
_MOMENTS = 500  # the most rows from one piece


@dataclass(frozen=True)
class RedialChain(Chain):
    """The chain in r and k."""

    _meter: Meter = field(default_factory=meter)

    @property
    def opening(self) -> State:
        """Nobody is about to ring again at the start of the day."""
        return (0, self.scenario.initial), np.ones((1, 1))

    def cross(
        self,
        intervals: range,
        factor: float,
        start: State,
        budget: float,
        steps: int = 1,
        on_progress: Callable[[float], None] = lambda _: None,
    ) -> Passage:
        """Solve `intervals` with `factor` times their first tries, within `budget` for each."""
        day = self.day._replace(arrival=factor * self.day.arrival)
        redialling = Redialling(self.scenario.redial, 1 / self.scenario.redial_after)
        rows, grid = [(start[0][1], start[1].sum(axis=0))], start
        tries, redials = [], []
        errors, products = np.zeros((2, len(intervals)))
        for place, i in enumerate(intervals):
            rules, averages, joining, rate = rules_at(day, i), [], [], 0.0
            grid, errors[place] = self._opened(i, grid)
            for began, ended, count, piece in self._pieces(rules, redialling, grid, budget, steps):
                grid, rate = piece.end, max(rate, piece.events / (ended - began))
                rows += [(piece.first, p / p.sum()) for p in piece.weights[:count] @ piece.laws]
                errors[place] += piece.error
                products[place] += len(piece.laws)
                lasts = until(piece.weights[-1]) * ((ended - began) / day.interval)
                averages.append(
                    ((0, piece.first), np.array([lasts @ piece.laws, lasts @ piece.ringing]))
                )
                if i < self._last_change:
                    joining.append(
                        joining_of(rules, redialling.rate, piece, began, ended, budget / 8)
                    )
            (_, first), sums = blend(averages, np.ones((1, len(averages))))[0]
            shares, ringing = sums / sums[0].sum()
            flow = rules.arrival * shares + redialling.rate * ringing
            tries.append(Tries(first, shares, flow, joining, rate))
            redials.append(redialling.rate * ringing.sum() * day.interval)
            on_progress(1)
        swept = sweep_of(rows, errors, products)
        return _Redialled(swept, grid, day, intervals, tries, redialling.chance, np.array(redials))

    @cached_property
    def _last_change(self) -> int:
        """The last interval in which the queue begins to move differently."""
        day = self.day
        changes = np.diff([day.agents, day.service, day.abandonment]).any(axis=0)
        return int(np.flatnonzero(changes).max(initial=-1)) + 1

    def _opened(self, i: int, grid: Grid) -> tuple[Grid, float]:
        """The grid just after the staffing change that begins interval `i`, and its error."""
        if not (leaving := leaving_with_calls(self.day, i)):
            return grid, 0.0
        (lowest, first), p = grid
        by_rows = _compiled_take_off if self.kernel == "numba" else _take_off
        low, after, error = by_rows(
            first, np.ascontiguousarray(p), int(self.day.agents[i - 1]), leaving
        )
        return cropped(((lowest, low), after)), error

    def _pieces(
        self, rules: Rules, redialling: Redialling, grid: Grid, budget: float, steps: int
    ) -> Iterator[tuple[float, float, int, Piece]]:
        """An interval's runs, each with its beginning, its end, and the rows that fall in it."""
        interval, began = self.day.interval, 0.0
        marks = np.linspace(0, interval, steps + 1)[1:]
        while began < interval:
            events = (fastest_rate(rules, redialling, grid) + rules.arrival / 2) * (
                interval - began
            )
            count = math.ceil(events / _EVENTS)
            ended = began + (interval - began) / count if count > 1 else interval
            inside = marks[(marks > began) & (marks <= ended)][:_MOMENTS]
            ended = float(inside[-1]) if len(inside) == _MOMENTS else ended
            moments, share = np.append(inside, ended) - began, (ended - began) / interval
            piece = run_piece(rules, redialling, grid, moments, budget * share, self.kernel)
            states = piece.end[1].size
            self._meter.add(states, updates_of(states / 2, len(piece.laws)))
            yield began, ended, len(inside), piece
            grid, began = piece.end, ended


@dataclass(frozen=True)
class _Redialled:
    swept: Sweep
    end: State
    day: Day
    intervals: range
    tries: list[Tries]
    chance: float
    redials: Floats

    @property
    def stored(self) -> int:
        series = sum(piece.terms.size for tries in self.tries for piece in tries.joining)
        return 3 * len(self.swept.rows.values) + series

    @property
    def further(self) -> dict[str, Floats]:
        callers = self.callers(np.zeros(0))
        abandoned = np.maximum(callers.immediate + callers.joined - callers.answered, 0)
        abandoned *= self.day.abandonment.any() or self.day.agents[-1] == 0  # else it is rounding
        failed = abandoned + callers.balked + callers.blocked
        return {"redials": self.redials, "lost": (1 - self.chance) * failed}

    def callers(self, deadlines: Floats, to_the_end: bool = True) -> Callers:
        deadlines, each = np.array(deadlines, float), zip(self.intervals, self.tries, strict=True)
        sums = [follow(self.day, i, tries, deadlines, to_the_end) for i, tries in each]
        return Callers.from_sums(np.array(sums))


def _take_off(first: int, p: Floats, agents: int, leaving: int) -> tuple[int, Floats, float]:
    return take_off_together(first, p, agents, leaving)


_compiled_take_off = compiled(_take_off)
