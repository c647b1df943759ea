"""`stress`, with shapes that may come from a call log."""

from typing import Any

from .model.center import Center
from .model.scenario import Scenario, require_scenario
from .model.values import Duration, Share, duration, share
from .simulating import read_shapes
from .validation.stress.stress import Stress, put_under_stress
from .validation.stress.trials import Breaks, times


def stress(
    scenario: Scenario | Center,
    *,
    handle_spread: float | None = None,
    patience_spread: float | None = None,
    handle_times: object = None,
    patience_times: object = None,
    volume_error: Share | None = None,
    redial: Share | None = None,
    redial_after: Duration | None = None,
    replications: int | None = None,
    seed: int | None = 1,
    workers: int | None = None,
    progress: bool = False,
) -> Stress:
    """Simulate the day with one of the model's assumptions broken at a time.

    Args:
        scenario: The day, of one queue or of a center.
        handle_spread: Handle times are lognormal, with this standard deviation over their mean.
            By default 1.5.
        patience_spread: The same for patience, which is Weibull.
        handle_times: Any shape that `simulate` takes, such as a call log's, in place of that.
        patience_times: The same for patience.
        volume_error: The standard deviation of the day's volume, as a share of the forecast.
            By default 10%, or twice the scenario's own if that is more.
        redial: The chance that a caller who was not answered rings again. By default 30%,
            unless the scenario has its own.
        redial_after: The mean time until they do. By default the scenario's, or 5 minutes.
        replications: For each assumption. None: as many as the size of the day allows.
        seed: The same seed gives the same results. None draws one, which the result records.
        workers: The most cores to use. None: all.
        progress: Show progress bars on standard error.
    """
    if not isinstance(scenario, Center):
        require_scenario(scenario)
    shapes = read_shapes(handle_times=handle_times, patience_times=patience_times)
    breaks = Breaks(
        scenario,
        times(scenario, "handle", "lognormal", handle_spread, shapes["handle_times"]),
        times(scenario, "patience", "Weibull", patience_spread, shapes["patience_times"]),
        _optional(share, "volume_error", volume_error),
        _optional(share, "redial", redial),
        _optional(duration, "redial_after", redial_after),
    )
    return put_under_stress(breaks, replications, seed, workers, progress)


def _optional(read: Any, key: str, value: object) -> float | None:
    return None if value is None else float(read(key, value))
