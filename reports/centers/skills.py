"""The picture of who serves whom: queues on the left, teams on the right, a line for each skill."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.center import Center
from .. import style
from ..day.scenario import counted
from ..page import Chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLORS = (style.BLUE, style.ORANGE, style.GREEN, style.RED, style.PURPLE, style.SKY)
_ROOMY = 8  # up to this many queues or teams, each has two lines of text
_MOST_NAMED = 80
_WIDEST = 13  # points


def chart(center: Center, teams: Mapping[str, Any] | None = None) -> Chart:
    """Who serves whom. With the `teams` of a result, each line is as wide as its calls."""
    rows = max(len(center.queues), len(center.teams))
    height = 0.7 + (0.62 * rows if rows <= _ROOMY else 0.2 * min(rows, _MOST_NAMED) + 2)

    def draw(canvas: "Figure") -> None:
        draw_skills(canvas.subplots(), center, teams)

    widths = " The wider it is, the more calls the team answers there." * (teams is not None)
    picking = (
        "An agent who comes free takes the caller who has waited longest."
        if center.pick == "longest"
        else "An agent who comes free looks at the queues in the order of the numbers."
        if _is_numbered(center)
        else "An agent who comes free looks at the queues in the order of the team's skills."
    )
    caption = (
        f"A line joins each team to a queue that it serves.{widths} A call goes to the highest "
        f"team here that has its skill and a free agent. {picking}"
    )
    return Chart(draw, caption, height)


def draw_skills(axes: "Axes", center: Center, teams: Mapping[str, Any] | None = None) -> None:
    """Draw it on these axes."""
    rows, narrow = max(len(center.queues), len(center.teams)), axes.figure.bbox.width < 660
    lefts, rights = (
        dict(zip(names, (np.arange(len(names)) + 0.5) / len(names), strict=True))
        for names in (center.queues, center.teams)
    )
    most = max((n for team in (teams or {}).values() for n in team.answered.values()), default=0)
    colors = {name: color_of(place) for place, name in enumerate(center.queues)}
    along = np.linspace(0, 1, 40)
    bend = along**2 * (3 - 2 * along)
    for name, team in center.teams.items():
        skills = sorted(team.skills, key=lefts.__getitem__)
        gap = min(0.27 / rows, 0.55 / rows / max(len(skills) - 1, 1))
        for place, skill in enumerate(skills):
            end = rights[name] + gap * (place - (len(skills) - 1) / 2)
            share = teams[name].answered[skill] / most if teams and most else 0.12
            axes.plot(
                along, lefts[skill] + (end - lefts[skill]) * bend, color=colors[skill], alpha=0.7,
                lw=0.5 + share * _WIDEST * (1 if rows <= _ROOMY else 0.5), solid_capstyle="butt",
            )  # fmt: skip
            if _is_numbered(center) and len(skills) > 1:
                rank = str(team.skills.index(skill) + 1)
                ring = {"boxstyle": "circle,pad=0.15", "fc": "white", "ec": colors[skill]}
                axes.text(0.97, end, rank, ha="center", va="center", size=7, bbox=ring)

    def label(name: str, amount: str, x: float, y: float) -> None:
        text = short(name, 14 if narrow else 28)
        text += f"\n{amount}" if rows <= _ROOMY else "" if narrow else f" ({amount})"
        axes.annotate(
            text, (x, y), (12 * x - 6, 0), textcoords="offset points", va="center",
            ha="left" if x else "right", size=None if rows <= _ROOMY else 8,
        )  # fmt: skip

    if len(lefts) <= _MOST_NAMED:
        for name, queue in center.queues.items():
            label(name, counted(queue.calls.sum(), "call"), 0, lefts[name])
    if len(rights) <= _MOST_NAMED:
        for name, team in center.teams.items():
            label(name, head_count(team.agents), 1, rights[name])
    for text, x, side in (("Queues", 0, "right"), ("Teams", 1, "left")):
        axes.annotate(
            text, (x, 0), (12 * x - 6, 2), textcoords="offset points", ha=side, weight="bold"
        )
    axes.set(xlim=(0, 1), ylim=(1, 0))
    axes.set_axis_off()


def color_of(place: int) -> str:
    """A queue's colour, by its place in the center."""
    return COLORS[place % len(COLORS)]


def short(name: str, most: int = 28) -> str:
    """A user's name for a queue or a team, fit for a figure."""
    text = " ".join(name.split())
    return style.plain(text if len(text) <= most else text[: most - 1] + "…")


def head_count(agents: Any) -> str:
    """Such as "3 to 5 agents"."""
    if agents is None:
        return "agents not given"
    return f"{agents.min():,} to " * int(agents.min() < agents.max()) + counted(
        agents.max(), "agent"
    )


def _is_numbered(center: Center) -> bool:
    most = max(len(team.skills) for team in center.teams.values())
    return (
        center.pick == "order"
        and 1 < most <= 3
        and max(map(len, (center.queues, center.teams))) <= _ROOMY
    )
