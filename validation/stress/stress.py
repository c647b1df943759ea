"""`stress`: how far the exact answer is off when one of the model's assumptions fails."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...analytic.solver import solve
from ...model import values
from ...model.center import Center
from ...model.errors import InputError
from ...model.result import Result
from ...model.scenario import Scenario
from ...simulation.replications import replicate
from ...simulation.simulate import choose_seed
from ...simulation.sizes import callers, cells, check_size
from .paired import Ratio, paired_shift, ratios
from .trials import Breaks, Trial

MEASURES = ("service_level", "abandon_share", "asa")
BAD_DAY = 0.1  # the share of days that are worse than a bad day

# The calls to simulate in all. Volume varies most from day to day.
_CALLS = {"handle_time": 4e6, "patience": 4e6, "volume": 16e6, "redials": 4e6}
_SMALLEST_DAY = 500  # a smaller one gets no more replications than a day of this many calls
_FEWEST_REPLICATIONS = 10
_MOST_CELLS = 3_000_000  # replications × intervals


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
        is_exact: False if the model's own measures are simulated too, as for a center.
    """

    scenario: Scenario | Center
    seed: int
    settings: dict[str, Any]
    exact: dict[str, float]
    assumptions: pd.DataFrame
    intervals: pd.DataFrame
    notes: tuple[str, ...]
    is_exact: bool = True
    _logs: tuple[Path, ...] = ()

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
            "is_exact": self.is_exact,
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
        return (*self.scenario.inputs, *self._logs)


def put_under_stress(
    breaks: Breaks, replications: int | None, seed: int | None, workers: int | None, progress: bool
) -> Stress:
    """Run each trial, and the day as it is, on one seed. `calltide.stress` has the arguments."""
    day, number, planned = breaks.day, choose_seed(seed), list(breaks.trials())
    if not day.calls.any():
        raise InputError("calls is 0 in every interval, so there is nothing to stress.")
    trials = [trial for trial in planned if isinstance(trial, Trial)]
    counts = [_replications(trial, replications) for trial in trials]

    def run(trial: Trial, count: int) -> dict[str, Ratio]:
        bar = f"Simulating {trial.assumption.replace('_', ' ')}" * progress
        tallies = replicate(trial.simulator, trial.scenario, count, number, workers, progress=bar)
        return ratios(tallies, day)

    control = run(Trial("the model as it is", "", day), max(counts))
    exact, by_interval, is_exact = _baseline(day, control, progress)
    rows, columns = [], {"start": day.clock.labels()[:-1], **by_interval}
    for trial, count in zip(trials, counts, strict=True):
        broken, assumption = run(trial, count), trial.assumption
        row = {"assumption": assumption, "description": trial.description, "replications": count}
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
    if not is_exact:
        notes += ("The model's own figures are simulated too, not exact.",)
    shapes = (*breaks.handle_times.each, *breaks.patience_times.each)
    return Stress(
        day, number, breaks.settings, figures, pd.DataFrame(rows), pd.DataFrame(columns), notes,
        is_exact, tuple(path for shape in shapes for path in shape.inputs),
    )  # fmt: skip


def _replications(trial: Trial, given: int | None) -> int:
    day = trial.scenario
    if given is not None:
        return check_size(day, values.whole("replications", given, least=2))
    days = _CALLS[trial.assumption] / max(callers(day), _SMALLEST_DAY)
    return check_size(day, max(int(min(days, _MOST_CELLS / cells(day))), _FEWEST_REPLICATIONS))


def _baseline(
    day: Scenario | Center, control: dict[str, Ratio], progress: bool
) -> tuple[dict[str, Any], dict[str, Any], bool]:
    """The model's measures for the day and by interval, and whether they are exact."""
    if isinstance(day, Scenario):
        with suppress(InputError):  # too large to solve
            solution = solve(day, kernel="auto", progress=progress)
            return _exact(solution.totals), _exact(solution.intervals), True
    whole = {name: ratio.whole_day().value() for name, ratio in control.items()}
    return whole, {name: ratio.value() for name, ratio in control.items()}, False


def _exact(measures: Any) -> dict[str, Any]:
    with np.errstate(invalid="ignore"):
        share = np.divide(measures["abandoned"], measures["offered"])
    return dict(zip(MEASURES, (measures["service_level"], share, measures["asa"]), strict=True))
