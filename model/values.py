"""Single values as people write them: numbers, durations, shares and choices."""

import math
import re
import sys
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from numbers import Real

import numpy as np

from .errors import InputError, shown, suggestion
from .limits import LONGEST_DURATION, MAX_AGENTS, SHORTEST_DURATION

Duration = float | str | timedelta
Share = float | str

_UNITS = {
    0.001: "ms msec millisecond milliseconds",
    1: "s sec secs second seconds",
    60: "m min mins minute minutes",
    3600: "h hr hrs hour hours",
    86400: "d day days",
}
SECONDS_PER_UNIT = {name: size for size, names in _UNITS.items() for name in names.split()}
_AMOUNT_AND_UNIT = re.compile(r"(\d+(?:\.\d*)?|\.\d+)\s*([a-z]+)\s*")
_COLONS = re.compile(r"(?:(\d+):)?(\d+):([0-5]\d(?:\.\d+)?)")


def _as_float(value: object) -> float:
    """The value as a float, or NaN if it is no number."""
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real | Decimal | str):
        return math.nan
    try:
        return float(value)
    except ValueError:
        return math.nan
    except OverflowError:  # an integer with hundreds of digits
        return -sys.float_info.max if isinstance(value, Real) and value < 0 else sys.float_info.max


def number(key: str, value: object, most: float = math.inf) -> float:
    """A finite number from 0 to `most`."""
    amount = _as_float(value)
    if not math.isfinite(amount):
        raise InputError(f"{key} is {shown(value)}, which is not a number. Give one such as 12.")
    if amount < 0:
        raise InputError(f"{key} is {shown(value)}, which is negative. Give 0 or more.")
    if amount > most:
        raise InputError(f"{key} is {shown(value)}, above the limit of {most:,.0f}.")
    return amount


def whole(key: str, value: object, most: float = math.inf, least: int = 0) -> int:
    """A whole number from `least` to `most`."""
    amount = number(key, value, most)
    if not amount.is_integer():
        raise InputError(
            f"{key} is {shown(value)}, but must be a whole number, "
            f"such as {math.floor(amount)} or {math.ceil(amount)}."
        )
    if amount < least:
        raise InputError(f"{key} is {shown(value)}, but must be at least {least}.")
    return value if isinstance(value, int) else int(amount)


def agents(key: str, value: object) -> int:
    return whole(key, value, MAX_AGENTS)


def share(key: str, value: object) -> float:
    """A share from 0 to 1, written 0.8 or "80%"."""
    if isinstance(value, str) and value.strip().endswith("%"):
        # Shifting the exponent keeps "7%" equal to 0.07, which dividing by 100 need not.
        amount = _as_float(value.strip()[:-1].strip() + "e-2")
    else:
        amount = _as_float(value)
    if not 0 <= amount <= 1:
        meant = f"{amount:g}% or {amount / 100:g}" if 1 < amount <= 100 else "80% or 0.8"
        raise InputError(
            f"{key} is {shown(value)}, but must be a share from 0 to 1. Write it like {meant}."
        )
    return amount


def _as_seconds(value: object) -> float:
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, np.timedelta64):
        of_fixed_length = np.datetime_data(value.dtype)[0] not in ("Y", "M")
        return float(value / np.timedelta64(1, "s")) if of_fixed_length else math.nan
    if isinstance(value, str) and len(value) < 100:
        text = value.strip().lower()
        if text.startswith("-"):
            return -_as_seconds(text[1:])
        if clock := _COLONS.fullmatch(text):
            return 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + float(clock[3])
        parts = _AMOUNT_AND_UNIT.findall(text)
        if parts and not _AMOUNT_AND_UNIT.sub("", text):
            return sum(float(n) * SECONDS_PER_UNIT.get(unit, math.nan) for n, unit in parts)
    return _as_float(value)


def duration(key: str, value: object, *, zero: bool = False) -> float:
    """Seconds, from a number of seconds, a `timedelta`, or text such as "4min" or "3:15"."""
    seconds = _as_seconds(value)
    if not math.isfinite(seconds):
        raise InputError(
            f"{key} is {shown(value)}, which is not a length of time. "
            "Give seconds, or a number with a unit, such as 90s, 4min or 1h."
        )
    if seconds < 0 or (seconds < SHORTEST_DURATION and not zero):
        fault = "negative" if seconds < 0 else "too short"
        least = "0" if zero else f"{SHORTEST_DURATION:g} seconds"
        raise InputError(f"{key} is {shown(value)}, which is {fault}. Give {least} or more.")
    if seconds > LONGEST_DURATION:
        raise InputError(
            f"{key} is {shown(value)}, above the limit of {LONGEST_DURATION:,.0f} seconds."
        )
    return seconds


def choice(key: str, value: object, choices: Sequence[str]) -> str:
    """One of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(
            f"{key} is {shown(value)}, which is not known. {suggestion(value, choices)}"
        )
    return value


def spoken(seconds: float) -> str:
    """A duration as a person says it: "20 s", "4 min", "1.5 h"."""
    if seconds >= 3600 and seconds % 900 == 0:
        return f"{seconds / 3600:,g} h"
    if seconds >= 60 and seconds % 60 == 0:
        return f"{seconds / 60:,g} min"
    return f"{seconds:,.0f} s" if seconds >= 100 else f"{seconds:.3g} s"
