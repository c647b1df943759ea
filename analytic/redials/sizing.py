"""What a day with redials will take, so that one too large is refused at once."""

import math
from typing import Any

import numpy as np

from ...model.arrays import Floats
from ...model.errors import InputError
from ...model.scenario import Scenario
from ..chain.rules import Day
from ..formulas.fluid import flow
from ..lattice.meter import Meter

MAX_UPDATES = 4e11  # states × ticks: about a quarter of an hour
MAX_STATES = 4_000_000  # at one time
_OVERHEAD = 1e6  # of one interval, as updates
_TICK = 300  # likewise
_SPREAD = 12  # the standard deviations that a grid spans


def check_redials(
    scenario: Scenario, day: Day, steps: int = 1, passes: float = 1, highest: Floats | float = 1.0
) -> None:
    """Refuse a day past the limits. It is solved `passes` times, at factors up to `highest`."""
    updates = passes * len(scenario) * (_OVERHEAD + 1e5 * (steps - 1))
    if updates <= MAX_UPDATES:
        states, ticks = sizes(scenario, day._replace(arrival=day.arrival * (1 + highest) / 2))
        updates += passes * updates_of(states, ticks)
        if states.max() > MAX_STATES:
            raise _too_large(
                f"about {states.max() / MAX_STATES:,.1f} times the limit of {MAX_STATES:,} states"
            )
    if updates > MAX_UPDATES:
        causes = " and its errors of volume" if passes > 1 else ""
        raise _too_large(f"about {updates / MAX_UPDATES:,.1f} times the limit on work", causes)


def meter() -> Meter:
    """For one solve."""
    refusal = str(_too_large("more work than the limit allows"))
    return Meter(4 * MAX_STATES, 4 * MAX_UPDATES, refusal)


def updates_of(states: Any, ticks: Any) -> float:
    """The work of some runs."""
    return float(np.dot(states + _TICK, ticks))


def sizes(scenario: Scenario, day: Day) -> tuple[Floats, Floats]:
    """For each interval, about how many states matter, and how many ticks it takes."""
    chance, ringing, seconds = scenario.redial, 1 / scenario.redial_after, day.interval
    places = np.minimum(day.agents, day.lines)
    fluid = flow(day, scenario.initial)
    failing = (
        day.arrival
        - (fluid.immediate + fluid.joined - day.abandonment * fluid.queue_seconds) / seconds
    )
    # Near full load, chance alone makes a few callers fail.
    noise = np.sqrt(day.arrival * day.service)
    spare = np.maximum(places * day.service - day.arrival, 0)
    can_fail = (day.abandonment > 0) | (day.joining < 1) | (day.lines < 2 * fluid.levels + 100)
    failing = np.maximum(failing, 0) + 0.4 * can_fail * noise * np.exp(-spare / (noise + 1e-30))
    orbits, level = np.zeros(len(places)), 0.0
    for i, inflow in enumerate((chance * failing).tolist()):
        # Redials fail again for as long as no agent is spare.
        leaving = ringing * (
            1 - chance * (1 - min(spare[i] / (ringing * level + noise[i] + 1e-30), 1))
        )
        before, kept = level, math.exp(-leaving * seconds)
        level = level * kept - inflow * math.expm1(-leaving * seconds) / leaving
        orbits[i] = max(before, level)

    arrival = day.arrival + ringing * orbits
    levels = np.append(
        scenario.initial, flow(day._replace(arrival=arrival), scenario.initial).levels
    )
    levels = np.maximum(levels[:-1], levels[1:])
    so_far = np.cumsum(2 * day.arrival * seconds * (spare < 3 * noise)) + scenario.initial
    memory = arrival / np.maximum(np.minimum(day.service, day.abandonment), 1e-30)
    variance = np.maximum(np.minimum(memory, so_far), np.minimum(levels, day.agents))
    below = np.minimum(_SPREAD / 2 * np.sqrt(variance), levels)
    above = np.minimum(_SPREAD / 2 * np.sqrt(variance) + 15, np.maximum(day.lines - levels, 0) + 1)
    deviation = np.sqrt(orbits + np.minimum(chance * arrival / ringing, 4 * orbits) / (1 - chance))
    deviation = np.minimum(deviation, np.sqrt(orbits + so_far))
    more = _SPREAD / 2 * deviation + 10 * can_fail
    states = 0.7 * (below + above + 16) * (np.minimum(more, orbits) + more + 2)

    busy = np.minimum(levels + above, day.agents)
    rate = arrival + ringing * more + busy * day.service + (levels + above - busy) * day.abandonment
    return states, 1.3 * rate * seconds + 40


def _too_large(size: str, causes: str = "") -> InputError:
    return InputError(
        f"With its redials{causes}, this day is too large to solve exactly: it would take {size}. "
        "Use `calltide simulate`, which takes any size, or solve a shorter period."
    )
