"""For a search among plans: the same callers, played against one staffing after another."""

from functools import partial

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.center import Center
from ..model.scenario import Scenario
from ..model.tallies import Tallies
from .day import Day, lay_out
from .draws import Draws, Streams, draw, draw_leavers
from .engines import twin
from .replications import Job, Simulator, tries_drawn

_KEPT_TRIES = 8_000_000  # at 34 to 58 bytes each


class Trials:
    """The same callers, drawn once, to be played against one plan after another.

    The tallies are those that `replicate` gives for the same seed and agents.
    """

    def __init__(
        self,
        scenario: Scenario | Center,
        replications: int,
        seed: int,
        volume_ranks: Floats | None = None,
    ) -> None:
        self._scenario, self._numbers, self._seed = scenario, range(replications), seed
        teams = len(scenario.teams) if isinstance(scenario, Center) else 1
        self._day = lay_out(scenario, np.zeros((teams, len(scenario)), int))
        self._draw = partial(draw, volume_ranks=volume_ranks)
        self._kept: dict[int, Draws] = {}
        self._room = _KEPT_TRIES / (tries_drawn(scenario) + 100)

    def tallies(self, agents: Ints) -> Tallies:
        """What happens with these agents: a row for each team, and a column for each interval."""
        day = self._day.with_agents(agents)
        if day.agents.shape != self._day.agents.shape:
            raise ValueError(f"agents must have the shape {self._day.agents.shape}")
        simulator = Simulator("compiled", twin.play, self._recall)
        return Job(simulator, self._scenario, day, self._seed).count(self._numbers).tallies

    def _recall(self, day: Day, streams: Streams) -> Draws:
        if draws := self._kept.get(streams.replication):
            return draws._replace(leavers=draw_leavers(day, streams))
        draws = self._draw(day, streams)
        if len(self._kept) < self._room:
            self._kept[streams.replication] = draws
        return draws
