"""A call log, counted into intervals."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from ....model.arrays import Floats
from ....model.call_log import CallLog
from ....model.errors import InputError
from ....model.history import History
from ...redials import Redials, estimate_redials
from .days import check_fits_a_day


def history_of(
    log: CallLog, interval: float, before: datetime | None
) -> tuple[History, Redials | None]:
    """The calls that came before `before`. Where redials show, only first tries are counted."""
    check_fits_a_day(interval)
    if not log.dates:
        raise InputError(
            f"{log.name} has no dates, so it cannot be forecast from. Give a log of two weeks or "
            "more, in which each call has a date and a time."
        )
    midnights = np.array(log.dates, "datetime64[D]").astype("datetime64[s]")
    clock = log.on_the_clock(log.calls.day, log.calls.arrival)
    starts = midnights[log.calls.day] + (clock // interval * interval).astype("timedelta64[s]")
    keep = log.calls.arrival >= 0
    if before is not None:
        keep &= starts + np.timedelta64(round(interval), "s") <= np.datetime64(before)
    calls = log.calls.where(keep)
    redials = estimate_redials(replace(log, calls=calls))
    if redials and not redials.is_found:
        redials = None

    # The hour that comes twice, as the clocks go back, stays two hours.
    repeated = (clock < log.calls.arrival) & (interval <= 3600)
    keys, which = np.unique(2 * starts[keep].astype(int) + repeated[keep], return_inverse=True)

    def total(amounts: Floats) -> Floats:
        return np.bincount(which, amounts, len(keys)).astype(float)

    timed = total(np.isfinite(calls.handle).astype(float))
    aht = total(np.nan_to_num(calls.handle)) / np.where(timed > 0, timed, np.nan)
    counts = total(redials.first_try if redials else np.ones(len(calls)))
    moments = (keys // 2).astype("datetime64[s]")
    return History(log.name, interval, moments, counts, aht, log.notes, log.inputs), redials
