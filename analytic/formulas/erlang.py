"""The Erlang formulas: one interval, taken to last for ever. No factorial is ever formed."""

import math
from dataclasses import dataclass

import numpy as np

from ...model import values
from ...model.errors import InputError, shown
from ...model.limits import MAX_IN_SYSTEM
from ...model.values import Duration, Share
from ..chain.rules import Rules
from .steady import steady_amounts

_MOST = 1e9  # agents, or erlangs


def erlang_b(load: float, agents: int) -> float:
    """The share of callers who are lost when there is no queue.

    Args:
        load: In erlangs: calls × handle time / interval.
        agents: Agents, or lines.
    """
    load, agents = values.number("load", load, _MOST), values.whole("agents", agents, _MOST)
    if agents == 0 or load == 0:
        return float(agents == 0)
    # 1/B sums the ratios π[k] / π[agents]. Only those near the largest count.
    peak, width = min(agents, math.floor(load)), math.ceil(10 * math.sqrt(load)) + 50
    k = np.arange(min(peak + width, agents), max(peak - width, 0), -1)
    top = int(k[0])
    skipped = math.lgamma(agents + 1) - math.lgamma(top + 1) - (agents - top) * math.log(load)
    logs = np.concatenate(([0], np.cumsum(np.log(k) - math.log(load))))
    return math.exp(-skipped - logs.max()) / float(np.exp(logs - logs.max()).sum())


def erlang_c(load: float, agents: int) -> float:
    """The share of callers who must wait when nobody hangs up.

    It is 1 if the load is not below the agents: the queue is then unstable, and grows for ever.
    """
    blocking = erlang_b(load, agents)
    load, agents = float(load), int(float(agents))
    return 1.0 if load >= agents else agents * blocking / (agents - load * (1 - blocking))


@dataclass(frozen=True)
class ErlangA:
    """A steady center whose callers hang up. Shares are of offered callers."""

    p_wait: float  # find no free agent
    p_abandon: float
    service_level: float
    asa: float  # the mean wait of answered callers, in seconds
    occupancy: float
    mean_queue: float


def erlang_a(
    load: float,
    agents: int,
    aht: Duration,
    patience: Duration,
    answer_within: Duration = 20.0,
    balk: Share = 0.0,
) -> ErlangA:
    """The steady state of a center whose waiting callers hang up.

    Args:
        load: In erlangs: calls × handle time / interval.
        agents: Agents taking calls.
        aht: Mean handle time.
        patience: Mean time that a waiting caller holds on.
        answer_within: The service level's threshold.
        balk: Chance that a caller who finds no free agent leaves at once.
    """
    load, agents = values.number("load", load, _MOST), values.whole("agents", agents, _MOST)
    aht, holding = values.duration("aht", aht), values.duration("patience", patience)
    deadline = values.duration("answer_within", answer_within, zero=True)
    rules = Rules(load / aht, 1 / aht, 1 / holding, 1 - values.share("balk", balk), agents, 2**62)
    if load == 0:
        served = float(agents > 0)
        return ErlangA(1 - served, 1 - served, served, 0.0 if agents else math.nan, 0.0, 0.0)
    amounts = steady_amounts(rules, 1 / rules.arrival, np.array([deadline]))
    if amounts is None:
        raise InputError(
            f"With load {load:g} and patience {shown(patience)}, the queue would pass the limit of "
            f"{MAX_IN_SYSTEM:,} calls. Give a shorter patience or more agents."
        )
    immediate, joined, _, _, busy, queue, answered, waited, in_time, _ = amounts
    return ErlangA(
        p_wait=1 - immediate,
        p_abandon=max(immediate + joined - answered, 0.0),
        service_level=in_time,
        asa=waited / answered if answered else math.nan,
        occupancy=busy * rules.arrival / agents if agents else math.nan,
        mean_queue=queue * rules.arrival,
    )
