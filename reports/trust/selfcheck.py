"""The view of a `Selfcheck`."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from ...validation.selfcheck.selfcheck import ALARM_REPLICATIONS, CONFIDENCE, Selfcheck
from .. import style
from ..day.scenario import day_chart, inputs_section
from ..page import Bullets, Chart, Page, Section, Table
from .findings import in_words

_HEADLINES = {
    "agree": "Known answers come out right, and wrong ones are caught.",
    "disagree": "This installation failed a check. Do not rely on it until the cause is found.",
}
_OTHER_DAYS = "The JSON holds the inputs of this day and of the others."


def summary(check: Selfcheck) -> list[str]:
    """The verdict and its grounds, then each planted fault."""
    faults = _faults(check)
    width = faults["fault"].str.len().max()
    return [
        f"Verdict: {check.verdict}. {_HEADLINES[check.verdict]}",
        *(f"  {line}" for line in _grounds(check)),
        "",
        f"  {'Planted fault':<{width}}  Replications  Seen in",
        *(f"  {row.fault:<{width}}  {row.needed:>12}  {row.what}" for row in faults.itertuples()),
    ]


def figure(check: Selfcheck) -> Figure:
    """The replications that each planted fault took."""
    chart = _faults_chart(check)
    return style.make_figure(chart.draw, chart.height)


def page(check: Selfcheck) -> Page:
    """The evidence to file before deployment."""
    day, passed = check.correct.scenario, ("Result", lambda ok: "passed" if ok else "FAILED")
    known = Table(
        check.known,
        {
            "kind": ("Kind", "{}"), "check": ("Check", "{}"), "expected": ("Expected", "{:.9g}"),
            "computed": ("Computed", lambda v: f"{v:.9g}" if v > 1e-6 else f"{v:.1e}"),
            "tolerance": ("Allowed error", "{:.0e}"), "passed": passed,
        },
        "A distance is the sum of the errors in all probabilities, at the worst time of the day. "
        "It must be within the bound that the solver reported.",
    )  # fmt: skip
    headings = {"description": "Fault", "needed": "Replications", "seen": "Where it showed"}
    alarms = Table(
        check.false_alarms,
        {
            "day": ("Day", "{}"), "calls": ("Calls", "{:,.0f}"), "seeds": ("Seeds", "{:,}"),
            "rejected": ("Rejected", "{:,}"), "share": ("Share", "{:.1%}"),
            "low": ("At least", "{:.2%}"), "high": ("At most", "{:.2%}"), "passed": passed,
        },
        f"The limits have {CONFIDENCE:.0%} confidence.",
    )  # fmt: skip
    return Page(
        title="Self-check",
        verdict=check.verdict,
        headline=_HEADLINES[check.verdict],
        lead=[
            Bullets(_grounds(check)),
            "This tests the software. Whether the model fits a given center is a question for "
            "calltide backtest and calltide stress.",
        ],
        sections=[
            Section("Known answers", [known]),
            Section("The correct simulator", [_days_table(check)]),
            Section(
                "Planted faults",
                [
                    "Each of these simulators is wrong on purpose, and went through the same "
                    "validation as any other. The replications were doubled until it was caught.",
                    _faults_chart(check),
                    Table(_faults(check), {key: (text, "{}") for key, text in headings.items()}),
                ],
            ),
            Section(
                "False alarms",
                [
                    f"The correct simulator was validated again and again, with "
                    f"{ALARM_REPLICATIONS} replications and a new seed each time. It may be "
                    f"rejected at most {check.correct.alpha:.0%} of the time.",
                    alarms,
                ],
            ),
            Section("The day of most planted faults", [day_chart(day), _OTHER_DAYS]),
            inputs_section(day, {"Seed": str(check.seed)}),
        ],
    )


def _grounds(check: Selfcheck) -> list[str]:
    known, faults, alarms = check.known, check.faults, check.false_alarms
    others = [name for name, day in check.days.items() if day.verdict != "agree"]
    missed = [
        *known["check"][~known["passed"]], *others, *faults["fault"][~faults["caught"]],
        *(f"False alarms: {day}" for day in alarms["day"][~alarms["passed"]]),
    ]  # fmt: skip
    return [
        f"The solver matches {known['passed'].sum()} of {len(known)} known answers.",
        f"The correct simulator agrees with it on {len(check.days) - len(others)} of "
        f"{len(check.days)} days, among them one of uncertain volume, one with redials and one "
        "with two queues.",
        f"Validation catches {faults['caught'].sum()} of {len(faults)} planted faults.",
        f"It rejects {alarms['rejected'].sum():,} of {alarms['seeds'].sum():,} correct pairs, "
        f"where up to {check.correct.alpha:.0%} is allowed.",
        *([f"Failed: {'; '.join(missed)}."] if missed else []),
    ]


def _days_table(check: Selfcheck) -> Table:
    columns = {
        "name": ("Day", "{}"), "replications": ("Replications", "{:,}"), "tests": ("Tests", "{:,}"),
        "distance_bound": ("Proven within", "{:.1%}"), "verdict": ("Verdict", "{}"),
    }  # fmt: skip
    frame = pd.DataFrame([day.summary for day in check.days.values()])
    return Table(frame, columns, "The days on which faults are planted, validated with no fault.")


def _faults(check: Selfcheck) -> pd.DataFrame:
    faults = check.faults
    days = faults.groupby("day", sort=False)
    words = pd.concat(in_words(check.days[str(day)], own).set_index(own.index) for day, own in days)
    where = faults["day"] + ", " + words["when"]
    words = words.assign(seen=where + ": " + words["what"] + ", " + words["difference"])
    return words.where(faults["caught"], "", axis=0).assign(
        fault=faults["fault"],
        description=faults["description"],
        needed=faults["replications"].map("{:,}".format).where(faults["caught"], "not caught"),
    )


def _faults_chart(check: Selfcheck) -> Chart:
    faults = check.faults.sort_values("replications", ascending=False, kind="stable")

    def draw(canvas: Figure) -> None:
        axes = canvas.subplots()
        colours = [style.BLUE if caught else style.RED for caught in faults["caught"]]
        axes.barh(faults["fault"], faults["replications"], 0.6, color=colours)
        axes.axvline(check.correct.replications, color=style.INK, ls="--", lw=1, label="Default")
        axes.set(xscale="log", xlabel="Replications", xlim=(5, None))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.grid(axis="y", visible=False)
        style.legend(axes)

    return Chart(draw, "The replications at which each fault was caught, on a ratio scale.", 4.4)
