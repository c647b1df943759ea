"""Text to rows of cells: finding the separator, and splitting on it."""

import csv
import io
import re
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...model.errors import InputError
from ..formats.vendors import VENDORS
from .grid import Cell, Rows

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)  # Excel's own first line
_VALUE = re.compile(r"[^\t;|,\"]*\d[^\t;|,\"]*|[\d.' \xa0\u202f]+(,\d+)+(\.\d+)?")
# A spreadsheet that expects another separator puts each line in one cell, and saves it quoted.
_ALL_IN_ONE_CELL = re.compile(r'(?:"(?=[^\n]*[,;\t])(?:[^"\n]|"")*+"\r?\n){2,}')
_GAP = re.compile(r" {2,}")
_WORD = re.compile(
    r'"[^"]*"|(?:\d+[-/.]\d+[-/.]\d+ (?=\d+:))?\S+(?: [ap]m\b)?(?: \([^)]*\))?', re.IGNORECASE
)
_SAMPLE = 50_000


def split_rows(path: Path, text: str) -> tuple[str, Rows]:
    """The separator, and each row's trimmed cells with the line on which the row begins."""
    if declared := _DECLARED.match(text):
        return declared[1], _split(path, text[declared.end() :], declared[1])
    if _ALL_IN_ONE_CELL.fullmatch(text[: text.rfind("\n", 0, _SAMPLE) + 1]):
        text = re.sub(r'(?m)^"|"(?=\r?$)', "", text).replace('""', '"')
    sample = text[:_SAMPLE]
    if any(v.unquoted and re.search(v.unquoted, sample, re.MULTILINE) for v in VENDORS.values()):
        return "|", _split(path, text, "|", quoting=csv.QUOTE_NONE)
    values = {mark: _clean_values(_reader(sample, mark)) for mark in "\t;|,"}
    if _clean_values(cells for _, cells in _split_on_spaces(sample)) > 2 * max(values.values()):
        return " ", _split_on_spaces(text)
    separator = max(values, key=values.__getitem__ if any(values.values()) else sample.count)
    return separator, _split(path, text, separator)


def _clean_values(rows: Iterable[Sequence[Cell]]) -> int:
    """How many cells come out as a whole number or time. The wrong separator leaves debris."""
    count = 0
    with suppress(csv.Error):
        for cells in (cells for cells in rows if len(cells) > 1):
            count += sum(bool(_VALUE.fullmatch(str(cell).strip())) for cell in cells)
    return count


def _reader(text: str, separator: str, **dialect: Any) -> Any:
    # StringIO would take four bytes for each letter.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, **dialect)


def _split(path: Path, text: str, separator: str, **dialect: Any) -> Rows:
    reader, line = _reader(text, separator, **dialect), 1
    row = re.compile(rf"[\r\n][^\r\n]*\d[:./-]\d\d[^\r\n]*{re.escape(separator)}\d")
    try:
        for cells in reader:
            # A quote that is never closed swallows the rows after it without any error.
            if reader.line_num > line and any(row.search(cell[:2000]) for cell in cells):
                raise csv.Error
            # Interning keeps a long log small: its dates, names and codes repeat.
            yield line, [sys.intern(cell.strip()) for cell in cells]
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{path}, line {line}, has a quotation mark that is never closed, or a cell of more "
            f"than {csv.field_size_limit():,} characters. Correct that line."
        ) from None


def _split_on_spaces(text: str) -> Rows:
    """Columns set two or more spaces apart may hold single spaces. Otherwise any space splits."""
    lines = [line.strip() for line in io.StringIO(text, newline=None)]
    heading = next((line for line in lines if _GAP.search(line)), "")
    sample = [line for line in lines[:200] if line]
    widths = [len(_GAP.split(line)) for line in sample]
    aligned = bool(heading) and widths.count(len(_GAP.split(heading))) > len(sample) / 2
    for number, line in enumerate(lines, 1):
        cells = _GAP.split(line) if aligned else _WORD.findall(line)
        yield number, [cell.strip('"') for cell in cells]
