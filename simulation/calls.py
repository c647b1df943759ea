"""What happened to every call on one simulated day."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..model.arrays import Flags, Floats, Ints
from ..model.columns import OUTCOMES

if TYPE_CHECKING:
    import pandas as pd

ANSWERED, ABANDONED, BALKED, BLOCKED = range(len(OUTCOMES))
BEFORE_THE_START = -1.0  # the arrival time given to calls that are present at the start
NONE = -1  # in place of a position: no team, no call, no further try


class Calls(NamedTuple):
    """One entry for each call, in order of arrival. Times are seconds from the start."""

    arrival: Floats
    answer: Floats  # the first answer, or NaN
    end: Floats
    left: Floats  # when the call left the system: before `end` if its agent went off duty
    outcome: Ints  # a place in OUTCOMES
    # In a center: places in its queues and its teams.
    queue: Ints | None = None
    team: Ints | None = None  # NONE for a call that was not answered
    # With redials.
    caller: Ints | None = None  # numbered in order of their first tries
    lost: Flags | None = None  # not answered, and the caller gives up for good


def as_call_log(
    days: Mapping[int, Calls], queues: Sequence[str] = (), teams: Sequence[str] = ()
) -> "pd.DataFrame":
    """The calls of several replications, each under its label, as one table."""
    import pandas as pd

    def joined(field: str) -> Any:
        return np.concatenate([getattr(calls, field) for calls in days.values()])

    end, left = joined("end"), joined("left")
    columns = {
        "replication": np.repeat(list(days), [len(day.arrival) for day in days.values()]),
        "arrival": joined("arrival"),
        "answer": joined("answer"),
        "end": end,
        "outcome": pd.Categorical.from_codes(joined("outcome"), pd.Index(OUTCOMES)),
        "released": np.where(left < end, left, np.nan),
    }
    for field, names in (("queue", queues), ("team", teams)):
        if names:
            columns[field] = pd.Categorical.from_codes(joined(field), pd.Index(names))
    if next(iter(days.values())).caller is not None:
        columns |= {"caller": joined("caller") + 1, "lost": joined("lost").astype(np.int8)}
    return pd.DataFrame(columns)
