"""How large a simulation is, and how large it may be."""

import numpy as np

from ..model import values
from ..model.center import Center
from ..model.errors import InputError
from ..model.scenario import Scenario
from .day import queues_of

MAX_CELLS = 30_000_000  # replications × intervals, at 60 bytes each
MAX_CALLS = {"compiled": 30_000_000, "simpy": 2_000_000}  # in one replication
MAX_LEAVERS = 30_000_000


def callers(scenario: Scenario | Center) -> float:
    """How many callers one replication is expected to hold."""
    return float(scenario.calls.sum()) + queues_of(scenario)[0].initial


def cells(scenario: Scenario | Center, instants: int = 0) -> int:
    """The memory that one replication's tallies take, in intervals of one queue."""
    if not isinstance(scenario, Center):
        return len(scenario) + instants // 15
    queues, teams = len(scenario.queues), len(scenario.teams)
    return (queues + 1) * (len(scenario) + instants // 15) + teams * (len(scenario) + queues) // 5


def tries_drawn(scenario: Scenario | Center) -> float:
    """How many tries are drawn: all that the callers are ready to make."""
    return sum(callers(queue) / (1 - queue.redial) for queue in queues_of(scenario))


def check_size(
    scenario: Scenario | Center, replications: object, engine: str = "compiled", instants: int = 0
) -> int:
    """The number of replications, unless the job is past a limit."""
    count, each = values.whole("replications", replications, least=1), cells(scenario, instants)
    if count * each > MAX_CELLS:
        what = "intervals × queues" if isinstance(scenario, Center) else "intervals"
        steps = ", where 15 steps count as an interval" if instants else ""
        raise InputError(
            f"replications is {count:,}, but at most {MAX_CELLS // each:,} fit: the limit is "
            f"{MAX_CELLS:,} replications × {what}{steps}. Give fewer, or use a shorter period."
        )
    if (tries := tries_drawn(scenario)) > MAX_CALLS[engine]:
        compiled = " or the compiled engine" * (tries <= MAX_CALLS["compiled"])
        redials = " with the redials that callers are ready to make" * (
            tries > callers(scenario) + 1
        )
        raise InputError(
            f"calls add up to {tries:,.0f}{redials}, above the {engine} engine's limit of "
            f"{MAX_CALLS[engine]:,} in one replication. Use a shorter period{compiled}."
        )
    if (leavers := int(np.maximum(-np.diff(scenario.staffing), 0).sum())) > MAX_LEAVERS:
        raise InputError(
            f"agents falls by {leavers:,} in all, above the simulator's limit of "
            f"{MAX_LEAVERS:,} shift ends in one replication. Use a shorter period."
        )
    return count
