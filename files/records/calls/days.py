"""The calls of any format, sorted into queues, days and agents."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ....model.arrays import Flags, Floats, Ints
from ....model.call_log import FATES, CallLog, Calls, Spells, left_out
from ....model.clock import DAY
from ....model.errors import shown, suggestion
from ...cells.grid import Grid
from ...choices import listed
from ...columns.times import moment
from ...formats.words import folded

_WITHHELD = r"(?i)[0+]*|anon\w*|unknown|unavailable|restricted|private|withheld|unbekannt"
Changes = dict[int, tuple[float, float]]
Frame = pd.DataFrame | None


def as_call_log(
    grid: Grid, name: str, calls: pd.DataFrame, duty: Frame = None, work: Frame = None, **facts: Any
) -> CallLog:
    """The calls of the chosen queues, day by day. `facts` are further fields of the log.

    `calls` has `arrival`, `wait`, `handle` and `fate`, and may have `busy`, `agent`, `queue` and
    `caller`, with "" for no name. `arrival` is seconds since 1970 on a steady clock, to which the
    wall clock adds `offset`, or else since the beginning of `day`. Agents' other `work` has the
    same form. `duty` has `agent`, `queue` ("" for all), `start` and `end`.
    """
    if calls.empty:
        reasons = f" Left out: {left_out(grid.dropped)}." * any(grid.dropped.values())
        raise grid.error(f"has no calls.{reasons} Export a period that had some.")
    # A call whose end is missing kept its agent for some time, best guessed as the usual.
    kept = calls.get("busy", calls["handle"]).fillna(np.nan_to_num(calls["handle"].mean()))
    lacking = {key: "" for key in ("agent", "queue", "caller") if key not in calls}
    calls = calls.assign(busy=kept.where(calls["fate"] == "answered", 0.0), **lacking)
    chosen = _in_queues(calls["queue"], grid)
    grid.dropped["calls of other queues"] += int((~chosen).sum())
    others = pd.concat([calls[~chosen], None if work is None else work.assign(busy=work["handle"])])
    calls = calls[chosen]
    agents = pd.Index(calls["agent"][calls["fate"].eq("answered") & calls["agent"].ne("")].unique())
    others = others[others["agent"].isin(agents) & (others["fate"] == "answered")]
    times = ("arrival", "wait", "handle", "busy")
    arrival, wait, handle, busy = (calls[name].to_numpy(float) for name in times)
    answers, changes = others["arrival"] + others["wait"], Changes()
    days: tuple[date, ...] | tuple[str, ...]
    if "day" in calls:
        # Days with no dates are laid far enough apart that no call reaches into the next.
        day, labels = pd.factorize(calls["day"])
        stride = np.ceil(np.max(arrival + np.nan_to_num(wait) + busy) / DAY + 1) * DAY
        days, midnights = tuple(labels), np.arange(len(labels)) * stride
        answers += others["day"].map(dict(zip(days, midnights, strict=True))).astype(float)
    else:
        offset = calls["offset"].to_numpy(float) if "offset" in calls else np.zeros(len(calls))
        days, day, midnights, changes = _by_date(arrival, offset)
        arrival = arrival - midnights[day]
    queue, queues = pd.factorize(calls["queue"])
    callers = pd.Index(calls["caller"].unique())
    callers = callers[~callers.astype(str).str.fullmatch(_WITHHELD)]
    fate, agent = _places(pd.Index(FATES), calls["fate"]), _places(agents, calls["agent"])

    def spells(table: pd.DataFrame) -> Spells:
        everyone = agents.append(pd.Index(table["agent"])).unique()
        start, end = table[["start", "end"]].to_numpy(float).T - midnights[0]
        return Spells(_places(everyone, table["agent"]), start, end)

    if duty is not None:
        # A login that names no queue counts only for an agent who is seen to answer this one.
        ours = duty["queue"].isin(queues) | (duty["queue"].eq("") & duty["agent"].isin(agents))
        facts["duty"] = spells(duty[ours])
    work = others.assign(start=answers, end=answers + others["busy"]).dropna(subset="start")
    facts |= {"elsewhere": spells(work), "queues": tuple(queues), "clock_changes": changes}
    facts |= {"dropped": dict(+grid.dropped), "notes": (f"Read as {name}.", *grid.notes)}
    caller = _places(callers, calls["caller"])
    arrays = Calls(day, arrival, wait, handle, busy, fate, agent, queue, caller)
    return CallLog(grid.path.name, name, arrays, days, midnights - midnights[0], **facts)


def _places(known: pd.Index, names: Any) -> Ints:
    """-1, which is `NOBODY`, for a name that is not known."""
    return known.get_indexer(pd.Index(names))


def _in_queues(queues: "pd.Series[str]", grid: Grid) -> Flags:
    wanted, names = grid.choices.queue, [str(name) for name in queues.value_counts().index if name]
    if wanted is None and len(names) > 1:
        advice = "Name one with --queue, or give --queue all if the same agents answer them all."
        fault = f"has {len(names):,} queues: {listed(names)}. {advice}"
        raise grid.error(fault, "queue", ["all", *names])
    spelling, text = {folded(name): name for name in names}, folded(wanted or "all")
    if text == "all" and (wanted is None or text not in spelling):
        grid.note(f"The {len(names):,} queues were taken as one." * (len(names) > 1))
        return np.ones(len(queues), bool)
    parts = [text] if text in spelling else [part.strip() for part in text.split(",")]
    for part in (part for part in parts if part not in spelling):
        advice = suggestion(part, names) if names else "It names none, so leave out --queue."
        guessed = "".join(f" {note}" for note in grid.notes if "--encoding" in note)
        fault = f"has no queue {shown(wanted)}. {advice}{guessed}"
        raise grid.error(fault, "queue", ["all", *names])
    grid.note(f"Queue: {', '.join(chosen := [spelling[part] for part in parts])}.")
    return queues.isin(chosen).to_numpy()


def _by_date(arrival: Floats, offset: Floats) -> tuple[tuple[date, ...], Ints, Floats, Changes]:
    """The dates, each call's day, when each day begins, and the changes of the clocks."""
    order, changes = np.argsort(arrival, kind="stable"), Changes()
    if np.count_nonzero(np.diff(offset[order])) > 2 + np.ptp(arrival) / (100 * DAY):
        offset = np.full(len(offset), offset[0])  # several sites' clocks, and not summer time
    numbers, day = np.unique((arrival + offset) // DAY, return_inverse=True)
    midnights = numbers * DAY - offset[order[np.unique(day[order], return_index=True)[1]]]
    for at in np.flatnonzero((np.diff(offset[order]) != 0) & (np.diff(day[order]) == 0)):
        before, after = order[at : at + 2]
        last, when = arrival[[before, after]] - midnights[day[after]]
        when = when // 3600 * 3600 if when // 3600 * 3600 > last else when
        changes[int(day[after])] = (float(when), float(offset[after] - offset[before]))
    return tuple(moment(DAY * number).date() for number in numbers), day, midnights, changes
