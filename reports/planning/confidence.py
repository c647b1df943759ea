"""What a plan says of single days, and what each step of confidence costs."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ...planning.plan import Plan
from ...planning.targets import percent
from .. import style
from ..day import single_days
from ..page import Block, Chart, Section, Table
from .tables import COLUMNS, Columns, table
from .wording import taken_as_certain

_STEP_COLUMNS: Columns = {
    "confidence": ("Days on target", lambda share: _share_of_days(share)),
    "scheduled_hours": ("Hours on duty", "{:,.1f}"),
    "cost": COLUMNS["cost"],
    "extra": ("Above the least", "{:+.1%}"),
    "this_plan": ("", lambda chosen: "This plan" * chosen),
}


def lines(plan: Plan) -> list[str]:
    """A single day, the price of the confidence, and any doubt that the plan leaves out."""
    found = [single_days.sentence(plan.single_days)] if plan.tells_of_days else []
    if plan.confidence and plan.tells_of_days:
        found.append(_price(plan))
    elif found and plan.targets.service_level and plan.single_days.chance() < 0.85:
        found.append("To reach it on 9 days in 10, add --confidence 90%.")
    return found + [taken_as_certain(plan.confidence)] * (not plan.scenario.is_uncertain)


def sections(plan: Plan) -> list[Section]:
    """Empty for a plan that takes the calls as certain, and has no confidence."""
    if not plan.tells_of_days:
        return []
    day = single_days.section(plan.single_days)
    if len(plan.days) > 1:
        each = table(plan.days, "The service level of each day by itself.")
        day = Section(day.title, [*day.blocks, each])
    if plan.steps is None or len(plan.steps) < 2:
        return [day]
    columns = {name: form for name, form in _STEP_COLUMNS.items() if name in plan.steps}
    caption = (
        "The first row only meets each block's targets on average. Other steps than this plan's "
        "are estimates from a shorter search: run calltide staff with --confidence for the plan."
    )
    steps: list[Block] = [_chart(plan.steps), Table(plan.steps, columns, caption)]
    return [day, Section("What confidence costs", steps)]


def _share_of_days(share: float) -> str:
    return f"{share:.0%}" if share < 0.99 else f"{100 * share:.3g}%"


def _price(plan: Plan) -> str:
    assert plan.assurance
    own, base, count = plan.performance, plan.base, len(plan.assurance.days.levels)
    checked = f"{count:,} fresh simulated {'runs' if len(plan.days) > 1 else 'days'} confirm"
    wanted = f"A confidence of {percent(plan.assurance.confidence)}"
    if own is base:
        return f"{wanted} needs nobody beyond what the blocks' targets take, as {checked}."
    extra = own.agent_hours - base.agent_hours
    return (
        f"{wanted} takes {extra:,.1f} agent-hours ({extra / base.agent_hours:.1%}) more than the "
        f"blocks' targets alone, and {checked} it."
    )


def _chart(steps: pd.DataFrame) -> Chart:
    def draw(canvas: Figure) -> None:
        axes = canvas.subplots()
        colors = [style.BLUE if chosen else style.SKY for chosen in steps["this_plan"]]
        labels = steps["confidence"].map(_share_of_days)
        bars = axes.bar(range(len(steps)), steps["extra"], 0.6, color=colors, tick_label=labels)
        marks = [
            f"{extra:+.1%}" + "\nThis plan" * chosen
            for extra, chosen in zip(steps["extra"], steps["this_plan"], strict=True)
        ]
        axes.bar_label(bars, marks, padding=2)
        axes.margins(y=0.25)
        axes.grid(False, axis="x")
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.set_xlabel("Days that reach the target")
        axes.set_ylabel("Extra cost" if "cost" in steps else "Extra hours")

    return Chart(draw, "What it takes to reach the service level on more days.", height=2.8)
