"""How near do forecasts come? Each of the bank's last 64 days, from the days before it alone.

statsforecast is no dependency. For its row, give it an environment of its own:

    python -m venv build/statsforecast && build/statsforecast/bin/pip install statsforecast
"""

import subprocess
import time
from pathlib import Path

import numpy as np
import pandas as pd
from days import BANK_CALLS
from timing import print_table

import calltide as ct
from calltide.files.histories import read_history

SCORED = 64
HERE = Path(__file__).parent
RIVAL = HERE.parent / "build" / "statsforecast"


def on_every_weekday(real: pd.DataFrame) -> pd.DataFrame:
    """A missing day takes the calls of a week before, so that weeks stay in step."""
    weekdays = real.reindex(pd.bdate_range(real.index[0], real.index[-1]))
    return weekdays.groupby(weekdays.index.day_of_week).ffill()


def by_mstl(weekdays: pd.DataFrame, dates: pd.Index) -> np.ndarray:
    """These take five minutes, so they are kept in the environment for the next run."""
    given, found = RIVAL / "bank_calls.npz", RIVAL / f"mstl_{SCORED}.npy"
    if not found.exists():
        np.savez(given, calls=weekdays.to_numpy(), days=weekdays.index.get_indexer(dates))
        subprocess.run([RIVAL / "bin/python", HERE / "forecast_mstl.py", given, found], check=True)
    return np.load(found)


def main() -> None:
    if not BANK_CALLS.exists():
        print("Skipped: the bank's calls are not distributed with calltide.")
        return
    history = read_history(BANK_CALLS)
    starts = pd.DatetimeIndex(history.starts)
    real = pd.Series(history.calls, [starts.normalize(), starts.time]).unstack()
    weekdays, dates = on_every_weekday(real), real.index[-SCORED:]
    came = real.loc[dates].to_numpy()

    began = time.process_time()
    ours = [ct.forecast(history, day=date, holidays="US") for date in dates]
    seconds = (time.process_time() - began) / SCORED
    calls, low, high = (
        np.array([coming.intervals[name] for coming in ours])
        for name in ("calls", "calls_low", "calls_high")
    )
    methods = {"calltide": calls, "The same day last week": weekdays.shift(5).loc[dates].to_numpy()}
    if RIVAL.exists():
        methods["statsforecast's MSTL"] = by_mstl(weekdays, dates)
    else:
        print("MSTL is skipped: statsforecast is not installed in build/statsforecast.")

    totals = came.sum(axis=1)

    def row(name: str, squares: np.ndarray, day_squares: np.ndarray) -> list[str]:
        relative = np.sqrt(np.mean(day_squares / totals**2))
        pooled, daily = np.sqrt(squares.mean()), np.sqrt(squares.mean(axis=1)).mean()
        return [name, f"{pooled:.2f}", f"{daily:.2f}", f"{relative:.1%}"]

    rows = [row(n, (f - came) ** 2, (f.sum(axis=1) - totals) ** 2) for n, f in methods.items()]
    print_table(
        f"The bank's last {SCORED} days, one day ahead",
        ["Forecast", "RMSE per 5 minutes", "Mean of the days' RMSEs", "RMS error of a day's total"],
        [*rows, row("Chance alone", came, totals)],
    )
    days = pd.concat([coming.days for coming in ours])
    stated = pd.DataFrame([coming.summary for coming in ours])
    inside = (days["calls_low"] <= totals) & (totals <= days["calls_high"])
    print_table(
        "What calltide stated",
        ["Figure", "Value"],
        [
            ("Mean volume_error", f"{stated['volume_error'].mean():.1%}"),
            ("Mean period_error", f"{stated['period_error'].mean():.1%}"),
            ("Totals within their 90% range", f"{inside.mean():.1%}"),
            ("Intervals within theirs", f"{np.mean((low <= came) & (came <= high)):.1%}"),
            ("CPU seconds for a forecast", f"{seconds:.2f}"),
        ],
    )


if __name__ == "__main__":
    main()
