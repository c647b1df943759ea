"""`stress`: how far the exact answer is off when one of the model's assumptions fails."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...analytic.solver import solve
from ...model import values
from ...model.errors import InputError, shown
from ...model.result import Result
from ...model.scenario import Scenario, require_scenario
from ...model.tallies import Tallies
from ...model.values import Duration, Share, spoken
from ...simulation import assumptions
from ...simulation.replications import COMPILED, Simulator, callers, check_size, replicate
from ...simulation.simulate import choose_seed
from .paired import paired_shift, ratios

MEASURES = ("service_level", "abandon_share", "asa")
BAD_DAY = 0.1  # the share of days that are worse than a bad day

# The calls to simulate in all. Volume varies most from day to day, and redials need SimPy.
_CALLS = {"handle_time": 4_000_000, "patience": 4_000_000, "volume": 16_000_000, "redials": 300_000}
_SMALLEST_DAY = 500  # a smaller one gets no more replications than a day of this many calls
_FEWEST_REPLICATIONS = 10
_MOST_CELLS = 3_000_000  # replications × intervals


class _Trial(NamedTuple):
    assumption: str
    description: str
    simulator: Simulator


@dataclass(frozen=True, eq=False, repr=False)
class Stress(Result):
    """A day, simulated with one assumption broken at a time.

    The measures are `service_level`, `abandon_share` (of offered calls) and `asa`.

    Attributes:
        scenario: The day.
        seed: Gives the same results again.
        settings: The size of each broken assumption.
        exact: The model's measures for the day, and its simulated `bad_day`.
        assumptions: A row for each broken assumption. For each measure it has the value, its
            `_shift` from the exact one, and the shift's 95% limits, `_shift_low` and
            `_shift_high`. One day in ten has a service level below `bad_day`.
        intervals: Each measure by interval: exact, and with each assumption's name before it.
        notes: The assumptions that were left alone, and why.
    """

    scenario: Scenario
    seed: int
    settings: dict[str, float]
    exact: dict[str, float]
    assumptions: pd.DataFrame
    intervals: pd.DataFrame
    notes: tuple[str, ...]

    def matters_most(self, measure: str = "service_level") -> list[str]:
        """The assumption that moves a measure furthest, then any too close to it to tell apart.

        Empty if no shift can be told from zero.
        """
        shift = f"{values.choice('measure', measure, MEASURES)}_shift"
        table = self.assumptions.sort_values(shift, key=abs, ascending=False)
        low, high = table[f"{shift}_low"], table[f"{shift}_high"]
        at_least, at_most = np.maximum(low, -high), np.maximum(high, -low)
        return list(table["assumption"][(at_least > 0) & (at_most >= np.nanmax([0, *at_least]))])

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "name": self.scenario.name,
            "matters_most": next(iter(self.matters_most()), None),
            "matters_most_to_abandonment": next(iter(self.matters_most("abandon_share")), None),
            **self.exact,
            **self.settings,
            "seed": self.seed,
            "notes": list(self.notes),
        }

    @property
    def table(self) -> pd.DataFrame:
        return self.intervals

    @property
    def details(self) -> dict[str, Any]:
        return {"assumptions": self.assumptions, "scenario": self.scenario.to_dict()}

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.scenario.inputs


def stress(
    scenario: Scenario,
    *,
    handle_spread: float = 1.5,
    patience_spread: float = 1.5,
    volume_error: Share = 0.1,
    redial: Share = 0.3,
    redial_after: Duration = 300.0,
    replications: int | None = None,
    seed: int | None = 1,
    workers: int | None = None,
    progress: bool = False,
) -> Stress:
    """Simulate the day with one of the model's assumptions broken at a time.

    Args:
        scenario: The day.
        handle_spread: Handle times are lognormal, with this standard deviation over their mean.
        patience_spread: Patience is Weibull, with this standard deviation over its mean.
        volume_error: The standard deviation of the day's volume, as a share of the forecast.
        redial: The chance that a caller who was not answered rings again.
        redial_after: The mean time until they do.
        replications: For each assumption. None: as many as the size of the day allows.
        seed: The same seed gives the same results. None draws one, which the result records.
        workers: The most cores to use. None: all.
        progress: Show progress bars on standard error.
    """
    require_scenario(scenario)
    settings = {
        "handle_spread": _spread("handle_spread", handle_spread),
        "patience_spread": _spread("patience_spread", patience_spread),
        "volume_error": values.share("volume_error", volume_error),
        "redial": values.share("redial", redial),
        "redial_after": values.duration("redial_after", redial_after),
    }
    if settings["redial"] > 0.9:
        raise InputError(f"redial is {shown(redial)}, above the limit of 90%.")
    if not scenario.calls.any():
        raise InputError("calls is 0 in every interval, so there is nothing to stress.")
    seed = choose_seed(seed)
    planned = list(_plan(scenario, **settings))
    trials = [trial for trial in planned if isinstance(trial, _Trial)]
    counts = [_replications(scenario, trial, replications) for trial in trials]

    def run(simulator: Simulator, count: int, label: str) -> Tallies:
        bar = f"Simulating {label}" * progress
        return replicate(simulator, scenario, count, seed, workers, progress=bar)

    solution = solve(scenario)
    exact, by_interval = _exact(solution.totals), _exact(solution.intervals)
    control = ratios(run(COMPILED, max(counts), "the model as it is"), scenario)
    rows, columns = [], {"start": solution.intervals["start"], **by_interval}
    for (assumption, description, simulator), count in zip(trials, counts, strict=True):
        broken = ratios(run(simulator, count, assumption.replace("_", " ")), scenario)
        row = {"assumption": assumption, "description": description, "replications": count}
        for name in MEASURES:
            changed, paired = broken[name], control[name].first(count)
            most = np.inf if name == "asa" else 1
            moved = by_interval[name] + changed.value() - paired.value()
            columns[f"{assumption}_{name}"] = np.clip(moved, 0, most)
            shift, low, high = paired_shift(changed, paired)
            row[name] = np.clip(exact[name] + shift, 0, most)
            row |= {f"{name}_shift": shift, f"{name}_shift_low": low, f"{name}_shift_high": high}
        rows.append(row | {"bad_day": broken["service_level"].daily_quantile(BAD_DAY)})

    figures = {name: float(value) for name, value in exact.items()}
    figures["bad_day"] = control["service_level"].daily_quantile(BAD_DAY)
    notes = tuple(note for note in planned if isinstance(note, str))
    return Stress(
        scenario, seed, settings, figures, pd.DataFrame(rows), pd.DataFrame(columns), notes
    )


def _spread(key: str, value: object) -> float:
    spread = values.number(key, value, most=10)
    if spread < 0.01:
        raise InputError(f"{key} is {shown(value)}, but must be at least 0.01. The model has 1.")
    return spread


def _plan(
    scenario: Scenario, handle_spread: float, patience_spread: float, volume_error: float,
    redial: float, redial_after: float,
) -> Iterator[_Trial | str]:  # fmt: skip
    """For each assumption, the way to break it, or the reason to leave it alone."""
    yield _Trial(
        "handle_time",
        f"Handle times are lognormal, with a standard deviation of {handle_spread:g} times "
        "their mean.",
        assumptions.lognormal_handle_times(handle_spread),
    )
    if scenario.patience is None:
        yield "Patience was not varied, because nobody hangs up."
    else:
        yield _Trial(
            "patience",
            f"Patience is Weibull, with a standard deviation of {patience_spread:g} times "
            "its mean.",
            assumptions.weibull_patience(patience_spread),
        )
    if volume_error < 1e-6:
        yield "The day's volume was not varied, because its error was set to 0."
    else:
        yield _Trial(
            "volume",
            "The day's volume misses its forecast, with a standard deviation of "
            f"{100 * volume_error:g}%.",
            assumptions.uncertain_volume(volume_error),
        )
    if not redial:
        yield "Redials were not simulated, because their chance was set to 0."
    elif scenario.patience is None and scenario.lines is None and not scenario.balk.any():
        yield "Redials were not simulated, because no caller gives up."
    elif callers(scenario) > _CALLS["redials"]:
        yield (
            f"Redials were not simulated, because the limit for them is {_CALLS['redials']:,} "
            "calls. Use a shorter period."
        )
    else:
        yield _Trial(
            "redials",
            f"{100 * redial:g}% of unanswered callers ring again, on average "
            f"{spoken(redial_after)} later.",
            assumptions.redialling(redial, redial_after),
        )


def _replications(scenario: Scenario, trial: _Trial, given: int | None) -> int:
    engine = trial.simulator.engine
    if given is not None:
        return check_size(scenario, values.whole("replications", given, least=2), engine)
    days = _CALLS[trial.assumption] / max(callers(scenario), _SMALLEST_DAY)
    affordable = int(min(days, _MOST_CELLS / len(scenario)))
    return check_size(scenario, max(affordable, _FEWEST_REPLICATIONS), engine)


def _exact(measures: Any) -> dict[str, Any]:
    with np.errstate(invalid="ignore"):
        share = np.divide(measures["abandoned"], measures["offered"])
    return dict(zip(MEASURES, (measures["service_level"], share, measures["asa"]), strict=True))
