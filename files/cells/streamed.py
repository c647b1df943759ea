"""The cells of a simulator's call log, a part at a time, from a file or a DataFrame."""

import csv
import io
import re
import stat
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd

from ...model.columns import CALL_LOG_COLUMNS
from ...model.errors import InputError

MAX_BYTES = 4 * 10**9
TIMES = ("arrival", "answer", "end", "released")
LABELS = ("replication", "queue", "caller")
BLANKS = ("", "-", "na", "n/a", "nan", "none", "null", "<na>")

_REQUIRED = tuple(name for name in CALL_LOG_COLUMNS if name != "released")
_ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_SEPARATORS = ",;\t| "
_SECONDS = re.compile(r"[ _]*[(\[ _](s|sec|seconds)[)\]]?$")
_SAMPLE_BYTES = 2**16
_PART_ROWS = 250_000
# Before 3.1, pandas may get a number's last bit wrong unless it is asked not to.
_EVERY_DIGIT: dict[str, Any] = (
    {"float_precision": "round_trip"} if np.lib.NumpyVersion(pd.__version__) < "3.1.0" else {}
)


class LogFrame:
    """A call log that is already in memory."""

    name = "The call log"
    decimal = "."

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame
        self.places = _find_columns(self.name, frame.columns)

    def parts(self) -> Iterator[pd.DataFrame]:
        """The known columns, indexed by the number of the row."""
        for first in range(0, len(self.frame), _PART_ROWS):
            part = self.frame.iloc[first : first + _PART_ROWS, list(self.places)]
            part = part.set_axis(list(self.places.values()), axis="columns")
            yield part.set_axis(range(first, first + len(part)))

    def locate(self, row: int) -> str:
        """Where a message should send the reader."""
        return f"{self.name}, at index {self.frame.index[row]}"


class LogFile:
    """A call log in a text file, whose first lines show how it is written."""

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, str(path)
        sample = _first_bytes(path)
        # The headings are known words, so the right encoding is the one that shows them.
        self.encoding = max(_ENCODINGS, key=lambda e: _known_words(sample.decode(e, "replace")))
        lines = list(io.StringIO(sample.decode(self.encoding, "replace"), newline=None))
        self.heading_line, self.separator = max(
            ((number, mark) for number in range(min(len(lines), 50)) for mark in _SEPARATORS),
            key=lambda guess: _known_headings(lines[guess[0]], guess[1]),
        )
        heading, *rows = (_split(line, self.separator) for line in lines[self.heading_line :])
        self.width = len(heading)
        self.places = _find_columns(self.name, heading)
        places = [place for place, name in self.places.items() if name in TIMES]
        times = [row[place].strip() for row in rows for place in places if place < len(row)]
        last_marks = [time.rstrip("0123456789")[-1:] for time in times]
        self.decimal = max(".,", key=last_marks.count)

    def parts(self) -> Iterator[pd.DataFrame]:
        """The known columns, indexed by the number of the row. The heading is row 0."""
        place_of: dict[str, Any] = {name: place for place, name in self.places.items()}
        try:
            with self._from_heading() as text:
                for part in pd.read_csv(
                    text, sep=self.separator, decimal=self.decimal, skipinitialspace=True,
                    header=0, names=list(range(self.width)), usecols=list(self.places),
                    index_col=False, skip_blank_lines=False, keep_default_na=False,
                    na_values={place_of[name]: BLANKS for name in TIMES if name in place_of},
                    dtype={place_of[name]: "category" for name in place_of if name not in TIMES},
                    chunksize=_PART_ROWS, low_memory=False, **_EVERY_DIGIT,
                ):  # fmt: skip
                    yield part.rename(columns=self.places).set_axis(part.index + 1)
        except pd.errors.ParserError:
            raise InputError(
                f"{self.locate(None)}, starts a row that cannot be split into cells. "
                "Look for a quotation mark that is never closed."
            ) from None
        except OSError as error:
            raise InputError(f"{self.path} cannot be read: {error.strerror}.") from None

    def locate(self, row: int | None) -> str:
        """The line on which a row begins; for None, the last row. A cell may span lines."""
        with self._from_heading() as text:
            reader = csv.reader(text, delimiter=self.separator, skipinitialspace=True)
            begins = ends = 0
            try:
                for _ in islice(reader, None if row is None else row + 1):
                    begins, ends = ends + 1, reader.line_num
            except csv.Error:
                begins = ends + 1
        return f"{self.path}, line {self.heading_line + begins}"

    def _from_heading(self) -> TextIO:
        # Only labels can hold letters of a legacy code page, and they need only stay distinct.
        text = self.path.open(encoding=self.encoding, errors="backslashreplace")
        for _ in range(self.heading_line):
            text.readline()
        return text


def _first_bytes(path: Path) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path} is not an ordinary file. Give the call log as a CSV file.")
        with path.open("rb") as file:
            sample = file.read(_SAMPLE_BYTES)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if status.st_size > MAX_BYTES:
        raise InputError(
            f"{path} is larger than the limit of {MAX_BYTES // 10**9} GB. Log fewer replications."
        )
    if len(sample.strip()) < 4:
        raise InputError(f"{path} is empty. Give a call log with a row for each call.")
    if sample.startswith((b"PK\x03\x04", b"\x1f\x8b", b"PAR1", b"\xd0\xcf")):
        raise InputError(f"{path} is a workbook or a packed file. Give the call log as plain CSV.")
    return sample


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line.lstrip("\ufeff")], delimiter=separator, skipinitialspace=True))


def _tidy(heading: object) -> str:
    return _SECONDS.sub("", str(heading).strip("\ufeff# \t\xa0").lower())


def _known_words(text: str) -> int:
    return sum(name in text.lower() for name in CALL_LOG_COLUMNS)


def _known_headings(line: str, separator: str) -> int:
    return len(set(CALL_LOG_COLUMNS).intersection(map(_tidy, _split(line, separator))))


def _find_columns(name: str, headings: Iterable[object]) -> dict[int, str]:
    """The log's known columns, by their places."""
    tidy = [_tidy(heading) for heading in headings]
    if missing := [column for column in _REQUIRED if column not in tidy]:
        raise InputError(
            f"{name} has no column named {' or '.join(missing)}. A simulator's call log needs the "
            f"headings {', '.join(_REQUIRED)}, and may have released."
        )
    for column in (*CALL_LOG_COLUMNS, *LABELS):
        if tidy.count(column) > 1:
            raise InputError(f"{name} has more than one column named {column}. Keep one.")
    return {
        place: column for place, column in enumerate(tidy) if column in (*CALL_LOG_COLUMNS, *LABELS)
    }
