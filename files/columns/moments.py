"""A log's moments on one clock that is never put forward or back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

import numpy as np

from ...model.arrays import Flags, Floats
from ...model.clock import DAY
from ..cells.grid import Column, Grid
from .times import NO_DATE, UNIX_EPOCH, read_times
from .zones import HOUR, changes_in, offsets_at, offsets_of, zone_named

_NEAR = 1200  # seconds


@dataclass(frozen=True, eq=False)
class Moments:
    """What the wall clock showed, with NaN for a blank."""

    wall: Floats  # seconds since 1970 where `dated`, and else since midnight
    dated: Flags
    offset: Floats  # from UTC, where the cells say it

    def after(self, start: "Moments") -> "Moments":
        """With each bare clock time put on the day that brings it nearest to `start`."""
        near = start.wall + (self.wall - start.wall + DAY / 2) % DAY - DAY / 2
        return replace(self, wall=np.where(self.dated & start.dated, self.wall, near))


def read_moments(column: Column) -> Moments:
    """Read every cell."""
    times = read_times(column, exact=True)
    dated = times.dates != NO_DATE
    seconds = np.nan_to_num(times.seconds) if np.any(times.seconds > 0) else times.seconds
    wall = np.where(dated, (times.dates - UNIX_EPOCH) * DAY + seconds, times.seconds)
    return Moments(wall, dated, times.offsets)


def steadied(
    grid: Grid, start: Moments, later: Sequence[Moments]
) -> tuple[Floats, Floats, list[Floats]]:
    """The instants of `start`, what the clock adds to them, and the seconds to each of `later`."""
    name, tied = grid.choices.timezone, ~np.isnan(start.offset)
    zone, later = zone_named(name) if name else None, [moments.after(start) for moments in later]
    if zone and start.dated.any():
        grid.note(f"Times are {'shown in' if tied.any() else 'taken to be those of'} {name}.")
    elif tied.any() and not start.offset[tied].any():
        grid.note("Times are in UTC. For local time, name your zone with --timezone.")
    elif not tied.any() and start.dated.any() and (zone := _evident_zone(start, later)):
        grid.note(f"The clocks change during the log, as those of {zone.key} do (see --timezone).")
    zone = zone if start.dated.any() else None

    def instants(moments: Moments) -> list[Floats]:
        """Under the first run of a repeated hour, and under the second."""
        stated = moments.offset if zone else np.where(tied, moments.offset, np.nan)
        usual = (
            offsets_of(zone, moments.wall, f) if zone else np.nan_to_num(start.offset)
            for f in (0, 1)
        )
        return [moments.wall - np.where(np.isnan(stated), offset, stated) for offset in usual]

    first, second = instants(start)
    began = np.where(_second_run(start.wall, second > first, grid), second, first)
    gaps = []
    for moments in later:
        ways = np.array([end - begin for end in instants(moments) for begin in (first, second)])
        shortest = np.where(ways >= -2, ways, np.inf).min(axis=0)
        gaps.append(np.where(np.isinf(shortest), ways[0], shortest).round(6))
    offset = offsets_at(zone, began) if zone and tied.any() else (start.wall - began).round()
    return began, offset, gaps


def _falls(wall: Floats) -> Floats:
    """How far the clock falls back before each row, reading from the oldest to the newest."""
    steps = np.diff(wall)
    newest_first = np.sum(steps < 0) > np.sum(steps > 0)
    return np.append(steps, 0) if newest_first else np.append(0, -steps)


def _second_run(wall: Floats, repeated: Flags, grid: Grid) -> Flags:
    """Of the rows in a repeated hour, those that come after the clock has fallen back."""
    second, falls = np.zeros(len(wall), bool), _falls(wall)
    for day in np.unique(wall[repeated] // DAY):
        rows = np.flatnonzero(repeated & (wall // DAY == day))
        rows = rows[::-1] if wall[0] > wall[-1] else rows
        if falls[rows].max() > 0:
            second[rows[np.argmax(falls[rows]) :]] = True
        else:
            grid.note(
                "The log does not tell apart the two runs of the hour that the clocks repeat."
            )
    return second


def _evident_zone(start: Moments, later: Sequence[Moments]) -> ZoneInfo | None:
    """A zone whose clocks changed where the log has an empty hour, or runs through one twice."""
    every = np.concatenate([moments.wall for moments in (start, *later)])
    every, falls = np.sort(every[~np.isnan(every)]), _falls(start.wall)
    holes = np.flatnonzero((np.diff(every) >= HOUR) & (np.diff(every) < HOUR + _NEAR))
    skipped = [every[at + 1] // HOUR - 1 for at in holes if every[at + 1] % HOUR < every[at] % HOUR]
    ends_first = np.any([start.wall - moments.wall > _NEAR for moments in later], axis=0)
    in_order = np.mean(falls > _NEAR) < 0.1
    repeated = start.wall[ends_first | ((falls > _NEAR) & (falls < HOUR) & in_order)] // HOUR
    for hours, way in ((skipped, 1), (repeated, -1)):
        for hour in np.unique(hours)[:2000].tolist():
            for zone in (zone for zone, shift in changes_in(hour * HOUR) if shift == way):
                return zone
    return None
