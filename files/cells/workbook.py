"""The sheets of an .xlsx, .xls or .ods workbook as rows of cells.

calamine lays out a whole sheet in memory, so the XML is measured before it sees it.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path

from ...model.errors import InputError, shown, suggestion
from ..choices import ChoiceError
from .grid import MAX_CELLS, MAX_COLUMNS, TOO_LARGE, Cell, Rows

MAX_UNPACKED_BYTES = 200_000_000
_PLACE = re.compile(rb' r="([A-Z]{1,9})(\d{1,9})"[^>/]*>')
_REPEATED = re.compile(
    rb'<table:(?:table[ >]|table-row|(?:covered-)?table-cell)(?:[^>]*?-repeated="(\d{1,9})")?[^>]*>'
)
_UNSAVED = re.compile(rb'<c (r="\w+")[^>]*(?<!"str")><f[^>/]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>')
SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_AS_TEXT = b'<c %s t="str"><v>%s</v></c>'


def sheets(
    path: Path, data: bytes, wanted: str | None, within: Callable[[Path, int], None]
) -> Iterator[tuple[str, Rows]]:
    """The name and rows of the wanted sheet, or of every visible one. `within` limits the rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        plain = _measured(path, data, within) if data.startswith(b"PK") else data
        book = CalamineWorkbook.from_filelike(io.BytesIO(plain))
        every = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in every]
        chosen = [name for name in names if name.strip().casefold() == (wanted or "").casefold()]
        if wanted is None or (wanted == "all" and not chosen):
            chosen = [sheet.name for sheet in every if sheet.visible == SheetVisibleEnum.Visible]
        elif not (chosen := chosen or [n for at, n in enumerate(names, 1) if str(at) == wanted]):
            message = f"{path} has no sheet {shown(wanted)}. {suggestion(wanted, names)}"
            raise ChoiceError(message, "sheet", names)
        for name in chosen:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            yield name, enumerate(([as_cell(value) for value in row] for row in rows), 1)
    except (InputError, MemoryError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException:  # a damaged workbook raises nearly anything, even a panic from Rust
        fault = f"{path} is damaged, has a password, or is not a workbook."
        raise InputError(f"{fault} Open it in a spreadsheet, and save it as .xlsx.") from None


def _measured(path: Path, data: bytes, within: Callable[[Path, int], None]) -> bytes:
    """The workbook, if it is within the limits, with the cells mended that calamine would lose."""
    mended = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(mended, "w") as copy:
        # zipfile never yields more of a part than the size declared here.
        if (unpacked := sum(part.file_size for part in archive.infolist())) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path} unpacks to {unpacked / 1e6:,.0f} MB, above the limit of "
                f"{MAX_UNPACKED_BYTES // 10**6} MB. Save the one sheet that you need as CSV."
            )
        names, tags = [name for name in archive.namelist() if not name.endswith(".bin")], 0
        for name in names:
            with archive.open(name) as part:
                extent = _ods_extent if name == "content.xml" else _xlsx_extent
                for height, width, more in extent(iter(lambda: part.read(2**20), b"")):
                    within(path, height)
                    if width > MAX_COLUMNS or max(height * width, tags := tags + more) > MAX_CELLS:
                        raise InputError(f"{path} {TOO_LARGE}")
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in names else b""
        for name in names:
            xml = archive.read(name)
            copy.writestr(name, _as_shown(xml, styles) if "worksheets/" in name else xml)
    return mended.getvalue()


def _xlsx_extent(blocks: Iterator[bytes]) -> Iterator[tuple[int, int, int]]:
    """After each block: the rows and columns so far, and its count of tags."""
    rows = height = width = 0
    for block in blocks:
        lines, places = block.split(b"row>"), _PLACE.findall(block)
        letters = {column for column, _ in places}
        numbers = (sum((c - 64) * 26**at for at, c in enumerate(text[::-1])) for text in letters)
        width = max(width, *numbers, *(row.count(b"</c>") + row.count(b":c>") for row in lines))
        rows += block.count(b"</c></row>")
        height = max([height, rows, *(int(row) for _, row in places)])
        yield height, width, block.count(b"<")


def _ods_extent(blocks: Iterator[bytes]) -> Iterator[tuple[int, int, int]]:
    """The same, where one row or cell may stand for a million, which matters if it is filled."""
    row = column = height = width = 0
    for block in blocks:
        for tag in _REPEATED.finditer(block):
            if tag[0].startswith(b"<table:table-row"):
                row, column = row + int(tag[1] or 1), 0
            elif b"table-cell" not in tag[0][:30]:
                row = 0
            elif (column := column + int(tag[1] or 1)) and b"value" in tag[0]:
                height, width = max(height, row), max(width, column)
        yield height, width, block.count(b"<")


def _as_shown(xml: bytes, styles: bytes) -> bytes:
    """Errors and formulas with no result become text, lest they pass for blanks.

    So does a time that shows no seconds: 3:15, typed for a handle time, is kept as 3 h 15 min.
    """
    xml = xml.replace(b' t="e"', b' t="str"')
    if b"</f>" in xml:
        xml = _UNSAVED.sub(lambda cell: _AS_TEXT % (cell[1], b"=" + cell[2]), xml)
    short = {b"20", *re.findall(rb'numFmtId="(\d+)" formatCode="\[?hh?\]?:mm(?:;@)?"', styles)}
    formats = re.findall(rb'<xf [^>]*?numFmtId="(\d+)"', styles.partition(b"<cellXfs")[2])
    if not (used := b"|".join(b"%d" % at for at, f in enumerate(formats[:2000]) if f in short)):
        return xml

    def typed(cell: re.Match[bytes]) -> bytes:
        minutes, seconds = divmod(round(float(cell[2]) * 86400), 60)
        text = b"%d:%02d" % divmod(minutes, 60)
        return cell[0] if seconds or minutes < 60 else _AS_TEXT % (cell[1], text)

    return re.sub(rb'<c (r="\w+") s="(?:%s)"(?: t="n")?><v>(0\.\d+)</v></c>' % used, typed, xml)


def as_cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, date) and value.year <= 1904:  # a time of 24:00 or later
        zero = datetime(1904, 1, 1) if value.year == 1904 else datetime(1899, 12, 31)
        value = datetime.fromisoformat(value.isoformat()) - zero
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return f"{value} 00:00:00" if type(value) is date else str(value).strip()
