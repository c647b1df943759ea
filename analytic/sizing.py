"""What a day will take, judged before solving it, so that a hopeless job is refused at once."""

import math

import numpy as np

from ..model import values
from ..model.arrays import Floats
from ..model.errors import InputError, shown
from ..model.limits import MAX_IN_SYSTEM
from ..model.scenario import UNLIMITED, Scenario
from ..model.values import Duration
from .chain.rows import MAX_STORED
from .chain.rules import ROUNDOFF, Day
from .formulas.fluid import flow

SMALLEST_BUDGET = 2e-14  # for one interval; below this, rounding outweighs what is gained
_SMALL = 150_000  # states × steps, where the callers of an interval count as 20 steps
MAX_ROWS = 2_000_000
_MOST_MIXED = 1e10  # states × intervals × passes, on an uncertain day
MAX_UPDATES = 2e12  # states × products, for the methods that keep every state


def steps_in(scenario: Scenario, every: Duration | None) -> int:
    """How many rows each interval gets."""
    if every is None:
        return 1
    count = scenario.interval / values.duration("every", every)
    if round(count) < 1 or abs(count - round(count)) > 1e-9 * count:
        raise InputError(
            f"every is {shown(every)}, but must divide the interval of "
            f"{values.spoken(scenario.interval)}, as "
            f"{values.spoken(scenario.interval / 5)} does."
        )
    if round(count) * len(scenario) > MAX_ROWS:
        raise InputError(
            f"every is {shown(every)}, which gives {round(count) * len(scenario):,} rows, above "
            f"the limit of {MAX_ROWS:,}. Take longer steps, or a shorter period."
        )
    return round(count)


def is_small(scenario: Scenario, day: Day, steps: int = 1) -> bool:
    """Whether plain NumPy answers the day in about the time that it takes to load the compiler."""
    if scenario.is_uncertain or scenario.redial or len(scenario) * steps > _SMALL / 30:
        return False
    levels = flow(day, scenario.initial).levels
    widths = 12 * np.sqrt(levels) + 20 + np.maximum(levels - day.agents, 0)
    return bool(widths.sum() * (steps + 20) <= _SMALL)


def check_size(day: Day, initial: int, all_states: bool, steps: int = 1, passes: float = 1) -> None:
    """Refuse a day whose answer would not fit in memory, or would take hours.

    An uncertain day is given at its busiest, with the `passes` that are made through it.
    """
    slowest = min(day.service.min(), day.abandonment.min())
    settled = day.arrival.max() / slowest if slowest else math.inf
    if max(initial, min(settled, initial + day.arrival.sum() * day.interval)) > MAX_IN_SYSTEM:
        levels = flow(day, initial).levels
        if levels.max() > MAX_IN_SYSTEM:
            raise InputError(
                f"About {levels.max():,.0f} calls {'would' if passes == 1 else 'could'} be in the "
                "system at once, above the limit "
                f"of {MAX_IN_SYSTEM:,}. Check the units of calls, aht and interval, add agents, "
                "or give a patience or lines."
            )
    if all_states:
        states = _highest_states(day, initial, all_states)
        updates = passes * states @ _products(day, states, steps)
        if states.sum() * steps > MAX_STORED or updates > MAX_UPDATES:
            raise InputError(
                f"This method keeps all {states.max():,.0f} states, which is past its limit for "
                'a day this long and busy. Use method "auto".'
            )
    elif passes > 1:
        level = min(settled, initial + day.arrival.sum() * day.interval, MAX_IN_SYSTEM)
        if passes * len(day.agents) * steps * (15 * math.sqrt(level) + 30) > _MOST_MIXED:
            widths = 15 * np.sqrt(flow(day, initial).levels) + 30
            if (passes + 30 * steps) * widths.sum() > _MOST_MIXED:
                raise InputError(
                    f"With its errors, this period would have to be solved about {passes:,.0f} "
                    "times over, which is past the limit for one this long and busy. Use "
                    "`calltide simulate`, a larger tolerance, or a shorter period."
                )


def sure_tolerance(day: Day, initial: int, all_states: bool, steps: int = 1) -> float:
    """A tolerance that rounding does not prevent, even if every interval is uniformized."""
    products = _products(day, _highest_states(day, initial, all_states), steps)
    leaving = np.maximum(-np.diff(day.agents), 0).sum()
    rounding = ROUNDOFF * ((1.1 if all_states else 2) * products.sum() + leaving)
    return rounded_up(2.5 * SMALLEST_BUDGET * len(products) * steps + rounding)


def rounded_up(value: float) -> float:
    """The value with one significant digit, never less than it."""
    exponent = math.floor(math.log10(value))
    return float(f"{math.floor(value / 10**exponent) + 1}e{exponent}")


def _highest_states(day: Day, initial: int, all_states: bool) -> Floats:
    """A generous guess for each interval: the fluid's level, and room for chance."""
    levels = np.concatenate(([initial], flow(day, initial).levels))
    levels = np.maximum(levels[:-1], levels[1:])
    arrived = np.cumsum(day.arrival * day.interval)
    with np.errstate(divide="ignore"):
        variance = day.arrival.max() / np.minimum(day.service, day.abandonment + 1e-30)
    states: Floats = levels + 10 * np.sqrt(levels + np.minimum(variance, arrived)) + 40
    states = np.minimum(states, max(day.lines.max(), initial))
    lines = np.maximum.accumulate(np.where(day.lines < UNLIMITED, day.lines, 0))
    return np.maximum(states, lines) if all_states else states


def _products(day: Day, states: Floats, steps: int) -> Floats:
    busy = np.minimum(states, day.agents)
    events = (day.arrival + busy * day.service + (states - busy) * day.abandonment) * day.interval
    return np.asarray(events + 9 * np.sqrt(events * steps) + 80 * steps)
