"""A column of lengths of time: 195, 195000, 3:15, 0:03:15, 3m 15s, or a share of a day."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from ...model import values
from ...model.arrays import Floats
from ...model.errors import InputError
from ..cells.grid import Cell, Column
from .numbers import is_blank, is_number, read_numbers

_COLONS = re.compile(r"(?:(\d+)[. ](?:days? )?(?=\d+:\d+:))?(\d*):(\d\d?)(?::(\d\d?))?([.,]\d+)?")
_ISO = re.compile(r"pt?((?:[\d.]+[hms])+)")
_PRIMES = re.compile(r"(\d+)['′’] ?(\d\d)(?:[\"″”]|'')?")


@dataclass(frozen=True, eq=False)
class Durations:
    """Each cell is either `written` with its own unit, or a `bare` number. The other is NaN."""

    column: Column
    written: Floats  # in seconds
    bare: Floats
    form: str  # how the first written cell looks: "mm:ss", "h:mm:ss", "with units", or ""

    def seconds(self, unit: float = 1.0) -> Floats:
        """Seconds, where a bare number counts `unit` seconds. NaN for a blank."""
        # Dividing keeps 195000 ms at exactly 195 s, which multiplying by 0.001 need not.
        bare = self.bare * unit if unit >= 1 else self.bare / round(1 / unit)
        return np.where(np.isnan(self.written), bare, self.written)

    def over(self, counts: Floats) -> "Durations":
        divisor = np.where(counts > 0, counts, np.nan)
        return replace(self, written=self.written / divisor, bare=self.bare / divisor)


def is_duration(cell: Cell) -> bool:
    return is_number(cell) or not math.isnan(_written(str(cell), None)[0])


def read_durations(column: Column, lead: float | None = None) -> Durations:
    """`lead` is the seconds in the first field of 3:15, if not the usual."""
    forms: dict[Cell, str] = {}

    def written(cell: Cell) -> float:
        if is_blank(cell) or is_number(cell):
            return math.nan
        seconds, forms[cell] = _written(text := str(cell), lead)
        if math.isnan(seconds):
            fault = "negative" if text.startswith("-") else "not a length of time"
            raise InputError(f"which is {fault}. Write it like 195 or 3:15.")
        return seconds

    seconds, bare = np.array(column.parsed(written)), column.without(forms.__contains__)
    return Durations(column, seconds, read_numbers(bare), next(iter(forms.values()), ""))


def _written(cell: str, lead: float | None) -> tuple[float, str]:
    text = cell.lower().lstrip("'=").strip('"')[:100]
    # A spreadsheet may show three minutes as a time of day: 12:03:00 AM, or on its first date.
    text = re.sub(r"^12(:.*) am$", r"0\1", re.sub(r"^\S*(1899|190[04])\S* (?=\d+:)", "", text))
    if clock := _COLONS.fullmatch(text):
        days, first, second, third, fraction = clock.groups()
        if int(second) >= 60 or int(third or 0) >= 60:
            return math.nan, ""
        usual = 3600 if third else 60
        size = lead if lead in (60, 3600) else usual
        last = size / (3600 if third else 60)
        seconds = 86400 * int(days or 0) + size * (int(first or 0) + int(second) / 60)
        seconds += last * (int(third or 0) + float((fraction or "0").replace(",", ".")))
        return round(seconds, 6), "mm:ss" if size == 60 else "h:mm:ss"
    text = _PRIMES.sub(r"\1m\2s", _ISO.sub(r"\1", text)).replace(",", ".")
    text = re.sub(r"(?<=[a-z])\.", "", re.sub(r"se[kg]\w*", "s", text))
    try:
        return values.duration(cell, text, zero=True), "with units"
    except InputError:
        return math.nan, ""
