"""A call log, counted into intervals."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from ...model.arrays import Floats
from ...model.call_log import CallLog
from ...model.errors import InputError
from ...model.history import History
from .days import check_fits_a_day


def history_of(log: CallLog, interval: float, before: datetime | None) -> History:
    """The calls that came before `before`."""
    check_fits_a_day(interval)
    if not log.dates:
        raise InputError(
            f"{log.name} has no dates, so it cannot be forecast from. Give a log of two weeks or "
            "more, in which each call has a date and a time."
        )
    midnights = np.array(log.dates, "datetime64[D]").astype("datetime64[s]")
    seconds = log.calls.arrival // interval * interval
    starts = midnights[log.calls.day] + seconds.astype("timedelta64[s]")
    keep = log.calls.arrival >= 0
    if before is not None:
        keep &= starts + np.timedelta64(round(interval), "s") <= np.datetime64(before)
    log = replace(log, calls=log.calls.where(keep))
    moments, which = np.unique(starts[keep], return_inverse=True)

    def total(amounts: Floats) -> Floats:
        return np.bincount(which, amounts, len(moments)).astype(float)

    timed = total(np.isfinite(log.calls.handle).astype(float))
    aht = total(np.nan_to_num(log.calls.handle)) / np.where(timed > 0, timed, np.nan)
    calls = total(np.ones(len(log.calls)))
    return History(log.name, interval, moments, calls, aht, log.notes, log.inputs)
