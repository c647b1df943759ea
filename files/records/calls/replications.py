"""A simulator's call log, with every row checked."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ....model.arrays import Floats, Ints
from ....model.columns import OUTCOMES
from ....model.errors import InputError, shown, suggestion
from ...cells.grid import Column
from ...cells.streamed import BLANKS, LABELS, TIMES, Streamed, streamed
from ...checks.replications import check_calls
from ...choices import Choices
from ...columns.numbers import read_numbers

MAX_REPLICATIONS = 1_000_000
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


def read_replications(log: LogSource | Streamed, closing: float) -> SimulatedLog:
    """The calls of a day that takes no more after `closing` seconds. Refuses an impossible row."""
    if isinstance(log, str | os.PathLike | pd.DataFrame):
        log = streamed(log if isinstance(log, pd.DataFrame) else Path(log).expanduser(), Choices())
    elif not isinstance(log, Streamed):
        raise InputError(f"log is {shown(log)}, but must be a file name or a DataFrame.")
    labels: dict[str, dict[str, int]] = {name: {} for name in LABELS if name in log.names}
    kinds = {"outcome": np.int8, **dict.fromkeys(TIMES, float), **dict.fromkeys(labels, np.int32)}
    columns: dict[str, list[Any]] = {name: [np.empty(0, kind)] for name, kind in kinds.items()}
    for cells in map(_calls_only, log.parts()):
        part = {name: _coded(log, cells[name], labels.get(name)) for name in ("outcome", *labels)}
        times = [_times(log, cells, name) for name in TIMES]
        part |= zip(TIMES, check_calls(log, cells, part["outcome"], times, closing), strict=True)
        for name, values in part.items():
            columns[name].append(values.astype(kinds[name], copy=False))
        if len(labels["replication"]) > MAX_REPLICATIONS:
            advice = "Check that all the calls of one simulated day have the same replication."
            raise log.error(f"is past the limit of {MAX_REPLICATIONS:,} replications. {advice}")
    # Each column's parts are freed as it is joined, so the log is never in memory twice.
    joined = {name: np.concatenate(columns.pop(name)) for name in kinds}
    queues = tuple(labels.get("queue", ()))
    return SimulatedLog(log.label, tuple(labels["replication"]), queues=queues, **joined)


def _calls_only(cells: pd.DataFrame) -> pd.DataFrame:
    """Without blank rows, and without the heading where logs were joined end to end."""
    codes, words = _distinct(cells["outcome"])
    unsure = cells[np.array([word.lower() in ("", "outcome") for word in words], bool)[codes]]
    idle = [[text.lower() in (*BLANKS, n) for text in _texts(unsure[n])] for n in cells.columns]
    return cells.drop(unsure.index[np.all(idle, axis=0)]) if len(unsure) else cells


def _coded(log: Streamed, cells: "pd.Series[Any]", labels: dict[str, int] | None) -> Any:
    """Each row's place among `labels`, to which new ones are added, or else among `OUTCOMES`."""
    (codes, words), places = _distinct(cells), []
    for code, word in enumerate(words):
        if labels is not None and word:
            places.append(labels.setdefault(word, len(labels)))
        elif word.lower() in OUTCOMES:
            places.append(OUTCOMES.index(word.lower()))
        else:
            column = Column(log, str(cells.name), [word], cells.index[codes == code].tolist())
            fault = f"which is not known. {suggestion(word, OUTCOMES)}"
            raise column.error(0, fault if word else "but every call needs one. Fill it in.")
    return np.array(places, np.int32)[codes]


def _times(log: Streamed, cells: pd.DataFrame, name: str) -> Floats:
    column = cells[name] if name in cells else pd.Series(np.nan, cells.index)
    if column.dtype.kind in "iuf" and not np.isinf(column).any():
        return column.to_numpy(float, na_value=np.nan)
    texts = Column(log, name, [*_texts(column)], cells.index.tolist())
    return read_numbers(texts.without(lambda text: str(text).lower() in BLANKS), signed=True)


def _distinct(cells: "pd.Series[Any]") -> tuple[Ints, list[str]]:
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    return codes, _texts(distinct)


def _texts(cells: Any) -> list[str]:
    return ["" if pd.isna(cell) else str(cell).strip(" \t\xa0\ufeff\x1a") for cell in cells]
