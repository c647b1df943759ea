"""What every reader of a log hands back, and its sorting into queues, days and agents."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np
import pandas as pd

from ..model.arrays import Flags, Floats, Ints
from ..model.call_log import ANSWERED, NOBODY, CallLog, Calls, Spells, left_out
from ..model.clock import DAY
from ..model.errors import InputError, shown, suggestion
from .grid import Grid
from .words import folded

EPOCH = date(1970, 1, 1)
_LISTED = 12  # queues named in a message


@dataclass(frozen=True)
class LogOptions:
    """How to read a log, where the log itself does not say."""

    queue: str | None = None
    sheet: str | None = None
    map: Mapping[str, str] = field(default_factory=dict)
    outcomes: Mapping[str, str] = field(default_factory=dict)
    unit: str | None = None
    timezone: str | None = None
    date_order: str | None = None
    decimal: str | None = None


@dataclass(frozen=True, eq=False)
class Records:
    """A row for each call, of any queue.

    `calls` has the columns `arrival`, `wait`, `handle`, `fate`, `agent` and `queue`, with "" for
    no name. `arrival` is the wall clock in seconds since `EPOCH`, or else since the beginning of
    the day that a column `day` names. A column `busy` is needed where it differs from `handle`.
    """

    format: str
    calls: pd.DataFrame
    dropped: Counter[str]
    simulated: bool = False
    duty: pd.DataFrame | None = None  # `agent`, `queue` ("" for all), `start` and `end`


def as_history(records: Records, grid: Grid, options: LogOptions) -> CallLog:
    """The calls of the chosen queues, day by day."""
    everyone = records.calls
    if everyone.empty:
        reasons = f" Left out: {left_out(records.dropped)}." * any(records.dropped.values())
        raise InputError(f"{grid.label} has no calls.{reasons} Export a period that had some.")
    # A call whose end is missing kept its agent for some time, best guessed as the usual.
    usual = np.nan_to_num(everyone["handle"].mean())
    kept = everyone["busy" if "busy" in everyone else "handle"].fillna(usual)
    everyone = everyone.assign(
        busy=kept.where(everyone["fate"] == ANSWERED, 0.0), queue=_one_spelling(everyone["queue"])
    )
    chosen = _in_queues(everyone["queue"], options.queue, grid)
    calls, others = everyone[chosen], everyone[~chosen]
    agents = pd.Index(calls["agent"][(calls["fate"] == ANSWERED) & (calls["agent"] != "")].unique())
    dated = "day" not in calls
    days, day, origins, zero = _by_date(calls) if dated else _by_label(calls)
    arrival, wait, handle, busy = (
        calls[name].to_numpy(float) for name in ("arrival", "wait", "handle", "busy")
    )
    if dated:
        arrival = arrival - zero - origins[day]
    others = others[others["agent"].isin(agents) & (others["fate"] == ANSWERED)]
    answers = others["arrival"] + others["wait"] - zero
    if not dated:
        answers += others["day"].map(dict(zip(days, origins, strict=True))).astype(float)
    elsewhere = others.assign(start=answers, end=answers + others["busy"]).dropna(subset="start")
    return CallLog(
        name=grid.path.name,
        format=records.format,
        calls=Calls(
            day, arrival, wait, handle, busy, calls["fate"].to_numpy(int),
            _numbered(calls["agent"], agents),
        ),
        days=days,
        origins=origins,
        simulated=records.simulated,
        duty=_duty(records.duty, set(calls["queue"]), agents, zero),
        elsewhere=_spells(elsewhere, agents),
        dropped=dict(records.dropped + Counter({"calls of other queues": int((~chosen).sum())})),
        notes=(f"Read as {records.format}.", *grid.notes),
    )  # fmt: skip


def _one_spelling(names: "pd.Series[str]") -> "pd.Series[str]":
    """Names that differ only in case or accents, all spelt as the first of them is."""
    first: dict[str, str] = {}
    return names.map({name: first.setdefault(folded(name), name) for name in names.unique()})


def _in_queues(queues: "pd.Series[str]", wanted: str | None, grid: Grid) -> Flags:
    names = [str(name) for name in queues.value_counts().index if name]
    if wanted is None and len(names) > 1:
        listed = ", ".join(map(shown, names[:_LISTED])) + ", ..." * (len(names) > _LISTED)
        raise InputError(
            f"{grid.label} has {len(names):,} queues: {listed}. Name one with --queue, or give "
            "--queue all if the same agents answer them all."
        )
    spelling = {folded(name): name for name in names}
    text = folded(str("all" if wanted is None else wanted).strip())
    if text == "all" and (wanted is None or text not in spelling):
        if len(names) > 1:
            grid.note(f"The {len(names):,} queues were taken as one.")
        return np.ones(len(queues), bool)
    parts = [text] if text in spelling else [part.strip() for part in text.split(",")]
    for part in parts:
        if part not in spelling:
            advice = suggestion(part, names) if names else "It names none, so leave out --queue."
            raise InputError(f"{grid.label} has no queue {shown(wanted)}. {advice}")
    grid.note(f"Queue: {', '.join(spelling[part] for part in parts)}.")
    return queues.isin([spelling[part] for part in parts]).to_numpy()


def _by_date(calls: pd.DataFrame) -> tuple[tuple[date, ...], Ints, Floats, float]:
    """The days, each call's day, when each day begins, and the zero of that axis."""
    numbers, day = np.unique(calls["arrival"].to_numpy() // DAY, return_inverse=True)
    days = tuple(EPOCH + timedelta(days=number) for number in numbers.tolist())
    return days, day, (numbers - numbers[0]) * DAY, numbers[0] * DAY


def _by_label(calls: pd.DataFrame) -> tuple[tuple[str, ...], Ints, Floats, float]:
    """Days with no dates are laid far enough apart that no call reaches into the next."""
    day, labels = pd.factorize(calls["day"])
    stride = np.ceil((calls["arrival"] + calls["wait"] + calls["busy"]).max() / DAY + 1) * DAY
    return tuple(labels), day, np.arange(len(labels)) * stride, 0.0


def _numbered(names: "pd.Series[str]", agents: pd.Index) -> Ints:
    positions = agents.get_indexer(pd.Index(names))
    return np.where(positions < 0, NOBODY, positions)


def _spells(table: pd.DataFrame, agents: pd.Index) -> Spells:
    start, end = (table[name].to_numpy(float) for name in ("start", "end"))
    return Spells(_numbered(table["agent"], agents), start, end)


def _duty(duty: pd.DataFrame | None, queues: set[str], agents: pd.Index, zero: float) -> Spells:
    if duty is None:
        return Spells()
    # A login that names no queue counts only for an agent who is seen to answer this one.
    duty = duty[duty["queue"].isin(queues) | ((duty["queue"] == "") & duty["agent"].isin(agents))]
    members = agents.append(pd.Index(duty["agent"])).unique()
    return _spells(duty.assign(start=duty["start"] - zero, end=duty["end"] - zero), members)
