"""For `fit`: the share of agents' presence with which the model gives the log's service level."""

import math

import numpy as np

from ...history import on_duty
from ...history.center_fit import Draft
from ...history.estimates import Estimate, margin_over_days
from ...history.habits import plain_habits
from ...history.periods import Periods, count_calls
from ...model.arrays import Ints
from .blind import Days, KnownDay
from .calibration import FACTORS, Trials
from .models import IN_TIME, OFFERED, sums_of

_FEWEST_LATE = 50  # callers; with fewer, any large number of agents explains the log
_MOST_DAYS = 62  # spread evenly over a longer log
_NUDGE = 0.03  # of the agents, to see how much the service level depends on them


def find_serving(
    periods: Periods, answer_within: float, draft: Draft | None = None
) -> on_duty.Serving | None:
    """For one queue, or for the center of `draft`. None if the log cannot show it."""
    presence = on_duty.Presence.of(periods.history)
    if presence is None:
        return None
    # A shorter threshold would mistake a ringing phone for a lack of agents.
    threshold = max(answer_within, on_duty.RINGING)
    counts = count_calls(periods, threshold)
    if counts.offered.sum() - counts.answered_in_time.sum() < _FEWEST_LATE:
        return None
    days, seen = Days(periods, counts, threshold, presence), np.arange(len(periods.days))
    rows = np.flatnonzero(counts.offered.any(axis=1))
    rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_DAYS)).astype(int)]
    if draft:
        present, known = draft.teams.present, _center_days(days, rows, draft)
    else:
        present = presence.agents(periods.edges)
        known = days.known(rows, seen, plain_habits(periods, counts, seen, periods.history.name))
    trials = Trials("calltide", known, sums_of(counts)[rows].sum(axis=1))
    calibration, runs = trials.calibrate()
    factor, in_time, offered = calibration.agents, runs[..., IN_TIME], trials.actual[:, OFFERED]
    more, fewer = (
        trials.run(factor * (1 + n))[..., IN_TIME].mean(1).sum() for n in (_NUDGE, -_NUDGE)
    )
    if more <= fewer or np.isclose(factor, FACTORS).any():
        return None
    by_chance = 1.96 * math.sqrt(in_time.var(axis=1, ddof=1).sum())
    misses = in_time.mean(axis=1) - trials.actual[:, IN_TIME]
    margin = np.fmax(by_chance, margin_over_days(misses, offered) * offered.sum())
    reach = float(margin * 2 * _NUDGE / (more - fewer))
    agents = present.mean(axis=0) * days.on_calls(seen) * factor
    share = agents.sum() / present.mean(axis=0).sum()
    figures = np.clip([share, share * (1 - reach), share * (1 + reach)], 0, 1).tolist()
    return on_duty.Serving(Estimate(*figures), agents)


def _center_days(days: Days, rows: Ints, draft: Draft) -> list[KnownDay]:
    """Each day with its own calls in each queue, and its own agents in each team."""
    known, on_calls = [], days.on_calls(np.arange(len(days.periods.days)))
    queues = draft.center.to_dict()["queues"]
    for row in rows:
        own = {
            name: keys | {"calls": draft.counts[name].offered[row], "redial": 0}
            for name, keys in queues.items()
        }
        center = draft.center.replace(queues=own, volume_error=0, period_error=0)
        center = center.replace(answer_within=days.answer_within)
        agents = draft.teams.present[row] * on_calls
        known.append(KnownDay(center, agents, days.arrivals[row][0], row))
    return known
