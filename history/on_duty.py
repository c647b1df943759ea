"""How many agents were taking calls in each interval of a log.

The default counts who was present, and leaves it to a calibration to find how much of that serves
calls. `METHODS` are plain counts, which need no calibration and are right for fewer centers.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..model import values
from ..model.arrays import Floats, Ints
from ..model.call_log import ANSWERED, BLOCKED, NOBODY, CallLog, Spells
from ..model.errors import InputError
from .estimates import Estimate
from .periods import Periods
from .spells import INSTANT, joined, mean_running, running

LONGEST_IDLE = 1800.0  # seconds between two calls, past which an agent is taken to have left
RINGING = 15.0  # seconds; a real wait no longer than this may be only the agent's phone ringing
_PICK_UP = 5.0  # seconds that even a free agent may take to answer
_MOST = 0.9  # the share of answered calls that names, or recorded duty, must account for

CALIBRATED = "calibrated"
METHODS = {
    "recorded": "agents logged in and not paused, as the log records them",
    "available": "agents on a call, or between two calls at most 30 min apart while nobody queued",
    "present": "agents on a call, or between two calls at most 30 min apart",
    "seen": "every agent who was on a call at some time in the interval",
    "queue": "the calls in service whenever a caller was taken from the queue",
    "peak": "the most calls in service at once",
}


@dataclass(frozen=True, eq=False)
class Presence:
    """When each named agent was there. It holds nothing of callers' waits or hang-ups."""

    method: str  # the plain count that is nearest: "recorded" or "present"
    spells: Spells
    elsewhere: Spells

    @staticmethod
    def of(history: CallLog) -> "Presence | None":
        """None if the log does not name its agents."""
        method = next((m for m in methods(history) if m in ("recorded", "present")), None)
        if method is None:
            return None
        duty, gap = (history.duty, 0.0) if method == "recorded" else (Spells(), LONGEST_IDLE)
        spells = _at_work(history, duty, gap), joined(history.elsewhere)
        return Presence(method, *(each.where(each.agent != NOBODY) for each in spells))

    def mean(
        self, edges: Floats, worth: Floats | None = None, during: Spells | None = None
    ) -> Floats:
        """The mean number there between `edges`, where each agent counts for their `worth`."""
        both = self.spells + self.elsewhere
        weights = np.repeat([1.0, -1.0], [len(self.spells), len(self.elsewhere)])
        weights = weights if worth is None else weights * worth[both.agent]
        return mean_running(both, edges, during, weights).round(6).clip(0)

    def agents(self, edges: Floats, worth: Floats | None = None) -> Floats:
        """The same, but at least one where anyone was: a lone agent is unseen between calls."""
        heads = self.mean(edges)
        agents = heads if worth is None else self.mean(edges, worth)
        lone = (heads > 0) & (heads < 1) & (self.method == "present")
        return agents / np.where(lone, heads, 1)

    def while_callers_queue(self, periods: Periods) -> tuple[Floats, Floats]:
        """The agent-seconds on calls, and those present, by day and interval."""
        history, service = periods.history, _service(periods.history)
        calls, begun = history.calls, history.arrivals + (0 if history.simulated else _PICK_UP)
        # Cut at the day's end, so that a day's row holds no other day's waits.
        closing = history.origins[calls.day] + (periods.first + periods.count) * periods.interval
        waits = Spells(calls.agent, begun, np.minimum(history.arrivals + calls.wait, closing))
        waits = waits.where(waits.end > waits.start)
        busy = mean_running(joined(service.where(service.agent != NOBODY)), periods.edges, waits)
        return busy * periods.interval, self.mean(periods.edges, None, waits) * periods.interval


@dataclass(frozen=True, eq=False)
class Queueing:
    """What the calls alone show of the agents, by day and interval.

    A caller leaves the queue for the only free agent, so at that moment every agent has one call.
    """

    known: Floats  # the calls in service at such moments, or NaN where nobody queued
    peak: Floats  # the most in service at once
    shared: bool  # the days are replications, which have one staffing

    @staticmethod
    def of(periods: Periods) -> "Queueing":
        history, calls, service = periods.history, periods.history.calls, _service(periods.history)
        least = INSTANT if history.simulated else RINGING
        # A shift that begins takes the whole queue at once, and may have agents to spare.
        at_boundary = (calls.arrival + calls.wait + INSTANT) % periods.interval < 2 * INSTANT
        queued = (calls.fate == ANSWERED) & (calls.wait > least) & ~at_boundary
        known = _at_answers(periods, "median", (history.arrivals + calls.wait)[queued])
        peak = _at_answers(periods, "max", service.start)
        # Calls that are carried into an interval may be finished by agents who have left.
        carried_in = running(service, periods.edges[:, :-1])
        unanswered = np.isnan(peak).all(axis=0) if history.simulated else np.isnan(peak)
        peak = np.where(unanswered, carried_in, np.nan_to_num(peak))
        return Queueing(known, peak, history.simulated)

    def peaks(self) -> Floats:
        """The "peak" count."""
        return np.broadcast_to(self.peak.max(axis=0), self.peak.shape) if self.shared else self.peak

    def agents(self) -> Floats:
        """The "queue" count."""
        if self.shared:
            return np.broadcast_to(self.usual(np.arange(len(self.peak))), self.peak.shape)
        return _filled(self.known, self.peak)

    def usual(self, rows: Ints) -> Floats:
        """The "queue" count of a day that is like these."""
        known, peak = self.known[rows], self.peak[rows]
        if not self.shared:
            return np.asarray(_filled(known, peak).mean(axis=0))
        middle = pd.DataFrame(known).median().to_numpy()
        return np.asarray(_filled(middle[None], peak.max(axis=0)[None])[0])


@dataclass(frozen=True, eq=False)
class Serving:
    """How much of the agents' presence serves calls, as a calibration found it."""

    availability: Estimate
    agents: Floats  # taking calls on the average day: by interval, with a row for each team


def methods(history: CallLog, first: str | None = None) -> list[str]:
    """The plain counts that this log has the facts for. `first` leads, or else the best of them."""
    service, possible = _service(history), ["queue", "peak"]
    if len(service) and np.mean(service.agent != NOBODY) >= _MOST:
        possible = ["available", "present", "seen", *possible]
        if _share_on_duty(service, history.duty) >= _MOST:
            possible = ["recorded", *possible]
    chosen = values.choice("staffing", first or CALIBRATED, [CALIBRATED, *METHODS])
    if chosen not in (CALIBRATED, *possible):
        needs = "recorded logins" if first == "recorded" else "agents' names"
        raise InputError(
            f"staffing is {first!r}, which needs {needs} for at least {_MOST:.0%} of the answered "
            f"calls, and {history.name} lacks them. Choose from: "
            f"{', '.join([CALIBRATED, *possible])}."
        )
    return sorted(possible, key=lambda method: method != chosen)


def agents_on_duty(periods: Periods, method: str) -> Floats:
    """The mean number of agents, by day and interval."""
    infer: dict[str, Callable[[Periods], Floats]] = {
        "recorded": _recorded, "available": _available, "present": _present, "seen": _seen,
        "queue": lambda periods: Queueing.of(periods).agents(),
        "peak": lambda periods: Queueing.of(periods).peaks(),
    }  # fmt: skip
    return infer[method](periods)


def whole_agents(mean: Floats, answered: Floats) -> Ints:
    """The nearest whole number, but never nobody where a day's calls were answered."""
    return np.maximum(np.floor(mean + 0.5 + 1e-9), answered > 0).astype(int)


def whole_teams(agents: Floats, lot: float | Floats = 0.5) -> Ints:
    """A row for each team, rounded so that the total is too. Lots from 0 to 1 keep the means."""
    return np.asarray(np.diff(np.floor(agents.cumsum(axis=0) + lot), axis=0, prepend=0), int)


def in_system(history: CallLog, times: Floats) -> Ints:
    """The calls waiting or in service just before each time."""
    calls, arrivals = history.calls, history.arrivals
    stays = Spells(calls.agent, arrivals, arrivals + np.nan_to_num(calls.wait) + calls.busy)
    return running(stays, times - 2 * INSTANT)


def line_limit(periods: Periods) -> int | None:
    """The number of lines, if one number tells the blocked callers from the others."""
    calls, history = periods.calls, periods.history
    blocked = calls.fate == BLOCKED
    if not blocked.any():
        return None
    found = in_system(history, history.origins[calls.day] + calls.arrival)
    lines = int(np.median(found[blocked]))
    mistakes = np.count_nonzero((found >= lines) != blocked)
    return lines if lines and mistakes <= (1 - _MOST) * blocked.sum() else None


def _service(history: CallLog) -> Spells:
    calls = history.calls
    answers = history.arrivals + calls.wait
    return Spells(calls.agent, answers, answers + calls.busy).where(calls.fate == ANSWERED)


def _share_on_duty(service: Spells, duty: Spells) -> float:
    """Asterisk logs no login for a member who is listed in its configuration."""
    if not len(duty):
        return 0.0
    # Giving each agent a stretch of the axis to themselves makes it one count.
    stride = np.ptp(np.concatenate((service.start, duty.start, duty.end))) + 10
    apart = Spells(duty.agent, duty.start + duty.agent * stride, duty.end + duty.agent * stride + 1)
    return float(np.mean(running(apart, service.start + service.agent * stride) > 0))


def _at_work(history: CallLog, duty: Spells, gap: float) -> Spells:
    """Agents' calls and `duty`, joined. A call with no name stands for an agent while it lasts."""
    work = _service(history) + history.elsewhere + duty
    return joined(work.where(work.agent != NOBODY), gap) + work.where(work.agent == NOBODY)


def _for_this_queue(periods: Periods, at_work: Spells) -> Floats:
    elsewhere = joined(periods.history.elsewhere)
    return mean_running(at_work, periods.edges) - mean_running(elsewhere, periods.edges)


def _recorded(periods: Periods) -> Floats:
    return _for_this_queue(periods, _at_work(periods.history, periods.history.duty, 0))


def _present(periods: Periods) -> Floats:
    return _for_this_queue(periods, _at_work(periods.history, Spells(), LONGEST_IDLE))


def _available(periods: Periods) -> Floats:
    """The model's agent takes a waiting call at once, so one who does not is not counted."""
    history, calls = periods.history, periods.history.calls
    waits = Spells(calls.agent, history.arrivals, history.arrivals + calls.wait)
    queueing = waits.where(calls.wait > RINGING)
    present, busy = (
        mean_running(_at_work(history, Spells(), gap), periods.edges, queueing)
        for gap in (LONGEST_IDLE, 0)
    )
    return _present(periods) - (present - busy)


def _seen(periods: Periods) -> Floats:
    service, step = _service(periods.history), periods.interval
    service = service.where(service.agent != NOBODY)
    # An agent is seen in [t, t + step) if t lies within a call, or less than `step` before it.
    early = Spells(service.agent, service.start - step + 2 * INSTANT, service.end)
    return running(joined(early), periods.edges[:, :-1]).astype(float)


def _at_answers(periods: Periods, how: str, answers: Floats) -> Floats:
    """A statistic, by interval, of the calls in service just after these answers. NaN if none."""
    starts = periods.edges[:, :-1].ravel()
    cell = np.searchsorted(starts, answers + INSTANT) - 1
    inside = (cell >= 0) & (answers + INSTANT <= starts[cell] + periods.interval)
    in_service = pd.Series(running(_service(periods.history), answers[inside]))
    found = in_service.groupby(cell[inside]).agg(how)
    return found.reindex(range(len(starts))).to_numpy(float).reshape(periods.shape)


def _filled(known: Floats, peak: Floats) -> Floats:
    """Where nobody queued, the peak is only a floor. If both neighbours show more, the lesser."""
    table = pd.DataFrame(known)
    around = np.minimum(table.ffill(axis=1).to_numpy(), table.bfill(axis=1).to_numpy())
    return np.where(np.isnan(known), np.fmax(peak, around * (peak > 0)), known)
