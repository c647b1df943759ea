"""`staff`, which joins the reader of shifts to the search for a plan."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, overload

from .model.center import Center
from .model.errors import InputError
from .model.result import Result
from .model.scenario import Scenario, require_scenario
from .model.shift import Shift
from .model.values import Duration, Share
from .planning import staff as planning
from .planning.centers.plan import CenterPlan
from .planning.centers.staff import staff_center
from .planning.plan import Plan
from .planning.request import Request, requests_for


@overload
def staff(scenario: Scenario, *targets: Any, **options: Any) -> Plan: ...
@overload
def staff(scenario: Center, *targets: Any, **options: Any) -> CenterPlan: ...
@overload
def staff(scenario: Result, *targets: Any, **options: Any) -> Plan | CenterPlan: ...
def staff(
    scenario: Scenario | Center | Result,
    service_level: Share | Mapping[str, Share | None] | None = 0.8,
    asa: Duration | Mapping[str, Duration | None] | None = None,
    abandon: Share | Mapping[str, Share | None] | None = None,
    max_occupancy: Share | None = None,
    shrinkage: Share = 0,
    block: Duration | None = None,
    shifts: str | os.PathLike[str] | Sequence[Shift] | None = None,
    *,
    confidence: Share | None = None,
    availability: Share | None = None,
    seed: int | None = 1,
    workers: int | None = None,
    progress: bool = False,
) -> Plan | CenterPlan:
    """The fewest agents with which every block of the day meets every target.

    "Fewest" means that no single agent can be taken from any block, or person from any shift,
    without some block missing a target. The scenario's own agents, if it has any, are ignored.
    On a day with errors, a block meets its targets on average over the days that may come.

    A center gets agents for each team, at the least cost that is found. Its `service_level`, `asa`
    and `abandon` may each be a mapping, with a value for each queue.

    Args:
        scenario: The day or center, or a forecast or fit of one. A fit gives its availability too.
        service_level: The least share answered within the scenario's `answer_within`. It applies
            beside any other target, unless it is None.
        asa: The longest mean wait of answered callers.
        abandon: The largest share of offered callers who hang up while waiting.
        max_occupancy: The largest share of their time that agents spend on calls.
        shrinkage: The share of paid time away from the phones. Adds a `rostered` column.
        block: The time for which agents stay the same, and over which targets are judged: a whole
            number of intervals. By default the fewest that make 30 minutes.
        shifts: A CSV or xlsx file, or a list of `Shift`. The plan is then made of these, at the
            least cost that is found.
        confidence: The share of days on which the whole day's service level must reach the
            target too. Each day of a longer scenario is held to it.
        availability: The share of their presence for which agents can take calls, as `fit`
            reports it. Adds a `present` column, on top of which `shrinkage` counts.
        seed: Of any simulations that the plan takes. None draws one.
        workers: The most cores that they use. None: all.
        progress: Show a progress bar on standard error.

    Raises:
        TargetError: No staffing meets a target. The message names the block and the reason.
    """
    if isinstance(scenario, Result):
        if availability is None:
            availability = getattr(scenario, "availability", None)
        scenario = getattr(scenario, "scenario", scenario)
    options: dict[str, Any] = {
        "service_level": service_level, "asa": asa, "abandon": abandon,
        "max_occupancy": max_occupancy, "shrinkage": shrinkage, "block": block,
        "confidence": confidence, "availability": 1 if availability is None else availability,
        "seed": seed, "workers": workers,
    }  # fmt: skip
    if isinstance(scenario, Center):
        if shifts is not None:
            raise InputError(
                "shifts are planned for one queue, and this is a center. Leave them out to get the "
                "agents of each team and block."
            )
        return staff_center(scenario, requests_for(scenario, **options), progress=progress)
    require_scenario(scenario)
    assert isinstance(scenario, Scenario)
    request = Request.read(**options)
    if isinstance(shifts, str | os.PathLike):
        from .files.shifts import read_shifts

        file = Path(os.path.expanduser(shifts))  # noqa: PTH111  (Path's own raises on "~nobody")
        shifts, notes = read_shifts(file)
        scenario = scenario.replace(
            notes=(*scenario.notes, *notes), inputs=(*scenario.inputs, file.absolute())
        )
    return planning.staff(scenario, request, shifts, progress=progress)
