"""A center in which each queue's whole day reaches its service level on a share of days.

The queue's target is lifted in all of the day's blocks alike, until enough days reach it.
"""

import numpy as np
from scipy import special

from ...model.arrays import Floats, Ints
from ..confidence.trials import each_day
from ..judging.sampling import MARGIN
from .descent import descend
from .judge import CenterJudge
from .moves import refine
from .outcome import Outcome

_ROUNDS = 3
_CLOSE = 0.08  # in log odds: a day that is this far above its target is not worth another round


def with_confidence(
    judge: CenterJudge, people: Ints, slopes: Floats, confidence: float
) -> tuple[Ints, Floats]:
    """People and slopes, from those that meet the blocks' targets."""
    goal, days_judge = judge.goal, days_for(judge, confidence, "single days")
    error = (confidence * (1 - confidence) / days_judge.replications) ** 0.5
    aim = min(confidence + MARGIN * error, (1 + confidence) / 2)
    found, passing = days_judge(people), []
    gaps = day_gaps(found, aim)
    if (gaps <= 0).all():
        return people, slopes
    # Whole agents leave each block some room, and will leave the next plan's too.
    lifts = (gaps + room(found) / 2).clip(0) * (gaps > 0)
    for _ in range(_ROUNDS):
        people, slopes = descend(judge, people, lifts)
        people = refine(judge, people, slopes, lifts)
        gaps = day_gaps(days_judge(people), aim)
        if (gaps <= 0).all():
            passing.append(people)
            if (gaps[lifts > 0] > -_CLOSE).all():
                break
        lifts = (lifts + gaps + _CLOSE / 3).clip(0)
    return min(passing, key=goal.price, default=people), slopes


def days_for(judge: CenterJudge, confidence: float | None, purpose: str) -> CenterJudge:
    """A judge with more days than the search has, and enough of them that miss."""
    least = 20 / (1 - confidence) if confidence else 0
    return judge.with_effort(max(3, least / judge.replications), purpose).solving_within(0)


def day_gaps(found: Outcome, chance: float) -> Floats:
    """For each queue and block, the log odds by which its day must rise to have this chance."""
    goal = found.goal
    gaps = np.full((len(goal.queues), len(goal.blocks)), -np.inf)
    numbers = goal.center.shared.day_numbers
    for row, (name, own) in zip(gaps, goal.queues.items(), strict=True):
        if own.targets.service_level:
            each = np.array([
                _odds(day.target) - _odds(np.sort(day.weighted[0])[int(len(day) * (1 - chance))])
                if len(day) else -np.inf
                for day in each_day(found.days[name])
            ])  # fmt: skip
            row[:] = np.maximum.reduceat(each[numbers], own.edges[:-1])
    return gaps


def room(found: Outcome) -> Floats:
    """For each queue and block, by how much its day's blocks pass the service level on average."""
    goal, excess = found.goal, found.excess()
    rooms = np.zeros((len(goal.queues), len(goal.blocks)))
    numbers = goal.center.shared.day_numbers[goal.blocks.edges[:-1]]
    for row, (name, own) in zip(rooms, goal.queues.items(), strict=True):
        if own.targets.service_level:
            spare = -excess[goal.tests.index((name, "service_level"))] * own.first_tries
            calls = np.bincount(numbers, own.first_tries).clip(1e-9)
            row[:] = (np.bincount(numbers, spare) / calls)[numbers]
    return rooms


def _odds(level: float) -> float:
    return float(special.logit(0.01 + 0.98 * level))
