"""Predict each day of a log from other days."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ...history import on_duty
from ...history.habits import Habits, full_habits
from ...history.periods import Counts, Periods
from ...model.arrays import Floats, Ints
from .blind import Days, KnownDay
from .calibration import Calibration, Ranges, Trials
from .models import MEASURES, MODELS, measured, sums_of

_STRETCH = 62  # the most days that learn from each other: a center changes, and the cost is bounded
_ONE_BY_ONE = 31  # days; of more, a tenth is left out at a time
_PARTS = 4  # of the seen days, each rehearsed from the other parts
_REPLICATIONS = 200  # of a day, or as many as hold `_CALLS`, but at least a tenth of this
_CALLS = 600_000
_FEWER = 5  # times fewer replications for the ways of counting that are only compared

Row = dict[str, float]
Predicted = tuple[dict[tuple[str, str], Floats], Floats, Row]  # a day's entries of `Predictions`


@dataclass(frozen=True, eq=False)
class Predictions:
    """Lists with an entry for each day of the log, in order."""

    # For each way to count agents and each model: by interval and by `SUMS`.
    sums: dict[tuple[str, str], list[Floats]] = field(default_factory=lambda: defaultdict(list))
    agents: list[Floats] = field(default_factory=list)  # taking calls, under the main way
    figures: list[Row] = field(default_factory=list)  # ranges, factors and causes of misses


def predict_days(
    periods: Periods, counts: Counts, answer_within: float, methods: list[str],
    advance: Callable[[float], None],
) -> Predictions:  # fmt: skip
    """Under each of these ways to count agents. The first also gets ranges."""
    presence, found = on_duty.Presence.of(periods.history), Predictions()
    counted = {
        method: on_duty.whole_agents(on_duty.agents_on_duty(periods, method), counts.answered)
        for method in methods
        if method != on_duty.CALIBRATED
    }
    everyone = np.arange(len(periods.days))
    for rows in np.array_split(everyone, math.ceil(len(everyone) / _STRETCH)):
        days = Days(periods.of(rows), counts.of(rows), answer_within, presence)
        own = {method: agents[rows] for method, agents in counted.items()}
        results: dict[int, Predicted] = {}
        for unseen in _left_out(len(rows)):
            fold = _Fold.without(unseen, days, own, methods[0])
            results |= {row: fold.predict(row, methods) for row in unseen}
            advance(len(unseen))
        for _, (sums, agents, figures) in sorted(results.items()):
            for key, part in sums.items():
                found.sums[key].append(part)
            found.agents.append(agents)
            found.figures.append(figures)
    return found


def _left_out(count: int) -> Iterator[Ints]:
    folds = count if count <= _ONE_BY_ONE else 10
    return (np.arange(first, count, folds) for first in range(folds))


def _rehearsals(
    days: Days, seen: Ints, habits: Habits, name: str
) -> Iterator[tuple[int, KnownDay]]:
    """The seen days, each known as little as an unseen one. Else their misses would flatter."""
    timed = seen[days.counts.handle[seen].any(axis=1)]
    for part in range(_PARTS):
        rows, rest, learned = seen[part::_PARTS], seen, habits
        if len(seen) >= _PARTS and len(np.setdiff1d(timed, rows)):
            rest = np.setdiff1d(seen, rows)
            learned = full_habits(days.periods, days.counts, rest, name)
        if len(rows):
            yield from zip(rows, days.known(rows, rest, learned), strict=True)


def _staffed(day: KnownDay, counted: Ints | None, row: int) -> KnownDay:
    return day if counted is None else replace(day, agents=counted[row].astype(float))


@dataclass(frozen=True, eq=False)
class _Fold:
    """All that was learned with some days left out."""

    days: Days
    habits: Habits
    blind: dict[int, KnownDay]  # each day that was left out
    counted: dict[str, Ints]  # every day's agents, by each plain count
    calibrations: dict[tuple[str, str], Calibration]  # for each way and model that has one
    ranges: Ranges

    @staticmethod
    def without(unseen: Ints, days: Days, counted: dict[str, Ints], main: str) -> "_Fold":
        periods = days.periods
        seen = np.setdiff1d(np.arange(len(periods.days)), unseen)
        name = f"{periods.history.name} without {periods.labels[unseen[0]]}"
        habits = full_habits(periods, days.counts, seen, name)
        blind = dict(zip(unseen, days.known(unseen, seen, habits), strict=True))
        rehearsed = dict(_rehearsals(days, seen, habits, name))
        others = [_staffed(rehearsed[row], counted.get(main), row) for row in seen]
        actual = sums_of(days.counts)[seen].sum(axis=1)
        if main == on_duty.CALIBRATED:
            fits = {model: Trials(model, others, actual).calibrate() for model in MODELS}
            calibrations = {(main, model): fit[0] for model, fit in fits.items()}
            ranges = Ranges.of(fits["calltide"][1], actual, fitted=True)
        else:
            calibrations = {}
            ranges = Ranges.of(Trials("calltide", others, actual).run(1), actual, fitted=False)
        return _Fold(days, habits, blind, counted, calibrations, ranges)

    def predict(self, row: int, methods: list[str]) -> Predicted:
        """One of the days that were left out."""
        known = {way: _staffed(self.blind[row], self.counted.get(way), row) for way in methods}
        main, day = methods[0], known[methods[0]]
        count = int(np.clip(_CALLS // len(day.arrivals), _REPLICATIONS // 10, _REPLICATIONS))
        runs = {
            (method, model): self.calibrations.get((method, model), Calibration()).predict(
                model, known[method], count if method == main else count // _FEWER
            )
            for method in methods
            for model in MODELS
        }
        calibration = self.calibrations.get((main, "calltide"), Calibration())
        whole, figures = runs[main, "calltide"].sum(axis=1), Row()
        for measure in MEASURES:
            low, high = self.ranges.around(whole, measure)
            figures |= {f"calltide_{measure}_low": low, f"calltide_{measure}_high": high}
        levels = measured(whole, "service_level")
        # With hindsight, and only to explain the miss: agents as much quicker as the calls were.
        informed = replace(calibration, agents=calibration.agents * self._speed(row))
        hindsight = informed.predict("calltide", day, count // 2).sum(axis=(0, 1))
        figures |= {
            "hang_up_factor": calibration.hang_ups,
            "wait_factor": calibration.waits,
            "chance_error": float(np.abs(levels - levels.mean()).mean()),
            "hindsight_service_level": float(measured(hindsight, "service_level")),
        }
        sums = {key: each.mean(axis=0) for key, each in runs.items()}
        return sums, day.agents * calibration.agents, figures

    def _speed(self, row: int) -> float:
        """How long the day's calls were expected to take, over how long they took."""
        day, pace = self.days.periods.of(np.array([row])), self.habits.pace
        timed = ~np.isnan(day.calls.handle)
        took, expected = day.calls.handle[timed].sum(), pace.expected(day)[timed].sum()
        return float(np.clip(expected * pace.by_day[row] / took, 0.2, 5)) if took else 1.0
