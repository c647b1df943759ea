"""The view of a `CenterSolution`."""

from typing import TYPE_CHECKING

from ...analytic.centers.solution import CenterSolution
from ..day import single_days
from ..day.states import accuracy
from ..page import Page
from .center import describe
from .outcome import figure_of, page_of, summary_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def summary(exact: CenterSolution) -> list[str]:
    """The center, and the totals of each queue and team."""
    days = [single_days.sentence(exact.single_days)] if exact.single_days else []
    return [*describe(exact.scenario), *summary_tables(exact), *days, accuracy(exact.whole)]


def figure(exact: CenterSolution) -> "Figure":
    """Each queue's service level and calls."""
    return figure_of(exact)


def page(exact: CenterSolution) -> Page:
    """The exact day, for a planner."""
    trust = (
        f"The solver followed up to {exact.states:,} ways in which agents and callers can be "
        f"arranged, and kept account of all that it left out. {accuracy(exact.whole)}"
    )
    settings = {"Solver": f"Uniformization, kernel {exact.whole.kernel}"}
    return page_of(exact, "What each queue's callers can expect", [trust], settings)
