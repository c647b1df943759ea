"""`fit` and `backtest`, which join the readers of call logs to the work that is done on them."""

import datetime
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from .files.logs import LogSource, read_call_log
from .history.center_fit import CenterFit, Draft
from .history.fit import Fit, fit_periods
from .history.on_duty import CALIBRATED
from .history.periods import Periods, cut
from .model import values
from .model.errors import InputError
from .model.values import Duration

if TYPE_CHECKING:
    from .validation.backtest.backtest import Backtest

_REPLICATIONS = 200  # of a fitted center, or fewer if they would hold more than `_CALLS`
_CALLS = 3_000_000


@overload
def fit(log: LogSource, *settings: Any, center: Literal[True], **options: Any) -> CenterFit: ...
@overload
def fit(log: LogSource, *settings: Any, **options: Any) -> Fit: ...
def fit(  # type: ignore[misc]
    log: LogSource,
    interval: Duration = "30min",
    date: str | datetime.date | None = None,
    *,
    weekdays: str | Sequence[str] | None = None,
    staffing: str | None = None,
    answer_within: Duration = 20.0,
    center: bool = False,
    **reading: Any,
) -> Fit | CenterFit:
    """Estimate a scenario from a log of single calls, and check the model's assumptions on it.

    Args:
        log: A file, several, a folder or a DataFrame: a table with a row for each call,
            Asterisk's queue_log, a simulator's call log, or the Anonymous Bank format.
        interval: Length of the scenario's intervals.
        date: One day of the log. Without it, the scenario is the average day.
        weekdays: The days to average, such as "mon-fri".
        staffing: How to count agents. The default, "calibrated", is those present times the share
            of their presence that serves calls. The plain counts are "recorded", "available",
            "present", "seen", "queue" and "peak".
        answer_within: The service level's threshold.
        center: Keep the queues apart, and group the agents into teams by the queues they served.
        **reading: For a log that needs them: `queue`, `sheet`, `unit`, `timezone`, `date_order`,
            `decimal`, `encoding`, `map` such as {"wait": "Espera"}, and `outcomes` such as
            {"VM": "diverted"}.
    """
    from .validation.backtest.availability import find_serving

    length = values.duration("interval", interval)
    threshold = values.duration("answer_within", answer_within, zero=True)
    if center and staffing not in (None, CALIBRATED):
        raise InputError(
            "A center's agents are always calibrated, team by team. Leave out staffing."
        )
    if center and reading.get("queue") is None:
        reading["queue"] = "all"
    periods = cut(read_call_log(log, **reading), length, date, weekdays)
    whole = fit_periods(periods, threshold, staffing, find_serving(periods, threshold))
    return _fit_center(periods, whole) if center else whole


def backtest(
    log: LogSource,
    interval: Duration = "30min",
    *,
    weekdays: str | Sequence[str] | None = None,
    staffing: str | None = None,
    answer_within: Duration = 20.0,
    progress: bool = False,
    **reading: Any,
) -> "Backtest":
    """Predict each day of a log with calltide, Erlang A and Erlang C, beside what happened.

    A prediction knows when its day's calls came and who was there. All else is learned from the
    other days. The arguments are those of `fit`, and `progress` shows a bar on standard error.
    """
    from .validation.backtest.backtest import backtest_periods

    length = values.duration("interval", interval)
    threshold = values.duration("answer_within", answer_within, zero=True)
    periods = cut(read_call_log(log, **reading), length, weekdays=weekdays)
    return backtest_periods(periods, threshold, staffing, progress)


def _fit_center(periods: Periods, whole: Fit) -> CenterFit:
    from .simulation.simulate import simulate
    from .validation.backtest.availability import find_serving

    draft = Draft.of(periods, whole)
    serving = find_serving(periods, whole.scenario.answer_within, draft)
    center = draft.staffed(serving)
    replications = max(min(_REPLICATIONS, int(_CALLS / center.calls.sum())), 10)
    runs: Any = simulate(center, replications, 1, "compiled", 1)
    return draft.result(serving, {name: queue.totals for name, queue in runs.queues.items()})
