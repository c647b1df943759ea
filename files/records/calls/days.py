"""What the reader of each format hands back, and its sorting into queues, days and agents."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from ....model.arrays import Flags, Floats, Ints
from ....model.call_log import FATES, NOBODY, CallLog, Calls, Spells, left_out
from ....model.clock import DAY
from ....model.errors import InputError, shown, suggestion
from ...cells.grid import Grid
from ...choices import ChoiceError, listed
from ...formats.words import folded

_WITHHELD = r"(?i)[0+]*|anon\w*|unknown|unavailable|restricted|private|withheld|unbekannt"


@dataclass(frozen=True, eq=False)
class Records:
    """A row for each call, of any queue.

    `calls` has `arrival`, `wait`, `handle` and `fate`, and may have `agent`, `queue` and `caller`,
    with "" for no name. `arrival` is seconds since 1970 on a steady clock, to which the wall clock
    adds `offset`, or else since the beginning of the day that `day` names. `busy` is needed where
    it differs from `handle`.
    """

    format: str
    calls: pd.DataFrame
    dropped: Counter[str]
    simulated: bool = False
    duty: pd.DataFrame | None = None  # `agent`, `queue` ("" for all), `start` and `end`
    elsewhere: pd.DataFrame | None = None  # agents' other work, in the form of `calls`
    unused: tuple[str, ...] = ()
    has_wrap_up: bool = False


def as_call_log(records: Records, grid: Grid, inputs: tuple[Path, ...]) -> CallLog:
    """The calls of the chosen queues, day by day."""
    everyone = records.calls
    if everyone.empty:
        reasons = f" Left out: {left_out(records.dropped)}." * any(records.dropped.values())
        raise InputError(f"{grid.label} has no calls.{reasons} Export a period that had some.")
    # A call whose end is missing kept its agent for some time, best guessed as the usual.
    kept = everyone.get("busy", everyone["handle"]).fillna(np.nan_to_num(everyone["handle"].mean()))
    lacking = {name: "" for name in ("agent", "queue", "caller") if name not in everyone}
    everyone = everyone.assign(busy=kept.where(everyone["fate"] == "answered", 0.0), **lacking)
    chosen = _in_queues(everyone["queue"], grid)
    calls, others = everyone[chosen], everyone[~chosen]
    if records.elsewhere is not None:
        others = pd.concat([others, records.elsewhere.assign(busy=records.elsewhere["handle"])])
    agents = pd.Index(
        calls["agent"][(calls["fate"] == "answered") & (calls["agent"] != "")].unique()
    )
    others = others[others["agent"].isin(agents) & (others["fate"] == "answered")]
    arrival, wait, handle, busy = (
        calls[n].to_numpy(float) for n in ("arrival", "wait", "handle", "busy")
    )
    answers, changes = others["arrival"] + others["wait"], dict[int, tuple[float, float]]()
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
    elsewhere = others.assign(start=answers, end=answers + others["busy"]).dropna(subset="start")
    queue, queues = pd.factorize(calls["queue"])
    callers = pd.Index(calls["caller"].unique())
    fate = pd.Index(FATES).get_indexer(pd.Index(calls["fate"]))
    caller = _numbered(calls["caller"], callers[~callers.astype(str).str.fullmatch(_WITHHELD)])
    return CallLog(
        name=grid.path.name,
        format=records.format,
        calls=Calls(
            day, arrival, wait, handle, busy, fate, _numbered(calls["agent"], agents), queue, caller
        ),
        days=days,
        origins=midnights - midnights[0],
        simulated=records.simulated,
        duty=_duty(records.duty, set(queues), agents, midnights[0]),
        elsewhere=_spells(elsewhere, agents, midnights[0]),
        queues=tuple(queues),
        dropped=dict(records.dropped + Counter({"calls of other queues": int((~chosen).sum())})),
        notes=(f"Read as {records.format}.", *grid.notes),
        inputs=inputs,
        unused=records.unused,
        has_wrap_up=records.has_wrap_up,
        clock_changes=changes,
    )


def _in_queues(queues: "pd.Series[str]", grid: Grid) -> Flags:
    wanted, names = grid.choices.queue, [str(name) for name in queues.value_counts().index if name]
    if wanted is None and len(names) > 1:
        raise ChoiceError(
            f"{grid.label} has {len(names):,} queues: {listed(names)}. Name one with --queue, or "
            "give --queue all if the same agents answer them all.",
            *("queue", ["all", *names]),
        )
    spelling, text = {folded(name): name for name in names}, folded(wanted or "all")
    if text == "all" and (wanted is None or text not in spelling):
        grid.note(f"The {len(names):,} queues were taken as one." * (len(names) > 1))
        return np.ones(len(queues), bool)
    parts = [text] if text in spelling else [part.strip() for part in text.split(",")]
    for part in (part for part in parts if part not in spelling):
        advice = suggestion(part, names) if names else "It names none, so leave out --queue."
        guessed = "".join(f" {note}" for note in grid.notes if "--encoding" in note)
        message = f"{grid.label} has no queue {shown(wanted)}. {advice}{guessed}"
        raise ChoiceError(message, "queue", ["all", *names])
    grid.note(f"Queue: {', '.join(spelling[part] for part in parts)}.")
    return queues.isin([spelling[part] for part in parts]).to_numpy()


def _by_date(
    arrival: Floats, offset: Floats
) -> tuple[tuple[date, ...], Ints, Floats, dict[int, tuple[float, float]]]:
    """The dates, each call's day, when each day begins, and the changes of the clocks."""
    order = np.argsort(arrival, kind="stable")
    if np.count_nonzero(np.diff(offset[order])) > 2 + np.ptp(arrival) / (100 * DAY):
        offset = np.full(len(offset), offset[0])  # several sites' clocks, and not summer time
    numbers, day = np.unique((arrival + offset) // DAY, return_inverse=True)
    firsts = order[np.unique(day[order], return_index=True)[1]]
    midnights, changes = numbers * DAY - offset[firsts], {}
    for at in np.flatnonzero((np.diff(offset[order]) != 0) & (np.diff(day[order]) == 0)):
        before, after = order[at : at + 2]
        last, when = arrival[[before, after]] - midnights[day[after]]
        when = when // 3600 * 3600 if when // 3600 * 3600 > last else when
        changes[int(day[after])] = (float(when), float(offset[after] - offset[before]))
    return tuple(date(1970, 1, 1) + timedelta(n) for n in numbers.tolist()), day, midnights, changes


def _numbered(names: "pd.Series[str]", known: pd.Index) -> Ints:
    positions = known.get_indexer(pd.Index(names))
    return np.where(positions < 0, NOBODY, positions)


def _spells(table: pd.DataFrame, agents: pd.Index, zero: float) -> Spells:
    start, end = (table[name].to_numpy(float) - zero for name in ("start", "end"))
    return Spells(_numbered(table["agent"], agents), start, end)


def _duty(duty: pd.DataFrame | None, queues: set[str], agents: pd.Index, zero: float) -> Spells:
    if duty is None:
        return Spells()
    # A login that names no queue counts only for an agent who is seen to answer this one.
    duty = duty[duty["queue"].isin(queues) | ((duty["queue"] == "") & duty["agent"].isin(agents))]
    return _spells(duty, agents.append(pd.Index(duty["agent"])).unique(), zero)
