"""Files as grids, whatever their packing, encoding, separator or kind. The content decides."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ...model.errors import InputError, shown
from ..bytes.sources import contents
from ..bytes.text import decode
from ..choices import ChoiceError, Choices
from .delimited import split_rows
from .grid import MAX_ROWS, TOO_LARGE, Grid
from .workbook import SIGNATURES, sheets

_OTHER_FORMATS = {
    (b"%pdf",): "a PDF document",
    (b"<html", b"<table", b"<!doctype"): "a web page",
    (b"<?xml",): "an XML file",
    (b"par1",): "a Parquet file",
}


def read_grids(paths: Sequence[Path], choices: Choices, most: int = MAX_ROWS) -> Iterator[Grid]:
    """A grid for each text file, and for the chosen sheet or each visible one. None is empty.

    A table of more than `most` rows is refused before it is parsed.
    """

    def within(path: Path, rows: int) -> None:
        if rows > MAX_ROWS:
            raise InputError(f"{path} {TOO_LARGE}")
        if rows > most:
            raise ChoiceError(
                f"{path} has more than {most:,} rows, above the limit for one scenario. Choose a "
                "part with --date or --queue. If each row is a call, use `calltide fit`.",
                "date",
            )

    empty = True
    for path, data in contents(paths):
        for signatures, kind in _OTHER_FORMATS.items():
            if data[:100].lstrip(b"\xef\xbb\xbf \r\n").lower().startswith(signatures):
                raise InputError(f"{path} is {kind}. Open it, and save the table as .xlsx or CSV.")
        if data.startswith(SIGNATURES):
            found = sheets(path, data, choices.sheet, within)
            grids = (Grid(path, choices, name).filled(rows) for name, rows in found)
        elif choices.sheet not in (None, "all"):
            raise InputError(f"{path} is not a workbook, so it has no sheets. Leave out --sheet.")
        else:
            within(path, max(data.count(b"\n"), data.count(b"\r")))
            grids = (_text_grid(path, text, choices) for text in [data])
        for grid in (grid for grid in grids if grid.rows):
            empty = False
            yield grid
    if empty:
        where = f"{paths[0]}, sheet {shown(choices.sheet)}," if choices.sheet else paths[0]
        raise InputError(f"{where} is empty. Give a table with a row of column names.")


def _text_grid(path: Path, data: bytes, choices: Choices) -> Grid:
    text, guess = decode(path, data, choices.encoding)
    separator, rows = split_rows(path, text)
    grid = Grid(path, choices, separator=separator).filled(rows)
    grid.note(guess and f"The file is not Unicode, and was read as {guess} (see --encoding).")
    return grid
