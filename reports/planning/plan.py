"""A staffing plan in words, as a picture and as a page."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...analytic.formulas.approximations import NAMES
from ...model.values import spoken
from ...planning.goal import STRANDED
from ...planning.judging.performance import Performance
from ...planning.plan import Plan
from ...planning.targets import MEASURE_OF, percent
from .. import style
from ..day.scenario import counted, describe, formatted, inputs_section, known_as, tiles
from ..page import Bullets, Chart, Page, Section
from . import confidence
from .tables import listing, table
from .wording import AXIS_NAMES, in_words, people_lines


def summary(plan: Plan) -> list[str]:
    """What the command line prints."""
    return [
        *describe(plan.scenario),
        "",
        *_listing(plan),
        "",
        _headline(plan),
        *_findings(plan),
        *_rivals(plan),
        _fewest(plan),
        *confidence.lines(plan),
    ]


def figure(plan: Plan) -> Figure:
    """The agents, and each target beside what the three plans achieve."""
    chart = _chart(plan)
    return style.make_figure(chart.draw, chart.height)


def page(plan: Plan) -> Page:
    """The plan for a planner."""
    scenario = plan.scenario
    _, *outcomes = tiles(scenario, plan.performance.solution.totals).items()
    covering = " The same shifts then cover those agents at least cost." * (plan.cost is not None)
    ignored = " Both ignore the forecast's error." * scenario.is_uncertain
    ignored += " Neither counts redials." * (scenario.redial > 0)
    erlang = (
        "An Erlang formula takes each block alone, as if it lasted for ever, and Erlang C also "
        f"assumes that nobody hangs up.{ignored}{covering} The figures are what would really "
        "happen."
    )
    varying = " Where shifts change within a block, agents are its highest." * bool(plan.coverage)
    sections = [
        Section("Through the day", [_chart(plan)]),
        *confidence.sections(plan),
        Section(
            "Beside Erlang C and Erlang A",
            [Bullets(_rivals(plan)), table(plan.comparison, erlang)],
        ),
        Section(
            "Block by block",
            [table(plan.blocks, f"Callers count in the block in which they call.{varying}")],
        ),
        inputs_section(scenario, {"Targets": _targets(plan), "Block": spoken(plan.block)}),
    ]
    if plan.shifts is not None:
        worked = plan.shifts[plan.shifts["people"] > 0]
        sections.insert(
            0, Section("Shifts", [table(worked, "Shifts that nobody works are left out.")])
        )
    return Page(
        title="Staffing plan",
        subtitle=known_as(scenario),
        headline=_headline(plan),
        lead=[Bullets([*_findings(plan), _fewest(plan), *confidence.lines(plan)])],
        tiles={"Agent-hours": f"{plan.agent_hours:,.1f}", **dict(outcomes)},
        sections=sections,
    )


def _targets(plan: Plan) -> str:
    return in_words(plan.targets, plan.scenario.answer_within)


def _headline(plan: Plan) -> str:
    average = " on average" * plan.scenario.is_uncertain
    whole = ""
    if plan.confidence:
        what = "that service level " * (len(plan.targets.given) > 1)
        whole = f", and {what}over the whole day on {percent(plan.confidence)} of days"
    return (
        f"{plan.agent_hours:,.1f} agent-hours give {_targets(plan)}, "
        f"in every block of {spoken(plan.block)}{average}{whole}."
    )


def _findings(plan: Plan) -> list[str]:
    figures, scenario = plan.summary, plan.scenario
    ends = "a shift or the day" if scenario.shift_end == "finish" else "the day"
    lines = [
        f"That is {figures['scheduled_hours']:,.1f} hours on duty, and an overrun of "
        f"{figures['overrun_hours']:,.1f} spent finishing calls after {ends} has ended."
    ]
    if plan.cost is not None and plan.lower_bound is not None:
        saving = 1 - plan.lower_bound / plan.cost if plan.cost else 0
        lines.append(
            f"The shifts cost {plan.cost:,.2f}. The lower bound is {plan.lower_bound:,.2f}, so no "
            + (
                f"schedule can save more than {saving:.1%}."
                if saving > 1e-9
                else "schedule is cheaper."
            )
        )
    elif plan.cost is not None:
        lines.append(f"The shifts cost {plan.cost:,.2f}.")
    people = plan.rostering.people(plan.agents)
    lines += people_lines(figures, {name: int(counts.max()) for name, counts in people.items()})
    if people and plan.shifts is not None:
        lines[-1] += " Rounding up each shift, as its table does, adds a little."
    if scenario.redial:
        lines.append(
            f"The plan allows for {figures['redials']:,.1f} redials, which count as calls offered. "
            f"About {figures['lost']:,.1f} callers give up for good."
        )
    if scenario.patience is None and plan.targets.abandon is not None:
        lines.append("The target for hanging up has no effect without a patience.")
    if scenario.patience is None and figures["abandoned"] > STRANDED:
        lines.append(
            f"About {figures['abandoned']:,.2f} callers are still waiting when the last shift "
            "ends, and are never answered. A later shift would take them."
        )
    return lines


def _fewest(plan: Plan) -> str:
    if count := plan.judge.replications:
        return (
            f"With its redials this day is too large to staff exactly, so {count:,} fresh "
            "simulated days confirm the blocks' targets, and the figures are theirs."
        )
    if not plan.is_tight or plan.performance is not plan.base:
        return "The exact model confirms that every block meets its targets."
    spare = (
        "agent can be taken from any block"
        if plan.cost is None
        else "person can be taken from any shift"
    )
    idle_end = plan.blocks["agents"][plan.goal.closing & (plan.blocks["offered"] == 0)].any()
    stranding = ", or the last callers being left on the line"
    return (
        f"The exact model confirms that these are the fewest, meaning that no single {spare} "
        f"without some block missing a target{stranding * bool(idle_end)}."
    )


def _rivals(plan: Plan) -> list[str]:
    lines = []
    for method, rival in plan.rivals.items():
        figures, extra = rival.figures, rival.agent_hours - plan.agent_hours
        against = f"{abs(extra):,.1f} {'more' if extra > 0 else 'fewer'}"
        cost = "" if rival.cost is None else f" at a cost of {rival.cost:,.2f}"
        outcome = "meet the targets in every block"
        if missed := figures["missed_blocks"]:
            outcome = f"miss a target in {missed:,} of {counted(len(plan.goal), 'block')}"
            if plan.targets.service_level:
                worst = formatted(figures["lowest_service_level"], "{:.1%}")
                outcome += f" (worst service level {worst})"
        if plan.tells_of_days and plan.targets.service_level:
            outcome += f". It would be on target on {plan.rival_chances[method]:.0%} of days"
        lines.append(
            f"{NAMES[method]} would staff {rival.agent_hours:,.1f} agent-hours "
            f"({against if abs(extra) >= 0.05 else 'the same'}){cost}, and {outcome}."
        )
    return lines


def _listing(plan: Plan) -> list[str]:
    """The shifts that are worked, or else the blocks."""
    if plan.shifts is not None:
        return listing(table(plan.shifts[plan.shifts["people"] > 0]), "shifts")
    measures = dict.fromkeys(("service_level", *map(MEASURE_OF.__getitem__, plan.targets.given)))
    shown = ("start", "agents", "present", "rostered", "offered", *measures)
    return listing(table(plan.blocks, only=shown), "blocks")


def _chart(plan: Plan) -> Chart:
    scenario, targets = plan.scenario, plan.targets.given

    def draw_plans(axes: Axes, series: Callable[[Performance], Any]) -> None:
        style.stairs(axes, scenario, series(plan.performance), color=style.EXACT, label="This plan")
        for method, rival in plan.rivals.items():
            style.stairs(
                axes, scenario, series(rival), label=NAMES[method], **style.ERLANG_LINES[method]
            )
        style.time_axis(axes, scenario)

    def draw_target(axes: Axes, name: str) -> None:
        sizes = np.diff(plan.goal.edges)
        draw_plans(axes, lambda staffing: staffing.blocks[MEASURE_OF[name]].repeat(sizes))
        axes.axhline(targets[name], color=style.INK, lw=0.8)
        axes.set_ylabel(AXIS_NAMES[name])
        if name != "asa":
            style.percent_axis(axes)

    def draw(canvas: Figure) -> None:
        top, *below = canvas.subplots(1 + len(targets), sharex=True)
        style.stairs(top, scenario, scenario.load, fill=True, color=style.PALE, label="Workload")
        draw_plans(top, lambda staffing: staffing.solution.scenario.staffing)
        top.set(ylabel="Agents", ylim=(0, None))
        style.legend(top)
        for axes, name in zip(below, targets, strict=True):
            draw_target(axes, name)

    caption = (
        "At the top, the agents of each plan over the workload: the agents that the calls would "
        "keep busy without a pause. Below, what each plan really achieves in each block. The thin "
        "black line is the target."
        + " Each figure is the average over the days that may come."
        * scenario.is_uncertain
    )
    return Chart(draw, caption, height=2.8 + 1.9 * len(targets))
