"""A table's times across the hour that clocks repeat in autumn, or skip in spring."""

from datetime import date

import numpy as np

from ....model.arrays import Floats
from ....model.clock import DAY
from ...columns.times import UNIX_EPOCH
from ...columns.zones import HOUR, changes_in
from .stamps import Stamps


def elapsed(stamps: Stamps, *, any_hour: bool) -> Floats:
    """The readings on a clock that is never put forward or back.

    Without offsets from UTC, an hour counts as repeated or skipped only where real clocks did
    that, unless `any_hour` says that the table has no other faults.
    """
    wall, grid = stamps.wall, stamps.column.grid
    if not np.isnan(stamps.offsets).any():
        if np.ptp(stamps.offsets):
            grid.note("The clocks change during this period. The file's offsets from UTC say when.")
        elif not stamps.offsets.any():
            grid.note("The file's times are in UTC, and so are those shown here.")
        return wall - stamps.offsets
    steady = wall.copy()
    moments, counts = np.unique(wall, return_counts=True)
    steps = np.diff(moments)
    if not steps.size or (usual := float(np.median(steps))) > HOUR:
        return steady
    newest_first = np.sum(np.diff(wall) < 0) > np.sum(np.diff(wall) > 0)
    hours = np.unique(moments[counts == 2] // HOUR * HOUR)
    for hour in hours if len(hours) <= 1 + np.ptp(wall) / (300 * DAY) else ():
        rows = np.flatnonzero((wall >= hour) & (wall < hour + HOUR))[:: -1 if newest_first else 1]
        # With no date, only a whole hour of the small hours, run through twice, will do.
        run_twice = len(rows) == 2 * HOUR / usual > 2 and np.sum(np.diff(wall[rows]) <= 0) == 1
        plausible = _shift(hour) < 0 if stamps.dated else run_twice and hour % DAY <= 3 * HOUR
        if any_hour or plausible:
            first = rows[np.unique(wall[rows], return_index=True)[1]]
            steady[np.setdiff1d(rows, first)] += HOUR
            steady[wall >= hour + HOUR] += HOUR
            grid.note(f"The hour from {_shown(hour, stamps)} comes twice, as the clocks go back.")
    for hour in moments[:-1][steps == usual + HOUR] + usual:
        if _shift(hour) > 0 if stamps.dated else any_hour and hour % DAY <= 3 * HOUR:
            steady[wall >= hour] -= HOUR
            grid.note(f"The hour from {_shown(hour, stamps)} is skipped, as the clocks go forward.")
    return steady


def _shift(hour: float) -> int:
    """1 if clocks somewhere skipped this hour, -1 if they repeated it, and otherwise 0."""
    return next((way for _, way in changes_in(hour // HOUR * HOUR - UNIX_EPOCH * DAY)), 0)


def _shown(hour: float, stamps: Stamps) -> str:
    day = f" on {date.fromordinal(int(hour // DAY))}" if stamps.dated else ""
    return f"{hour % DAY // HOUR:02.0f}:00{day}"
