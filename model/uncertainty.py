"""Which intervals share a factor, on a day whose volume is uncertain."""

import math
from numbers import Integral

import numpy as np

from . import values
from .arrays import Floats, Ints
from .clock import DAY, Clock
from .errors import InputError, shown

_USUAL_PERIOD = 1800


def period_length(given: object, interval: float) -> float:
    """`period` in seconds. A whole number too small to be seconds counts intervals."""
    if given is None:
        return interval * math.ceil(_USUAL_PERIOD / interval - 1e-9)
    seconds = values.duration("period", given)
    is_bare = isinstance(given, Integral) or (isinstance(given, str) and given.strip().isdecimal())
    count = seconds if is_bare and seconds < interval else seconds / interval
    if round(count) < 1 or abs(count - round(count)) > 1e-9 * count:
        raise InputError(
            f"period is {shown(given)}, but must be a whole number of intervals of "
            f"{values.spoken(interval)}, such as {values.spoken(math.ceil(count) * interval)}."
        )
    return interval * round(count)


def day_numbers(clock: Clock) -> Ints:
    """A new day begins at midnight, but up to 24 hours with no date are one day: a night shift."""
    if clock.first_date is None and clock.seconds[-1] - clock.seconds[0] <= DAY:
        return np.zeros(len(clock.seconds) - 1, np.int64)
    # The clocks may go back across midnight.
    return _numbered(np.diff(np.maximum.accumulate(clock.seconds[:-1] // DAY)) > 0)


def period_numbers(days: Ints, intervals: int) -> Ints:
    """Periods are counted from the start. One that runs into a new day is cut in two."""
    return _numbered((np.arange(1, len(days)) % intervals == 0) | (np.diff(days) > 0))


def check_constant(key: str, errors: Floats, numbers: Ints, stretch: str) -> None:
    """Refuse an error that changes among the intervals that share its factor."""
    for i in np.flatnonzero((np.diff(errors) != 0) & (np.diff(numbers) == 0))[:1]:
        raise InputError(
            f"{key} goes from {errors[i]:g} to {errors[i + 1]:g} in interval {i + 2}, within a "
            f"{stretch}. Give one value for each whole {stretch}."
        )


def _numbered(begins: np.ndarray) -> Ints:
    return np.concatenate(([0], np.cumsum(begins)))
