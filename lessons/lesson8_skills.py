"""Lesson 8: a few agents with a second skill give most of what pooling everything would."""

import marimo

app = marimo.App(width="medium", app_title="A little cross-training goes a long way")

with app.setup:
    from functools import cache
    from typing import Any

    import marimo as mo
    from matplotlib.axes import Axes

    import calltide as ct
    from calltide.lessons import layout

    TEAM = 6  # agents for each queue
    TRAINED = range(0, 2 * TEAM + 1, 2)
    QUEUES = "ABCDEF"
    # For each design, the queues that the team of queue number n serves.
    DESIGNS = {
        "One skill": lambda n: [n],
        "Pairs": lambda n: [n, n ^ 1],
        "A ring": lambda n: [n, (n + 1) % len(QUEUES)],
        "All six": lambda n: [n, *(other for other in range(len(QUEUES)) if other != n)],
    }


@app.function
def queue(load: float) -> dict[str, Any]:
    """A warm-up hour, then the hour that counts."""
    return {"calls": [15 * load] * 2, "aht": "4min", "patience": "2min"}


@app.function
@cache
def two_queues(trained: int, load: float = 4.5, tilt: int = 0) -> float:
    """The exact service level, if `tilt` percent of help's calls turn out to be sales."""
    center = ct.Center(
        "1h",
        queues={"sales": queue(load * (1 + tilt / 100)), "help": queue(load * (1 - tilt / 100))},
        teams={
            "sellers": {"agents": TEAM - trained // 2, "skills": ["sales"]},
            "helpers": {"agents": TEAM - trained // 2, "skills": ["help"]},
            "both": {"agents": trained, "skills": ["sales", "help"]},
        },
    )
    return float(ct.solve(center, tolerance=1e-3).intervals["service_level"][1])


@app.function
@cache
def six_queues(design: str, load: float = 4.5, tilt: int = 0) -> float:
    """The simulated service level. A and B are busier by `tilt` percent, and D and E quieter."""
    tilts = dict(zip(QUEUES, (tilt, tilt, 0, -tilt, -tilt, 0), strict=True))
    teams = {
        name: {"agents": TEAM, "skills": [QUEUES[skill] for skill in DESIGNS[design](n)]}
        for n, name in enumerate(QUEUES)
    }
    queues = {name: queue(load * (1 + more / 100)) for name, more in tilts.items()}
    runs = ct.simulate(ct.Center("1h", queues, teams), 1000, seed=1, engine="compiled")
    return float(runs.intervals["service_level"][1])


@app.function
def gain(trained: int, load: float = 4.5, tilt: int = 0) -> float:
    """The share of what training everyone would add."""
    none, some, everyone = (two_queues(count, load, tilt) for count in (0, trained, 2 * TEAM))
    return (some - none) / (everyone - none)


@app.function
def charts(trained: int, load: float, tilt: int) -> list[Axes]:
    two = layout.chart("Two queues, exact", "Agents with both skills", "% answered within 20 s")
    levels = [100 * two_queues(count, load, tilt) for count in TRAINED]
    two.plot(TRAINED, levels, "o-", color=layout.BLUE, label="Service level")
    two.plot(trained, levels[trained // 2], "o", ms=11, color=layout.RED, label="Your choice")
    two.set_xticks(TRAINED)
    six = layout.chart("Six queues, simulated", "Skills of the teams", "% answered within 20 s")
    levels = [100 * six_queues(design, load, tilt) for design in DESIGNS]
    six.bar_label(
        six.bar(range(4), levels, 0.6, color=layout.SKY, label="Service level"), fmt="%.0f"
    )
    six.set_xticks(range(4), list(DESIGNS))
    six.set(ylim=(0, 110))
    return [two, six]


@app.function
def reading(trained: int, load: float, tilt: int) -> str:
    none, some, everyone = (two_queues(count, load, tilt) for count in (0, trained, 2 * TEAM))
    return (
        f"Separate teams answer {none:.1%} in time, and twelve agents with both skills "
        f"{everyone:.1%}. Training **{trained} of 12** gives {some:.1%}, which is "
        f"**{gain(trained, load, tilt):.0%} of the gain**."
    )


@app.cell
def introduction() -> None:
    layout.heading(
        8,
        """
        Sales and help each have six agents. By chance, callers sometimes wait in one queue while
        agents sit idle in the other. Training everyone in both would end that, but it is costly.
        So train a few, half from each team. A call goes to them only if its own team is busy.

        The second picture has six queues with six agents each. With two skills, teams can cover
        each other in **pairs**, or form **a ring**: A's team also takes B, B's takes C, and so
        on round to A. The **tilt** moves calls between queues, as a wrong forecast would.
        """,
    )


@app.cell
def controls() -> tuple[Any]:
    knobs = layout.knobs(
        trained=layout.Knob("Agents with both skills", TRAINED, 4),
        load=layout.Knob("Workload of a queue", (3.5, 4, 4.5, 5, 5.5), 4.5, on_release=True),
        tilt=layout.Knob("Tilt, % of calls", (0, 10, 20, 30), 0, on_release=True),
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

    At most moments one queue is only a caller or two ahead of the other. A few agents who can go
    either way are enough to even that out. Each further one helps only with a larger imbalance,
    which is rarer. So **the curve is steep at first, and then flat**.

    With more queues, what counts is whether spare time can reach the queue that needs it. In a
    ring it can: a free team takes its neighbour's call, which frees that neighbour for the next.
    Pairs cost the same training, but spare time stays inside each pair.

    Here a second skill costs no speed. If agents are slower at it, the gain is smaller.
    """)


@app.cell
def exercises() -> None:
    layout.exercises(
        8,
        (
            "How few agents must be trained for half of the gain? And for nine tenths?",
            "Two give 40% of the gain and **four** give 64%. Nine tenths takes ten. The last two "
            "agents add only 5%.",
        ),
        (
            "Pairs and a ring both give each agent two skills. Is there anything to choose?",
            "Yes. Pairs reach 89% and the ring **92%**, for the same training. One skill gives "
            "80%, and all six 98%, so the second skill of a ring gives more than the other four "
            "together.",
        ),
        (
            "Set the tilt to 30%. Who suffers more: separate teams, or those with four trained?",
            "Separate teams fall from 80% to 73%. With four trained, the fall is only from 86% to "
            "84%, and with all twelve there is none. Cross-training is also insurance against a "
            "wrong forecast.",
        ),
        (
            "Put the tilt back. Can cross-training rescue a workload of 5.5 on each queue?",
            "Not with two queues. Training everyone lifts the service level from 67% to 76%, "
            "still short of 80%. It puts idle time to use, and there is little idle time left.",
        ),
    )


if __name__ == "__main__":
    app.run()
