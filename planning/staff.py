"""`staff` for one queue: meet every block's targets, and then any confidence for the day."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..model.arrays import Ints
from ..model.errors import InputError, shown
from ..model.limits import MAX_AGENTS
from ..model.progress import progress_bar
from ..model.scenario import Scenario
from ..model.series import is_series
from ..model.shift import Shift
from .confidence.assurance import Climb
from .coverage import Coverage, blocks_as_slots, coverage_of
from .erlang_plans import erlang_plan
from .goal import Goal, goal_of
from .judging.judge import Judge, judge_for
from .plan import Plan
from .reach import ample_agents, check_reach, check_request
from .request import Request
from .search.blocks import fewest_agents
from .search.corrected import Tick, confirmed, corrected_search, out_of_reach, trimmed
from .search.schedule import cheapest_schedule
from .stand_in import is_plain


def staff(
    scenario: Scenario,
    request: Request | None = None,
    shifts: Sequence[Shift] | None = None,
    *,
    progress: bool = False,
) -> Plan:
    """`calltide.staff` for one queue, with a request and shifts that have been read already."""
    request = request or Request.read()
    goal = goal_of(scenario, request.targets, request.block)
    coverage = None if shifts is None else coverage_of(scenario, _shifts(shifts))
    if coverage:
        goal = _limited_to(goal, coverage)
    check_request(goal)

    with progress_bar("Staffing", None, progress) as tick:
        guess = erlang_plan(goal, "erlang_a")
        slots = coverage or blocks_as_slots(goal)
        judge = judge_for(goal, slots, goal.spread(guess), request.sampler)
        is_bounded = scenario.lines is not None or ample_agents(goal) == MAX_AGENTS
        if is_bounded or not slots.covered.all():
            check_reach(goal, slots.covered, judge.sums_with)
        plan = _fewest(judge, guess, request, tick)
        if request.confidence:
            climb = Climb(judge, plan.base, request.confidence, tick)
            performance, assurance = climb.confirm(climb.search())
            plan = replace(plan, performance=performance, assurance=assurance, lower_bound=None)
        if progress:  # what a summary is about to need, while there is a bar to look at
            plan.summary, plan.comparison  # noqa: B018
    return plan


def _fewest(judge: Judge, guess: Ints, request: Request, tick: Tick) -> Plan:
    """The plan that meets every block's targets."""
    goal, slots, bounds = judge.goal, judge.slots, []

    def search(guide: Goal, guess: Ints) -> Ints:
        if not isinstance(slots, Coverage):
            return fewest_agents(guide, guess, tick)[goal.edges[:-1]]
        schedule = cheapest_schedule(guide, slots, guess, tick)
        bounds.append(schedule.lower_bound)
        return schedule.people

    if is_plain(goal.scenario):
        found = judge(search(goal, guess))
        if not found.meets_all:
            raise out_of_reach(goal, ~found.blocks["met"])
        return Plan(judge, request.rostering, found, found, True, bounds[0] if bounds else None)
    found = confirmed(judge, corrected_search(judge, search, guess, tick), tick)
    tight = trimmed(judge, found, tick)
    return Plan(judge, request.rostering, tight or found, tight or found, tight is not None)


def _shifts(given: Any) -> list[Shift]:
    if not is_series(given) or len(given) == 0 or not all(isinstance(s, Shift) for s in given):
        raise InputError(
            f"shifts is {shown(given)}, but must be the name of a file, or a list such as "
            '[Shift("Early", "08:00", "16:00")].'
        )
    return list(given)


def _limited_to(goal: Goal, coverage: Coverage) -> Goal:
    """Nobody can be asked to stay on for the last callers where there is no shift."""
    scenario = goal.scenario.replace(notes=(*goal.scenario.notes, *coverage.notes))
    staffable = goal.summed(coverage.covered * 1) > 0
    return replace(goal, scenario=scenario, closing=goal.closing & staffable)
