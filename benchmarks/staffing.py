"""Staffing: real days beside Erlang C and A, the gap to exhaustive search, and the time taken."""

import itertools
from collections.abc import Iterator

import numpy as np
import pandas as pd
from days import bank_days, wave
from timing import best_time, print_table

import calltide as ct

SMALL_DAYS, SMALL_CENTERS = 24, 8
AMPLE = 40  # agents, on a small day


def bank_day(calls: np.ndarray) -> ct.Scenario:
    """The calls are real. Handle time and patience are assumed."""
    return ct.Scenario("5min", calls, aht="5min", patience="4min", start="07:00")


def real_days() -> Iterator[list[str]]:
    plans = pd.concat(ct.staff(bank_day(calls)).comparison for calls in bank_days()[:20])
    ours = plans["agent_hours"][plans["method"] == "calltide"].sum()
    for method, days in plans.groupby("method", sort=False):
        hours = days["agent_hours"].sum()
        yield [
            str(method), f"{hours:,.0f}", f"{days['overrun_hours'].sum():,.0f}",
            f"{hours / ours:.3f}", f"{days['missed_blocks'].sum()} of {28 * len(days)}",
            f"{days['lowest_service_level'].min():.1%}",
        ]  # fmt: skip


def small_day(seed: int, minutes: int) -> ct.Scenario:
    """Four intervals of 1 to 6 erlangs, under either shift rule, with patience or without."""
    loads = np.random.default_rng(seed).uniform(1, 6, 4)
    return ct.Scenario(
        60 * minutes, loads * minutes / 5, aht="5min", patience=(None, "4min")[seed % 2],
        shift_end=("finish", "requeue")[seed // 2 % 2],
    )  # fmt: skip


def needs_at_best(day: ct.Scenario) -> list[int]:
    """The agents that each interval needs if it starts empty, and ample agents follow it."""

    def passes(calls: float, agents: int) -> bool:
        keys = day.to_dict() | {"calls": [calls, 0], "agents": [agents, AMPLE]}
        return ct.solve(ct.Scenario(**keys)).intervals["service_level"][0] >= 0.8

    return [next(n for n in range(AMPLE) if passes(calls, n)) for calls in day.calls]


def least_hours(plan: ct.Plan) -> float:
    """The hours of the shortest of all plans that meet the targets."""
    least = np.array(needs_at_best(plan.scenario))
    spare = int(plan.agent_hours * 3600 / plan.block) - least.sum()
    extras = (e for e in itertools.product(range(spare + 1), repeat=len(least)) if sum(e) <= spare)
    trials = (plan.judge(least + extra) for extra in extras)
    return min(trial.agent_hours for trial in trials if trial.meets_all)


def least_cost(plan: ct.Plan) -> float:
    """The cost of the cheapest of all schedules that meet the targets."""
    costs = plan.coverage.costs
    schedules = np.array(list(itertools.product(*(range(int(plan.cost // c) + 1) for c in costs))))
    least = needs_at_best(plan.scenario)
    cheaper = schedules[schedules @ costs < plan.cost]
    cheaper = [people for people in cheaper if (plan.coverage.agents(people) >= least).all()]
    trials = (plan.judge(people) for people in cheaper)
    return min([plan.cost, *(trial.cost for trial in trials if trial.meets_all)])


def small_center(seed: int) -> ct.Center:
    """One hour of two queues, with a team for each and a dearer one for both."""
    random = np.random.default_rng(seed)
    queues = {q: {"calls": [random.uniform(10, 45)], "aht": 240, "patience": 180} for q in "ab"}
    teams = {q: {"skills": [q]} for q in queues}
    both = {"skills": list(queues), "cost": random.uniform(1.05, 1.4)}
    return ct.Center("1h", queues, teams | {"both": both})


def cost_against_the_least(center: ct.Center) -> float:
    """The plan's cost on duty, over that of the cheapest of all mixes that meet the targets."""
    costs = np.array([team.cost for team in center.teams.values()])

    def passes(mix: np.ndarray) -> bool:
        exact = ct.solve(center.with_agents(dict(zip(center.teams, mix, strict=True))))
        return all(queue.totals["service_level"] >= 0.8 for queue in exact.queues.values())

    own = least = ct.staff(center).scenario.staffing[:, 0] @ costs
    for pair in itertools.product(range(int(own)), repeat=2):
        for both in reversed(range(int(np.ceil((least - sum(pair)) / costs[2] - 1e-9)))):
            if not passes(mix := np.array([*pair, both])):
                break
            least = mix @ costs
    return own / least


def large_center() -> ct.Center:
    """Three queues and four teams for 12 hours, with about 100 agents at the peak."""
    phase = (np.arange(24) + 0.5) / 24
    shape = 0.45 + 0.55 * np.sin(np.pi * phase) ** 2 * (1 + 0.2 * np.cos(6 * phase))
    queues = {
        "sales": {"calls": 230 * shape, "aht": 240, "patience": 120},
        "billing": {"calls": 230 * shape, "aht": 180, "patience": 200},
        "help": {"calls": 340 * shape[::-1], "aht": 300, "patience": 300},
    }
    teams = {name: {"skills": [name]} for name in queues}
    return ct.Center("30min", queues, teams | {"all": {"skills": list(queues), "cost": 1.1}})


def gap_row(name: str, ratios: list[float]) -> list[str]:
    gaps = np.maximum(np.array(ratios) - 1, 0)
    return [
        name,
        f"{(gaps < 1e-9).sum()} of {len(gaps)}",
        f"{gaps.mean():.2%}",
        f"{gaps.max():.2%}",
    ]


def gaps() -> Iterator[list[str]]:
    for minutes in (30, 10):
        plans = [ct.staff(small_day(s, minutes), block=60 * minutes) for s in range(SMALL_DAYS)]
        ratios = [plan.agent_hours / least_hours(plan) for plan in plans]
        yield gap_row(f"Agent-hours, blocks of {minutes} min", ratios)
    shifts = [
        ct.Shift("Long", "00:00", "02:00", [("01:00", "01:30")], cost=4),
        ct.Shift("Early", "00:00", "01:30", cost=4.5),
        ct.Shift("Late", "01:00", "02:00", cost=3.2),
    ]
    plans = [ct.staff(small_day(seed, 30), shifts=shifts) for seed in range(SMALL_DAYS)]
    yield gap_row("Cost, three shifts", [plan.cost / least_cost(plan) for plan in plans])
    centers = map(small_center, range(SMALL_CENTERS))
    yield gap_row("Cost, three teams", [cost_against_the_least(center) for center in centers])


def times() -> Iterator[list[str]]:
    days = {"100 agents, a week": wave(100, days=7), "3,000 agents": wave(3000)}
    for calls in bank_days()[:1]:
        days["The bank's first day"] = bank_day(calls)
    for name, day in days.items():
        staffed = ct.staff(day).scenario
        solving = best_time(lambda staffed=staffed: ct.solve(staffed).intervals, 2)
        staffing = best_time(lambda day=day: ct.staff(day), 1)
        yield [name, f"{staffing:.1f} s", f"{staffing / solving:.0f} solves"]
    center = large_center()
    staffed = center.with_agents(dict.fromkeys(center.teams, 25))
    simulating = best_time(lambda: ct.simulate(staffed, 1000, engine="compiled"), 2)
    staffing = best_time(lambda: ct.staff(center), 1)
    name = "3 queues, 4 teams, 100 agents"
    yield [name, f"{staffing:.1f} s", f"{staffing / simulating:.0f} simulations of 1,000 days"]


def main() -> None:
    if bank_days():
        print_table(
            "80% in 20 s in every half hour, on 20 days from Weinberg, Brown and Stroud (2007)",
            ["Plan", "Agent-hours", "Of which overrun", "Ratio", "Blocks missed", "Worst block"],
            real_days(),
        )
    else:
        print("The bank's days are skipped: their data is not distributed with calltide.")
    print_table(
        "The gap to exhaustive search, on small days",
        ["Measure", "Days with no gap", "Mean gap", "Largest gap"],
        gaps(),
    )
    print_table("The time to staff a day", ["Day", "Time", "As long as"], times())


if __name__ == "__main__":
    main()
