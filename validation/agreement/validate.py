"""`validate`: solve a day, get its simulation, and judge the two."""

from typing import Any, overload

from ...files.records.calls.replications import LogSource
from ...model import values
from ...model.center import Center
from ...model.errors import InputError, shown
from ...model.scenario import Scenario, require_scenario
from ...model.values import Duration, Share, spoken
from ...simulation.simulate import choose_seed
from ..faults import Fault
from .center_validation import CenterValidation
from .comparisons import WithExact
from .evidence import Evidence
from .request import Request
from .validation import Validation

_COUNTING = ("count_abandons", "short_abandons")


@overload
def validate(scenario: Scenario, *settings: Any, **options: Any) -> Validation: ...
@overload
def validate(scenario: Center, *settings: Any, **options: Any) -> CenterValidation: ...
def validate(
    scenario: Scenario | Center,
    seed: int | None = 1,
    margin: Share = 0.05,
    alpha: Share = 0.01,
    replications: int | None = None,
    against: Scenario | Center | Fault | None = None,
    *,
    every: Duration | None = None,
    log: LogSource | None = None,
    engine: str = "auto",
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Validation | CenterValidation:
    """Solve a day, simulate it, and judge whether the two agree.

    Args:
        scenario: The day, of one queue or of a center. Of a center that has no exact answer,
            copies that have one are validated, and the result says so.
        seed: The same seed gives the same simulated calls. None draws one.
        margin: To agree, the distribution functions must be shown to lie this close at all times.
        alpha: The most often that a correct pair may be rejected, over all tests together.
        replications: By default, enough to decide. With a log: how many were run.
        against: Another scenario, or one of `FAULTS`, to simulate in place of `scenario`.
        every: Compare the calls in the system at each such step. By default they are compared in
            the first minutes of each interval, and at its end.
        log: Any simulator's call log, as a file or a DataFrame, to judge in place of a simulation.
        engine: As for `simulate`, and so are `workers`, `scheduler` and `progress`.
    """
    if not isinstance(scenario, Center):
        require_scenario(scenario)
    margin, alpha = _inside("margin", margin, 0.05), _inside("alpha", alpha, 0.01)
    if log is not None and against is not None:
        raise InputError("against and log are both given. Give one of them.")
    if not isinstance(against, Fault | None):
        against = _comparable(against, scenario)
    request = Request(
        choose_seed(seed), margin, alpha, replications, against, every, log, engine, workers,
        scheduler, progress,
    )  # fmt: skip
    return judge(scenario, request)


def judge(day: Scenario | Center, request: Request) -> Validation | CenterValidation:
    """`validate`, once its arguments are checked."""
    if isinstance(day, Center):
        from .centers import validate_center

        return validate_center(day, request)
    moments = request.moments(day)
    count = request.count([day] * (request.log is None), moments, 1)
    exact = request.solved(day, moments)
    tallies, simulation, notes = request.sample(day, moments, count)
    compared = WithExact(day, moments, tallies, exact.error_bound, exact)
    evidence = Evidence({day.name: compared}, request.margin, request.alpha)
    return Validation(
        scenario=day, evidence=evidence, curve=exact, simulation=simulation, notes=notes,
        **request.source,
    )  # fmt: skip


def _inside(key: str, value: Share, usual: float) -> float:
    share = values.share(key, value)
    if not 1e-100 < share < 1:
        raise InputError(f"{key} is {shown(value)}, but must be above 0 and below 1, like {usual}.")
    return share


def _comparable(other: Any, day: Scenario | Center) -> Scenario | Center:
    """The other day, with its waits counted by the same thresholds."""
    if isinstance(day, Scenario):
        require_scenario(other, "against")
    elif not isinstance(other, Center) or other.queues.keys() != day.queues.keys():
        raise InputError(
            f"against must be a center with the same queues: {', '.join(map(shown, day.queues))}."
        )
    if (len(other), other.interval) != (len(day), day.interval):
        raise InputError(
            f"against has {len(other):,} intervals of {spoken(other.interval)}, but the scenario "
            f"has {len(day):,} of {spoken(day.interval)}. They must have the same."
        )
    if isinstance(day, Scenario):
        keys = {key: getattr(day, key) for key in ("answer_within", *_COUNTING)}
    else:
        keys = {key: getattr(day.shared, key) for key in _COUNTING}
        keys["queues"] = {
            name: other.queues[name].replace(answer_within=queue.answer_within)
            for name, queue in day.queues.items()
        }
    comparable: Scenario | Center = other.replace(**keys)
    return comparable
