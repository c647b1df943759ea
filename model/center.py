"""A center of several queues, and the teams that serve them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from . import values
from .arrays import Floats, Ints
from .clock import Clock
from .errors import InputError, refuse_unknown, shown, suggestion
from .limits import MAX_QUEUES, MAX_TEAMS
from .scenario import Scenario
from .series import is_series, per_interval
from .values import Duration

QUEUE_KEYS = ("calls", "aht", "patience", "balk", "answer_within", "redial", "redial_after")
TEAM_KEYS = ("agents", "skills", "cost")
# The center's keys that each queue's `Scenario` carries too.
SHARED_KEYS = (
    "start", "interval", "lines", "count_abandons", "short_abandons", "volume_error",
    "period_error", "period",
)  # fmt: skip
KEYS = ("name", "pick", *SHARED_KEYS, "queues", "teams")
PICKS = ("order", "longest")


@dataclass(frozen=True, eq=False)
class Team:
    """Agents who have the same skills: the names of the queues that they serve, in order."""

    agents: Ints | None
    skills: tuple[str, ...]
    cost: float  # of an agent-hour


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Center:
    """Queues of callers, and teams of agents who each serve some of them.

    Args:
        interval: Length of an interval.
        queues: For each name: `calls` and `aht`, and perhaps `patience`, `balk`, `answer_within`,
            `redial` and `redial_after`. Each is kept as a `Scenario` with no agents.
        teams: For each name: `agents`, `skills` and perhaps `cost`. An arrival goes to the first
            team that has its skill and a free agent. `agents` may be left out for `staff`.
        pick: An agent who comes free takes the first queue in the "order" of their skills that
            has a caller, or the caller who has waited "longest".
        name: A title for reports.
        notes: How the center was read or inferred, for summaries to repeat.
        inputs: The files that it came from. No result is written over them.
        **keys: As in `Scenario`, for the whole center: `start`, `lines`, `count_abandons`,
            `short_abandons`, `volume_error`, `period_error` and `period`. A queue's key given
            here applies to the queues that lack it.
    """

    queues: Mapping[str, Scenario]
    teams: Mapping[str, Team]
    pick: str
    name: str
    notes: tuple[str, ...]
    inputs: tuple[Path, ...]

    def __init__(
        self,
        interval: Duration | None = None,
        queues: Mapping[str, Mapping[str, Any] | Scenario] | None = None,
        teams: Mapping[str, Mapping[str, Any] | Team] | None = None,
        pick: str = "order",
        *,
        name: str = "",
        notes: Sequence[str] = (),
        inputs: Sequence[Path] = (),
        **keys: Any,
    ) -> None:
        if "agents" in keys:
            raise InputError("agents belongs to a team. In a center, give each team its own.")
        if keys.pop("shift_end", "finish") != "finish":
            raise InputError("shift_end must be finish: a center's agents complete their calls.")
        refuse_unknown(keys, (*KEYS, *QUEUE_KEYS), "a key of a center")
        if not isinstance(name, str):
            raise InputError(f"name is {shown(name)}, but must be text. Put it in quotes.")
        days = _queues(_named("queue", queues, MAX_QUEUES), keys | {"interval": interval})
        staff = {}
        for team, given in _named("team", teams, MAX_TEAMS).items():
            with _about("team", team):
                staff[team] = _team(given, days)
        for queue in days:
            if not any(queue in team.skills for team in staff.values()):
                raise InputError(
                    f"No team serves the queue {shown(queue)}. Add it to some team's skills."
                )
        vars(self).update(
            queues=MappingProxyType(days),
            teams=MappingProxyType(staff),
            pick=values.choice("pick", pick, PICKS),
            name=name,
            notes=tuple(notes),
            inputs=tuple(inputs),
        )

    def __len__(self) -> int:
        return len(self.shared)

    def __eq__(self, other: object) -> bool:
        # The order of the teams is a rule, and dictionaries compare without it.
        return (
            isinstance(other, Center)
            and self.to_dict() == other.to_dict()
            and list(self.teams) == list(other.teams)
        )

    def __repr__(self) -> str:
        keys = ", ".join(f"{key}={shown(value)}" for key, value in self.to_dict().items())
        return f"Center({keys})"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"queues": dict(self.queues), "teams": dict(self.teams)}

    @property
    def shared(self) -> Scenario:
        """Any one queue, from which to read what all share: `lines`, the errors and the clock."""
        return next(iter(self.queues.values()))

    @property
    def interval(self) -> float:
        """Length of an interval, in seconds."""
        return self.shared.interval

    @property
    def clock(self) -> Clock:
        """What the clock shows at each boundary."""
        return self.shared.clock

    @property
    def is_uncertain(self) -> bool:
        """Whether the calls have a stated error."""
        return self.shared.is_uncertain

    @property
    def calls(self) -> Floats:
        """First tries expected in each interval, over all queues."""
        return np.asarray(sum(queue.calls for queue in self.queues.values()))

    @property
    def staffing(self) -> Ints:
        """Agents, with a row for each team, for work that cannot do without them."""
        for name, team in self.teams.items():
            if team.agents is None:
                raise InputError(
                    f"The team {shown(name)} has no agents. Give it some, "
                    "or let `calltide staff` find them."
                )
        return np.array([team.agents for team in self.teams.values()])

    def queue_day(self, name: str) -> Scenario:
        """One queue as a day of its own, with all the agents who have its skill."""
        skilled = self.staffing[[name in team.skills for team in self.teams.values()]]
        note = "This is one queue of a center. Its agents are all those who have its skill."
        return self.queues[name].replace(
            agents=skilled.sum(axis=0), notes=[note], inputs=self.inputs
        )

    def replace(self, **changes: Any) -> "Center":
        """A copy with some keys changed. A queue's key is changed in every queue."""
        keys = self.to_dict()
        keys.update({"notes": self.notes, "inputs": self.inputs}, **changes)
        if "queues" not in changes:
            for queue in keys["queues"].values():
                for key in changes:
                    queue.pop(key, None)
        return Center(**keys)

    def with_agents(self, agents: Mapping[str, int | Iterable[int] | None]) -> "Center":
        """A copy in which the teams that are named have these agents."""
        refuse_unknown(agents, self.teams, "a team")
        teams = {
            name: vars(team) | {"agents": agents.get(name, team.agents)}
            for name, team in self.teams.items()
        }
        return self.replace(teams=teams)

    def to_dict(self) -> dict[str, Any]:
        """Plain keywords that rebuild the center."""
        title = {"name": self.name} if self.name else {}
        return title | _only(self.shared, SHARED_KEYS) | {
            "pick": self.pick,
            "queues": {name: _only(queue, QUEUE_KEYS) for name, queue in self.queues.items()},
            "teams": {name: _plain_team(team) for name, team in self.teams.items()},
        }  # fmt: skip


@contextmanager
def _about(kind: str, name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if str(error).startswith(tuple(f"{key} " for key in SHARED_KEYS)):
            raise
        raise InputError(f"In the {kind} {shown(name)}, {error}") from None


def _named(kind: str, given: object, most: int) -> dict[str, Mapping[str, Any]]:
    if not isinstance(given, Mapping) or not given:
        raise InputError(
            f"{kind}s is {'missing' if given is None else shown(given)}, but a center needs at "
            f"least one {kind}, with a name and its keys. In TOML, begin it with [{kind}s.NAME]."
        )
    if len(given) > most:
        raise InputError(f"There are {len(given):,} {kind}s, above the limit of {most}.")
    tables = {}
    for name, keys in given.items():
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"A {kind} is named {shown(name)}, but its name must be some text.")
        if isinstance(keys, Scenario):
            keys = _only(keys, QUEUE_KEYS)
        tables[name] = vars(keys) if isinstance(keys, Team) else keys
        if not isinstance(tables[name], Mapping):
            raise InputError(f"The {kind} {shown(name)} is {shown(keys)}, but must be its keys.")
    return tables


def _queues(given: dict[str, Mapping[str, Any]], center: dict[str, Any]) -> dict[str, Scenario]:
    queues: dict[str, Scenario] = {}
    for name, keys in given.items():
        calls: Any = keys.get("calls")
        for first, other in list(queues.items())[:1]:
            if is_series(calls) and len(calls) != len(other):
                raise InputError(
                    f"The queue {shown(name)} has {len(calls):,} values of calls, but "
                    f"{shown(first)} has {len(other):,}. Every queue needs the same intervals."
                )
        with _about("queue", name):
            refuse_unknown(keys, QUEUE_KEYS, "a key of a queue")
            queues[name] = Scenario(**(center | dict(keys)), name=name)
    return queues


def _team(keys: Mapping[str, Any], queues: dict[str, Scenario]) -> Team:
    refuse_unknown(keys, TEAM_KEYS, "a key of a team")
    given: Any = keys.get("skills")
    skills = (given,) if isinstance(given, str) else tuple(given) if is_series(given) else ()
    if not skills:
        raise InputError(
            f"skills is {'missing' if given is None else shown(given)}, but must list the queues "
            f"that it serves, such as [{shown(next(iter(queues)))}]."
        )
    for place, skill in enumerate(skills):
        if not isinstance(skill, str) or skill not in queues:
            raise InputError(f"the skill {shown(skill)} is no queue. {suggestion(skill, queues)}")
        if skill in skills[:place]:
            raise InputError(f"the skill {shown(skill)} is listed twice. List each once.")
    cost = values.number("cost", keys.get("cost", 1))
    if cost == 0:
        raise InputError("cost is 0, but an agent-hour must cost something, such as 1.")
    agents = keys.get("agents")
    if agents is not None:
        agents = per_interval("agents", agents, len(queues[skills[0]]), values.agents, int)
    return Team(agents, tuple(map(str, skills)), cost)


def _only(scenario: Scenario, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: value for key, value in scenario.to_dict().items() if key in keys}


def _plain_team(team: Team) -> dict[str, Any]:
    keys: dict[str, Any] = {"skills": list(team.skills), "cost": team.cost}
    if team.agents is None:
        return keys
    agents = team.agents.tolist()
    return {"agents": agents[0] if len(set(agents)) == 1 else agents} | keys
