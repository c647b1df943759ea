"""The steps from a history to a `Forecast`."""

from dataclasses import replace
from datetime import datetime, time, tzinfo

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from ...model.arrays import Ints
from ...model.clock import DAY
from ...model.errors import InputError
from ...model.history import History
from ...model.limits import MAX_INTERVALS
from ...model.values import spoken
from ..redials import Redials
from . import remarks
from .method import today
from .method.accuracy import past_accuracy
from .method.handle_time import handle_times
from .method.model import Model, fit_model
from .method.outlook import Outlook, look_ahead
from .past.cleaning import Cleaned, clean
from .past.days import Days, lay_out
from .past.hours import Hours, find_hours
from .past.public_holidays import HolidayChoice, find_holidays
from .past.schedule import Schedule, make_schedule
from .result import Forecast
from .tables import Coming, days_table, intervals_table

MAX_REACH = 400  # days from the history's end to the forecast's
_MARGIN = 21  # days: room to find the next open day, and what follows the last one


def make_forecast(
    history: History,
    start: datetime | None,
    count: int,
    *,
    interval: float,
    holidays: HolidayChoice = None,
    zone: tzinfo | None = None,
    ragged: bool = False,
    redials: Redials | None = None,
) -> Forecast:
    """`count` days from `start`, or from where the history stops. `ragged` is as in `Days`."""
    days = lay_out(history, start, interval, ragged=ragged)
    asked = len(days) if start is None else (start.date() - days.first).days
    _check_reach(days, asked, count)
    length = asked + count + _MARGIN
    years = range(days.first.year, days.date(length).year + 1)
    schedule = make_schedule(days, length, find_holidays(holidays, years))
    _check_length(history.name, days, schedule)
    hours = find_hours(days, schedule)
    cleaned = clean(days, schedule, hours)

    if start is not None:
        passed = (start - datetime.combine(start.date(), time())).total_seconds()
        first, stop = asked, int(max(passed - days.offset, 0) // days.interval)
    elif cleaned.stop is not None:
        first, stop = len(days) - 1, cleaned.stop
    else:
        first, stop = len(days) + int(schedule.is_open[len(days) :].argmax()), 0
    rows = np.arange(first, first + count)
    with threadpool_limits(1):  # on many small systems, threads cost ten times the work
        model = fit_model(days, schedule, hours, cleaned, min(first, len(days)), first + count)
        outlook, accuracy = look_ahead(model), past_accuracy(model)
    notes = remarks.day_notes(model, schedule, rows)
    if first < len(days) and cleaned.ordinary[first].any():
        so_far = np.where(cleaned.ordinary[first], days.calls[first], np.nan)
        before, outlook = outlook.calls[0], today.update(model, outlook, so_far, stop)
        notes[0] = remarks.rest_of_day(notes[0], so_far, before, outlook.calls[0], stop)
    coming = _coming(model, schedule, hours, cleaned, outlook, rows)
    if stop:
        coming = _from(coming, stop, start)

    open_intervals = hours.is_open[schedule.kind[: len(days)]].sum(axis=1)
    earlier = model.rows[: model.past]
    return Forecast(
        name=history.name,
        interval=days.interval,
        intervals=intervals_table(days, coming, zone, redials),
        days=days_table(days, coming, notes),
        history=pd.DataFrame(
            {"date": [days.date(row) for row in earlier], "calls": days.calls[earlier].sum(axis=1)}
        ),
        accuracy=accuracy,
        is_begun=bool(stop and hours.is_open[schedule.kind[first], :stop].any()),
        warnings=tuple(remarks.warnings(model, schedule, rows)),
        notes=(
            *history.notes,
            *remarks.redial_notes(redials),
            *remarks.history_notes(model, schedule, cleaned, open_intervals),
        ),
        sources=history.inputs,
    )


def _coming(
    model: Model, schedule: Schedule, hours: Hours, cleaned: Cleaned, outlook: Outlook, rows: Ints
) -> Coming:
    """The outlook on the calendar. A closed day has no calls, and the errors of the next one."""
    days, kinds, is_open = model.days, schedule.kind[rows], schedule.is_open[rows, None]
    places = np.minimum(np.searchsorted(model.rows[model.past :], rows), len(outlook.calls) - 1)
    shown = hours.shown[kinds] & is_open
    if not shown.any():
        shown = np.tile(hours.shown[hours.usual.sum(axis=1).argmax()], (len(rows), 1))
    return Coming(
        rows=rows,
        shown=shown,
        calls=outlook.calls[places] * is_open,
        volume_error=outlook.volume_error[places],
        period_error=outlook.period_error[places],
        aht=handle_times(days, schedule.kind[: len(days)], cleaned.ordinary, kinds),
    )


def _from(coming: Coming, stop: int, start: datetime | None) -> Coming:
    """Without the first day's intervals before `stop`."""
    later = np.arange(coming.calls.size).reshape(coming.calls.shape) >= stop
    if not (coming.shown & later).any():
        raise InputError(
            f"day is {start:%Y-%m-%d %H:%M}, which is after closing. Give an earlier time, or the "
            "next day."
        )
    return replace(coming, shown=coming.shown & later, calls=coming.calls * later)


def _check_reach(days: Days, first: int, count: int) -> None:
    if first + count - len(days) > MAX_REACH:
        raise InputError(
            f"The forecast would end {first + count - len(days):,} days after the history, whose "
            f"last day is {days.date(len(days) - 1)}. The limit is {MAX_REACH}. Give an earlier "
            "--day, fewer --days or a later history."
        )
    if count * DAY / days.interval > MAX_INTERVALS:
        raise InputError(
            f"days is {count}, which makes over {MAX_INTERVALS:,} intervals of "
            f"{spoken(days.interval)}. Give fewer days or a longer --interval."
        )


def _check_length(name: str, days: Days, schedule: Schedule) -> None:
    """Two weeks, in which closed weekdays and a holiday or two need no rows."""
    past = len(days)
    weekly, seen = schedule.working[:7].sum(), schedule.is_open[:past].sum()
    if not weekly or schedule.working[past:14].any() or seen < max(2 * weekly - 2, weekly + 2, 4):
        with_calls = int(days.calls.any(axis=1).sum())
        raise InputError(
            f"{name} has calls on only {with_calls} day{'s' * (with_calls != 1)} to forecast from, "
            f"{days.first} to {days.date(past - 1)}. A forecast needs two weeks or more, so that "
            "it sees each weekday twice."
        )
