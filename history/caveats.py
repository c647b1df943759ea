"""Sentences on what was inferred from a log, what was left out, and what may mislead."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..model.arrays import Flags
from ..model.call_log import ABANDONED, CallLog, left_out
from ..model.scenario import Scenario
from ..model.values import spoken
from . import on_duty
from .periods import WEEKDAYS, Counts, Periods

_UNLIKE = 2.0  # one weekday's calls over another's, past which their average is like neither
_HOUR = 3600.0


def of_log(periods: Periods, counts: Counts, staffing: str) -> Iterator[str]:
    """What holds for any use of these days."""
    history = periods.history
    yield from history.notes
    if history.dropped:
        yield f"Left out of the whole log: {left_out(history.dropped)}."
    if untimed := counts.answered.sum() - counts.timed.sum():
        yield f"Answered calls with no length, left out of the handle time only: {untimed:,.0f}."
    if unlogged := np.count_nonzero(np.isnan(periods.calls.wait[periods.calls.fate == ABANDONED])):
        yield (
            f"Hang-ups whose wait is not logged: {unlogged:,}. Patience was inferred from how long "
            "the answered callers waited, so it is less sure than its limits say."
        )
    if diverted := counts.diverted.sum():
        yield (
            f"Callers sent out of the queue, as to voicemail: {diverted:,.0f}. They count as "
            "offered, and not as hang-ups. In the model they go on waiting."
        )
    if history.unused:
        yield f"Columns not used: {', '.join(history.unused)}."
    if staffing == on_duty.CALIBRATED:
        yield _calibrated(history)
        return
    source = "counts" if staffing == "recorded" else "was inferred by counting"
    yield f"Staffing {source} {on_duty.METHODS[staffing]} (--staffing {staffing})."
    if staffing == "queue" and (unsure := _without_a_queue(periods, counts)):
        yield f"Intervals in which nobody queued, so there may have been more agents: {unsure:,}."


def of_fit(periods: Periods, counts: Counts, scenario: Scenario) -> Iterator[str]:
    """What holds for the scenario that stands for these days."""
    if periods.history.simulated:
        yield (
            f"The log does not state its intervals, and was cut every {spoken(periods.interval)}. "
            "Give --interval if the simulated day had others."
        )
    if np.ptp(scenario.aht):
        yield "Handle time differs over the day by more than chance, so each interval has its own."
    if scenario.patience is None:
        yield "Nobody hung up, so the scenario has no patience and its callers wait without end."
    if blocked := counts.blocked.sum():
        yield (
            f"Blocked callers, who count as offered: {blocked:,.0f}. No one number of lines "
            "explains them, so the scenario has no limit: set lines yourself."
            if scenario.lines is None
            else f"Lines were inferred: callers who found {scenario.lines[0]:,} calls were blocked."
        )
    if scenario.is_uncertain:
        yield (
            "The scenario's calls vary as the log's did, but its agents do not. If yours followed "
            "the calls, it is too gloomy: compare with --volume-error 0 --period-error 0."
        )
    if scenario.redial:
        yield "The scenario's calls are first tries. Its redials come on top of them."
    for label in np.array(periods.labels)[cut_off(periods)]:
        yield f"The log seems to hold only part of {label}, which lowers the average day."
    yield from _unlike_weekdays(periods, counts)


def cut_off(periods: Periods) -> Flags:
    """Whether each day is the log's first or last, and is an hour shorter at that end than all."""
    history = periods.history
    short = np.zeros(len(history.days), bool)
    if len(history.dates) > 2:
        arrivals = pd.Series(history.calls.arrival).groupby(history.calls.day)
        firsts, lasts = arrivals.min().to_numpy(), arrivals.max().to_numpy()
        short[0] = firsts[0] > firsts[1:].max() + _HOUR
        short[-1] = lasts[-1] < lasts[:-1].min() - _HOUR
    return short[periods.days] & (len(periods.days) > 1)


def _calibrated(history: CallLog) -> str:
    presence = on_duty.Presence.of(history)
    if presence is None and history.simulated:
        return "Staffing was inferred from the queues of the other replications."
    if presence is None:
        return (
            "Staffing was inferred from the queues of other days, since the log names no agents. "
            "If a column names them, give --map agent=NAME."
        )
    source = "counts" if presence.method == "recorded" else "was inferred by counting"
    return f"Staffing {source} {on_duty.METHODS[presence.method]}, times their availability."


def _without_a_queue(periods: Periods, counts: Counts) -> int:
    never, called = np.isnan(on_duty.Queueing.of(periods).known), counts.offered > 0
    if periods.history.simulated:
        return int(np.count_nonzero(never.all(axis=0) & called.any(axis=0)))
    return int(np.count_nonzero(never & called))


def _unlike_weekdays(periods: Periods, counts: Counts) -> Iterator[str]:
    whole = ~cut_off(periods)
    if dates := periods.history.dates:
        names = [WEEKDAYS[dates[day].weekday()].title() for day in periods.days[whole]]
        calls = pd.Series(counts.offered.sum(axis=1)[whole]).groupby(np.array(names)).mean()
        if calls.max() > _UNLIKE * calls.min():
            yield (
                f"A {calls.idxmax()} has {calls.max():,.0f} calls and a {calls.idxmin()} "
                f"{calls.min():,.0f}, so the average day is like neither. Choose like days with "
                "--weekdays, such as mon-fri."
            )
