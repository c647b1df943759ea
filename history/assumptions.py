"""Does a log look like the model: Poisson arrivals, exponential handle time and patience?"""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import stats

from ..model.arrays import Flags, Floats
from ..model.call_log import ABANDONED, Calls
from .periods import Periods

ALPHA = 0.01  # the chance that a check objects to an assumption that is true
SMALL_GAP = 0.05  # between shares; a large log shows departures that are too small to matter
FEWEST = 30  # events for a check, and callers still waiting for a point on a curve
_BLOCK = 300.0  # seconds over which the arrival rate is taken as constant
_COARSE = 30.0  # seconds; times rounded to this hide how calls bunch


@dataclass(frozen=True, eq=False)
class Check:
    """One assumption against the log.

    `finding` is "fits" if a test finds nothing, "close" if what it finds is small, "differs" if it
    is not, and "unknown" if the log cannot tell. `gap` is the largest distance between the two
    lines of `curve`, or for volume the relative spread between days beyond chance.
    """

    finding: str
    size: int
    p_value: float = math.nan
    gap: float = math.nan
    curve: pd.DataFrame = field(default_factory=pd.DataFrame)


def check_assumptions(periods: Periods, aht: Floats, daily_calls: Floats) -> dict[str, Check]:
    """The four checks. `aht` is by interval, and `daily_calls` is NaN for a day that is cut off."""
    calls = periods.calls
    random = np.random.default_rng(1)  # only to undo the rounding of a log's times
    timed = calls.where(~np.isnan(calls.handle))
    # Calls from slow and quick hours are put on one scale, as the scenario tells them apart.
    handles = _unrounded(timed.handle, random) * timed.handle.mean() / aht[periods.column(timed)]
    queued = calls.where((calls.wait > 0) | (calls.fate == ABANDONED))
    return {
        "arrivals": _arrivals(calls, min(_BLOCK, periods.interval), random),
        "volume": _volume(periods, daily_calls),
        "handle_time": exponential(handles, np.ones(len(handles), bool)),
        "patience": exponential(_unrounded(queued.wait, random), queued.fate == ABANDONED),
    }


def exponential(times: Floats, ended: Flags) -> Check:
    """Whether durations are exponential, where those not `ended` were cut short.

    With a constant hazard, the ends fall uniformly along the total time on test, whatever the mean
    and the censoring. So Kolmogorov and Smirnov's test needs no correction for either.
    """
    size = int(ended.sum())
    if size < FEWEST or not times.any() or np.isnan(times).any():
        return Check("unknown", size)
    order = np.argsort(times)
    times, ended = times[order], ended[order]
    on_test = np.cumsum(np.diff(times, prepend=0) * np.arange(len(times), 0, -1))
    p_value = stats.kstest(on_test[:-1][ended[:-1]] / on_test[-1], "uniform").pvalue
    return _judged(size, p_value, _survival(times, ended, times.sum() / size))


def _arrivals(calls: Calls, block: float, random: np.random.Generator) -> Check:
    """Within a short block, Poisson arrivals are uniform however many there are.

    Each gap is rescaled by the time and the calls left in its block, which makes it exponential
    with mean 1 whatever the rate.
    """
    step = _resolution(calls.arrival)
    if len(calls) < FEWEST or step >= _COARSE:
        return Check("unknown", len(calls))
    number, place = np.divmod((calls.arrival + step * random.random(len(calls))) / block, 1)
    blocks = pd.DataFrame({"day": calls.day, "number": number, "used": -np.log1p(-place)})
    blocks = blocks.sort_values(["day", "number", "used"])
    used = blocks.groupby(["day", "number"])["used"]
    to_come = used.cumcount(ascending=False) + 1
    gaps = np.sort((used.diff().fillna(blocks["used"]) * to_come).to_numpy())
    curve = _survival(gaps, np.ones(len(gaps), bool), mean=1)
    return _judged(len(gaps), stats.kstest(gaps, "expon").pvalue, curve)


def _volume(periods: Periods, daily_calls: Floats) -> Check:
    """Whether like days differ by more than Poisson counts would: the same weekday, if dated."""
    dates = periods.history.dates
    kinds = [dates[day].weekday() if dates else 0 for day in periods.days]
    days = pd.DataFrame({"day": periods.labels, "kind": kinds, "seen": daily_calls}).dropna()
    days["model"] = days.groupby("kind")["seen"].transform("mean")
    days = days[(days.groupby("kind")["seen"].transform("size") > 1) & (days["model"] > 0)]
    freedom = len(days) - days["kind"].nunique()
    if freedom < 4:
        return Check("unknown", len(days))
    dispersion = ((days["seen"] - days["model"]) ** 2 / days["model"]).sum()
    spread = math.sqrt(max(dispersion / freedom - 1, 0) / days["model"].mean())
    days["chance"] = stats.norm.isf(ALPHA / 2 / len(days)) * np.sqrt(days["model"])
    return _judged(len(days), stats.chi2.sf(dispersion, freedom), days.drop(columns="kind"), spread)


def _survival(ordered: Floats, ended: Flags, mean: float) -> pd.DataFrame:
    """Kaplan and Meier's curve beside the exponential one, as far as enough callers remain."""
    remaining = max(min(FEWEST, len(ordered) // 4), len(ordered) // 200)
    time = np.linspace(0, ordered[-remaining], 200)
    sample = stats.CensoredData(uncensored=ordered[ended], right=ordered[~ended])
    seen = stats.ecdf(sample).sf.evaluate(time)
    return pd.DataFrame({"time": time, "seen": seen, "model": np.exp(-time / mean)})


def _judged(size: int, p_value: float, curve: pd.DataFrame, gap: float | None = None) -> Check:
    gap = float((curve["seen"] - curve["model"]).abs().max()) if gap is None else gap
    finding = "fits" if p_value >= ALPHA else "close" if gap < SMALL_GAP else "differs"
    return Check(finding, size, float(p_value), gap, curve)


def _resolution(times: Floats) -> float:
    """The step to which a log rounds its times, down to a millisecond."""
    return (
        float(np.gcd.reduce(np.rint(np.nan_to_num(times) * 1000).astype(np.int64), initial=60_000))
        / 1000
    )


def _unrounded(durations: Floats, random: np.random.Generator) -> Floats:
    """Ties from rounding would fail a test that is made for continuous times."""
    spread: Floats = _resolution(durations) * (random.random(len(durations)) - 0.5)
    return np.abs(durations + spread)
