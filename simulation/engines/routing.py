"""Several queues and teams, in SimPy. Only the routing differs from the one queue of `Floor`."""

from ..calls import Calls
from ..day import Day
from ..draws import Draws
from .floor import Caller, Floor, Team


def play(day: Day, draws: Draws) -> Calls:
    """What happens to these callers, in a scenario or a center."""
    return (Floor if draws.queue is None else RoutedFloor).play(day, draws)


class RoutedFloor(Floor):
    """One day of a center, call by call."""

    def __init__(self, day: Day, draws: Draws) -> None:
        super().__init__(day, draws)
        self.routes = {
            queue: [team for team in self.teams if queue in team.skills] for queue in self.queues
        }
        self.freed: list[Team] = []

    def free_team(self, caller: Caller) -> Team | None:
        """The first team listed that has the skill and a free agent."""
        teams = self.routes[caller.queue]
        return next((team for team in teams if len(team.serving) < team.agents), None)

    def next_caller(self, team: Team) -> Caller | None:
        """The head of the first of the team's queues that has one, or the longest wait of them."""
        heads = (next(iter(queue.waiting)) for queue in team.skills if queue.waiting)
        if self.day.longest:
            return min(heads, key=lambda caller: caller.arrival, default=None)
        return next(heads, None)

    def come_free(self, team: Team) -> None:
        """Agents who come free at one instant, as fixed handle times allow, pick in team order."""
        if not self.freed:
            self.env.timeout(0).callbacks.append(self._pick)
        self.freed.append(team)

    def _pick(self, _: object) -> None:
        for team in sorted(self.freed, key=lambda team: team.number):
            if len(team.serving) < team.agents:
                self.answer_next(team)
        self.freed.clear()
