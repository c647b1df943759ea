"""What each step of confidence would cost."""

from contextlib import suppress

import numpy as np
import pandas as pd

from ...model.errors import TargetError
from ..judging.judge import Judge
from ..judging.performance import Performance
from .assurance import Climb

STEPS = (0.8, 0.9, 0.95, 0.99)
_EFFORT = 0.4  # of a plan's own search
_APART = 0.2  # of the days that miss: a step nearer than this to a known row is left out


def steps_table(
    judge: Judge, base: Performance, chance: float, own: tuple[float, Performance] | None
) -> pd.DataFrame:
    """A row for `base`, which meets the day's target with `chance`, and one for each step above.

    `own` is a confidence that has been planned for in earnest, with its plan.
    """
    rows = {chance: base.people}
    if own and own[0] > chance:
        rows[own[0]] = own[1].people
    for step in STEPS:
        if step > chance and all(abs(step - known) > _APART * (1 - step) for known in rows):
            with suppress(TargetError):
                climb = Climb(judge, base, step, lambda _: None, _EFFORT)
                rows[step] = climb.people(climb.search())
    shares = sorted(rows)
    people = np.array([rows[share] for share in shares])
    hours = (judge.slots.matrix @ people.T).sum(axis=0) * judge.goal.scenario.interval / 3600
    costs = people @ judge.slots.costs
    chosen = own[0] if own and own[0] > chance else chance
    return pd.DataFrame({
        "confidence": shares,
        "scheduled_hours": hours,
        **({"cost": costs} if base.cost is not None else {}),
        "extra": costs / costs[0] - 1 if costs[0] else 0.0,
        "this_plan": [share == chosen for share in shares],
    })  # fmt: skip
