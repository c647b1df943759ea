"""What each model predicts of a day, as sums by interval of arrival."""

import numpy as np

from ...analytic.chain.rules import day_of, rules_at
from ...analytic.formulas.approximations import steady_callers
from ...history.on_duty import whole_teams
from ...history.periods import Counts, ratio
from ...model.arrays import Floats
from ...simulation.calls import ABANDONED, ANSWERED
from ...simulation.day import queues_of
from ...simulation.draws import Streams
from .blind import KnownDay

MODELS = ("calltide", "erlang_a", "erlang_c")
SUMS = ("offered", "answered", "abandoned", "answered_in_time", "answered_wait")
OFFERED, SERVED, HUNG_UP, IN_TIME, WAITED = range(len(SUMS))
# Each measure is one of the sums over another.
MEASURES = {
    "abandon_rate": (HUNG_UP, OFFERED),
    "service_level": (IN_TIME, OFFERED),
    "asa": (WAITED, SERVED),
}
_SAME_LOT = 1800  # seconds for which agents are rounded alike, lest they come and go all the time
_GOLDEN = (5**0.5 - 1) / 2  # its multiples spread evenly between 0 and 1


def sums_of(counts: Counts) -> Floats:
    """What happened, indexed by day, by interval and by `SUMS`."""
    return np.stack([getattr(counts, name) for name in SUMS], axis=-1)


def measured(sums: Floats, measure: str) -> Floats:
    """A measure, from an array whose last index is by `SUMS`."""
    top, bottom = MEASURES[measure]
    return ratio(sums[..., top], sums[..., bottom])


def predict(model: str, day: KnownDay, factor: float, replications: int) -> Floats:
    """With `factor` times the day's agents. Indexed by replication, by interval and by `SUMS`.

    A formula gives one replication.
    """
    agents = day.agents * factor
    if model == "calltide":
        return _replayed(day, np.atleast_2d(agents), replications)
    return _steady(model, day, agents)[None]


def _replayed(day: KnownDay, agents: Floats, replications: int) -> Floats:
    """The day's own arrivals, simulated. They already hold their chance, and their redials.

    With 5.3 agents, an interval has six in three replications out of ten, and otherwise five.
    """
    simulator, queue = day.simulator.replaying(day.arrivals), queues_of(day.scenario)[0]
    firsts = np.searchsorted(day.arrivals, queue.interval * np.arange(len(queue)))
    sums = np.zeros((replications, len(queue), len(SUMS)))
    sums[..., OFFERED] = offered = np.diff(firsts, append=len(day.arrivals))
    called = np.flatnonzero(offered)
    lots = (day.seed + np.arange(len(queue)) * queue.interval // _SAME_LOT) * _GOLDEN
    streams = Streams(day.seed)
    for number in range(replications):
        streams.replication = number
        rules = day.rules.with_agents(whole_teams(agents, (lots + number / replications) % 1))
        calls = simulator.play(rules, simulator.draw(rules, streams))
        wait, answered = calls.answer - day.arrivals, calls.outcome == ANSWERED
        parts = answered, calls.outcome == ABANDONED, wait <= queue.answer_within, np.fmax(wait, 0)
        sums[number, called, SERVED:] = np.add.reduceat(np.array(parts), firsts[called], axis=1).T
    return sums


def _steady(model: str, day: KnownDay, agents: Floats) -> Floats:
    """A formula's answers for the whole numbers of agents on either side, mixed."""
    (scenario,), fewer = queues_of(day.scenario), np.floor(agents).astype(np.int64)
    rates, deadlines = day_of(scenario), np.array([scenario.answer_within])
    sums = np.zeros((len(scenario), len(SUMS)))
    sums[:, OFFERED] = scenario.calls
    for whole, share in ((fewer, 1 - agents + fewer), (fewer + 1, agents - fewer)):
        used, staffed = np.flatnonzero(share * scenario.calls), rates._replace(agents=whole)
        if len(used):
            rules = (rules_at(staffed, interval) for interval in used.tolist())
            callers = steady_callers(rules, model, scenario.interval, deadlines)
            hung_up = (callers.immediate + callers.joined - callers.answered).round(9).clip(0)
            parts = callers.answered, hung_up, callers.answered_within[0], callers.wait_seconds
            sums[used, SERVED:] += (share[used] * parts).T
    return sums
