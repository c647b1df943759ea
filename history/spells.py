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


def mean_running(
    spells: Spells, edges: Floats, during: Spells | None = None, weights: Floats | None = None
) -> Floats:
    """The mean number of spells under way between neighbouring `edges` of each row.

    With `during`, only the time in which one of those is under way adds to the mean. With
    `weights`, each spell counts for its own.
    """
    weights = np.ones(len(spells)) if weights is None else weights
    gates = () if during is None else (during.start, during.end)
    times = np.concatenate((spells.start, spells.end, *gates, edges.ravel()))
    order = np.argsort(times)
    steps = np.concatenate((weights, -weights, np.zeros(len(times) - 2 * len(spells))))
    level = steps[order].cumsum()[:-1]
    if during is not None:
        level = level * (running(during, times[order][:-1]) > 0)
    area = np.empty(len(times))
    area[order] = np.append(0, np.cumsum(level * np.diff(times[order])))
    means: Floats = np.diff(area[-edges.size :].reshape(edges.shape)) / np.diff(edges)
    return means
