"""The fluid approximation: calls as a liquid, with no chance in it.

Below the agents the level x follows x' = λ − μx, and above them x' = γλ − sμ − η(x − s). It rests
at the agents while balking removes the excess, and it never rises above the lines.
"""

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats
from ..chain.rules import Day, Rules
from ..stepping.sweep import leaving_with_calls


class Flow(NamedTuple):
    """A value for each interval."""

    levels: Floats  # at its end
    immediate: Floats  # callers
    joined: Floats
    balked: Floats
    busy_seconds: Floats
    queue_seconds: Floats


def flow(day: Day, initial: float) -> Flow:
    """The fluid's path through the day."""
    level, rows = float(initial), []
    for i, fields in enumerate(zip(*(series.tolist() for series in day[:6]), strict=True)):
        if leaving := leaving_with_calls(day, i):
            level -= leaving * min(level / day.agents[i - 1], 1)
        rows.append(_interval(Rules(*fields), level, day.interval))
        level = rows[-1][0]
    return Flow(*np.array(rows).T)


def _interval(rules: Rules, level: float, seconds: float) -> tuple[float, ...]:
    agents, lines = rules.agents, rules.lines
    immediate = joined = balked = busy = queue = 0.0
    while seconds > 0:
        outflow = rules.service * min(level, agents) + rules.abandonment * max(level - agents, 0)
        rising = _admitted(rules, level, True) > outflow
        if not rising and (level == 0 or _admitted(rules, level, False) >= outflow):
            # At rest, callers get in as fast as others leave.
            inflow, time, area, waits = outflow, seconds, level * seconds, level > agents
            facing_a_queue = (rules.arrival - inflow) * (agents <= level < lines)
            if waits:
                facing_a_queue = inflow / rules.joining if rules.joining else facing_a_queue
            lost = facing_a_queue * (1 - rules.joining if waits else 1)
        else:
            inflow, waits = _admitted(rules, level, rising), _above(level, agents, rising)
            lost = (rules.arrival - inflow) * (not _above(level, lines, rising))
            edges = [e for e in (agents, lines) if (e > level if rising else e < level)]
            edge = min(edges, default=math.inf) if rising else max(edges, default=0)
            decay = rules.abandonment if waits else rules.service
            level, time, area = _glide(level, inflow - outflow, decay, edge, seconds)
        immediate += inflow * time * (not waits)
        joined += inflow * time * waits
        balked += lost * time
        busy += agents * time if waits else area
        queue += max(area - agents * time, 0) * waits
        seconds -= time
    return level, immediate, joined, balked, busy, queue


def _above(level: float, edge: int, rising: bool) -> bool:
    return level > edge or (level == edge and rising)


def _admitted(rules: Rules, level: float, rising: bool) -> float:
    """The inflow just above the level, or just below it."""
    if _above(level, rules.lines, rising):
        return 0.0
    return rules.arrival * (rules.joining if _above(level, rules.agents, rising) else 1)


def _glide(
    level: float, slope: float, decay: float, edge: float, seconds: float
) -> tuple[float, float, float]:
    """Follow a slope that dies away at rate `decay`, up to `edge`: new level, time and area."""
    needed = (edge - level) / slope
    if decay > 0:
        needed = -math.log1p(-decay * needed) / decay if decay * needed < 1 else math.inf
    time = min(needed, seconds)
    exposure = -math.expm1(-decay * time) / decay if decay > 0 else time
    swept = (time - exposure) / decay if decay * time > 1e-6 else time * time / 2
    end = edge if needed <= seconds else max(level + slope * exposure, 0)
    return end, time, level * time + slope * swept
