"""From amounts that add up over intervals to the columns that planners read."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.arrays import Floats
from ...model.columns import REDIAL_MEASURES
from ...model.scenario import Scenario
from .following import Callers

if TYPE_CHECKING:
    import pandas as pd


def deadlines_of(scenario: Scenario) -> Floats:
    """The waits that the service level's definition refers to."""
    short = [scenario.short_abandons] if scenario.short_abandons else []
    return np.array([scenario.answer_within, *short])


def amounts_of(
    scenario: Scenario, callers: Callers, first: int = 0, further: dict[str, Floats] | None = None
) -> dict[str, Floats]:
    """Expected callers and seconds in each interval, from interval `first` on.

    On a day with redials, `further` holds the amounts of `REDIAL_MEASURES`.
    """
    further = further or {}
    rows = slice(first, first + len(callers.joined))
    agents, offered = scenario.staffing, scenario.calls[rows] + further.get("redials", 0.0)
    stayed = callers.immediate + callers.joined
    # Where nobody can be lost from the queue, leave no trace of rounding.
    impatient = np.flatnonzero(np.isfinite(scenario.patience_or_inf))
    lossy = len(scenario) if agents[-1] == 0 else impatient.max(initial=-1) + 1
    answered = np.where(
        np.arange(rows.start, rows.stop) < lossy, np.minimum(callers.answered, stayed), stayed
    )
    abandoned = stayed - answered
    hung_up = np.minimum(callers.abandoned_within, abandoned)
    return {
        "offered": offered,
        "answered": answered,
        "abandoned": abandoned,
        "balked": callers.balked,
        "blocked": callers.blocked,
        "immediate": callers.immediate,
        "answered_in_time": np.minimum(callers.answered_within[0], answered),
        "abandoned_in_time": hung_up[0],
        "abandoned_short": hung_up[1] if scenario.short_abandons else np.zeros(len(offered)),
        "wait_seconds": callers.wait_seconds,
        "busy_seconds": callers.busy_seconds,
        "queue_seconds": callers.queue_seconds,
        "agent_seconds": agents[rows] * scenario.interval,
        "seconds": np.full(len(offered), scenario.interval),
        **further,
    }


def measures_of(scenario: Scenario, amounts: dict[str, Floats]) -> dict[str, Floats]:
    """The table's measures, from the amounts of single intervals or of any groups of them."""
    met, counted = amounts["answered_in_time"], amounts["offered"] - amounts["abandoned_short"]
    if scenario.count_abandons == "excluded":
        counted = amounts["answered"] + amounts["balked"] + amounts["blocked"]
    elif scenario.count_abandons == "met":
        met = met + np.maximum(amounts["abandoned_in_time"] - amounts["abandoned_short"], 0)
    in_system = amounts["busy_seconds"] + amounts["queue_seconds"]
    return {
        **{
            name: amounts[name]
            for name in ("offered", "answered", "abandoned", "balked", "blocked")
        },
        "p_immediate": np.minimum(_ratio(amounts["immediate"], amounts["offered"]), 1),
        "service_level": np.minimum(_ratio(met, counted), 1),
        "asa": _ratio(amounts["wait_seconds"], amounts["answered"]),
        "occupancy": np.minimum(_ratio(amounts["busy_seconds"], amounts["agent_seconds"]), 1),
        "mean_queue": amounts["queue_seconds"] / amounts["seconds"],
        "mean_in_system": in_system / amounts["seconds"],
        **{name: amounts[name] for name in REDIAL_MEASURES if name in amounts},
    }


def columns_of(scenario: Scenario, amounts: dict[str, Floats]) -> dict[str, Any]:
    """The columns of the table of intervals."""
    given = {"start": scenario.clock.labels()[:-1], "agents": scenario.agents, "aht": scenario.aht}
    return given | measures_of(scenario, amounts)


def intervals_of(scenario: Scenario, amounts: dict[str, Floats]) -> "pd.DataFrame":
    """A row for each interval."""
    return frame(columns_of(scenario, amounts))


def frame(columns: dict[str, Any]) -> "pd.DataFrame":
    """The columns as a table. pandas is slow to import, and a printed summary does without it."""
    import pandas as pd

    return pd.DataFrame(columns)


def totals_of(scenario: Scenario, amounts: dict[str, Floats]) -> dict[str, float]:
    """The measures of the whole day."""
    sums = {name: values.sum(keepdims=True) for name, values in amounts.items()}
    return {name: value.item() for name, value in measures_of(scenario, sums).items()}


def _ratio(above: Floats, below: Floats) -> Floats:
    return above / np.where(below > 0, below, np.nan)
