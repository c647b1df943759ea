"""The mean handle time of the intervals to come."""

import numpy as np

from ....model.arrays import Flags, Floats, Ints
from ..past.days import Days

_LEVEL, _PATTERN = 10, 84  # half-lives, in days
_PRIOR_CALLS = 150  # a pattern that rests on this many calls counts for half


def handle_times(days: Days, kinds: Ints, ordinary: Flags, coming: Ints) -> Floats | None:
    """For days of the kinds `coming`: the recent level, times patterns by hour and by kind."""
    calls = days.calls * ordinary * np.isfinite(days.aht)
    if not calls.any():
        return None
    # A call that was left open for hours must not set the level.
    aht = np.nan_to_num(days.aht)
    aht = np.minimum(aht, np.median(aht[calls > 0]) * (3 + 12 / np.maximum(calls, 1)))
    age = np.flatnonzero(calls.any(axis=1))[-1] - np.arange(len(days))[:, None]
    weights, near = calls * 0.5 ** (np.maximum(age, 0) / _PATTERN), days.kernel(45)
    # Patterns are taken against each week's own mean, so that a trend does not pass for one.
    week = np.maximum(age[:, 0], 0) // 7
    weekly = np.bincount(week, (calls * aht).sum(axis=1)) / (
        np.bincount(week, calls.sum(axis=1)) + 1e-9
    )
    relative = aht / np.maximum(weekly[week, None], 1e-9)

    def ratio(seen: Floats, expected: Floats) -> Floats:
        return (seen + _PRIOR_CALLS) / (expected + _PRIOR_CALLS)

    by_hour = ratio((weights * relative).sum(axis=0) @ near, weights.sum(axis=0) @ near)
    count = max(kinds.max(), coming.max()) + 1
    by_kind = ratio(
        np.bincount(kinds, (weights * relative).sum(axis=1), count).astype(float),
        np.bincount(kinds, weights @ by_hour, count).astype(float),
    )
    recent = calls * 0.5 ** (np.maximum(age, 0) / _LEVEL)
    level = (recent * aht).sum() / (recent * np.outer(by_kind[kinds], by_hour)).sum()
    return np.asarray(level * np.outer(by_kind[coming], by_hour))
