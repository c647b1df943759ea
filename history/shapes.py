"""A log's own handle times and patience, as the samples that the simulator takes."""

import numpy as np

from ..model.arrays import Flags, Floats
from ..model.call_log import ABANDONED, Calls

FEWEST = 30  # events; a shape drawn from fewer is mostly chance
_SIZE = 2000  # quantiles that stand for a curve
_LATE = 0.25  # the last share of the hang-ups, whose rate goes on past the longest waits


def handle_times(calls: Calls) -> Floats | None:
    """The length of each answered call, in seconds. None if there are too few."""
    handles = calls.handle[~np.isnan(calls.handle)]
    return handles if np.count_nonzero(handles) >= FEWEST else None


def patience_times(calls: Calls) -> Floats | None:
    """Evenly spaced quantiles of patience, in seconds. None if the log shows too few hang-ups.

    They follow Kaplan and Meier's curve as far as enough callers waited, and then an exponential
    tail. Their mean is not that of the exponential fit, so a scenario keeps the log's rate of
    hanging up only with `patience` set to their mean.
    """
    waits, hung_up = queued(calls)
    if hung_up.sum() < FEWEST or np.isnan(waits).any():
        return None
    still = survival(hung_up)
    reach = waits[-min(FEWEST, len(waits) // 4)]
    since = min(reach, np.quantile(waits[hung_up], 1 - _LATE))
    tail = (waits - since).clip(0).sum() / np.count_nonzero(hung_up & (waits >= since))
    known = np.searchsorted(waits, reach, side="right")
    shares = (np.arange(_SIZE, 0, -1) - 0.5) / _SIZE
    place = np.searchsorted(-still[:known], -shares)
    beyond = reach + tail * np.log(np.maximum(still[known - 1] / shares, 1))
    times: Floats = np.where(place < known, waits[np.minimum(place, known - 1)], beyond)
    return times if times.any() else None


def queued(calls: Calls) -> tuple[Floats, Flags]:
    """The waits of those who queued, in order, and whether each ended in a hang-up."""
    calls = calls.where((calls.wait > 0) | (calls.fate == ABANDONED))
    hung_up = calls.fate == ABANDONED
    order = np.lexsort((~hung_up, calls.wait))  # one answered at that instant could have hung up
    return calls.wait[order], hung_up[order]


def survival(ended: Flags) -> Floats:
    """Kaplan and Meier's share that lasts past each of some ordered times, `ended` or cut short."""
    return np.asarray(np.cumprod(1 - ended / np.arange(len(ended), 0, -1)))
