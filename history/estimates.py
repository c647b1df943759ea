"""Handle time, patience, balking and call volume from a log, with confidence limits.

Real days differ from each other by more than their calls explain. So where a log has enough days,
each estimate is also judged with a whole day as one observation, and the wider limits stand.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from ..model.arrays import Floats
from ..model.errors import InputError
from ..model.limits import SHORTEST_DURATION
from .periods import Counts, ratio

CONFIDENCE = 0.95
_TAIL = (1 - CONFIDENCE) / 2
_ENOUGH_DAYS = 5  # with fewer, the spread between days is mostly noise
_ENOUGH_CALLS = 30  # for a group's mean handle time to be roughly normal
_FALSE_PATTERN = 0.001  # the chance of giving groups that are alike handle times of their own


@dataclass(frozen=True)
class Estimate:
    """A value with its confidence limits. NaN is unknown, and infinity is no limit."""

    value: float
    low: float
    high: float

    def entries(self, name: str) -> dict[str, float | None]:
        """The three figures as a summary holds them."""
        figures = {name: self.value, f"{name}_low": self.low, f"{name}_high": self.high}
        return {key: float(x) if math.isfinite(x) else None for key, x in figures.items()}


UNKNOWN = Estimate(math.nan, math.nan, math.nan)


def handle_time(handles: Floats, counts: Counts) -> Estimate:
    """The mean, with limits that assume no particular distribution and allow for its skew."""
    size, mean = len(handles), float(handles.mean())
    if size < 3:
        return Estimate(mean, math.nan, math.nan)
    low = high = mean
    if (spread := handles.std(ddof=1)) > 1e-9 * mean:
        # Student's limits, bent by Hall's transformation: plain ones sit too low on a long tail.
        skew = np.mean(((handles - mean) / spread) ** 3) * size**2 / (size - 1) / (size - 2)
        bend = skew / (6 * math.sqrt(size))
        steps = stats.t.ppf([1 - _TAIL, _TAIL], size - 1)
        if abs(bend) > 1e-9:
            steps = (np.cbrt(1 + 6 * bend * (steps - bend)) - 1) / (2 * bend)
        low, high = mean - steps * spread / math.sqrt(size)
    return _widened(Estimate(mean, max(low, 0), high), counts.handle, counts.timed)


def patience(counts: Counts) -> Estimate:
    """All waiting divided by the hang-ups, since an answered caller was patient at least that long.

    This is the maximum likelihood estimate of an exponential mean from censored times.
    """
    waited, abandoned = counts.wait.sum(), counts.abandoned.sum()
    fewest, most = _poisson_limits(abandoned)
    if not abandoned:
        return Estimate(math.inf, float(waited / most), math.inf)
    estimate = Estimate(waited / abandoned, float(waited / most), float(waited / fewest))
    return _widened(estimate, counts.wait, counts.abandoned)


def balking(counts: Counts) -> Estimate:
    """Those who left at once, as a share of the callers who found no free agent."""
    balked, faced = int(counts.balked.sum()), counts.balked + counts.queued
    if not balked:  # most logs cannot show it, so no limits are claimed
        return Estimate(0.0, math.nan, math.nan)
    limits = stats.binomtest(balked, int(faced.sum())).proportion_ci(CONFIDENCE)
    return _widened(Estimate(balked / faced.sum(), *limits), counts.balked, faced, most=1)


def volume(offered: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean calls in each column of `offered`, which has a row a day, and their limits."""
    days, mean = len(offered), offered.mean(axis=0)
    low, high = (limit / days for limit in _poisson_limits(offered.sum(axis=0)))
    if days >= _ENOUGH_DAYS:
        reach = stats.t.ppf(1 - _TAIL, days - 1) * offered.std(axis=0, ddof=1) / math.sqrt(days)
        low, high = np.minimum(low, mean - reach).clip(0), np.maximum(high, mean + reach)
    return mean, low, high


def behaviour(pooled: Counts, source: str) -> dict[str, Any]:
    """A scenario's `aht`, `patience` and `balk`, from the counts of each interval."""
    if not pooled.handle.sum() > 0:
        raise InputError(
            f"{source}: no answered call has a length, so there is no handle time to estimate. "
            "Use a log, or days of it, in which calls were answered."
        )
    waited, abandoned, balked = pooled.wait.sum(), pooled.abandoned.sum(), pooled.balked.sum()
    means = credible_means(pooled.timed, pooled.handle, pooled.handle_squares)
    return {
        "aht": np.maximum(means, SHORTEST_DURATION),
        "patience": max(waited / abandoned, SHORTEST_DURATION) if abandoned else None,
        "balk": balked / (balked + pooled.queued.sum()) if balked else 0.0,
    }


def credible_means(timed: Floats, handle: Floats, squares: Floats) -> Floats:
    """The mean handle time of each group of calls: the same for all, unless they clearly differ.

    Then each group's own mean is drawn towards the whole's, the more so the fewer calls it has
    (the credibility estimate of Bühlmann and Straub).
    """
    overall = np.full(len(timed), handle.sum() / timed.sum())
    full = timed >= _ENOUGH_CALLS
    if full.sum() < 2:
        return overall
    sizes, sums = timed[full], handle[full]
    groups, total = len(sizes), sizes.sum()
    within = (squares[full] - sums**2 / sizes).sum() / (total - groups)
    between = (sizes * (sums / sizes - sums.sum() / total) ** 2).sum() / (groups - 1)
    threshold = stats.f.isf(_FALSE_PATTERN, groups - 1, total - groups)
    if within <= 0 or between <= threshold * within:
        return overall
    real_variance = (between - within) * (groups - 1) / (total - (sizes**2).sum() / total)
    prior_calls = within / real_variance
    means: Floats = (handle + prior_calls * overall) / (timed + prior_calls)
    return means


def margin_over_days(top: Floats, bottom: Floats) -> float:
    """Half the width of the limits on sum(top) / sum(bottom), with a day as one observation."""
    days = len(top)
    if np.count_nonzero(bottom) < _ENOUGH_DAYS or not np.isfinite(top).all():
        return math.nan
    residuals = top - ratio(top.sum(), bottom.sum()) * bottom
    error = math.sqrt(days / (days - 1) * (residuals**2).sum()) / bottom.sum()
    return float(stats.t.ppf(1 - _TAIL, days - 1) * error)


def _widened(estimate: Estimate, top: Floats, bottom: Floats, most: float = math.inf) -> Estimate:
    margin = margin_over_days(top.sum(axis=1), bottom.sum(axis=1))
    if math.isnan(margin):
        return estimate
    low, high = max(estimate.value - margin, 0), min(estimate.value + margin, most)
    return Estimate(estimate.value, min(estimate.low, low), max(estimate.high, high))


def _poisson_limits(count: Floats) -> tuple[Floats, Floats]:
    """Exact limits on the mean behind a Poisson count."""
    low = np.where(count > 0, stats.gamma.ppf(_TAIL, np.maximum(count, 1)), 0)
    return low, stats.gamma.isf(_TAIL, count + 1)
