"""A day at a call center: the one input of the solver and the simulator."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from . import values
from .arrays import Floats, Ints
from .clock import Clock, Start, make_clock, moment
from .errors import InputError, refuse_unknown, shown
from .limits import MAX_CALLS, MAX_INITIAL, MAX_LINES
from .series import check_length, interval_count, is_series, per_interval
from .uncertainty import check_constant, day_numbers, period_length, period_numbers
from .values import Duration, Share

KEYS = (
    "name", "start", "interval", "calls", "agents", "aht", "patience", "balk", "lines",
    "shift_end", "answer_within", "count_abandons", "short_abandons", "initial",
    "volume_error", "period_error", "period", "redial", "redial_after",
)  # fmt: skip
SHIFT_ENDS = ("finish", "requeue")
ABANDON_RULES = ("against", "excluded", "met")
REDIAL_AFTER = 300.0
UNLIMITED = 2**31 - 1  # stands in `lines` for an interval with no limit

_NEEDED = {
    "interval": 'the length of an interval, such as "30min"',
    "calls": "the calls expected in each interval, such as [40, 62, 95]",
    "aht": 'the mean handle time, such as "3min"',
}


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Scenario:
    """A row of intervals of equal length. Within an interval nothing changes.

    A duration is seconds, a `timedelta`, or text such as "4min". A share is 0.03 or "3%".
    `agents`, `aht`, `patience`, `balk` and `lines` take one value, or one for each interval.
    They are kept as read-only arrays, with durations in seconds.

    Args:
        interval: Length of an interval.
        calls: Calls expected in each interval.
        agents: Agents taking calls. May be left out for `staff`, which finds them.
        aht: Mean handle time.
        patience: Mean time that a waiting caller holds on. None: nobody hangs up.
        balk: Chance that a caller who finds no free agent leaves at once.
        lines: A caller who finds this many calls in the system is blocked. None: no limit.
        shift_end: Agents who go off duty "finish" their calls, or "requeue" them.
        answer_within: The service level's threshold.
        count_abandons: In the service level, callers who hang up count "against" it, are
            "excluded", or count as "met" if they hang up within the threshold.
        short_abandons: Callers who hang up within this time are left out of the service level.
        initial: Calls in the system at the start.
        volume_error: How wrong a day's total of `calls` may be: the standard deviation of a factor
            on all of them. One value, or one for each interval that is constant through a day.
        period_error: The same for a further factor that each period draws for itself.
        period: A time that is a whole number of intervals. By default the fewest that make
            30 minutes.
        redial: Chance that a caller who hangs up, balks or is blocked rings again.
        redial_after: Mean pause before ringing again.
        name: A title for reports.
        start: Clock time, or date and time, at which the day begins. One for each interval
            describes a day on which the clocks change.
        notes: How the scenario was read or inferred, for summaries to repeat.
        inputs: The files that it came from. No result is written over them.
    """

    interval: float
    calls: Floats
    agents: Ints | None
    aht: Floats
    patience: Floats | None
    balk: Floats
    lines: Ints | None
    shift_end: str
    answer_within: float
    count_abandons: str
    short_abandons: float
    initial: int
    volume_error: Floats
    period_error: Floats
    period: float
    redial: float
    redial_after: float
    name: str
    start: time | datetime | None
    clock: Clock
    notes: tuple[str, ...]
    inputs: tuple[Path, ...]

    def __init__(
        self,
        interval: Duration | None = None,
        calls: Iterable[float] | None = None,
        agents: int | Iterable[int] | None = None,
        aht: Duration | Iterable[Duration] | None = None,
        patience: Duration | Iterable[Duration | None] | None = None,
        balk: Share | Iterable[Share] = 0.0,
        lines: int | Iterable[int | None] | None = None,
        *,
        shift_end: str = "finish",
        answer_within: Duration = 20.0,
        count_abandons: str = "against",
        short_abandons: Duration = 0.0,
        initial: int = 0,
        volume_error: Share | Iterable[Share] = 0.0,
        period_error: Share | Iterable[Share] = 0.0,
        period: Duration | None = None,
        redial: Share = 0.0,
        redial_after: Duration = REDIAL_AFTER,
        name: str = "",
        start: Start | Iterable[Start] | None = None,
        notes: Sequence[str] = (),
        inputs: Sequence[Path] = (),
        **unknown: object,
    ) -> None:
        refuse_unknown(unknown, KEYS, "a key of a scenario")
        for key, given in (("interval", interval), ("calls", calls), ("aht", aht)):
            if given is None:
                raise InputError(f"{key} is missing. Give {_NEEDED[key]}.")
        if not isinstance(name, str):
            raise InputError(f"name is {shown(name)}, but must be text. Put it in quotes.")
        count = interval_count(calls)
        length = values.duration("interval", interval)
        starts = _starts(start, count)

        def optional(key: str, value: object, read: Any, dtype: type, nothing: float) -> Any:
            series = per_interval(key, value, count, read, dtype)
            return None if np.all(series == nothing) else series

        vars(self).update(
            interval=length,
            calls=per_interval("calls", calls, count, partial(values.number, most=MAX_CALLS)),
            agents=None
            if agents is None
            else per_interval("agents", agents, count, values.agents, int),
            aht=per_interval("aht", aht, count, values.duration),
            patience=optional("patience", patience, _patience, float, math.inf),
            balk=per_interval("balk", balk, count, values.share),
            lines=optional("lines", lines, _lines, int, UNLIMITED),
            shift_end=values.choice("shift_end", shift_end, SHIFT_ENDS),
            answer_within=values.duration("answer_within", answer_within, zero=True),
            count_abandons=values.choice("count_abandons", count_abandons, ABANDON_RULES),
            short_abandons=values.duration("short_abandons", short_abandons, zero=True),
            initial=values.whole("initial", initial, MAX_INITIAL),
            volume_error=per_interval("volume_error", volume_error, count, values.share),
            period_error=per_interval("period_error", period_error, count, values.share),
            period=period_length(period, length),
            redial=_redial(redial),
            redial_after=values.duration("redial_after", redial_after),
            name=name,
            start=starts[0] if starts else None,
            clock=make_clock(starts, length, count),
            notes=tuple(notes),
            inputs=tuple(inputs),
        )
        if self.is_uncertain:
            check_constant("volume_error", self.volume_error, self.day_numbers, "day")
            check_constant("period_error", self.period_error, self.period_numbers, "period")

    def __len__(self) -> int:
        return len(self.calls)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        keys = ", ".join(f"{key}={shown(value)}" for key, value in self.to_dict().items())
        return f"Scenario({keys})"

    @property
    def staffing(self) -> Ints:
        """`agents`, for work that cannot do without them."""
        if self.agents is None:
            raise InputError(
                "agents is missing. Add an agents column or key, give --agents, "
                "or let `calltide staff` find them."
            )
        return self.agents

    @property
    def load(self) -> Floats:
        """The work offered in each interval, in erlangs: the agents that it would keep busy."""
        return self.calls * self.aht / self.interval

    @property
    def patience_or_inf(self) -> Floats:
        """`patience`, with infinity where nobody hangs up."""
        return np.full(len(self), math.inf) if self.patience is None else self.patience

    @property
    def lines_or_unlimited(self) -> Ints:
        """`lines`, with `UNLIMITED` where there is no limit."""
        return np.full(len(self), UNLIMITED) if self.lines is None else self.lines

    @property
    def is_uncertain(self) -> bool:
        """Whether `calls` has a stated error."""
        return bool(self.volume_error.any() or self.period_error.any())

    @property
    def day_numbers(self) -> Ints:
        """For each interval, which day's factor it takes, counted from 0."""
        return day_numbers(self.clock)

    @property
    def period_numbers(self) -> Ints:
        """For each interval, which period's factor it takes, counted from 0."""
        return period_numbers(self.day_numbers, round(self.period / self.interval))

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with some keys changed, checked like a new scenario."""
        keys = {key: getattr(self, key) for key in (*KEYS, "notes", "inputs")}
        if not changes.keys() & {"start", "interval"} and self._clocks_change():
            keys["start"] = self._start_text()
        for key in ("volume_error", "period_error"):
            if np.all(keys[key] == keys[key][0]):
                keys[key] = keys[key][0]  # so that it follows a new number of intervals
        if self.period == period_length(None, self.interval):
            keys["period"] = None  # so that it follows a new interval
        return Scenario(**(keys | changes))

    def to_dict(self) -> dict[str, Any]:
        """Plain keywords that rebuild the scenario. A constant series is given as one value."""
        keys = {key: getattr(self, key) for key in KEYS} | {"start": self._start_text()}
        for key, value in keys.items():
            if isinstance(value, np.ndarray):
                items = ["none" if v in (math.inf, UNLIMITED) else v for v in value.tolist()]
                keys[key] = items[0] if key != "calls" and np.all(value == value[0]) else items
        unused = {
            "volume_error": 0,
            "period_error": 0,
            "period": period_length(None, self.interval),
            "redial": 0,
            "redial_after": None if self.redial else REDIAL_AFTER,
        }
        return {k: value for k, value in keys.items() if value not in (None, "", unused.get(k))}

    def _clocks_change(self) -> bool:
        return bool(np.any(np.abs(np.diff(self.clock.seconds) - self.interval) > 1))

    def _start_text(self) -> str | list[str] | None:
        if self.start is None:
            return None
        if self._clocks_change():
            dated = self.clock.first_date is not None
            return [text if dated else text.split()[-1] for text in self.clock.labels()[:-1]]
        return Clock(self.clock.first_date, self.clock.seconds[:1]).labels()[0]


def require_scenario(value: object, key: str = "scenario") -> Scenario:
    """Refuse a file name, or anything else, where a `Scenario` is needed."""
    if hasattr(value, "teams"):
        raise InputError(f"{key} is a center of several queues, but this works on one queue only.")
    if not isinstance(value, Scenario):
        raise InputError(
            f"{key} is {shown(value)}, but must be a Scenario. "
            "Build one with Scenario(...), or read a file with read_scenario(...)."
        )
    return value


def _starts(start: Any, count: int) -> list[time | datetime]:
    if is_series(start):
        check_length("start", start, count)
        return [moment(item) for item in start]
    return [] if start is None else [moment(start)]


def _means_none(value: object) -> bool:
    if isinstance(value, str):
        return value.strip().lower() in ("none", "inf")
    return value is None or (isinstance(value, float) and value == math.inf)


def _redial(value: object) -> float:
    chance = values.share("redial", value)
    if chance == 1:
        raise InputError(
            f"redial is {shown(value)}, but must be below 100%, since some callers give up. "
            "Write it like 30%."
        )
    return chance


def _patience(key: str, value: object) -> float:
    return math.inf if _means_none(value) else values.duration(key, value)


def _lines(key: str, value: object) -> int:
    unlimited = _means_none(value) or (isinstance(value, np.integer) and value == UNLIMITED)
    return UNLIMITED if unlimited else values.whole(key, value, MAX_LINES)
