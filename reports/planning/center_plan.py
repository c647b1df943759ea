"""The staffing plan of a center in words, as a picture and as a page."""

import itertools

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...model.values import spoken
from ...planning.centers.plan import CenterPlan
from ...planning.targets import MEASURE_OF, percent
from .. import style
from ..centers import skills
from ..centers.center import describe, inputs_section, listed
from ..day import single_days
from ..day.scenario import counted, formatted, known_as
from ..page import Bullets, Chart, Page, Section, Table
from .tables import COLUMNS, listing, table
from .wording import AXIS_NAMES, in_words, joined, people_lines, taken_as_certain

_MOST_NAMED = 12  # in a legend
_MOST_LISTED = 8  # columns of teams and queues, in a terminal
_SAME_COST = 0.002


def summary(plan: CenterPlan) -> list[str]:
    """What the command line prints."""
    center = plan.scenario
    blocks = listing(_blocks(plan), "blocks")
    if len(center.teams) + len(center.queues) > _MOST_LISTED:
        blocks = ["The teams are too many to list by block. --out plan.xlsx has them."]
    return [
        *describe(center),
        "",
        *blocks,
        "",
        *listing(table(plan.teams), "teams"),
        "",
        _headline(plan),
        *_findings(plan),
    ]


def figure(plan: CenterPlan) -> Figure:
    """The agents of each team, and what each queue achieves."""
    chart = _chart(plan)
    return style.make_figure(chart.draw, chart.height)


def page(plan: CenterPlan) -> Page:
    """The plan for a planner."""
    center, figures = plan.scenario, plan.summary
    tiles = {
        "Agent-hours": f"{plan.agent_hours:,.1f}",
        **({"Cost": f"{plan.cost:,.2f}"} if _has_costs(plan) else {}),
        "Agents at the peak": f"{figures['peak_agents']:,}",
        "Service level": formatted(figures["service_level"], "{:.1%}"),
        **({"Saved by cross-training": f"{plan.saving:.1%}"} if plan.saving > _SAME_COST else {}),
    }
    apart = (
        "Separate teams give each queue agents of its own, for the same targets, at the cost of "
        "the cheapest team that has its skill."
    )
    by_block = "Agents of each team, then the service level of each queue."
    return Page(
        title="Staffing plan",
        subtitle=center.name or known_as(center.shared.replace(name="")),
        headline=_headline(plan),
        lead=[Bullets(_findings(plan))],
        tiles=tiles,
        sections=[
            Section("Through the day", [_chart(plan)]),
            Section("Teams", [skills.chart(center), table(plan.teams)]),
            Section("Queues", [table(plan.queues)]),
            Section("Beside separate teams", [table(plan.comparison, apart)]),
            Section("Block by block", [_blocks(plan, by_block)]),
            inputs_section(center, {"Targets": _targets(plan), "Block": spoken(plan.block)}),
        ],
    )


def _has_costs(plan: CenterPlan) -> bool:
    return bool((plan.goal.costs != 1).any())


def _targets(plan: CenterPlan) -> str:
    """Queues that have the same targets are named together."""
    groups: dict[str, list[str]] = {}
    for name, goal in plan.goal.queues.items():
        groups.setdefault(in_words(goal.targets, goal.scenario.answer_within), []).append(name)
    phrases = [
        f"{words} in {listed(names) if len(groups) > 1 else 'each queue'}"
        for words, names in groups.items()
        if words
    ]
    if most := plan.goal.max_occupancy:
        phrases.append(f"occupancy of at most {percent(most)} in each team")
    return joined(phrases)


def _headline(plan: CenterPlan) -> str:
    cost = f", at a cost of {plan.cost:,.2f}," * _has_costs(plan)
    average = " on average" * plan.scenario.is_uncertain
    whole = ""
    if plan.confidence:
        whole = f". Each queue's whole day is on target on {percent(plan.confidence)} of days"
    return (
        f"{plan.agent_hours:,.1f} agent-hours{cost} give {_targets(plan)}, "
        f"in every block of {spoken(plan.block)}{average}{whole}."
    )


def _findings(plan: CenterPlan) -> list[str]:
    figures, center = plan.summary, plan.scenario
    people = {n: plan.intervals[n].max() for n in ("present", "rostered") if n in plan.intervals}
    lines = [
        _saving(plan),
        f"The hours are {figures['scheduled_hours']:,.1f} on duty, and an overrun of about "
        f"{figures['overrun_hours']:,.1f} spent finishing calls after a shift has ended.",
        *people_lines(figures, people),
    ]
    if idle := [name for name, agents in plan.agents.items() if not agents.any()]:
        lines.append(f"The plan has no use for {listed(idle)}, whose work others do for no more.")
    if figures.get("redials"):
        lines.append(f"The plan allows for {figures['redials']:,.1f} redials.")
    lines += [f"{name}: {single_days.sentence(days)}" for name, days in plan.single_days.items()]
    if count := figures["replications"]:
        lines.append(
            f"{counted(count, 'fresh simulated run')} confirm the targets, and the figures are "
            "theirs. The plan is the cheapest that was found, which does not prove it the cheapest."
        )
    else:
        lines.append("The exact model confirms that every block meets its targets.")
    if not center.is_uncertain:
        lines.append(taken_as_certain(plan.confidence))
    return lines


def _saving(plan: CenterPlan) -> str:
    if not (plan.goal.skills.sum(axis=0) > 1).any():
        return "No team has more than one skill, so there is no cross-training to save by."
    if plan.is_separate:
        return "Cross-training saves nothing here: separate teams are the cheapest plan found."
    apart = plan.comparison.iloc[1]
    cost = f" and cost {apart['cost']:,.2f}" * _has_costs(plan)
    rival = (
        f"Separate teams, one for each queue, would take {apart['agent_hours']:,.1f} hours{cost}"
    )
    if plan.saving > _SAME_COST:
        return f"Cross-training saves {plan.saving:.1%}. {rival}."
    if plan.saving > -_SAME_COST:
        return f"Cross-training saves next to nothing here. {rival}."
    return f"These teams cost {-plan.saving:.1%} more than they would if split up. {rival}."


def _blocks(plan: CenterPlan, caption: str = "") -> Table:
    center = plan.scenario
    columns = {"start": COLUMNS["start"]}
    columns |= {f"agents_{team}": (team, "{:,}") for team in center.teams}
    columns |= {
        name: (f"All {name}", "{:,}")
        for name in ("agents", "present", "rostered")
        if name in plan.blocks
    }
    columns |= {f"service_level_{queue}": (f"{queue} in time", "{:.1%}") for queue in center.queues}
    return Table(plan.blocks, columns, caption)


def _chart(plan: CenterPlan) -> Chart:
    center, day, queues = plan.scenario, plan.scenario.shared, plan.goal.queues
    kinds = [kind for kind in MEASURE_OF if any(kind in g.targets.given for g in queues.values())]

    def named(labels: list[str]) -> list[str | None]:
        # A leading underscore would hide a name from the legend.
        shown = [" " * name.startswith("_") + skills.short(name) for name in labels]
        return [*shown] if len(labels) <= _MOST_NAMED else [None] * len(labels)

    def draw_teams(axes: Axes) -> None:
        tops = center.staffing.cumsum(axis=0)
        colors = [*skills.COLORS, *(color + "80" for color in skills.COLORS)]
        layers = zip(tops, itertools.cycle(colors), named(list(center.teams)))
        for place, (top, color, label) in enumerate(layers):
            floor = tops[place - 1] if place else np.zeros_like(top)
            style.stairs(
                axes, day, top, fill=True, y2=[*floor, floor[-1]], color=color, label=label
            )
        apart = plan.goal.agents(plan.apart.people).sum(axis=0)
        style.stairs(axes, day, apart, color=style.INK, ls="--", lw=1.1, label="Separate teams")
        axes.set(ylabel="Agents", ylim=(0, None))
        style.legend(axes)

    def draw_queues(axes: Axes, kind: str) -> None:
        lines = itertools.cycle(itertools.product(("-", ":"), skills.COLORS))
        for (name, goal), label, (line, color) in zip(queues.items(), named(list(queues)), lines):  # noqa: B905
            figures = goal.spread(plan.blocks[f"{MEASURE_OF[kind]}_{name}"].to_numpy())
            style.stairs(axes, day, figures, color=color, ls=line, lw=1.3, label=label)
            if kind in goal.targets.given:
                axes.axhline(goal.targets.given[kind], color=style.INK, lw=0.8)
        axes.set_ylabel(AXIS_NAMES[kind])
        if kind != "asa":
            style.percent_axis(axes)

    def draw(canvas: Figure) -> None:
        top, *below = canvas.subplots(1 + len(kinds), sharex=True, squeeze=False).flat
        draw_teams(top)
        for axes, kind in zip(below, kinds, strict=True):
            draw_queues(axes, kind)
        if below and len(queues) <= _MOST_NAMED:
            style.legend(below[0])
        for axes in (top, *below):
            style.time_axis(axes, day)

    caption = (
        "At the top, the agents of each team, stacked, and the agents that separate teams would "
        "need. Below, what each queue achieves in each block. Thin black lines are the targets."
    )
    return Chart(draw, caption, height=3.0 + 2.1 * len(kinds))
