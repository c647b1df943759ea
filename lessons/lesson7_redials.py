"""Lesson 7: callers who give up ring again, so a short understaffing lasts."""

import marimo

app = marimo.App(width="medium", app_title="A bad half hour echoes")

with app.setup:
    from functools import cache
    from typing import Any

    import marimo as mo
    import numpy as np
    from matplotlib.axes import Axes

    import calltide as ct
    from calltide.lessons import layout

    AGENTS, CALLS = 24, 50  # first tries in 10 minutes
    HOURS = 10 + (np.arange(42) + 0.5) / 6  # the middle of each 10 minutes from 10:00 to 17:00
    MEETING = (HOURS > 12) & (HOURS < 12.5)
    AFTER = HOURS > 12.5


@app.function
@cache
def afternoon(away: int = 16, redial: int = 80, pause: int = 30) -> Any:
    """The table of a day on which `away` agents leave for half an hour at noon."""
    day = ct.Scenario(
        "10min", [CALLS] * len(HOURS), AGENTS - away * MEETING, "4min", "2min",
        redial=redial / 100, redial_after=60 * pause, start="10:00",
    )  # fmt: skip
    table = ct.solve(day, tolerance=1e-4).intervals
    return table if redial else table.assign(redials=0.0, lost=table["abandoned"])


@app.function
def recovered(away: int = 16, redial: int = 80, pause: int = 30) -> str:
    """From when the service level is within a point of a day with no meeting."""
    table, usual = afternoon(away, redial, pause), afternoon(0, redial, pause)
    worse = (usual["service_level"] - table["service_level"] > 0.01) | ~AFTER
    starts = [*table["start"], "some time after 17:00"]
    return str(starts[np.flatnonzero(worse)[-1] + 1])


@app.function
def charts(away: int, redial: int, pause: int) -> list[Axes]:
    table, plain = afternoon(away, redial, pause), afternoon(away, 0)
    service = layout.chart("Answered within 20 seconds", "Hour of the day", "% of calls")
    service.plot(HOURS, 100 * table["service_level"], color=layout.BLUE, label="With redials")
    service.plot(HOURS, 100 * plain["service_level"], "--", color=layout.ORANGE, label="Without")
    calls = layout.chart("Calls that the log would show", "Hour of the day", "Calls in 10 minutes")
    calls.fill_between(HOURS, CALLS, color=layout.SKY, lw=0, label="First tries")
    calls.fill_between(HOURS, CALLS, table["offered"], color=layout.RED, lw=0, label="Redials")
    for axes, top in ((service, 100), (calls, max(90, 1.05 * table["offered"].max()))):
        axes.axvspan(12, 12.5, color=layout.PALE, zorder=0, label="The meeting")
        axes.set(xlim=(11, HOURS[-1]), ylim=(0, top))
    return [service, calls]


@app.function
def reading(away: int, redial: int, pause: int) -> str:
    table, usual = afternoon(away, redial, pause), afternoon(0, redial, pause)
    more = (table[["redials", "lost"]] - usual[["redials", "lost"]]).sum()
    return (
        f"Everyone is back at 12:30. Service is within a point of normal from "
        f"**{recovered(away, redial, pause)}**, and if nobody rang again it would be from "
        f"{recovered(away, 0)}. The meeting causes **{more['redials']:.0f} redials**, and "
        f"{more['lost']:.0f} more callers give up for good."
    )


@app.cell
def introduction() -> None:
    layout.heading(
        7,
        """
        Twenty-four agents take 300 calls an hour, of four minutes each. That is a calm day. At
        noon some of them go to a meeting for half an hour. The queue grows, and callers hang up
        after two minutes on average.

        Their problem has not gone away, so many **ring again** after a pause. Change how many
        do, and how long they leave it, and watch the hours after the meeting.
        """,
    )


@app.cell
def controls() -> tuple[Any]:
    knobs = layout.knobs(
        away=layout.Knob("Agents at the meeting", range(4, 21, 4), 16, on_release=True),
        redial=layout.Knob("% who ring again", (0, 20, 40, 60, 80, 90), 80, on_release=True),
        pause=layout.Knob("Mean pause, minutes", (2, 5, 15, 30, 60), 30, on_release=True),
    )
    mo.vstack([knobs])
    return (knobs,)


@app.cell
def picture(knobs: Any) -> None:
    layout.result(charts(**knobs.value), reading(**knobs.value))


@app.cell
def explanation() -> None:
    mo.md("""
    ## What is going on

    A caller who hangs up for good takes their work away, so the queue forgets the meeting within
    minutes. A caller who will ring again only moves to **a second queue, which no wallboard
    shows**. It fills during the meeting and drains afterwards, on top of the usual calls. Some of
    those redials meet a queue, hang up and come back once more.

    Redials are not extra demand, but a call log counts each try. A forecast made from that log
    expects a rush after lunch that the center itself caused.

    The curves are exact. The solver follows two numbers together: the calls in the system, and the
    callers who are about to ring again.
    """)


@app.cell
def exercises() -> None:
    layout.exercises(
        7,
        (
            "Keep 16 agents away and 80% ringing again. Does the echo last longer with a pause of "
            "5 minutes or of 60? Which is worse just after the meeting?",
            "At 5 minutes the echo is loud and short: only 16% are answered in time from 12:30, "
            "and all is normal from 13:30. At 60 minutes it never falls below 72%, but it lasts "
            "until 16:30.",
        ),
        (
            "Go back to 30 minutes. A planner reads the log for 12:30 to 13:30 to forecast next "
            "week. How far off is it?",
            "The log shows 374 calls, and only 300 are first tries. That is **25% too many**. "
            "`calltide fit` can tell the two apart if the log says who rang.",
        ),
        (
            "Set the share who ring again to 0, then to 80%. On which day are more callers helped "
            "in the end? Which day has the better service level?",
            "With redials, 46 callers give up for good, and without them 144. Yet the service "
            "level is 77% with redials and 85% without. It counts tries, and not people.",
        ),
        (
            "Send 8 agents to the meeting and not 16. Are there half as many redials?",
            "Fewer: 37 and not 115, or about **a third**. The first agents to leave are the spare "
            "ones. After that, each one missing turns into callers who hang up.",
        ),
    )


if __name__ == "__main__":
    app.run()
