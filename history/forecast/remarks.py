"""What a planner should be told: about each day to come, and about the history behind it."""

from calendar import day_name
from collections.abc import Sequence
from datetime import date

import numpy as np

from ...model.arrays import Floats, Ints
from ...model.values import spoken
from ..redials import Redials
from .method.effects import YEAR
from .method.model import Model
from .past.cleaning import Cleaned
from .past.schedule import EVE, HOLIDAY, Schedule

_SHORT = 28  # days
_STALE = 14
_WORTH_SAYING = 0.02
_EFFECTS = {
    "holiday": "holiday",
    "eve": "before a day off",
    "after": "after a day off",
    "year end": "end of the year",
    "month": "time of the month",
    "season": "season",
}


def day_notes(model: Model, schedule: Schedule, rows: Ints) -> list[str]:
    """For each day: whether it is closed, and which effects move it."""
    notes = []
    for row in rows:
        words = [schedule.holidays.names.get(schedule.dates[row], "")]
        if not schedule.is_open[row]:
            words.append("closed")
        elif schedule.level[row] == EVE:
            words.append("like earlier days before a day off")
        elif schedule.level[row] not in (HOLIDAY, schedule.dates[row].weekday()):
            words.append(f"like a {day_name[schedule.level[row]]}")
        for place in np.flatnonzero(model.rows == row):
            for name, label in _EFFECTS.items():
                part = model.totals.parts[name][place] if name in model.totals.parts else 0
                if abs(part) >= _WORTH_SAYING:
                    words.append(f"{label} {np.expm1(part):+.0%}")
        notes.append(", ".join(filter(None, words)))
    return notes


def rest_of_day(note: str, so_far: Floats, before: Floats, after: Floats, stop: int) -> str:
    """The first day's note, with what its calls so far have changed."""
    known = np.isfinite(so_far)
    change = after[stop:].sum() / max(before[stop:].sum(), 1e-9) - 1
    news = (
        f"the rest of the day, {change:+.0%} after {so_far[known].sum():,.0f} calls where "
        f"{before[known].sum():,.0f} were expected"
    )
    return ", ".join(filter(None, (news, note)))


def warnings(model: Model, schedule: Schedule, rows: Ints) -> list[str]:
    """What makes this forecast less sure than usual."""
    past, found = len(model.days), []
    if past < _SHORT - 2:
        found.append(
            f"The history has only {model.past} days, so this is a plain forecast and its errors "
            "are rough. Give four weeks or more if you can."
        )
    if rows[0] - past >= _STALE:
        found.append(
            f"The history ends on {schedule.dates[past - 1]}, {rows[0] - past + 1} days before the "
            "forecast begins. Later days would make it surer."
        )
    if not schedule.is_open[rows].any():
        found.append(
            f"The history shows the center closed on days like "
            f"{schedule.dates[rows[0]]:%A %Y-%m-%d}, so no calls are forecast. "
            "Choose another day with --day."
        )
    first_year = schedule.is_year_end[rows] & schedule.is_open[rows] & (rows < YEAR)
    if first_year.any():
        found.append(
            "The days from 24 December to New Year are often unlike any others, and the history "
            "has none from an earlier year. Their range is wide."
        )
    met = set(schedule.holiday[:past][schedule.working[:past]]) - {-1}
    for row in rows[(schedule.holiday[rows] >= 0) & schedule.working[rows]]:
        if schedule.holiday[row] in met:
            continue
        day = schedule.dates[row]
        if not schedule.is_open[row]:
            how = "closed, as on the history's holidays. If you open, leave out --holidays"
        elif schedule.is_off[row]:
            how = "like the history's other holidays"
        elif schedule.is_doubtful[row]:
            how = "an open day like any other, with a wide range. Check whether you open"
        else:
            how = "a working day. Check whether you open"
        found.append(
            f"{day} is {schedule.holidays.names[day]}, which the history does not have. It is "
            f"taken to be {how}."
        )
    return found


def history_notes(model: Model, schedule: Schedule, cleaned: Cleaned, usual: Ints) -> list[str]:
    """What was left out of the history, and why. `usual` counts each day's open intervals."""
    past = len(model.days)
    is_open, holiday = schedule.is_open[:past], schedule.holiday[:past] >= 0
    has_calls = model.days.calls.any(axis=1)
    gaps = is_open & (cleaned.known.sum(axis=1) < usual)
    gaps[-1] &= cleaned.stop is None
    found = {
        "Closed or missing, and left out": schedule.working[:past] & ~is_open & ~holiday,
        "Closed for a holiday": schedule.working[:past] & ~is_open & holiday,
        "Left out, since that weekday is closed": ~schedule.working[:past] & has_calls,
        "Stretches with no calls where many were due are left out": gaps,
        "Spikes and slumps are left out": (cleaned.known & ~cleaned.ordinary).any(axis=1),
    }
    chosen = {text: np.flatnonzero(flags) for text, flags in found.items()}
    chosen["Unusual totals count for little"] = model.rows[model.totals.odd_days]
    chosen["The level changed for good"] = model.rows[model.totals.shifts]
    notes = [
        f"{text}: {_listed([schedule.dates[row] for row in rows])}."
        for text, rows in chosen.items()
        if rows.size
    ]
    if not schedule.holidays.names:
        notes.append("No holidays were given. Name your country, as in --holidays US.")
    return notes


def redial_notes(redials: Redials | None) -> list[str]:
    """That the forecast is of first tries, if it is."""
    if not redials:
        return []
    return [
        f"{redials.share:.1%} of the calls were redials, so this is a forecast of first tries. "
        f"A plan adds them back: {redials.redial:.0%} of unanswered callers ring again, after "
        f"{spoken(round(redials.redial_after))} on average."
    ]


def _listed(dates: Sequence[date]) -> str:
    latest = ", ".join(map(str, dates[-3:]))
    return latest if len(dates) <= 3 else f"{len(dates)} days, lately {latest}"
