"""The view of a `Stress`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import pandas as pd

from ...model.center import Center
from ...model.values import spoken
from ...simulation.day import queues_of
from ...validation.stress.stress import Stress
from .. import style
from ..centers import center as centers
from ..centers import skills
from ..day import scenario as days
from ..day.scenario import formatted
from ..page import Bullets, Chart, Page, Section, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# For each assumption: its name, what the model assumes, and its line in a chart.
_ASSUMPTIONS = {
    "handle_time": ("Spread of handle times", "exponential handle times", style.GREEN, "--"),
    "patience": ("Spread of patience", "exponential patience", style.ORANGE, "-."),
    "volume": ("Forecast error", "a forecast that is right", style.RED, "-"),
    "redials": ("Redialling", "that nobody rings again", style.PURPLE, ":"),
}
_SHARES = {"service_level": "Service level", "abandon_share": "Hung up"}
_SLIGHT = 0.005  # a shift of less than half a point would change no plan
_MOST_STEPS = 30


def summary(result: Stress) -> list[str]:
    """The shifts as a small table, what was broken, and what matters most."""
    day = result.scenario
    rows = [["", *_SHARES.values()], *_shifts(result)[["name", *_SHARES]].to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        *(centers.describe(day) if isinstance(day, Center) else days.describe(day)),
        "",
        "With one assumption broken at a time (shift in points, and its 95% confidence limits):",
        *("  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in rows),
        "",
        *result.assumptions["description"],
        *result.notes,
        "",
        *_findings(result),
    ]


def figure(result: Stress) -> Figure:
    """Each assumption's shifts, with their limits."""
    chart = _shifts_chart(result)
    return style.make_figure(chart.draw, chart.height)


def page(result: Stress) -> Page:
    """Which assumption matters most, and by how much."""
    scenario, exact = result.scenario, result.exact
    leaders = result.matters_most() or result.matters_most("abandon_share")
    headline = "No broken assumption makes a clear difference"
    thresholds = {spoken(queue.answer_within) for queue in queues_of(scenario)}
    within = f" ({min(thresholds)})" * (len(thresholds) == 1)
    tiles = {
        f"Model's service level{within}": _percent(exact["service_level"]),
        "Model's hang-ups": _percent(exact["abandon_share"]),
    }
    if leaders:
        verb = "matters" if len(leaders) == 1 else "matter"
        headline = f"{_listed(leaders).capitalize()} {verb} most on this day"
        worst, name = _row(result, leaders[0]), _listed(leaders[:1])
        tiles[f"Service level with {name}"] = _percent(worst["service_level"])
        tiles[f"Hang-ups with {name}"] = _percent(worst["abandon_share"])
    broken = [
        f"{row['description']}{_assumed(row)} Simulated {row['replications']:,} times."
        for row in result.assumptions.to_dict("records")
    ]
    headings = {"name": "", **_SHARES, "asa": "Speed of answer", "bad_day": "Bad day"}
    table = Table(
        _shifts(result),
        {name: (heading, "{}") for name, heading in headings.items()},
        "Each value is followed by its shift from the model and that shift's 95% confidence "
        "limits. One simulated day in ten has a service level below the bad day's.",
    )
    return Page(
        title=scenario.name or "Stress test",
        subtitle="How far off is the model when its assumptions fail?",
        headline=headline,
        lead=[
            " ".join(_findings(result)),
            "The sizes of these failures are settings, not measurements of your center. "
            "Set them from your own data before you rely on the ranking.",
        ],
        tiles=tiles,
        sections=[
            Section("How far the answer moves", [_shifts_chart(result), table]),
            Section("When it moves", [_day_chart(result)]),
            Section(
                "What was broken",
                [
                    Bullets([*broken, *result.notes]),
                    "Mean handle time, mean patience and the average number of first calls stay "
                    "as they are. A redial counts as another call offered.",
                ],
            ),
            *_inputs(result),
        ],
    )


def _inputs(result: Stress) -> tuple[Section, Section]:
    day, seed = result.scenario, {"Seed": str(result.seed)}
    if isinstance(day, Center):
        return Section("Who serves whom", [skills.chart(day)]), centers.inputs_section(day, seed)
    return Section("Calls and agents", [days.day_chart(day)]), days.inputs_section(day, seed)


def _assumed(row: Any) -> str:
    """A description that names the scenario's own figure has said what the model assumes."""
    is_said = "the stated" in row["description"]
    return f" The model assumes {_ASSUMPTIONS[row['assumption']][1]}." * (not is_said)


def _percent(share: float) -> str:
    return formatted(share, "{:.1%}")


def _listed(assumptions: list[str]) -> str:
    return " and ".join(_ASSUMPTIONS[assumption][0].lower() for assumption in assumptions)


def _row(result: Stress, assumption: str) -> pd.Series[Any]:
    return result.assumptions[result.assumptions["assumption"] == assumption].iloc[0]


def _findings(result: Stress) -> list[str]:
    findings = []
    for measure, words in (("service_level", "the service level"), ("abandon_share", "hang-ups")):
        if not (leaders := result.matters_most(measure)):
            if result.exact[measure] > 0:
                findings.append(f"No broken assumption clearly moves {words}.")
            continue
        row = _row(result, leaders[0])
        slight = ", which is slight" * bool(abs(row[f"{measure}_shift"]) < _SLIGHT)
        close = f" Too close to tell from it: {_listed(leaders[1:])}." * (len(leaders) > 1)
        findings.append(
            f"The largest effect on {words} comes from {_listed(leaders[:1])}: "
            f"{_percent(row[measure])} in place of {_percent(result.exact[measure])}{slight}."
            + close
        )
    return findings


def _shifts(result: Stress) -> pd.DataFrame:
    """The model's row and each assumption's, as text."""
    forms = dict.fromkeys(_SHARES, ("{:.1%}", 100)) | {"asa": ("{:,.1f} s", 1)}
    figures: list[Any] = [result.exact, *result.assumptions.to_dict("records")]
    rows = []
    for row in figures:
        name = _ASSUMPTIONS[row["assumption"]][0] if "assumption" in row else "The model"
        cells = {"name": name, "bad_day": _percent(row["bad_day"])}
        for measure, (form, scale) in forms.items():
            cells[measure] = formatted(row[measure], form)
            shift, low, high = (
                scale * row.get(f"{measure}_shift{end}", math.nan) for end in ("", "_low", "_high")
            )
            if not math.isnan(low):
                cells[measure] += f", {shift:+z.1f} ({low:+z.1f} to {high:+z.1f})"
        rows.append(cells)
    return pd.DataFrame(rows)


def _shifts_chart(result: Stress) -> Chart:
    table = result.assumptions
    names, _, colours, _ = zip(*(_ASSUMPTIONS[key] for key in table["assumption"]), strict=True)

    def draw(canvas: Figure) -> None:
        both = style.panels(canvas, 2, sharey=True)
        for axes, (measure, title) in zip(both, _SHARES.items(), strict=True):
            shift = 100 * table[f"{measure}_shift"].fillna(0)
            margin = (100 * table[f"{measure}_shift_high"] - shift).fillna(0)
            axes.barh(names, shift, 0.55, xerr=margin, color=colours, ecolor=style.INK, capsize=3)
            axes.axvline(0, color=style.INK, lw=1)
            axes.set(title=title, xlabel="Shift, in percentage points")
            axes.grid(axis="y", visible=False)
        both[0].invert_yaxis()

    return Chart(draw, "Shifts from the model, with 95% confidence limits.", height=2.6)


def _day_chart(result: Stress) -> Chart:
    scenario, table = queues_of(result.scenario)[0], result.intervals
    window = math.ceil(len(scenario) / _MOST_STEPS)

    def draw(canvas: Figure) -> None:
        both = canvas.subplots(2, sharex=True)
        for axes, (measure, title) in zip(both, _SHARES.items(), strict=True):
            axes.axhline(0, color=style.INK, lw=1)
            for key in result.assumptions["assumption"]:
                name, _, colour, line = _ASSUMPTIONS[key]
                shift = 100 * (table[f"{key}_{measure}"] - table[measure])
                steps = shift.groupby(table.index // window).transform("mean")
                label = name.removeprefix("Spread of ").capitalize()
                style.stairs(axes, scenario, steps, color=colour, ls=line, label=label)
            axes.set_ylabel(f"{title}: shift (points)")
            style.time_axis(axes, scenario)
        style.legend(both[0])

    smoothed = f" Each step is an average over {spoken(window * scenario.interval)}."
    caption = "Shifts from the model, by time of arrival. Small wiggles are chance."
    return Chart(draw, caption + smoothed * (window > 1), height=5)
