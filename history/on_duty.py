"""How many agents were taking calls in each interval of a log.

Few logs record it, and no inference is right for every center, so there are several.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ..model import values
from ..model.arrays import Floats, Ints
from ..model.call_log import ANSWERED, BLOCKED, NOBODY, CallLog, Spells
from ..model.errors import InputError
from .periods import Periods
from .spells import INSTANT, joined, mean_running, running

LONGEST_IDLE = 1800.0  # seconds between two calls, past which an agent is taken to have left
RINGING = 15.0  # seconds; a real wait no longer than this may be only the agent's phone ringing
_MOST = 0.9  # the share of answered calls that names, or recorded duty, must account for

METHODS = {
    "recorded": "agents logged in and not paused, as the log records them",
    "available": "agents on a call, or between two calls at most 30 min apart while nobody queued",
    "present": "agents on a call, or between two calls at most 30 min apart",
    "seen": "every agent who was on a call at some time in the interval",
    "queue": "the calls in service whenever a caller was taken from the queue",
    "peak": "the most calls in service at once",
}


def methods(history: CallLog, first: str | None = None) -> list[str]:
    """The methods that this log has the facts for. `first` leads, or else the best of them."""
    service, possible = _service(history), ["queue", "peak"]
    if len(service) and np.mean(service.agent != NOBODY) >= _MOST:
        possible = ["available", "present", "seen", *possible]
        if _share_on_duty(service, history.duty) >= _MOST:
            possible = ["recorded", *possible]
    if first is not None and values.choice("staffing", first, list(METHODS)) not in possible:
        needs = "recorded logins" if first == "recorded" else "agents' names"
        raise InputError(
            f"staffing is {first!r}, which needs {needs} for at least {_MOST:.0%} of the answered "
            f"calls, and {history.name} lacks them. Choose from: {', '.join(possible)}."
        )
    return sorted(possible, key=lambda method: method != first)


def agents_on_duty(periods: Periods, method: str) -> Floats:
    """The mean number of agents, by day and interval."""
    infer: dict[str, Callable[[Periods], Floats]] = {
        "recorded": _recorded, "available": _available, "present": _present, "seen": _seen,
        "queue": _queue, "peak": _peak,
    }  # fmt: skip
    return infer[method](periods)


def whole_agents(mean: Floats, answered: Floats) -> Ints:
    """The nearest whole number, but never nobody where a day's calls were answered."""
    return np.maximum(np.floor(mean + 0.5 + 1e-9), answered > 0).astype(int)


def agents_behind_a_queue(periods: Periods) -> Floats:
    """The calls in service when a caller was taken from the queue, or NaN where nobody was."""
    history, calls = periods.history, periods.history.calls
    queued = (calls.fate == ANSWERED) & (calls.wait > (INSTANT if history.simulated else RINGING))
    # A shift that begins takes the whole queue at once, and may have agents to spare.
    at_boundary = (calls.arrival + calls.wait + INSTANT) % periods.interval < 2 * INSTANT
    return _at_answers(periods, "median", (history.arrivals + calls.wait)[queued & ~at_boundary])


def in_system(history: CallLog, times: Floats) -> Ints:
    """The calls waiting or in service just before each time."""
    calls, arrivals = history.calls, history.arrivals
    stays = Spells(calls.agent, arrivals, arrivals + calls.wait + calls.busy)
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
    """A statistic, by interval, of the calls in service just after these answers. NaN if none.

    Replications share one staffing, so their answers are taken together.
    """
    history, service = periods.history, _service(periods.history)
    starts = periods.edges[:, :-1].ravel()
    cell = np.searchsorted(starts, answers + INSTANT) - 1
    inside = (cell >= 0) & (answers + INSTANT <= starts[cell] + periods.interval)
    rows = 1 if history.simulated else len(periods.days)
    cells = rows * periods.count
    found = pd.Series(running(service, answers[inside])).groupby(cell[inside] % cells).agg(how)
    by_cell = found.reindex(range(cells)).to_numpy(float).reshape(rows, -1)
    return np.broadcast_to(by_cell, periods.shape)


def _peak(periods: Periods) -> Floats:
    service = _service(periods.history)
    carried_in = running(service, periods.edges[:, :-1])
    peak = _at_answers(periods, "max", service.start)
    peaks: Floats = np.where(np.isnan(peak), carried_in, peak)
    return peaks


def _queue(periods: Periods) -> Floats:
    """A caller leaves the queue for the only free agent, so then every agent has one call.

    Where nobody queued, the peak is only a floor. If both neighbours show more, the lesser stands.
    """
    known = pd.DataFrame(agents_behind_a_queue(periods))
    around = np.minimum(known.ffill(axis=1).to_numpy(), known.bfill(axis=1).to_numpy())
    peak = _peak(periods)
    return np.where(known.isna(), np.fmax(peak, around * (peak > 0)), known)
