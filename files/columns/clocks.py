"""Times on a clock that is never put forward or back, whatever summer time does to the wall's."""

from collections.abc import Sequence
from datetime import timedelta
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from ...model.arrays import Flags, Floats
from ...model.clock import DAY
from ...model.errors import shown
from ..cells.grid import Grid
from ..choices import ChoiceError
from .times import Times, moment

HOUR = 3600
_NEAR = 1200  # seconds
# Between them, these change their clocks on the dates and at the hours that most others do.
_ZONES = (
    "Europe/London", "Europe/Berlin", "Europe/Athens", "America/New_York", "America/Santiago",
    "America/Sao_Paulo", "America/Mexico_City", "Africa/Cairo", "Asia/Jerusalem",
    "Australia/Sydney", "Pacific/Auckland",
)  # fmt: skip


def newest_first(times: Floats) -> bool:
    return bool(np.sum(np.diff(times) < 0) > np.sum(np.diff(times) > 0))


def zone_named(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError, TypeError):
        advice = "which is not known. Write it like Europe/Berlin, America/New_York or UTC."
        raise ChoiceError(f"timezone is {shown(name)}, {advice}", "timezone") from None


def offsets_in(zone: ZoneInfo, seconds: Floats, fold: int | None = None) -> Floats:
    """From UTC: at instants, or at readings in run 0 or 1 of any hour that the clocks repeat."""
    quarters, places = np.unique(np.nan_to_num(seconds).clip(0, 4e9) // 900, return_inverse=True)
    times = (moment(900 * q).replace(tzinfo=zone, fold=fold or 0) for q in quarters.tolist())
    local = map(zone.fromutc, times) if fold is None else times
    return np.array([(at.utcoffset() or timedelta()).total_seconds() for at in local])[places]


def _changing(hour: float, way: int) -> ZoneInfo | None:
    """A zone whose clocks skipped this hour, if `way` is 1, or repeated it, if it is -1."""
    for zone in map(ZoneInfo, _ZONES):
        before, after = (moment(hour // HOUR * HOUR).replace(tzinfo=zone, fold=f) for f in (0, 1))
        if way * (before.timestamp() - after.timestamp()) > 0:
            return zone
    return None


def steady_calls(grid: Grid, start: Times, later: Sequence[Times]) -> tuple[Floats, ...]:
    """The instants of `start`, what the clock adds to them, and the seconds to each of `later`."""
    name, tied, wall = grid.choices.timezone, ~np.isnan(start.offsets), start.wall
    zone, ends = zone_named(name) if name else None, [times.near(start) for times in later]
    if not start.dated.any():
        zone = None
    elif zone:
        grid.note(f"Times are {'shown in' if tied.any() else 'taken to be those of'} {name}.")
    elif tied.any() and start.offsets[tied].any():
        grid.note("Times are in the log's own zone. For another, name it with --timezone.")
    elif tied.any():
        grid.note("Times are in UTC. For local time, name your zone with --timezone.")
    elif zone := _evident_zone(wall, ends):
        grid.note(f"The clocks change during the log, as those of {zone.key} do (see --timezone).")

    def instants(times: Times, wall: Floats) -> list[Floats]:
        """Under the first run of a repeated hour, and under the second."""
        stated = times.offsets if zone else np.where(tied, times.offsets, np.nan)
        fixed = np.nan_to_num(start.offsets)
        usual = (offsets_in(zone, wall, fold) if zone else fixed for fold in (0, 1))
        return [wall - np.where(np.isnan(stated), offset, stated) for offset in usual]

    first, second = instants(start, wall)
    began, gaps = np.where(_second_run(wall, second > first, grid), second, first), []
    for each in zip(later, ends, strict=True):
        ways = np.array([end - begin for end in instants(*each) for begin in (first, second)])
        shortest = np.where(ways >= -2, ways, np.inf).min(axis=0)
        gaps.append(np.where(np.isinf(shortest), ways[0], shortest).round(6))
    return began, offsets_in(zone, began) if zone and tied.any() else (wall - began).round(), *gaps


def _falls(wall: Floats) -> Floats:
    """How far the clock falls back before each row, reading from the oldest to the newest."""
    return np.append(np.diff(wall), 0) if newest_first(wall) else np.append(0, -np.diff(wall))


def _second_run(wall: Floats, repeated: Flags, grid: Grid) -> Flags:
    """Of the rows in a repeated hour, those that come after the clock has fallen back."""
    second, falls = np.zeros(len(wall), bool), _falls(wall)
    for day in np.unique(wall[repeated] // DAY):
        rows = np.flatnonzero(repeated & (wall // DAY == day))[:: -1 if wall[0] > wall[-1] else 1]
        second[rows[np.argmax(falls[rows]) :]] = seen = falls[rows].max() > 0
        if not seen:
            grid.note("The log does not tell apart the two runs of the hour that clocks repeat.")
    return second


def _evident_zone(start: Floats, ends: Sequence[Floats]) -> ZoneInfo | None:
    """A zone whose clocks changed where the log has an empty hour, or runs through one twice."""
    every = np.concatenate([start, *ends])
    every, falls = np.sort(every[~np.isnan(every)]), _falls(start)
    holes = np.flatnonzero((np.diff(every) >= HOUR) & (np.diff(every) < HOUR + _NEAR))
    skipped = [every[at + 1] // HOUR - 1 for at in holes if every[at + 1] % HOUR < every[at] % HOUR]
    ends_first = np.any([start - end > _NEAR for end in ends], axis=0)
    in_order = np.mean(falls > _NEAR) < 0.1
    repeated = start[ends_first | ((falls > _NEAR) & (falls < HOUR) & in_order)] // HOUR
    signs = ((skipped, 1), (repeated, -1))
    zones = (_changing(h * HOUR, way) for hours, way in signs for h in np.unique(hours)[:2000])
    return next(filter(None, zones), None)


def steady_intervals(grid: Grid, wall: Floats, *, dated: bool, any_hour: bool) -> Floats:
    """An hour is repeated or skipped only where real clocks did that, unless `any_hour` may be."""

    def note(hour: float, what: str) -> None:
        grid.note(f"The hour from {moment(hour):%H:00{' on %Y-%m-%d' * dated}} {what}.")

    steady, (moments, counts) = wall.copy(), np.unique(wall, return_counts=True)
    if not (steps := np.diff(moments)).size or (usual := float(np.median(steps))) > HOUR:
        return steady
    hours, way = np.unique(moments[counts == 2] // HOUR * HOUR), -1 if newest_first(wall) else 1
    for hour in hours if len(hours) <= 1 + np.ptp(wall) / (300 * DAY) else ():
        rows = np.flatnonzero((wall >= hour) & (wall < hour + HOUR))[::way]
        # With no date, only a whole hour of the small hours, run through twice, will do.
        run_twice = len(rows) == 2 * HOUR / usual > 2 and np.sum(np.diff(wall[rows]) <= 0) == 1
        if any_hour or (_changing(hour, -1) if dated else run_twice and hour % DAY <= 3 * HOUR):
            steady[np.delete(rows, np.unique(wall[rows], return_index=True)[1])] += HOUR
            steady[wall >= hour + HOUR] += HOUR
            note(hour, "comes twice, as the clocks go back")
    for hour in moments[:-1][steps == usual + HOUR] + usual:
        if _changing(hour, 1) if dated else any_hour and hour % DAY <= 3 * HOUR:
            steady[wall >= hour] -= HOUR
            note(hour, "is skipped, as the clocks go forward")
    return steady
