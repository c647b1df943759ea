"""Summer time: the hour that clocks repeat in autumn, and the one that they skip in spring."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from ...model.arrays import Floats
from ...model.errors import shown
from ..choices import ChoiceError

HOUR = 3600
# Between them, these change their clocks on the dates and at the hours that most others do.
_ZONES = (
    "Europe/London", "Europe/Berlin", "Europe/Athens", "America/New_York", "America/Santiago",
    "America/Sao_Paulo", "America/Mexico_City", "Africa/Cairo", "Asia/Jerusalem",
    "Australia/Sydney", "Pacific/Auckland",
)  # fmt: skip


def zone_named(name: str) -> ZoneInfo:
    """The zone that a user means."""
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError, TypeError):
        advice = "Write it like Europe/Berlin, America/New_York or UTC."
        message = f"timezone is {shown(name)}, which is not known. {advice}"
        raise ChoiceError(message, "timezone") from None


def offsets_at(zone: ZoneInfo, instants: Floats) -> Floats:
    """How far the zone's clocks are ahead of UTC, at these seconds since 1970."""
    return _by_quarter(instants, lambda at: datetime.fromtimestamp(max(at, 0), zone))


def offsets_of(zone: ZoneInfo, wall: Floats, fold: int) -> Floats:
    """The same for readings of its clocks. `fold` is 1 for the second run of a repeated hour."""
    return _by_quarter(wall, lambda at: _reading(zone, at, fold))


def changes_in(hour: float) -> Iterator[tuple[ZoneInfo, int]]:
    """Each zone whose clocks skipped this hour, with 1, or repeated it, with -1."""
    for zone in map(ZoneInfo, _ZONES):
        before, after = (_reading(zone, hour, fold).timestamp() for fold in (0, 1))
        if before != after:
            yield zone, 1 if before > after else -1


def _reading(zone: ZoneInfo, wall: float, fold: int) -> datetime:
    return (datetime(1970, 1, 1) + timedelta(seconds=wall)).replace(tzinfo=zone, fold=fold)


def _by_quarter(seconds: Floats, local: Callable[[float], datetime]) -> Floats:
    quarters, places = np.unique(np.nan_to_num(seconds).clip(0, 4e9) // 900, return_inverse=True)
    offsets = [local(900 * quarter).utcoffset() or timedelta() for quarter in quarters.tolist()]
    return np.array([offset.total_seconds() for offset in offsets])[places]
