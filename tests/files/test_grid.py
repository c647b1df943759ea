"""Encodings, workbooks and size limits."""

import io
import zipfile
from datetime import datetime, time, timedelta

import pytest
from forecasts import AHT, CALLS, TIMES, assert_is_the_forecast, said, table
from openpyxl import Workbook

import calltide as ct
from calltide.files.bytes.sources import MAX_BYTES
from calltide.files.cells import grid, workbook
from calltide.files.cells.tables import read_grids
from calltide.files.choices import Choices

CLOCK = [time.fromisoformat(text) for text in TIMES]
ROWS = [["start", "calls", "aht"], *zip(CLOCK, CALLS, AHT, strict=True)]


def book_of(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def rewritten(data, old, new):
    """The workbook with a change in its XML, for what openpyxl cannot write."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"<v />", b"<v></v>").replace(old, new))
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("encoding", "names", "queue"),
    [
        ("cp1252", "Início;Ligações;TMA;Fila", "Cobrança"),
        ("cp850", "Début;Appels reçus;Durée moyenne;File", "Réclamations"),
        ("mac_roman", "Zeit;Gespräche;AHT;Warteschlange", "Rückfragen"),
        ("cp1250", "Początek;Połączenia;AHT;Kolejka", "Sprzedaż"),
        ("cp1251", "Время;Звонки;AHT;Очередь", "Продажи"),
        ("cp1253", "Ώρα;Κλήσεις;AHT;Queue", "Πωλήσεις"),
        ("cp1252", "Time;Calls;AHT;Queue", "Geschäftskunden Süd"),
        ("utf-32", "Time;Calls;AHT;Queue", "販売"),
    ],
)
def test_code_pages(read, encoding, names, queue):
    text = table(names, TIMES, CALLS, AHT, queue, separator=";")
    assert_is_the_forecast(read(text.encode(encoding), queue=queue))


def test_line_numbers_count_blank_lines_and_cells_of_several_lines(tmp_path):
    (tmp_path / "day.csv").write_text('a,b\n\n"two\nlines",1\nlast,2\n')
    (found,) = read_grids([tmp_path / "day.csv"], Choices())
    assert found.rows == [["a", "b"], ["two\nlines", "1"], ["last", "2"]]
    assert found.lines == [1, 3, 5]


@pytest.mark.parametrize(
    ("write_time", "write_aht", "aht_format"),
    [
        (lambda t: datetime.combine(datetime(2026, 3, 17), t), int, "General"),
        (lambda t: t.hour / 24 + t.minute / 1440, lambda s: s / 86400, "General"),
        (lambda t: t, lambda s: timedelta(seconds=s), "[h]:mm:ss"),
        (lambda t: t, lambda s: time(0, *divmod(s, 60)), "mm:ss"),
        (lambda t: t, lambda s: time(0, *divmod(s, 60)), "h:mm"),
        (lambda t: t, lambda s: time(*divmod(s, 60)), "h:mm"),  # 3:15, typed as it is said
    ],
)
def test_a_workbooks_times(read, write_time, write_aht, aht_format):
    book = book_of(Day=[ROWS[0], *([write_time(t), c, write_aht(s)] for t, c, s in ROWS[1:])])
    for cell in book["Day"]["C"]:
        cell.number_format = aht_format
    assert_is_the_forecast(read(saved(book), "day.xlsx"))


def test_sheets(read, refusal):
    other = [ROWS[0], ["9:00", 1, 60], ["9:30", 2, 60]]
    totals = [["Date", "Calls"], ["2026-03-16", 3], ["2026-03-17", 550]]
    book = book_of(Totals=totals, Monday=other, Tuesday=ROWS)
    assert "'Monday', 'Tuesday'. Name one with --sheet" in refusal(saved(book))
    assert "Did you mean 'Tuesday'" in refusal(saved(book), sheet="Tusday")
    for choice in ({"sheet": "tuesday"}, {"sheet": 3}, {"date": "2026-03-17"}):
        assert_is_the_forecast(read(saved(book), **choice))
    book["Monday"].sheet_state = "hidden"
    assert "sheet 'Tuesday'" in said(read(saved(book)))


def test_a_sheet_for_each_queue(read):
    assert_is_the_forecast(read(saved(book_of(Sales=ROWS[:3], Support=ROWS)), queue="support"))


def test_a_formula_gives_its_saved_result_and_is_never_taken_for_a_blank(read, refusal):
    book = book_of(Day=ROWS)
    book["Day"]["B3"] = "=31*2"
    assert "sheet 'Day', row 3, column 'calls', holds '=31*2', a formula" in refusal(saved(book))
    assert_is_the_forecast(read(rewritten(saved(book), b"</f><v></v>", b"</f><v>62</v>")))


def test_a_wrong_declared_size_is_ignored(read):
    assert_is_the_forecast(read(rewritten(saved(book_of(Day=ROWS)), b"A1:C9", b"A1:A1")))


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (saved(book_of(Day=ROWS))[:900], "damaged"),
        (rewritten(saved(book_of(Day=ROWS)), b"</sheetData>", b""), "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        ("start,calls".encode("utf-16")[:-1], "cut short"),
        (b"<html><table><tr><td>10:00</td><td>40</td></tr></table></html>", "web page"),
    ],
    ids=["cut", "broken XML", "xls", "picture", "half a letter", "web page"],
)
def test_other_kinds_of_file(refusal, content, phrase):
    assert phrase in refusal(content)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(ct.InputError, match=r"gone\.csv does not exist"):
        ct.read_scenario(tmp_path / "gone.csv")
    with pytest.raises(ct.InputError, match="is a folder"):
        ct.read_scenario(tmp_path)


def test_a_file_past_the_size_limit(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(ct.InputError, match="limit of 250 MB"):
        ct.read_scenario(tmp_path / "big.csv")


def test_a_small_workbook_that_unpacks_past_the_limit(refusal):
    buffer = io.BytesIO(saved(book_of(Day=ROWS)))
    with (
        zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/padding.xml", "w") as part,
    ):
        for _ in range(workbook.MAX_UNPACKED_BYTES // 10**6 + 1):
            part.write(bytes(10**6))
    assert "unpacks to" in refusal(buffer.getvalue())


def test_too_many_rows_or_columns(refusal):
    assert "2,000,000 rows" in refusal("calls\n" + "1\n" * grid.MAX_ROWS)
    assert "2,000 columns" in refusal("start,calls\n10:00" + ",1" * 2000)
