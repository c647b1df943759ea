"""The view of a `Center`: in words, in tables and in a picture."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ...model.center import Center
from ...model.scenario import UNLIMITED
from ...model.values import spoken
from .. import style
from ..day.scenario import counted, span
from ..page import Block, Bullets, Facts, Section, Table
from . import skills

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def describe(center: Center) -> list[str]:
    """The opening lines of a summary: the day, how it was read, and what is assumed."""
    facts, queues = _facts(center), center.queues
    title = f"{center.name}: " if center.name else ""
    staff = f"{facts['Agents']} in " if "Agents" in facts else ""
    lines = [
        f"{title}{facts['Period']}, {counted(center.calls.sum(), 'call')} in "
        f"{counted(len(queues), 'queue')}, {staff}{counted(len(center.teams), 'team')}."
    ]
    if any(len(team.skills) > 1 for team in center.teams.values()):
        lines.append(f"An agent who comes free takes {facts['A free agent takes'].lower()}.")
    if patient := [name for name, queue in queues.items() if queue.patience is None]:
        where = "" if len(patient) == len(queues) else f" for {listed(patient)}"
        lines.append(f"No patience was given{where}, so nobody hangs up{' there' * bool(where)}.")
    if redialling := [name for name, queue in queues.items() if queue.redial]:
        where = "" if len(redialling) == len(queues) else f" in {listed(redialling)}"
        lines.append(f"Some callers who fail{where} ring again. Each try counts as a call.")
    if center.is_uncertain:
        lines.append(f"The calls are uncertain: {facts['Error of the calls']}.")
    return [*lines, *center.notes]


def summary(center: Center) -> list[str]:
    """The center, and each team's skills."""
    teams = center.teams.items()
    return describe(center) + [
        f"  {name}, {skills.head_count(team.agents)}: {', '.join(team.skills)}"
        for name, team in teams
    ]


def figure(center: Center) -> "Figure":
    """Who serves whom."""
    chart = skills.chart(center)
    return style.make_figure(chart.draw, chart.height)


def inputs_section(center: Center, settings: Mapping[str, str] | None = None) -> Section:
    """The center, its queues and teams, and the run's own `settings`, such as the seed."""
    blocks: list[Block] = [
        Facts(_facts(center) | dict(settings or {})), _queues_table(center), _teams_table(center),
    ]  # fmt: skip
    return Section("Inputs", blocks + [Bullets(center.notes)] * bool(center.notes))


def listed(names: list[str], most: int = 4) -> str:
    """Such as "a, b and c", or "a, b, c and 7 others"."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} others"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _queues_table(center: Center) -> Table:
    rows = [
        {
            "Queue": name,
            "Calls expected": f"{queue.calls.sum():,.0f}",
            "Handle time": _between(queue.aht, spoken),
            "Patience": _between(
                queue.patience_or_inf, lambda s: "endless" if np.isinf(s) else spoken(s)
            ),
            "Answer within": spoken(queue.answer_within),
            "Balking": _between(queue.balk, _percent) * bool(queue.balk.any()),
            "Ring again": f"{_percent(queue.redial)} after {spoken(queue.redial_after)}"
            * bool(queue.redial),
        }
        for name, queue in center.queues.items()
    ]
    return _of_words(rows)


def _teams_table(center: Center) -> Table:
    has_costs = any(team.cost != 1 for team in center.teams.values())
    rows = [
        {
            "Team": name,
            "Agents": "" if team.agents is None else _between(team.agents, "{:,}".format),
            "Skills": ", ".join(team.skills),
            "Cost of an hour": f"{team.cost:g}" * has_costs,
        }
        for name, team in center.teams.items()
    ]
    return _of_words(rows)


def _of_words(rows: list[dict[str, str]]) -> Table:
    used = [heading for heading in rows[0] if any(row[heading] for row in rows)]
    return Table(pd.DataFrame(rows), {heading: (heading, "{}") for heading in used})


def _facts(center: Center) -> dict[str, str]:
    shared, is_staffed = center.shared, all(t.agents is not None for t in center.teams.values())
    intervals = f"{counted(len(center), 'interval')} of {spoken(center.interval)}"
    errors = {"a day": shared.volume_error, f"each {spoken(shared.period)}": shared.period_error}
    facts = {
        "Files": ", ".join(path.name for path in center.inputs),
        "Period": intervals if shared.start is None else f"{span(shared)} in {intervals}",
        "Agents": skills.head_count(center.staffing.sum(axis=0)) if is_staffed else "",
        "A free agent takes": "The caller who has waited longest"
        if center.pick == "longest"
        else "The first queue among their skills that has a caller",
        "Lines": _between(
            shared.lines_or_unlimited, lambda n: "no limit" if n == UNLIMITED else f"{n:,}"
        ),
        "Error of the calls": " and ".join(
            f"{_between(error, _percent)} for {what}"
            for what, error in errors.items()
            if error.any()
        ),
    }
    return {label: text for label, text in facts.items() if text}


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def _between(values: Any, text: Callable[[Any], str]) -> str:
    return " to ".join(dict.fromkeys((text(values.min()), text(values.max()))))
