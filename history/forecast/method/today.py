"""The rest of a day, in the light of the calls that it has had so far."""

import numpy as np

from ....model.arrays import Floats
from ..errors import by_period, measure_errors
from .model import Model
from .outlook import Outlook

_MEMORIES = (0.01, 0.5, 1, 2, 4)  # hours for which a busy spell may last; the past picks one
_SURPRISE = 3.0  # deviations: a morning this far off shows that the day is not a usual one


def update(model: Model, outlook: Outlook, so_far: Floats, stop: int) -> Outlook:
    """The outlook with its first day revised. `so_far` is NaN where the calls are not known."""
    days, past = model.past_forecasts(1)
    calls, later = model.ordinary[days], np.arange(past.shape[1]) >= stop
    volume, period = float(outlook.volume_error[0]), outlook.period_error[0]

    def revised(seen: Floats, expected: Floats, memory: float) -> tuple[Floats, Floats]:
        return _revised(model, np.where(later, np.nan, seen), expected, volume, period, memory)

    def loss(memory: float) -> float:
        return float(np.nansum(later * (calls - revised(calls, past, memory)[0]) ** 2 / (past + 1)))

    memory = min(_MEMORIES, key=loss)
    expected, doubt = revised(so_far[None], outlook.calls[:1], memory)
    left = measure_errors(calls, later * revised(calls, past, memory)[0], model.days.per_period)
    # With few past days, or a morning unlike theirs, the measured error is too small.
    error = max(left.volume, float(doubt[0]))
    return Outlook(
        np.vstack((expected, outlook.calls[1:])),
        np.append(min(error, 1), outlook.volume_error[1:]),
        outlook.period_error,
    )


def _revised(
    model: Model, seen: Floats, expected: Floats, volume: float, period: Floats, memory: float
) -> tuple[Floats, Floats]:
    """Each row's best linear forecast given `seen`, and the doubt that is left in its day's factor.

    A period's miss is the day's factor, plus a spell that fades over `memory` hours, plus chance.
    """
    per_period = model.days.per_period
    calls, due = by_period(seen, expected, per_period)
    hours = np.arange(expected.shape[1]) * model.days.interval / 3600
    middles = hours[::per_period] + hours[per_period - 1] / 2
    spells = np.outer(period, period[::per_period]) * np.exp(
        -np.abs(hours[:, None] - middles) / memory
    )
    among = np.outer(period[::per_period], period[::per_period]) * np.exp(
        -np.abs(middles[:, None] - middles) / memory
    )
    factors, doubts = np.ones(expected.shape), np.full(len(expected), volume)
    for row in np.flatnonzero(due.any(axis=1)):
        known = due[row] > 0
        misses = calls[row, known] / due[row, known] - 1
        precision = np.linalg.inv(among[np.ix_(known, known)] + np.diag(1 / due[row, known]))
        noise = 1 / precision.sum()
        level = noise * precision.sum(axis=0) @ misses
        usual = level**2 < _SURPRISE**2 * (volume**2 + noise)
        variance = volume**2 if usual else level**2
        gain = variance / (variance + noise)
        factors[row] += gain * level + spells[:, known] @ precision @ (misses - gain * level)
        doubts[row] = np.sqrt(gain * noise) / max(1 + gain * level, 0.1)
    return expected * np.maximum(factors, 0.05), doubts
