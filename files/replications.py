"""A simulator's call log, with every row checked."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..model.arrays import Flags, Floats, Ints
from ..model.columns import OUTCOMES
from ..model.errors import InputError, shown, suggestion
from .cells.streamed import BLANKS, LABELS, TIMES, LogFile, LogFrame

MAX_REPLICATIONS = 1_000_000
ROUNDING = 0.0011  # seconds by which two times may be out of order, once rounded to milliseconds

_THOUSANDS = {
    decimal: re.compile(rf"(?<=\d)[{group} '\xa0\u202f](?=\d{{3}}\D)")
    for decimal, group in (".,", ",.")
}

LogSource = str | os.PathLike[str] | pd.DataFrame


@dataclass(frozen=True, eq=False)
class SimulatedLog:
    """An entry for each call, in the order of the log. Times are seconds from the day's start."""

    name: str  # for messages
    labels: tuple[str, ...]  # of the replications
    replication: Ints  # a place in `labels`
    arrival: Floats
    answer: Floats  # or NaN
    end: Floats
    released: Floats  # or NaN
    outcome: Ints  # a place in OUTCOMES
    queue: Ints | None = None  # a place in `queues`, if the log has such a column
    queues: tuple[str, ...] = ()
    caller: Ints | None = None  # the same for the tries of one caller, within a replication


def read_replications(source: LogSource, closing: float) -> SimulatedLog:
    """The calls of a day that takes no more after `closing` seconds. Refuses an impossible row."""
    log: LogFile | LogFrame
    if isinstance(source, pd.DataFrame):
        log = LogFrame(source)
    elif isinstance(source, str | os.PathLike):
        log = LogFile(Path(source).expanduser())
    else:
        raise InputError(f"log is {shown(source)}, but must be a file name or a DataFrame.")
    labels: dict[str, dict[str, int]] = {name: {} for name in LABELS if name in log.places.values()}
    kinds = {"outcome": np.int8, **dict.fromkeys(TIMES, float), **dict.fromkeys(labels, np.int32)}
    columns: dict[str, list[Any]] = {name: [np.empty(0, kind)] for name, kind in kinds.items()}
    for cells in log.parts():
        for name, values in _Part(log, cells).read(labels, closing).items():
            columns[name].append(values)
        if len(labels["replication"]) > MAX_REPLICATIONS:
            raise InputError(
                f"{log.name} has more than {MAX_REPLICATIONS:,} replications, which is the limit. "
                "Check that all the calls of one simulated day have the same replication."
            )
    # Each column's parts are freed as it is joined, so the log is never in memory twice.
    joined = {name: np.concatenate(columns.pop(name)) for name in kinds}
    queues = tuple(labels.get("queue", ()))
    return SimulatedLog(log.name, tuple(labels["replication"]), queues=queues, **joined)


class _Part:
    """Some rows of a log. Of all their faults, the one in the earliest row is reported."""

    def __init__(self, log: LogFile | LogFrame, cells: pd.DataFrame) -> None:
        self.log = log
        self.faults: list[tuple[int, str]] = []
        self.cells = cells
        codes, words = self._words("outcome")
        unsure = np.array([word.lower() in ("", "outcome") for word in words])[codes]
        if unsure.any():
            # Blank rows are passed over, and so is the heading where logs were joined end to end.
            texts = cells[unsure].apply(_as_text).apply(lambda column: column.str.lower())
            idle = (texts.isin(BLANKS) | (texts == texts.columns.to_numpy())).all(axis="columns")
            self.cells = cells.drop(idle.index[idle])

    def read(self, labels: dict[str, dict[str, int]], closing: float) -> dict[str, Floats | Ints]:
        """The columns of a `SimulatedLog`. Labels that are new are added to `labels`."""
        coded, outcome = (
            {name: self._coded(name, labels[name]) for name in labels},
            self._outcomes(),
        )
        arrival, answer, end, released = map(self._times, TIMES)
        self._check(outcome, arrival, answer, end, released, closing)
        if self.faults:
            row, message = min(self.faults, key=lambda fault: fault[0])
            raise InputError(f"{self.log.locate(int(self.cells.index[row]))}: {message}")
        end = np.maximum(end, arrival)
        answer = np.clip(answer, arrival, end)
        times = (arrival, answer, end, np.clip(released, answer, end))
        return {"outcome": outcome, **coded, **dict(zip(TIMES, times, strict=True))}

    def _check(
        self, outcome: Ints, arrival: Floats, answer: Floats, end: Floats, released: Floats,
        closing: float,
    ) -> None:  # fmt: skip
        answered = outcome == OUTCOMES.index("answered")
        turned_away = outcome >= OUTCOMES.index("balked")
        rules = {
            "arrival is blank. Give the seconds from the start of the day.": np.isnan(arrival),
            "end is blank. Let the simulator run on until every caller has left.": np.isnan(end),
            f"arrival is {{arrival}}, after the day's end at {closing:,g} seconds. Times are "
            "seconds from the start of the scenario, and nobody arrives after its last interval.":
                arrival > closing + ROUNDING,
            "end is {end}, before the arrival at {arrival}. Give the time at which the caller "
            "left, not the length of the call.": end < arrival - ROUNDING,
            "outcome is {outcome}, but answer is blank. Give the time of the first answer.":
                answered & np.isnan(answer),
            "outcome is {outcome}, but answer is {answer}. Leave answer blank, or, if an agent "
            "ever took the call, make the outcome answered.": ~answered & ~np.isnan(answer),
            "answer is {answer}, outside the call, which runs from {arrival} to {end}. Give the "
            "time of the first answer, not the length of the wait.":
                (answer < arrival - ROUNDING) | (answer > end + ROUNDING),
            "outcome is {outcome}, but end is {end} and arrival is {arrival}. Such a caller "
            "leaves at once. One who waited first has abandoned.":
                turned_away & (end > arrival + ROUNDING),
            "outcome is {outcome}, but released is {released}. Only an answered call is "
            "released before its end, so leave it blank.": ~answered & (released < end - ROUNDING),
            "released is {released}, but must lie between the answer and the end at {end}, "
            "or be blank.": (released < answer - ROUNDING) | (released > end + ROUNDING),
        }  # fmt: skip
        for message, broken in rules.items():
            self._refuse(broken, message)

    def _refuse(self, broken: Flags, message: str) -> None:
        """Note the first broken row. The message may name its cells, in braces."""
        if broken.any():
            row = int(broken.argmax())
            cells = {str(name): shown(column.iloc[row]) for name, column in self.cells.items()}
            self.faults.append((row, message.format(**cells)))

    def _words(self, name: str) -> tuple[Ints, list[str]]:
        """A column of text as its few distinct values, and each row's place among them."""
        codes, distinct = pd.factorize(self.cells[name], use_na_sentinel=False)
        return codes, _as_text(pd.Series(distinct)).tolist()

    def _coded(self, name: str, labels: dict[str, int]) -> Ints:
        codes, words = self._words(name)
        advice = f"{name} is blank. Give all the calls of one {name} the same label."
        self._refuse(np.array([not word for word in words], bool)[codes], advice)
        return np.array([labels.setdefault(word, len(labels)) for word in words], np.int32)[codes]

    def _outcomes(self) -> Ints:
        codes, words = self._words("outcome")
        outcome: Ints = pd.Index(OUTCOMES).get_indexer(pd.Index([w.lower() for w in words]))[codes]
        if (outcome < 0).any():
            word = words[codes[outcome.argmin()]]
            fault = "{outcome}, which is not known" if word else "blank"
            self._refuse(outcome < 0, f"outcome is {fault}. {suggestion(word, OUTCOMES)}")
        return outcome.astype(np.int8)

    def _times(self, name: str) -> Floats:
        if name not in self.cells:
            return np.full(len(self.cells), np.nan)
        column = self.cells[name]
        if column.dtype.kind in "iuf":
            times = column.to_numpy(float, na_value=np.nan, copy=True)
            unreadable = np.isinf(times)
        else:
            texts = _as_text(column)
            times = np.array([_number(text, self.log.decimal) for text in texts])
            unreadable = ~np.isfinite(times) & ~texts.str.lower().isin(BLANKS).to_numpy()
        example = f"754{self.log.decimal}2"
        self._refuse(
            unreadable,
            f"{name} is {{{name}}}, which is not a number. Give the seconds from the start of "
            f"the day in plain digits, such as {example}.",
        )
        return times


def _as_text(column: "pd.Series[Any]") -> "pd.Series[str]":
    texts = ["" if cell is None else str(cell).strip(" \t\xa0\ufeff\x1a") for cell in column]
    return pd.Series(texts, column.index, object).mask(column.isna(), "")


def _number(text: str, decimal: str) -> float:
    if decimal in text:  # without it, 1,234 could be a thousand times more or less
        text = _THOUSANDS[decimal].sub("", text)
    if decimal == "," and "." in text:
        return np.nan
    try:
        return float(text.replace(decimal, "."))
    except ValueError:
        return np.nan
