"""The unit of a column of durations. Each column has its own, stated or plain from its values."""

from dataclasses import dataclass, replace

import numpy as np

from ...model.arrays import Floats
from ...model.errors import InputError
from ..cells.grid import Column
from ..choices import UNITS
from .durations import Durations

_NAMES = {0.001: "milliseconds", 1: "seconds", 60: "minutes", 3600: "hours", 86400: "days"}
SHORTEST, LONGEST = 20.0, 7200.0  # seconds that a typical call may last
_SHARE_OF_A_DAY = 0.015  # 22 minutes


@dataclass(frozen=True)
class Units:
    """How to find the unit of one column, and how to ask for it."""

    column: Column
    stated: float | None
    remedy: str  # has a place for a unit, as in "--aht-unit {}"
    option: str = ""
    answer: str = "{}"  # the option's value

    def of_calls(self, durations: Durations, *, single: bool = False) -> tuple[Floats, float, str]:
        """For the length of a call: seconds, the unit of a bare number, and the form in words."""
        unit, written = self.stated, durations.written[durations.written > 0]
        if written.size < max(int(np.sum(durations.bare > 0)), 1):
            return self._scaled(durations, unit or self._evident(durations.bare, single))
        first = int(np.argmax(durations.written > 0))
        typical, form, scale = float(np.median(written)), durations.form, 1.0
        # A spreadsheet takes a typed 3:15 for hours and minutes, and saves it as 03:15:00.
        if form == "h:mm:ss" and typical >= 3600 and not np.any(written % 60) and unit != 3600:
            if unit != 60:
                raise self._ask(first, "minutes and seconds, not hours", "min", "h")
            scale, form = 1 / 60, "mm:ss"
        elif form == "mm:ss" and unit == 3600:
            scale, form = 60, "h:mm"
        elif form == "mm:ss" and typical < SHORTEST and unit is None:
            raise self._ask(first, "hours and minutes", "h", "s")
        unit = unit or self._evident(durations.bare, single)
        return (
            replace(durations, written=(durations.written * scale).round(6)).seconds(unit),
            unit,
            form,
        )

    def of_parts(self, durations: Durations, beside: float) -> tuple[Floats, float, str]:
        """The same for a wait, a hold or a wrap-up, where the calls' lengths count in `beside`."""
        bare = durations.bare[durations.bare > 0]
        if self.stated or not bare.size:
            seconds, unit, form = self._scaled(durations, self.stated or 1.0)
            return seconds, unit, durations.form or form
        typical, high = np.quantile(bare, [0.5, 0.9])
        whole, first = not np.any(bare % 1), int(np.argmax(durations.bare > 0))
        if typical < _SHARE_OF_A_DAY and (beside != 3600 or high < _SHARE_OF_A_DAY / 24):
            return self._scaled(durations, UNITS["d"])
        if typical > 3600 or (beside < 1 and high >= 1000):
            return self._scaled(durations, UNITS["ms"])
        if beside < 1 or high > 3600 or typical >= 1000:
            raise self._ask(first, "milliseconds", "ms", "s")
        if beside in (60, 3600) and not whole and typical * beside < 600:
            return self._scaled(durations, beside)
        if beside in (60, 3600) or (not whole and high < 4):
            raise self._ask(first, "minutes", "min", "s")
        return self._scaled(durations, 1.0)

    def _scaled(self, durations: Durations, unit: float) -> tuple[Floats, float, str]:
        seconds = durations.seconds(unit)
        return seconds.round(3) if unit > 1 else seconds, unit, _NAMES[unit]

    def _evident(self, bare: Floats, single: bool) -> float:
        """The one unit that explains the numbers. Single calls are skewed, and often short."""
        if not (known := bare[bare > 0]).size:
            return 1.0
        typical = float(np.median(known))
        if typical < _SHARE_OF_A_DAY:
            return UNITS["d"]
        for unit in (1.0, 0.001):
            if SHORTEST <= typical * unit <= LONGEST:
                return unit
        if single and typical < SHORTEST and known.mean() >= 15:
            return 1.0
        index = int(np.nanargmin(np.abs(bare - typical)))
        guess = "h" if typical < 0.25 else "min" if typical < SHORTEST else "ms"
        raise self._ask(index, _NAMES[UNITS[guess]], guess, "s")

    def _ask(self, index: int, guess: str, likely: str, other: str) -> InputError:
        return self.column.error(
            index,
            f"which is probably {guess}. If so, give {self.remedy.format(likely)}. "
            f"If it really is {_NAMES[UNITS[other]]}, give {self.remedy.format(other)}.",
            *(self.option, *map(self.answer.format, (likely, other))) if self.option else (),
        )
