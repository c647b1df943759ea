"""Group a log's agents into teams, by the queues that they served."""

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from ..model.arrays import Flags, Floats, Ints
from ..model.call_log import ANSWERED, NOBODY
from .habits import agent_count
from .on_duty import Presence
from .periods import Periods

MOST_TEAMS = 12
_REGULAR = 30  # calls, from which an agent's mix of queues means something
_MOST_GROUPED = 3000  # of the busiest agents; the others join the team that suits them
_SKILLED = 0.1  # of its fair share of a queue; a team that takes less only helps out
_SOMEONE = 0.5  # agents, which round to one
_STRANDED = 0.05  # of a queue's calls, answered in the log at times when no team has its skill


@dataclass(frozen=True, eq=False)
class Teams:
    """In the order in which calls are offered to them: those with the fewest skills first."""

    people: Ints
    present: Floats  # by day, team and interval
    skills: list[Ints]  # each team's queues, its most usual first


def find_teams(periods: Periods, presence: Presence) -> Teams:
    """Cluster the agents by their mix of calls, and join the clusters that have the same skills."""
    calls, history = periods.calls, periods.history
    served = np.zeros((agent_count(history), len(history.queues)))
    named = (calls.agent != NOBODY) & (calls.fate == ANSWERED)
    np.add.at(served, (calls.agent[named], calls.queue[named]), 1)
    clusters = _clusters(served)
    skills, which = np.unique(_skilled(clusters @ served), axis=0, return_inverse=True)
    members = np.array([clusters[which.ravel() == team].any(axis=0) for team in range(len(skills))])
    present = np.stack([presence.mean(periods.edges, 1.0 * own) for own in members], axis=1)

    # The average day has whole agents, so the largest team stands in for those too rare to show.
    largest = present.sum(axis=(0, 2)).argmax()
    rare = (present.mean(axis=0).max(axis=1) < _SOMEONE) & (np.arange(len(skills)) != largest)
    members[largest] |= members[rare].any(axis=0)
    present[:, largest] += present[:, rare].sum(axis=1)
    skills[rare] = False
    skills[largest] |= _stranded(periods, skills.T @ present.mean(axis=0) < _SOMEONE)

    totals = members @ served
    order = [t for t in np.lexsort((-totals.sum(axis=1), skills.sum(axis=1))) if not rare[t]]
    ranked = np.argsort(-totals, axis=1, kind="stable")
    listed = [ranked[team][skills[team, ranked[team]]] for team in order]
    return Teams(members[order].sum(axis=1), present[:, order], listed)


def _stranded(periods: Periods, unstaffed: Flags) -> Flags:
    """The queues that need another team. `unstaffed` is by queue and interval."""
    calls, queues = periods.calls, len(unstaffed)
    offered = np.bincount(calls.queue, minlength=queues)
    missed = unstaffed[calls.queue, periods.column(calls)] & (calls.fate == ANSWERED)
    many = np.bincount(calls.queue, missed, queues) > _STRANDED * offered
    return np.asarray(many | (unstaffed.all(axis=1) & (offered > 0)))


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
    return np.asarray(served > _SKILLED * fair)
