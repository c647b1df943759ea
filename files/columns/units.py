"""The unit of a column of durations. Each column has its own, stated or plain from its values."""

from dataclasses import replace

import numpy as np

from ...model.arrays import Floats
from ...model.errors import InputError
from ..choices import UNITS
from .durations import Durations

SHORTEST, LONGEST = 20.0, 7200.0  # seconds that a typical call may last
_NAMES = {0.001: "milliseconds", 1: "seconds", 60: "minutes", 3600: "hours", 86400: "days"}
_SHARE_OF_A_DAY = 0.015  # 22 minutes


def in_seconds(
    lengths: Durations, unit: float | None, remedy: str, *, beside: float = 0, single: bool = False
) -> tuple[Floats, float, str]:
    """The seconds, the unit of a bare number, and the form in words.

    They are the mean lengths of calls, or of `single` calls, or else parts such as a wait `beside`
    calls of that unit. `remedy` has a place for a unit, as in "--aht-unit {}".
    """
    form, bare, written = lengths.form, lengths.bare[lengths.bare > 0], lengths.written > 0
    if not beside and written.sum() >= max(bare.size, 1):
        scale, form = _as_meant(lengths, unit, remedy)
        lengths = replace(lengths, written=(lengths.written * scale).round(6))
    elif not beside:
        form = ""
    if not unit and bare.size:
        unit, doubt = _of_parts(bare, beside) if beside else _of_calls(bare, single)
        if doubt:
            raise _ask(lengths, np.abs(lengths.bare - np.median(bare)), remedy, doubt, "s")
    seconds = lengths.seconds(unit := unit or 1.0)
    return seconds.round(3) if unit > 1 else seconds, unit, form or _NAMES[unit]


def _as_meant(lengths: Durations, unit: float | None, remedy: str) -> tuple[float, str]:
    """A spreadsheet takes a typed 3:15 for hours and minutes, and saves it as 03:15:00."""
    written, first = lengths.written[lengths.written > 0], np.where(lengths.written > 0, 0.0, 1)
    typical, form = np.median(written), lengths.form
    if form == "h:mm:ss" and typical >= 3600 and not np.any(written % 60) and unit != 3600:
        if unit != 60:
            raise _ask(lengths, first, remedy, "min", "h", "minutes and seconds, not hours")
        return 1 / 60, "mm:ss"
    if form == "mm:ss" and typical < SHORTEST and unit is None:
        raise _ask(lengths, first, remedy, "h", "s", "hours and minutes")
    return (60, "h:mm") if form == "mm:ss" and unit == 3600 else (1, form)


def _of_calls(bare: Floats, single: bool) -> tuple[float, str]:
    """The one unit that explains the numbers, or else a guess. Single calls are often short."""
    if (typical := np.median(bare)) < _SHARE_OF_A_DAY:
        return UNITS["d"], ""
    for unit in (1.0, 0.001):
        if SHORTEST <= typical * unit <= LONGEST or (single and typical < 20 and bare.mean() >= 15):
            return unit, ""
    return 0, "h" if typical < 0.25 else "min" if typical < SHORTEST else "ms"


def _of_parts(bare: Floats, beside: float) -> tuple[float, str]:
    (typical, high), whole = np.quantile(bare, [0.5, 0.9]), not np.any(bare % 1)
    if typical < _SHARE_OF_A_DAY and (beside != 3600 or high < _SHARE_OF_A_DAY / 24):
        return UNITS["d"], ""
    if typical > 3600 or (beside < 1 and high >= 1000):
        return UNITS["ms"], ""
    if beside < 1 or high > 3600 or typical >= 1000:
        return 0, "ms"
    if beside in (60, 3600) and not whole and typical * beside < 600:
        return beside, ""
    return 1.0, "min" if beside in (60, 3600) or (not whole and high < 4) else ""


def _ask(
    lengths: Durations, oddness: Floats, remedy: str, likely: str, other: str, guess: str = ""
) -> InputError:
    flag, answer = remedy.split()[:2]
    return lengths.column.error(
        np.nanargmin(oddness),
        f"which is probably {guess or _NAMES[UNITS[likely]]}. If so, give {remedy.format(likely)}. "
        f"If it really is {_NAMES[UNITS[other]]}, give {remedy.format(other)}.",
        flag[2:].replace("-", "_") if flag.startswith("--") else "",
        *map(answer.format, (likely, other)),
    )
