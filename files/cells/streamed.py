"""The cells of a simulator's call log, a part at a time, since it may be too large for a grid."""

import csv
import io
import re
import stat
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd

from ...model.columns import CALL_LOG_COLUMNS
from ...model.errors import InputError
from ..choices import Choices, NotHereError
from .grid import Grid

MAX_BYTES = 4 * 10**9
TIMES = ("arrival", "answer", "end", "released")
LABELS = ("replication", "queue", "caller")
BLANKS = ("", "-", "na", "n/a", "nan", "none", "null", "<na>")
_NEEDED = tuple(name for name in CALL_LOG_COLUMNS if name != "released")
_KNOWN = (*CALL_LOG_COLUMNS, *LABELS)
_ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_SECONDS = re.compile(r"[ _]*[(\[ _](s|sec|seconds)[)\]]?$")
_PART_ROWS = 250_000
# Before 3.1, pandas may get a number's last bit wrong unless it is asked not to.
_EVERY_DIGIT: dict[str, Any] = (
    {"float_precision": "round_trip"} if np.lib.NumpyVersion(pd.__version__) < "3.1.0" else {}
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Streamed(Grid):
    """A grid whose rows stay in their DataFrame, or else in their file."""

    names: list[str]
    frame: pd.DataFrame | None = None
    encoding: str = ""
    titles: int = 0  # lines above the heading

    def __post_init__(self) -> None:
        if missing := " or ".join(name for name in _NEEDED if name not in self.names):
            needs = f"A simulator's log needs {', '.join(_NEEDED)}, and may have released."
            raise self.lacks(f"no column named {missing}. {needs}")
        for name in (name for name in _KNOWN if self.names.count(name) > 1):
            raise self.error(f"has more than one column named {name}. Keep one.")

    def parts(self) -> Iterator[pd.DataFrame]:
        """The known columns, indexed by the number of the row."""
        known: dict[Any, str] = {at: n for at, n in enumerate(self.names) if n in _KNOWN}
        if self.frame is not None:
            for first in range(0, len(self.frame), _PART_ROWS):
                part = self.frame.iloc[first : first + _PART_ROWS, list(known)]
                part = part.set_axis(list(known.values()), axis="columns")
                yield part.set_axis(range(first, first + len(part)))
            return
        try:
            with self._from_heading() as text:
                for part in pd.read_csv(
                    text, sep=self.separator, decimal=self.choices.decimal, skipinitialspace=True,
                    header=0, names=list(range(len(self.names))), usecols=list(known),
                    index_col=False, skip_blank_lines=False, keep_default_na=False,
                    na_values={at: BLANKS for at in known if known[at] in TIMES},
                    dtype={at: "category" for at in known if known[at] not in TIMES},
                    chunksize=_PART_ROWS, low_memory=False, **_EVERY_DIGIT,
                ):  # fmt: skip
                    yield part.rename(columns=known)
        except pd.errors.ParserError:
            raise InputError(f"{self.place(None)}, has an unclosed quotation mark.") from None

    def place(self, row: int | None) -> str:
        """For None, that of the last row. A cell may span lines, so they are counted again."""
        if self.frame is not None:
            return f"{self.label}, at index {self.frame.index[row or 0]}"
        with self._from_heading() as text:
            reader = csv.reader(text, delimiter=self.separator, skipinitialspace=True)
            begins = ends = 0
            try:
                for _ in islice(reader, None if row is None else row + 2):
                    begins, ends = ends + 1, reader.line_num
            except csv.Error:
                begins = ends + 1
        return f"{self.path}, line {self.titles + begins}"

    def _from_heading(self) -> TextIO:
        # Only labels can hold letters of a legacy code page, and they need only stay distinct.
        text = self.path.open(encoding=self.encoding, errors="backslashreplace")
        for _ in range(self.titles):
            text.readline()
        return text


def streamed(source: Path | pd.DataFrame, choices: Choices) -> Streamed:
    """A `NotHereError` says that the source is no simulator's log, or not in plain text."""
    if isinstance(source, pd.DataFrame):
        choices = replace(choices, decimal=".")
        return Streamed(Path("DataFrame"), choices, names=_tidy(source.columns), frame=source)
    sample = _first_bytes(source)
    # The headings are known words, so the right encoding and separator are those that show them.
    encoding = max(_ENCODINGS, key=lambda e: "arrival" in sample.decode(e, "replace").lower())
    lines = list(io.StringIO(sample.decode(encoding, "replace").lstrip("\ufeff"), newline=None))

    def cells(line: int, mark: str) -> list[str]:
        return _tidy(next(csv.reader([lines[line]], delimiter=mark, skipinitialspace=True)))

    guesses = ((line, mark) for line in range(len(lines[:50])) for mark in ",;\t| ")
    top, mark = max(guesses, key=lambda guess: len({*cells(*guess)} & {*CALL_LOG_COLUMNS}))
    names, rows = cells(top, mark), (cells(line, mark) for line in range(top, len(lines)))
    times = (cell for row in rows for cell, name in zip(row, names, strict=False) if name in TIMES)
    decimal = max(".,", key=[time.rstrip("0123456789")[-1:] for time in times].count)
    choices = replace(choices, decimal=decimal)
    log = Streamed(source, choices, separator=mark, names=names, encoding=encoding, titles=top)
    if source.stat().st_size > MAX_BYTES:
        raise log.error(f"is past the limit of {MAX_BYTES // 10**9} GB. Log fewer replications.")
    return log


def is_simulated(headings: Iterable[object]) -> bool:
    return set(_tidy(headings)) >= set(_NEEDED)


def _first_bytes(path: Path) -> bytes:
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise NotHereError(f"{path} is not an ordinary file. Give the call log as a CSV file.")
        with path.open("rb") as file:
            sample = file.read(2**16)
    except OSError as error:
        raise NotHereError(f"{path} cannot be read: {error.strerror}.") from None
    if len(sample.strip()) < 4:
        raise NotHereError(f"{path} is empty. Give a call log with a row for each call.")
    if sample.startswith((b"PK\x03\x04", b"\x1f\x8b", b"PAR1", b"\xd0\xcf")):
        raise NotHereError(f"{path} is a workbook or a packed file. Give the log as plain CSV.")
    return sample


def _tidy(headings: Iterable[object]) -> list[str]:
    return [_SECONDS.sub("", str(name).strip("\ufeff# \t\xa0").lower()) for name in headings]
