"""A column of numbers, with whichever decimal and thousands marks its author used."""

import math
import re
from collections.abc import Iterable

import numpy as np

from ...model.arrays import Floats
from ...model.errors import InputError, shown
from ..cells.grid import Cell, Column

_BLANKS = {"", "-", "--", "---", "–", "—", "−", ".", "n/a", "na", "n.a.", "null", "none", "\\n"}
_OTHER = {".": ",", ",": "."}
_GROUPING = re.compile(r"(?<=\d)[ '’\xa0\u202f\u2009](?=\d{3}(?!\d))")
# Groups of two are India's: 1,23,456.
_FORMS = {
    point: re.compile(
        rf"[-+]?(?:\d+|[1-9]\d{{0,2}}(?:[{group}]\d\d)*(?:[{group}]\d{{3}})+|(?=[{point}]\d))"
        rf"(?:[{point}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for point, group in _OTHER.items()
}
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANKS


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or any(f.fullmatch(_bare(cell)) for f in _FORMS.values())


def read_numbers(column: Column, *, signed: bool = False) -> Floats:
    """The numbers, with NaN for a blank. Text is refused."""
    distinct = dict.fromkeys(column.cells)
    texts = {cell: _bare(cell) for cell in distinct if isinstance(cell, str) and not is_blank(cell)}
    point = column.grid.choices.decimal or _decimal_mark(column, texts)

    def number(cell: Cell) -> float:
        if not isinstance(cell, str) or cell not in texts:
            return math.nan if isinstance(cell, str) else cell
        if _FORMS[point].fullmatch(text := texts[cell]):
            return float(text.replace(_OTHER[point], "").replace(",", "."))
        raise InputError(_fault(text, point))

    values = np.array(column.parsed(number), float)
    column.refuse(np.isinf(values), "which is too large. Correct it.")
    column.refuse((values < 0) & (not signed), "which is negative. Give 0 or more.")
    return values


def _bare(text: str) -> str:
    """Without spaces between thousands, or the wrapping that keeps a spreadsheet's hands off."""
    if text.startswith('="'):
        text = text[1:].strip('"')
    return _GROUPING.sub("", text).lstrip("'").replace("−", "-")


def _fault(text: str, point: str) -> str:
    if text.startswith("="):
        return "a formula with no saved result. Open the file in a spreadsheet, and save it again."
    if is_number(text):
        return f"but the decimal mark of this column is {point!r}. Write all its numbers alike."
    return "which is not a number. Write it in digits, such as 60."


def _evident_mark(texts: Iterable[str]) -> str:
    """The decimal mark that most of the numbers demand, or "" if they all read either way."""
    marked = [text for text in texts if "," in text or "." in text]
    misfits = {mark: sum(not _FORMS[mark].fullmatch(text) for text in marked) for mark in _FORMS}
    if misfits["."] == misfits[","]:
        return "." if any(is_number(t) and not _EITHER_WAY.fullmatch(t) for t in marked) else ""
    return min(misfits, key=misfits.__getitem__)


def _decimal_mark(column: Column, texts: dict[str, str]) -> str:
    """Is 1.234 about one, or about a thousand? The column, then the file, may show which."""
    doubtful = [cell for cell, text in texts.items() if _EITHER_WAY.fullmatch(text)]
    if (evident := _evident_mark(texts.values())) or not doubtful:
        return evident or "."
    example, mark = doubtful[0], texts[doubtful[0]][-4]
    point = _weighed_mark(column, mark, [float(texts[c].replace(",", ".")) for c in doubtful])
    small, large = example.replace(",", "."), example.replace(mark, "")
    if not point:
        doubt = f"which could be {large}, or {small} with decimals. Name the file's decimal mark:"
        doubt += " --decimal point or --decimal comma."
        raise column.error(column.cells.index(example), doubt, "decimal", "point", "comma")
    if point != "." or mark != ".":
        reading = f"{example} was read as {small if point == mark else large}"
        column.grid.note(f"In {shown(column.name)}, {reading} (--decimal changes that).")
    return point


def _weighed_mark(column: Column, mark: str, doubtful: list[float]) -> str:
    grid = column.grid
    plain = [float(cell) for cell in column.cells if isinstance(cell, float) or cell.isdecimal()]
    # A count that climbs through 980 to 1.040 has passed a thousand.
    climbs = 100 * min(doubtful) <= max(plain, default=0) < 10_000
    # Times such as 10.30 would pass for decimals, so the first column has no say.
    cells = (cell for row in column.rows[:500] for cell in grid.rows[row][1:])
    elsewhere = _evident_mark(_bare(c) for c in cells if isinstance(c, str) and is_number(c))
    usual = {",": ".", ";": ","}.get(grid.separator, "")
    if climbs:
        return "" if mark == (elsewhere or usual) else _OTHER[mark]
    if elsewhere or usual in (".", mark):
        return elsewhere or usual
    return mark if any(plain) and max(plain) <= 10 * max(doubtful) else ""
