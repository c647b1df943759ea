"""`staff` for a center: agents for each team and block, at the least cost that is found."""

import itertools
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...analytic.centers.sizing import seconds_to_solve
from ...model.arrays import Floats, Ints
from ...model.center import Center
from ...model.errors import InputError
from ...model.progress import progress_bar
from ...simulation.replications import COMPILED
from ..reach import check_reach
from ..request import Request
from .confidence import day_gaps, days_for, room, with_confidence
from .descent import descend
from .goal import CenterGoal, center_goal
from .judge import CenterJudge, judge_for
from .moves import mended, refine
from .outcome import Outcome
from .plan import CenterPlan
from .separate import about, separate

MAX_TEAMS = 60
_MOST_SECONDS = 3600.0
_SLOW_SOLVE = 6.0  # seconds; a slower plan is confirmed by simulation
_EXACT_SECONDS = 12.0  # spent on using up the margin that simulation had to leave


def staff_center(
    center: Center, requests: Mapping[str, Request], *, progress: bool = False
) -> CenterPlan:
    """`calltide.staff` for a center. The requests, one for each queue, differ only in targets."""
    request = next(iter(requests.values()))
    goal = center_goal(center, {name: r.targets for name, r in requests.items()}, request.block)
    with progress_bar("Staffing", None, progress) as tick:
        judge = judge_for(goal, request.sampler, tick)
        _check_size(judge)
        apart = separate(goal, requests)
        found = None
        if not apart.is_a_plan or (goal.skills.sum(axis=0) > 1).any():
            _check_lines(judge)
            people, slopes = descend(judge, apart.people)
            people = refine(judge, people, slopes)
            if request.confidence:
                people, slopes = with_confidence(judge, people, slopes, request.confidence)
            else:
                found = _solved(judge, people, slopes)
            found = found or _confirmed(judge, people, slopes, request.confidence)
        if found is None or (
            apart.is_a_plan and goal.price(apart.people) <= goal.price(found.people)
        ):
            found = apart.outcome()
    return CenterPlan(found, apart, request.rostering, request.confidence)


def _solved(judge: CenterJudge, people: Ints, slopes: Floats) -> Outcome | None:
    """The plan as the exact model leaves it. None for a center that is beyond it."""
    seconds = seconds_to_solve(judge.goal.staffed(people))
    if seconds > _SLOW_SOLVE:
        return None
    exact = judge.solving_within(2 * _SLOW_SOLVE)
    found = exact(refine(exact, people, slopes, most_trials=_EXACT_SECONDS / seconds))
    if found.replications:
        return None
    if judge.goal.center.is_uncertain:
        return replace(found, days=days_for(judge, None, "single days")(found.people).days)
    return found


def _confirmed(
    judge: CenterJudge, people: Ints, slopes: Floats, confidence: float | None
) -> Outcome:
    """The search's own days flatter its plan. Agents are added until fresh days pass it whole."""
    for attempt in itertools.count():
        found = days_for(judge, confidence, f"confirm {attempt}")(people)
        lifts = None
        if confidence and ((gaps := day_gaps(found, confidence)) > 0).any():
            lifts = np.where(gaps > 0, gaps + room(found) / 2, 0)
            if (found.excess(0, lifts) <= 0).all():
                lifts = np.where(gaps > 0, gaps + room(found), 0)
        if lifts is None and (found.excess() <= 0).all():
            break
        # Among many blocks, some other near miss would fail the next time, and so on.
        excess = found.excess(min(attempt / 2, 3), lifts)
        people = mended(judge.goal, people, excess, slopes, attempt // 2)
    return found


def _check_lines(judge: CenterJudge) -> None:
    """Each queue alone has enough lines, but together they may not."""
    goal: CenterGoal = judge.goal
    if goal.center.shared.lines is not None:
        best = judge(np.repeat(goal.ample[:, None], len(goal.blocks), axis=1))
        everywhere = np.ones(len(goal.center), bool)
        for name, own in goal.queues.items():
            with about(name):
                check_reach(own, everywhere, lambda _, name=name: best.sums[name])  # type: ignore[misc]


def _check_size(judge: CenterJudge) -> None:
    center = judge.goal.center
    if len(center.teams) > MAX_TEAMS:
        raise InputError(
            f"There are {len(center.teams):,} teams, but staff plans for at most {MAX_TEAMS}. "
            "Merge teams that have much the same skills."
        )
    trials = 45 + 2 * len(center.teams)
    if (seconds := trials * judge.replications * COMPILED.seconds(center)) > _MOST_SECONDS:
        raise InputError(
            f"Staffing this center would take about {seconds / 3600:,.1f} hours of simulation, and "
            "the limit is 1. Plan a shorter period, such as one day with --date."
        )
