"""The view of a `CenterSimulation`."""

from typing import TYPE_CHECKING

from ...simulation.results import CenterSimulation
from ..day import single_days
from ..day.scenario import counted
from ..day.simulation import run_lines, run_settings
from ..page import Page
from .center import describe
from .outcome import figure_of, page_of, summary_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def summary(runs: CenterSimulation) -> list[str]:
    """The center, the run, and the average day of each queue and team."""
    return [
        *describe(runs.scenario),
        *run_lines(runs),
        *summary_tables(runs),
        f"All queues together: {single_days.sentence(runs.single_days)}",
    ]


def figure(runs: CenterSimulation) -> "Figure":
    """Each queue's service level and calls."""
    return figure_of(runs)


def page(runs: CenterSimulation) -> Page:
    """The simulated day."""
    trust = (
        "These figures are averages over simulated days, so they carry some chance error. Four "
        "times the replications halves it. CSV, JSON and xlsx files give each figure's 95% "
        "confidence limits."
    )
    subtitle = f"{counted(runs.replications, 'replication')}, call by call"
    return page_of(runs, subtitle, [trust], run_settings(runs))
