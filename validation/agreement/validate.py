"""`validate`: solve a day, get its simulation, and judge the two."""

import os
from pathlib import Path

from ...analytic.solver import solve
from ...files.call_log import LogSource
from ...model import values
from ...model.errors import InputError, shown
from ...model.scenario import Scenario, require_scenario
from ...model.tallies import Tallies
from ...model.values import Share, spoken
from ...simulation.replications import MAX_CELLS, check_size
from ...simulation.simulate import choose_seed, simulate
from ..faults import Fault
from .agreement import Agreement, replications_to_decide
from .log_tallies import tally_log
from .validation import Validation


def validate(
    scenario: Scenario,
    seed: int | None = 1,
    margin: Share = 0.05,
    alpha: Share = 0.01,
    replications: int | None = None,
    against: Scenario | Fault | None = None,
    *,
    log: LogSource | None = None,
    engine: str = "auto",
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Validation:
    """Solve a day, simulate it, and judge whether the two agree.

    Args:
        scenario: The day.
        seed: The same seed gives the same simulated calls. None draws one.
        margin: To agree, the distribution functions must be shown to lie this close at all times.
        alpha: The most often that a correct pair may be rejected, over all tests together.
        replications: By default, enough to decide. With a log: how many were run.
        against: Another scenario, or one of `FAULTS`, to simulate in place of `scenario`.
        log: Any simulator's call log, as a file or a DataFrame, to judge in place of a simulation.
        engine: As for `simulate`, and so are `workers`, `scheduler` and `progress`.
    """
    require_scenario(scenario)
    margin, alpha = _inside("margin", margin, 0.05), _inside("alpha", alpha, 0.01)

    def judged(tallies: Tallies) -> Agreement:
        return Agreement(exact, tallies, margin, alpha)

    if log is not None:
        if against is not None:
            raise InputError("against and log are both given. Give one of them.")
        exact, counted = solve(scenario), tally_log(log, scenario, replications)
        path = Path(log).expanduser() if isinstance(log, str | os.PathLike) else None
        return Validation(judged(counted), log=path, notes=counted.notes)

    seed = choose_seed(seed)
    simulated = scenario if isinstance(against, Fault | None) else _comparable(against, scenario)
    wanted = _enough(scenario, margin, alpha) if replications is None else replications
    count = check_size(simulated, wanted)
    exact = solve(scenario)
    if isinstance(against, Fault):
        return Validation(judged(against.run(scenario, count, seed, workers)), seed, None, against)
    runs = simulate(simulated, count, seed, engine, workers, progress=progress, scheduler=scheduler)
    return Validation(judged(runs.tallies), seed, runs, None if against is None else simulated)


def _inside(key: str, value: Share, usual: float) -> float:
    share = values.share(key, value)
    if not 1e-100 < share < 1:
        raise InputError(f"{key} is {shown(value)}, but must be above 0 and below 1, like {usual}.")
    return share


def _enough(scenario: Scenario, margin: float, alpha: float) -> int:
    count = replications_to_decide(len(scenario), margin, alpha)
    if count * len(scenario) > MAX_CELLS:
        raise InputError(
            f"margin is {margin:g}, which would take {count:,} replications of {len(scenario):,} "
            f"intervals, above the limit of {MAX_CELLS:,} replications × intervals. "
            "Give a wider margin, or validate a shorter period."
        )
    return count


def _comparable(other: object, scenario: Scenario) -> Scenario:
    """The other day, with its waits counted by the same thresholds."""
    other = require_scenario(other, "against")
    if (len(other), other.interval) != (len(scenario), scenario.interval):
        raise InputError(
            f"against has {len(other):,} intervals of {spoken(other.interval)}, but the scenario "
            f"has {len(scenario):,} of {spoken(scenario.interval)}. They must have the same."
        )
    counting = ("answer_within", "count_abandons", "short_abandons")
    return other.replace(**{key: getattr(scenario, key) for key in counting})
