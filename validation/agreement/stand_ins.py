"""What can be checked exactly of a center that cannot be solved: copies of it that can."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...analytic.centers.sizing import seconds_to_solve, why_unsolvable
from ...model.center import SHARED_KEYS, Center
from ...model.scenario import UNLIMITED, Scenario

POOLED, SMALLER = "pooled copy", "smaller copy"
_MOST_QUEUES, _MOST_TEAMS = 3, 4
_QUICK = 1.0  # estimated seconds; it may take several times that
_AGENTS = (30, 20, 14, 10, 7, 5, 4)  # at the peak; each is tried in turn


def pooled_copy(center: Center) -> tuple[Center, Scenario]:
    """The center with its queues made alike and one team of every skill, and its one-queue twin.

    Whatever the agents pick, the total in the one has the law of the other.
    """
    queues = list(center.queues.values())
    totals = np.array([queue.calls.sum() for queue in queues]) + 1e-300

    def averaged(values: list[Any]) -> Any:
        same = all(np.array_equal(value, values[0]) for value in values)
        return values[0] if same else np.average(values, axis=0, weights=totals)

    keys = {
        key: averaged([getattr(queue, key) for queue in queues])
        for key in ("aht", "balk", "answer_within", "redial", "redial_after")
    }
    with np.errstate(divide="ignore"):
        keys["patience"] = 1 / averaged([1 / queue.patience_or_inf for queue in queues])
    agents = center.staffing.sum(axis=0)
    twin = center.shared.replace(name="", calls=center.calls, agents=agents, **keys)
    alike = {name: twin.replace(calls=queue.calls) for name, queue in center.queues.items()}
    team = {"everyone": {"agents": agents, "skills": list(center.queues)}}
    return center.replace(queues=alike, teams=team), twin


def smaller_copy(center: Center) -> Center | None:
    """The largest part of the center that solves quickly, with its teams, skills and loads."""
    for copy in _copies(center):
        if not why_unsolvable(copy) and seconds_to_solve(copy) <= _QUICK:
            return copy
    return None


def _copies(center: Center) -> Iterator[Center]:
    """Fewer agents, then fewer queues. Errors, then redials, go before the second queue does."""
    ranked, certain = _by_importance(center), center.replace(volume_error=0, period_error=0)
    for count in range(min(len(ranked), _MOST_QUEUES), min(len(ranked), 2) - 1, -1):
        yield from _scaled_down(center, ranked[:count])
    yield from _scaled_down(certain, ranked[:2])
    yield from _scaled_down(certain.replace(redial=0), ranked[:2])


def _by_importance(center: Center) -> list[str]:
    """The busiest queue that shares agents, then always the busiest that shares them with these."""
    skills = [set(team.skills) for team in center.teams.values() if len(team.skills) > 1]
    left = sorted(center.queues, key=lambda name: -center.queues[name].load.sum())
    ranked: list[str] = []
    while left and len(ranked) < _MOST_QUEUES:
        linked = {name for team in skills if not ranked or team & {*ranked} for name in team}
        ranked.append(next((name for name in left if name in linked), left[0]))
        left.remove(ranked[-1])
    return ranked


def _scaled_down(center: Center, names: list[str]) -> Iterator[Center]:
    teams = _teams_of(center, names)
    agents = np.sum([team["agents"] for team in teams.values()], axis=0)
    peak = max(agents.max(), 1)
    shared = {key: value for key, value in center.to_dict().items() if key in SHARED_KEYS}
    for share in dict.fromkeys(min(size / peak, 1.0) for size in _AGENTS):
        staff = {
            name: team | {"agents": _whole(share * team["agents"])} for name, team in teams.items()
        }
        left = sum(team["agents"] for team in staff.values())
        scale = np.divide(left, agents, out=np.full(len(center), share), where=agents > 0)
        queues = {
            name: queue.replace(calls=scale * queue.calls)
            for name, queue in center.queues.items()
            if name in names
        }
        lines = center.shared.lines_or_unlimited
        room = _whole(lines * share * peak / max(center.staffing.sum(axis=0).max(), 1))
        limit: dict[str, Any] = {"lines": np.where(lines == UNLIMITED, lines, room)}
        yield Center(**shared | limit, queues=queues, teams=staff, name=center.name)


def _teams_of(center: Center, names: list[str]) -> dict[str, dict[str, Any]]:
    """The teams that serve these queues, with the part of their agents that goes to them."""
    loads = {name: queue.load.sum() + 1e-300 for name, queue in center.queues.items()}
    teams: dict[str, dict[str, Any]] = {}
    for (name, team), agents in zip(center.teams.items(), center.staffing, strict=True):
        if skills := [skill for skill in team.skills if skill in names]:
            part = sum(map(loads.__getitem__, skills)) / sum(map(loads.__getitem__, team.skills))
            teams[name] = {"skills": skills, "agents": part * agents}
    return _merged(teams) if len(teams) > _MOST_TEAMS else teams


def _merged(teams: Mapping[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """Teams that have the same skills become the first of them."""
    firsts: dict[tuple[str, ...], str] = {}
    merged: dict[str, dict[str, Any]] = {}
    for name, team in teams.items():
        first = firsts.setdefault(tuple(team["skills"]), name)
        merged.setdefault(first, team | {"agents": 0})["agents"] += team["agents"]
    return merged


def _whole(amounts: Any) -> Any:
    """Rounded, but never from some to none."""
    return np.maximum(np.rint(amounts), amounts > 0).astype(int)
