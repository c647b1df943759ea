"""The controls that change a day, and what each does to the scenario."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

import calltide as ct
from calltide.lessons.layout import Knob

TARGET = 80  # per cent
_PATIENCE = (15, 30, 45, 60, 90, 120, 180, 240, 300, 360, 480, 600, 900, 1200, 1800)
_FOR_EVER = "nobody hangs up"


def knobs(day: ct.Scenario) -> dict[str, Knob]:
    """Each starts at the day's own value: the mean over its calls, where that varies."""
    aht, within = max(round(_mean(day, day.aht)), 1), round(day.answer_within)
    patience = _mean(day, day.patience_or_inf)
    waits = sorted({*_PATIENCE, round(patience)} if patience < np.inf else _PATIENCE)

    def slider(label: str, steps: range, start: float) -> Knob:
        return Knob(label, sorted({*steps, start}), start)

    def per_cent(share: float) -> float:
        return float(f"{100 * share:.2g}") if share < 0.1 else round(100 * share)

    step = 5 if aht > 60 else 1
    times = range(step * (aht // 2 // step + 1), 2 * aht, step)
    return {
        "volume": slider("Calls, % of the forecast", range(50, 151), 100),
        "aht": slider("Handle time, seconds", times, aht),
        "patience": Knob("Patience", [*map(_spoken, waits), _FOR_EVER], _spoken(patience)),
        "redial": slider("Unanswered who redial, %", range(0, 81, 5), per_cent(day.redial)),
        "volume_error": slider(
            "Error in the day's calls, %", range(26), per_cent(_mean(day, day.volume_error))
        ),
        "period_error": slider(
            "Error in each period, %", range(26), per_cent(_mean(day, day.period_error))
        ),
        "target": slider("Target: % answered in time", range(50, 100), TARGET),
        "answer_within": slider("In time means, seconds", range(0, 121, 5), within),
    }  # fmt: skip


def changed(start: ct.Scenario, settings: Mapping[str, Any], agents: Any) -> ct.Scenario:
    """The day with these settings. A control that has not moved leaves its key as it was."""
    moved = {name: settings[name] for name, k in knobs(start).items() if settings[name] != k.start}
    keys: dict[str, Any] = {"agents": agents}
    for name, value in moved.items():
        if name == "volume":
            keys["calls"] = start.calls * value / 100
        elif name == "aht":
            keys["aht"] = start.aht * value / _mean(start, start.aht)
        elif name == "patience":
            keys["patience"] = None if value == _FOR_EVER else value
        elif name == "answer_within":
            keys[name] = value
        elif name != "target":
            keys[name] = value / 100
    return start.replace(**keys)


def blocks(day: ct.Scenario) -> dict[str, slice]:
    """The intervals of each period, under its times."""
    edges = [*np.unique(day.period_numbers, return_index=True)[1].tolist(), len(day)]
    labels = day.clock.labels()
    is_one_day = len(day) * day.interval <= 25 * 3600
    named: dict[str, slice] = {}
    for first, last in pairwise(edges):
        begins = labels[first].split()[-1] if is_one_day else labels[first]
        name = f"{begins} to {labels[last].split()[-1]}"
        named[f"{name}, again" if name in named else name] = slice(first, last)
    return named


def _mean(day: ct.Scenario, series: Any) -> float:
    busy = day.calls > 0
    return float(np.average(series[busy], weights=day.calls[busy]) if busy.any() else series[0])


def _spoken(seconds: float) -> str:
    if seconds == np.inf:
        return _FOR_EVER
    return f"{round(seconds) // 60} min" if round(seconds) % 60 == 0 else f"{round(seconds)} s"
