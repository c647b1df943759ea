"""Group a log's agents into teams, by the queues that they served."""

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from ..model.arrays import Flags, Floats, Ints
from ..model.call_log import ANSWERED, NOBODY
from .habits import agent_count
from .periods import Periods

MOST_TEAMS = 12
_REGULAR = 30  # calls, from which an agent's mix of queues means something
_MOST_GROUPED = 3000  # of the busiest agents; the others join the team that suits them
_SKILLED = 0.1  # of its fair share of a queue; a team that takes less only helps out


@dataclass(frozen=True, eq=False)
class Teams:
    """In the order in which calls are offered to them: those with the fewest skills first."""

    members: Flags  # by team and agent
    served: Floats  # calls answered, by team and queue
    skills: list[Ints]  # each team's queues, its most usual first


def find_teams(periods: Periods) -> Teams:
    """Cluster the agents by their mix of calls, and join the clusters that have the same skills."""
    calls, history = periods.calls, periods.history
    served = np.zeros((agent_count(history), len(history.queues)))
    named = (calls.agent != NOBODY) & (calls.fate == ANSWERED)
    np.add.at(served, (calls.agent[named], calls.queue[named]), 1)
    clusters = _clusters(served)
    skills, which = np.unique(_skilled(clusters @ served), axis=0, return_inverse=True)
    members = np.array([clusters[which.ravel() == team].any(axis=0) for team in range(len(skills))])
    totals = members @ served
    # A queue that no named agent ever answered needs someone all the same.
    skills[totals.sum(axis=1).argmax()] |= ~skills.any(axis=0) & np.isin(
        np.arange(len(history.queues)), calls.queue
    )
    order = np.lexsort((-totals.sum(axis=1), skills.sum(axis=1)))
    ranked = np.argsort(-totals, axis=1, kind="stable")
    return Teams(members[order], totals[order], [ranked[t][skills[t, ranked[t]]] for t in order])


def _clusters(served: Floats) -> Flags:
    """By cluster and agent. Ward's method, on the square roots of each agent's shares."""
    calls = served.sum(axis=1)
    busiest = np.argsort(-calls, kind="stable")[:_MOST_GROUPED]
    regular = busiest[calls[busiest] >= min(_REGULAR, np.median(calls[calls > 0]))]
    mixes = np.sqrt(served[regular] / calls[regular, None])
    labels = fcluster(linkage(mixes, "ward"), MOST_TEAMS, "maxclust") if len(mixes) > 1 else [1]
    clusters = np.zeros((len(set(labels)), len(served)), bool)
    clusters[np.unique(labels, return_inverse=True)[1], regular] = True
    totals = clusters @ served + 0.01
    likeliest = (served @ np.log(totals / totals.sum(axis=1, keepdims=True)).T).argmax(axis=1)
    others = np.flatnonzero((calls > 0) & ~clusters.any(axis=0))
    clusters[likeliest[others], others] = True
    return clusters


def _skilled(served: Floats) -> Flags:
    fair = np.outer(served.sum(axis=1), served.sum(axis=0)) / served.sum()
    return served > _SKILLED * fair
