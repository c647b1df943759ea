"""Do plans hold on real days? Forecast each from the days before it, staff it, and play it.

With no arguments it takes the last 64 days of the bank's calls. Any table of past intervals will
do: `python benchmarks/real_days.py history.csv --days 30 --holidays DE`.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from days import BANK_CALLS
from joblib import Parallel, delayed
from timing import print_table

import calltide as ct
from calltide.files.histories import read_history
from calltide.model.history import History
from calltide.simulation.replications import COMPILED, replicate

ASSUMED = {"aht": 300, "patience": 240, "answer_within": 20}
TARGET, CONFIDENCE = 0.8, 0.9
PLAYS = 10  # of each plan on each day
USUAL, SURE = "calltide", f"calltide, confidence {CONFIDENCE:.0%}"


def played(staffed: ct.Scenario, counts: np.ndarray, seed: int) -> np.ndarray:
    """The service level of each play. Exactly the real calls come, each within its interval."""
    random, levels = np.random.default_rng(seed), []
    day = staffed.replace(calls=counts, volume_error=0, period_error=0)
    intervals = np.repeat(np.arange(len(day)), counts)
    for play in range(PLAYS):
        arrivals = (intervals + random.random(len(intervals))) * day.interval
        tallies = replicate(COMPILED.replaying(arrivals), day, 1, seed * PLAYS + play, 1)
        levels.append(tallies.answered_in_time.sum() / counts.sum())
    return np.array(levels)


def erlang_c_promise(plan: ct.Plan) -> float:
    """The service level that the formula itself gives for its agents."""
    blocks, aht = plan.blocks.query("offered > 0"), ASSUMED["aht"]
    loads = (plan.goal.summed(plan.scenario.load) / np.diff(plan.goal.edges))[blocks.index]
    late = [
        ct.erlang_c(load, agents) * np.exp((load - agents) * ASSUMED["answer_within"] / aht)
        for load, agents in zip(loads, blocks["erlang_c_agents"], strict=True)
    ]
    return 1 - np.average(late, weights=blocks["offered"])


def one_day(history: History, real: pd.Series, holidays: str) -> list[dict]:
    """A row for each plan. Of `real`, the plans see only the date."""
    date = real.index[0].date()
    forecast = ct.forecast(history, day=date, holidays=holidays)
    day = forecast.to_scenario(**ASSUMED)
    began = time.process_time()
    sure = ct.staff(day, TARGET, confidence=CONFIDENCE, workers=1)
    seconds = time.process_time() - began
    usual = replace(sure, performance=sure.base, assurance=None)  # as with no confidence asked
    certain = ct.staff(day.replace(volume_error=0, period_error=0), TARGET)

    counts = real.reindex(pd.to_datetime(forecast.intervals["start"]), fill_value=0).to_numpy(int)
    shared = {
        "date": date, "calls": counts.sum(), "forecast": day.calls.sum(), "seconds": seconds,
        "intervals": len(day), "squares": ((counts - day.calls) ** 2).sum(),
    }  # fmt: skip
    rows = []
    for name, staffing, promise, days in (
        ("Erlang C", certain.rivals["erlang_c"], erlang_c_promise(certain), None),
        ("calltide, calls taken as certain", certain.performance, None, None),
        (USUAL, usual.performance, None, usual.single_days),
        (SURE, sure.performance, None, sure.single_days),
    ):
        levels = played(staffing.solution.scenario, counts, date.toordinal())
        rows.append(shared | {
            "plan": name,
            "hours": staffing.agent_hours,
            "promised": promise or staffing.figures["service_level"],
            "played": levels.mean(),
            "on_target": np.mean(levels >= TARGET),
            "in_range": np.mean((days.low <= levels) & (levels <= days.high)) if days else np.nan,
        })  # fmt: skip
    return rows


def plan_rows(results: pd.DataFrame) -> Iterator[list[str]]:
    """Service levels are those of all the days' callers together."""
    for name, days in results.groupby("plan", sort=False):
        in_range = days["in_range"].mean()
        yield [
            str(name),
            f"{days['hours'].sum():,.0f}",
            f"{np.average(days['promised'], weights=days['forecast']):.1%}",
            f"{np.average(days['played'], weights=days['calls']):.1%}",
            f"{days['on_target'].mean():.0%}",
            f"{days['played'].min():.0%}",
            "" if np.isnan(in_range) else f"{in_range:.0%}",
        ]


def real_days(history: History) -> list[pd.Series]:
    """The counts of each day that has calls, by the start of their interval."""
    counts = pd.Series(history.calls, pd.DatetimeIndex(history.starts)).dropna()
    counts = counts.groupby(level=0).mean().round()  # an hour repeats when the clocks go back
    return [day for _, day in counts.groupby(counts.index.date) if day.any()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("history", nargs="?", type=Path, default=BANK_CALLS)
    parser.add_argument("--days", type=int, default=64, help="how many days to play")
    parser.add_argument("--skip", type=int, default=0, help="days to leave off the end")
    parser.add_argument("--holidays", default="US")
    parser.add_argument("--out", type=Path, help="a CSV file for each day's figures")
    options = parser.parse_args()
    if not options.history.exists():
        print(f"Skipped: {options.history.name} is not here, and is not distributed with calltide.")
        return

    history = read_history(options.history)
    days = real_days(history)[: -options.skip or None][-options.days :]
    jobs = (delayed(one_day)(history, day, options.holidays) for day in days)
    results = pd.DataFrame([row for rows in Parallel(n_jobs=-1)(jobs) for row in rows])
    if options.out:
        results.to_csv(options.out, index=False)
    print_table(
        f"{len(days)} days from {days[0].index[0]:%Y-%m-%d}, each staffed for 80% in 20 s",
        [
            "Plan", "Agent-hours", "Promised", "Played", "Days at 80% or more", "Worst day",
            "Days inside their 90% range",
        ],
        plan_rows(results),
    )  # fmt: skip
    each = results[results["plan"] == SURE]
    rmse = np.sqrt(each["squares"].sum() / each["intervals"].sum())
    print(f"\nThe forecasts miss an interval by {rmse:.1f} calls (RMSE).")
    print(f"Staffing a day to a confidence takes {each['seconds'].median():.0f} s on one core.")


if __name__ == "__main__":
    main()
