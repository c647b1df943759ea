"""Arithmetic on stretches of time: joining them, and counting how many run at once."""

import numpy as np
import pandas as pd

from ..model.arrays import Floats, Ints
from ..model.call_log import Spells

INSTANT = 1e-4  # seconds; sums of a log's times that should be equal differ by less than this


def joined(spells: Spells, gap: float = 0.0) -> Spells:
    """Each agent's spells in order, with those that overlap or lie within `gap` made one."""
    if not len(spells):
        return spells
    spells = spells.where(np.lexsort((spells.start, spells.agent)))
    reach = pd.Series(spells.end).groupby(spells.agent).cummax().to_numpy()
    apart = (np.diff(spells.agent) != 0) | (spells.start[1:] > reach[:-1] + gap)
    first, last = np.append(True, apart), np.append(apart, True)
    return Spells(spells.agent[first], spells.start[first], reach[last])


def running(spells: Spells, times: Floats) -> Ints:
    """How many spells are under way just after each time."""
    begun = np.searchsorted(np.sort(spells.start), times + INSTANT)
    return begun - np.searchsorted(np.sort(spells.end), times + INSTANT)


def mean_running(spells: Spells, edges: Floats, during: Spells | None = None) -> Floats:
    """The mean number of spells under way between neighbouring `edges` of each row.

    With `during`, only the time in which one of those is under way adds to the mean.
    """
    marks = [edges.ravel(), spells.start, spells.end]
    times = np.unique(
        np.concatenate(marks if during is None else [*marks, during.start, during.end])
    )
    level = running(spells, times[:-1])
    if during is not None:
        level = level * (running(during, times[:-1]) > 0)
    area = np.append(0, np.cumsum(level * np.diff(times)))
    means: Floats = np.diff(area[np.searchsorted(times, edges)]) / np.diff(edges)
    return means
