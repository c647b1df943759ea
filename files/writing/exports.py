"""Results and scenarios as CSV, JSON, workbook and TOML bytes. Users' text stays text."""

import io
import json
import math
import re
from datetime import date, time
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
import tomli_w

from ...model.center import Center
from ...model.result import Result
from ...model.scenario import Scenario

JSON_FORMAT = 1
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# UTF-8 cannot hold the surrogates that stand for a file name's stray bytes, nor XML the others.
_NOT_TEXT = re.compile("[\ud800-\udfff\ufffe\uffff]")
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def csv_bytes(table: pd.DataFrame, *, header: bool = True) -> bytes:
    """The table at full precision. Text that a spreadsheet would run gets a leading apostrophe."""
    safe = table.rename(columns=_defused)
    for name in safe.select_dtypes(exclude=["number", "bool"]):
        words = safe[name].dropna().unique()  # a call log has a few, in a million rows
        changes = {word: _defused(word) for word in words if _defused(word) != word}
        safe[name] = safe[name].astype(object).replace(changes) if changes else safe[name]
    return safe.to_csv(header=header, index=False, lineterminator="\n").encode()


def json_bytes(result: Result) -> bytes:
    """The summary, the table and the details, with null for what is not a number."""
    summary = result.summary
    document = {
        "format": JSON_FORMAT,
        "calltide": version("calltide"),
        **({"verdict": summary["verdict"]} if "verdict" in summary else {}),
        "summary": summary,
        "intervals": result.table,
        **result.details,
    }
    return (json.dumps(_plain(document), indent=1, allow_nan=False) + "\n").encode()


def xlsx_bytes(result: Result) -> bytes:
    """A workbook with the table first, then the summary, then any further tables."""
    summary = pd.DataFrame(
        [(k, json.dumps(v, ensure_ascii=False) if isinstance(v, list | dict) else v)
         for k, v in _plain(result.summary).items()],
        columns=["figure", "value"],
    )  # fmt: skip
    further = {k: v for k, v in result.details.items() if isinstance(v, pd.DataFrame)}
    return workbook_bytes({"intervals": result.table, "summary": summary, **further})


def workbook_bytes(sheets: dict[str, pd.DataFrame]) -> bytes:
    """A sheet for each table."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _CONTROLS.sub(" ", value))
        text.data_type = "s"  # openpyxl would store text that begins with "=" as a formula
        return text

    book = Workbook(write_only=True)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B2"
        for place, name in enumerate(table.columns, 1):
            width = 18 if place == 1 else max(len(str(name)) + 2, 11)
            sheet.column_dimensions[get_column_letter(place)].width = width
        for row in (list(table.columns), *table.itertuples(index=False)):
            sheet.append([cell(_plain(value)) for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def toml_bytes(scenario: Scenario | Center) -> bytes:
    """The scenario as a file that `read_scenario` reads back. Its notes become comments."""
    notes = ("".join(c if c.isprintable() else " " for c in note) for note in scenario.notes)
    heading = "".join(f"# {note}\n" for note in (*notes, "Durations are in seconds."))
    return (heading + tomli_w.dumps(_plain(scenario.to_dict()))).encode()


def _defused(value: Any) -> Any:
    runs = isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS)
    return _plain("'" + value if runs else value) if isinstance(value, str) else value


def _plain(value: Any) -> Any:
    """The value in the types that JSON knows."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {_plain(str(key)): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, str):
        return _NOT_TEXT.sub("\ufffd", value)
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value.isoformat() if isinstance(value, date | time) else value
