"""A column of moments: clock times, dates, both together, ranges, or a spreadsheet's numbers."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...model.arrays import Flags, Floats
from ...model.clock import DAY
from ..cells.grid import Cell, Column, as_text
from ..formats.words import folded
from .dates import DATE, month, read_dates, weekday
from .numbers import is_blank

NOON = DAY // 2
_NO_TIME = "which is not a time or a date. Write it like 10:30 or 2026-03-17 10:30."
_EXCEL_1970 = 25569  # a spreadsheet's number for the day from which we count

_CLOCK = (
    r"(\d\d?)(?:(?:[:.u]| ?h ?)?(\d\d)(?:[:.]?(\d\d(?:[.,]\d+)?))?)?"
    r" ?(?:([ap])\.? ?(?:m\.?)?|uhr|uur|hrs?|hs?|min)?"
)
_ZONE = r" ?(z|utc|gmt|[a-z]{1,3}t\b)? ?([-+]\d\d?(?::?\d\d)?)?"
_ONE = re.compile(rf"{_CLOCK}{_ZONE}(?: ?\[.*\])?")
_UNTIL = r" ?(?:[-–—~/]|to|bis|a|as|tot|till?|do) ?"
_RANGE = re.compile(rf"{_CLOCK}{_ZONE}{_UNTIL}{_CLOCK}{_ZONE}")
_DAY_NAME = re.compile(
    r"(day \d+|\d\d?/\d\d?|\d\d?\.\d\d?\."
    r"|(?:\d\d?[- ])?([a-z][a-z-]+)\.?(?: \d\d?(?:/\d\d?|\.\d\d?\.)?(?=$| (?![ap]m)))?)(?:[ ,]+|$)"
)
_ISO = re.compile(r"[2-9]\d{3}-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?Z?|")
_C_TIME = re.compile(r"(\w{3} +\d\d?) (\d\d:\d\d:\d\d(?: [A-Z]{3,4})?) (\d{4})$")  # the year last
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(\d{6}|\d{4}|)")  # 202603171030
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")


@dataclass(frozen=True, eq=False)
class Times:
    """What each cell says, as the wall clock showed it. NaN stands for what it does not say."""

    days: Floats  # since 1970
    seconds: Floats  # since midnight; 24:00 is a whole day
    offsets: Floats  # from UTC, in seconds
    ends: Floats | float = math.nan  # of a range such as 10:00-10:30, since midnight
    day_names: Sequence[str] = ()  # for a day with no full date: "tuesday", "day 2", "17/03"
    order: str = "dmy"  # of day and month

    @property
    def dated(self) -> Flags:
        return ~np.isnan(self.days)

    @property
    def wall(self) -> Floats:
        return np.nan_to_num(self.days) * DAY + self.seconds

    def near(self, start: "Times") -> Floats:
        """`wall`, with each bare clock time put on the day that brings it nearest to `start`."""
        nearest = start.wall + (self.wall - start.wall + NOON) % DAY - NOON
        return np.where(self.dated & start.dated, self.wall, nearest)


def moment(seconds: float) -> datetime:
    return datetime(1970, 1, 1) + timedelta(seconds=round(float(seconds), 3))


def day_number(day: date) -> int:
    return (day - date(1970, 1, 1)).days


class _Parts(NamedTuple):
    date: str = ""
    day_name: str = ""
    seconds: float = math.nan
    end: float = math.nan
    offset: float = math.nan


def is_time(cell: Cell) -> bool:
    return time_of_day(cell) is not None


def time_of_day(cell: Cell) -> float | None:
    """Seconds since midnight, if the cell is plainly a time of day. A bare number is not."""
    parts = _parts(cell) if isinstance(cell, str) and not _NUMBER.fullmatch(cell) else None
    return None if parts is None or math.isnan(parts.seconds) else parts.seconds


def is_day(cell: Cell) -> bool:
    """Whether the cell is a date, or the name of a day, with no time of day."""
    parts = _parts(cell) if isinstance(cell, str) else None
    return parts is not None and bool(parts.date or parts.day_name) and not parts.seconds > 0


def read_times(column: Column, *, exact: bool = False) -> Times:
    """A spreadsheet's numbers are taken to mean whole minutes where they can, unless `exact`."""
    cells = (column := column.without(is_blank)).cells
    if any(cells) and all(c == "" or isinstance(c, float) or _NUMBER.fullmatch(c) for c in cells):
        return _from_numbers(column, exact)
    with suppress(ValueError):  # the usual form of a long file, which NumPy reads all at once
        if any(cells) and all(map(_ISO.fullmatch, texts := list(map(str, cells)))):
            moments = np.array([text.removesuffix("Z") for text in texts], "datetime64[us]")
            days, rest = np.divmod(moments.astype(np.int64), DAY * 10**6)
            known = np.where(np.isnat(moments), math.nan, 1)
            offsets = np.where([text.endswith("Z") for text in texts], 0, math.nan)
            return Times(days * known, rest / 1e6 * known, offsets)
    if None in (found := column.parsed(_parts)):
        raise column.error(found.index(None), _NO_TIME)
    rows, firsts = [parts for parts in found if parts], dict[str, int]()
    for index, parts in enumerate(rows):
        firsts.setdefault(parts.date, index)
    dates, order = read_dates(column, {text: at for text, at in firsts.items() if text})
    numbers = {text: day_number(day) for text, day in dates.items()}
    days = np.array([numbers.get(parts.date, math.nan) for parts in rows], float)
    seconds, ends, offsets = np.array([parts[2:] for parts in rows]).reshape(-1, 3).T
    # Some programs write midnight as a bare date.
    seconds[np.isnan(seconds) & ~np.isnan(days) & np.any(seconds > 0)] = 0
    lengths = ((ends - seconds) % DAY)[ranged := ~np.isnan(ends)]
    odd = np.any((lengths == 0) | (lengths > 7200) | (lengths != lengths[:1]))
    if dates and odd and len(np.unique(ends[ranged])) <= 2:
        # 2026-03-17 10:00-05:00 is no range if every row ends alike: it is New York's time.
        ends, offsets = math.nan, np.where(np.isnan(ends), offsets, -ends)
    return Times(days, seconds, offsets, ends, [parts.day_name for parts in rows], order)


def _parts(cell: Cell) -> _Parts | None:
    if isinstance(cell, float) and cell < 1:  # a time that lost its format among others
        return _Parts(seconds=round(cell * DAY)) if cell >= 0 else None
    if len(text := as_text(cell)) > 100:
        return None
    text = _C_TIME.sub(r"\1 \3 \2", text)
    text = " ".join(folded(text).lstrip("'=").strip('"').split())
    found = DATE.search(text)
    rest = _clock_parts(DATE.sub("@", text) if found else text)
    if rest is None or not found:
        return rest
    # Databases and spreadsheets put a bare clock time on the day from which they count.
    return _Parts("" if re.search("1899|190[04]", found[0]) else found[0], "", *rest[2:])


@lru_cache(maxsize=2**17)
def _clock_parts(text: str) -> _Parts | None:
    """What is left of a cell once each date in it has become "@"."""
    text = re.sub(r"@(?:t(?=\d)|[ ,:_-]*(?:at |um |as |a )?)", "", text).strip(" ,")
    name, text = "", re.sub(r"^(?:de|von|van|from|kl\.?) ", "", text)
    lead = _DAY_NAME.match(text)
    if lead and (not lead[2] or {weekday(lead[2]), month(lead[2])} != {None}):
        name, text = lead[1], text[lead.end() :]
    if not text:
        return _Parts(day_name=name)
    if span := _RANGE.fullmatch(text):
        first, last = span.groups()[:6], span.groups()[6:]
        start, end = _seconds(*first[:4]), _seconds(*last[:4])
        # In "11:30 - 12:00PM" the start is in whichever half of the day puts it just before.
        if last[3] and not first[3]:
            start = (end - (end - start) % NOON) % DAY
        elif first[3] and not last[3]:
            end = (start + (end - start) % NOON) % DAY
        if not math.isnan(start + end):
            return _Parts("", name, start, end, _offset(*first[4:]))
    if (one := _ONE.fullmatch(text)) and not math.isnan(start := _seconds(*one.groups()[:4])):
        return _Parts("", name, start, math.nan, _offset(*one.groups()[4:]))
    return None


def _seconds(hour: str, minute: str | None, second: str | None, half: str | None) -> float:
    hours, minutes, seconds = int(hour), int(minute or 0), float((second or "0").replace(",", "."))
    if half and hours <= 12:
        hours = hours % 12 + 12 * (half == "p")
    elif half == "a":
        return math.nan
    # Rosters count on past midnight, as in 25:30.
    valid = hours < 36 and minutes < 60 and seconds < 60
    return 3600 * hours + 60 * minutes + seconds if valid else math.nan


def _offset(zone: str | None, shift: str | None) -> float:
    if not shift:
        return 0 if zone in ("z", "utc") else math.nan
    digits = shift[1:].replace(":", "")
    hours, minutes = (int(digits), 0) if len(digits) <= 2 else divmod(int(digits), 100)
    return (3600 * hours + 60 * minutes) * (-1 if shift[0] == "-" else 1)


def _from_numbers(column: Column, exact: bool) -> Times:
    """The size of the numbers tells their kind."""
    texts = [as_text(cell) for cell in column.cells]
    if all(_COMPACT.fullmatch(text) for text in texts if text):
        return read_times(column.holding(_COMPACT.sub(r"\1-\2-\3 \4", text) for text in texts))
    values = np.array([float(text.replace(",", ".") or "nan") for text in texts])
    known, nothing = values[~np.isnan(values)], np.full(len(values), math.nan)
    low, high, whole = known.min(), known.max(), not np.any(known % 1)
    if (usual := np.median(known)) >= 5e8:  # seconds or milliseconds since 1970, from 1985 on
        values = values / (1000 if usual >= 5e11 else 1)
        column.refuse((values < 5e8) | (values > 4e9), "which is not a time since 1970 in seconds.")
        return Times(values // DAY, values % DAY, np.zeros(len(values)))
    if 20_000 <= low <= high < 80_000 and (exact or not _elapsed_unit(known)):
        days, seconds = np.divmod(_snapped(values * DAY, exact), DAY)
        return Times(days - _EXCEL_1970, nothing if whole else seconds, nothing)
    if low >= 0 and (high <= 1 or (low < 1 and high < 2)) and not whole:
        seconds = _snapped(values * DAY, exact)
    elif low >= 0 and high <= 24 and (not np.any(known * 4 % 1) or np.any(known % 1 > 0.595)):
        seconds = _snapped(values * 3600, exact)
    elif unit := _elapsed_unit(known):
        seconds = values * unit
        column.grid.note(f"Times were read as {'seconds' if unit == 1 else 'minutes'} since 00:00.")
    else:  # 1030, or 10.30
        hours, minutes = np.divmod(values if high > 24 else np.round(values * 100), 100)
        column.refuse((hours < 0) | (hours > 24) | (minutes >= 60) | (minutes % 1 > 0), _NO_TIME)
        seconds = 3600 * hours + 60 * minutes
    return Times(nothing, seconds, nothing)


def _elapsed_unit(numbers: Floats) -> int:
    """1 or 60 if the numbers count seconds or minutes in even steps, as 900, 930, 1000 do not."""
    steps = set(np.diff(numbers).tolist())
    even = len(numbers) >= 3 and len(steps) == 1 and numbers.min() >= 0
    minutes = steps <= {5, 10, 15, 20, 30, 60} and np.any(numbers % 100 >= 60)
    return 0 if not even else 1 if steps <= {300, 600, 900, 1800, 3600} else 60 * int(minutes)


def _snapped(seconds: Floats, exact: bool) -> Floats:
    """0.4167 of a day is 10:00, though it comes to three seconds more."""
    minutes = np.round(seconds / 60) * 60
    near = np.nanmax(np.abs(seconds - minutes)) < 15 and not exact
    return minutes if near else seconds.round(2 if exact else 0)
