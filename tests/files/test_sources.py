"""Packed files, folders, several files, other workbooks, and what calltide itself wrote."""

import bz2
import gzip
import io
import lzma
import zipfile

import pandas as pd
import pytest
from forecasts import AHT, CALLS, SAMPLES, TIMES, assert_is_the_forecast, table

import calltide as ct
from calltide.files.bytes import sources
from calltide.files.histories import read_history
from calltide.files.logs import read_call_log

PLAIN = table("start,calls,aht", TIMES, CALLS, AHT)
DAYS = {
    "1.csv": "Calls\nstart,wait,talk\n03/04/2026 09:00:10,5,100\n03/04/2026 23:59:10,6,200\n",
    "2.csv": "talk;start;wait\n200;03/04/2026 23:59:10;6\n300;03/13/2026 09:00:10;7\n",
}


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def ods(rows):
    """A spreadsheet of the OpenDocument kind, from the XML of its rows."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Day">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        {"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}
    )


def ods_row(cells, rows=1, columns=1):
    texts = (
        f'<table:table-cell table:number-columns-repeated="{columns}" office:value-type="string">'
        f"<text:p>{cell}</text:p></table:table-cell>"
        for cell in cells
    )
    return (
        f'<table:table-row table:number-rows-repeated="{rows}">{"".join(texts)}</table:table-row>'
    )


def workbook_with(rows):
    """A real workbook whose last sheet has this XML for its rows."""
    with zipfile.ZipFile(SAMPLES / "same_workbook.xlsx") as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    return zipped(parts | {"xl/worksheets/sheet2.xml": sheet})


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped({"a/day.csv": data})]
)
def test_a_packed_table(read, refusal, pack):
    assert_is_the_forecast(read(pack(PLAIN.encode())))
    assert_is_the_forecast(read(pack((SAMPLES / "same_workbook.xlsx").read_bytes())))
    assert "damaged" in refusal(pack(PLAIN.encode())[:-30])


def test_what_unpacks_past_the_limit(refusal, monkeypatch):
    monkeypatch.setattr(sources, "MAX_BYTES", 10**6)
    for packed in (gzip.compress(bytes(10**6 + 1)), zipped({"a.csv": bytes(10**6 + 1)})):
        assert "limit of 1 MB" in refusal(packed)


def test_ods_and_xls(read):
    blank = ods_row([], rows=10**6).replace("></", "><table:table-cell/></")
    rows = "".join(ods_row(line.split(",")) for line in PLAIN.splitlines())
    assert_is_the_forecast(read(ods(rows + blank), "day.ods"))
    assert_is_the_forecast(ct.read_scenario(SAMPLES / "same_old_workbook.xls"))


@pytest.mark.parametrize(
    "make",
    [
        lambda: workbook_with("<row>" + "<c><v>1</v></c>" * 100_000 + "</row>"),
        lambda: workbook_with('<row r="99999"><c r="XFD99999"><v>1</v></c></row>'),
        lambda: workbook_with("<row><c><v>1</v></c></row>" * 300_000),
        lambda: ods(ods_row([1], rows=200_000, columns=1000)),
        lambda: "start,calls,aht\n" + "10:00,1,180\n" * 300_000,
    ],
    ids=["one long row", "one far cell", "many rows", "repeated cells", "many intervals"],
)
def test_a_table_past_a_limit_is_refused_before_it_is_parsed(refusal, make):
    assert "the limit" in refusal(make())


def test_a_workbooks_error_is_not_taken_for_a_blank(refusal):
    def row(*cells):
        return (
            "<row>" + "".join(f'<c t="{kind}"><v>{text}</v></c>' for kind, text in cells) + "</row>"
        )

    rows = row(("str", "start"), ("str", "calls")) + row(("str", "9:00"), ("n", 5))
    assert "'#REF!'" in refusal(workbook_with(rows + row(("str", "9:30"), ("e", "#REF!"))), aht=60)


@pytest.mark.parametrize("form", ["files", "folder", "zip"])
def test_several_files_are_one_log(tmp_path, form):
    for name, text in (DAYS | {"README.txt": "Exported by hand.", ".hidden": "x"}).items():
        (tmp_path / name).write_text(text)
    source = [tmp_path / name for name in DAYS] if form == "files" else tmp_path
    if form == "zip":
        (source := tmp_path / "log.zip").write_bytes(zipped(DAYS))
    log = read_call_log(source)
    assert log.calls.handle.tolist() == [100, 200, 300]
    assert [str(day) for day in log.days] == ["2026-03-04", "2026-03-13"]
    assert log.dropped == {"rows that an earlier file has too": 1}


def test_a_fault_in_a_later_file_names_that_file(tmp_path):
    for name, text in DAYS.items():
        (tmp_path / name).write_text(text.replace(";7", ";soon"))
    with pytest.raises(ct.InputError, match=r"2\.csv, line 3, column 'wait'"):
        read_call_log(tmp_path)


def test_files_of_one_log_need_the_same_columns(tmp_path):
    (tmp_path / "1.csv").write_text("start,wait,talk,agent\n2026-03-16 09:00:10,5,100,Bo\n")
    (tmp_path / "2.csv").write_text("start,wait,talk\n2026-03-17 09:00:10,5,100\n")
    with pytest.raises(ct.InputError, match=r"2\.csv has no column 'agent', as .*1\.csv has"):
        read_call_log(tmp_path)
    log = read_call_log([tmp_path / "2.csv", tmp_path / "1.csv"])
    assert "only some files have were not used: 'agent'" in " ".join(log.notes)


def test_a_simulators_log_may_be_packed(tmp_path):
    rows = "1,10,15,115,answered\n1,20,,50,abandoned\n2,30,30,230,answered\n"
    text = f"replication,arrival,answer,end,outcome\n{rows}"
    (tmp_path / "calls.csv.gz").write_bytes(gzip.compress(text.encode()))
    log = read_call_log(tmp_path / "calls.csv.gz")
    assert (log.days, log.calls.wait.tolist()) == (("1", "2"), [5, 30, 0])


def test_a_call_that_spans_two_rotated_logs(tmp_path):
    (tmp_path / "queue_log.1").write_text(
        "1773738000|1|q|NONE|ENTERQUEUE||5|1\n1773738010|1|q|a|CONNECT|10|2|3\n"
    )
    (tmp_path / "queue_log").write_text("1773738110|1|q|a|COMPLETEAGENT|10|100|1\n")
    assert read_call_log(tmp_path).calls.handle.tolist() == [100]


def test_sheets_of_calls_are_one_log_if_asked(tmp_path):
    with pd.ExcelWriter(tmp_path / "log.xlsx") as book:
        for day in ("16", "17"):
            calls = {"start": [f"2026-03-{day} 09:00:10"], "wait": 5, "talk": 100}
            pd.DataFrame(calls).to_excel(book, sheet_name=day, index=False)
    with pytest.raises(ct.ChoiceError) as refused:
        read_call_log(tmp_path / "log.xlsx")
    assert refused.value.choices == ("16", "17", "all")
    assert len(read_call_log(tmp_path / "log.xlsx", sheet="all").days) == 2


def test_the_code_page_is_judged_from_the_whole_file(read_log):
    text = (
        "start,wait,talk,queue\n" + "09:00:10,5,100,General\n" * 1000 + "09:00:10,5,100,Продажи\n"
    )
    assert len(read_log(text, "cp1251", queue="Продажи").calls) == 1
    assert len(read_log(text, "koi8_r", queue="Продажи", encoding="koi8-r").calls) == 1
    with pytest.raises(ct.ChoiceError, match="encoding named 'klingon'"):
        read_log(text, encoding="klingon")


def test_a_history_is_a_table_of_many_days_or_a_log(tmp_path):
    for day in ("16", "18"):
        (tmp_path / f"{day}.csv").write_text(f"Date:,2026-03-{day}\n{PLAIN}")
    history = read_history(tmp_path)
    assert (history.interval, history.calls.tolist()) == (1800, CALLS * 2)
    assert [str(start) for start in history.starts[7:9]] == [
        "2026-03-16T13:30:00",
        "2026-03-18T10:00:00",
    ]
    shifted = read_history(SAMPLES / "same_amazon.csv", timezone="Asia/Tokyo")
    assert str(shifted.starts[0]) == "2026-03-17T19:00:00"
    calls = pd.DataFrame({"start": ["2026-03-16 09:00:10"], "wait": 5, "talk": 100})
    assert read_history(calls).calls.handle.tolist() == [100]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_errors_and_redials_are_read_back(tmp_path, kind):
    day = ct.Scenario(
        "30min", CALLS, 20, aht=AHT, patience=100, start="10:00", volume_error=0.05, period="1h",
        period_error=[0.1] * 4 + [0.2] * 4, redial=0.3, redial_after=90,
    )  # fmt: skip
    ct.write(day, tmp_path / f"day.{kind}")
    assert ct.read_scenario(tmp_path / f"day.{kind}").to_dict() == day.to_dict()


def test_a_result_with_redials_gives_back_the_first_tries(tmp_path):
    day = ct.Scenario("30min", [20, 30], 3, aht=180, patience=60, redial=0.5)
    ct.write(ct.solve(day, kernel="numpy"), tmp_path / "exact.csv")
    assert ct.read_scenario(tmp_path / "exact.csv").calls == pytest.approx([20, 30])


def test_a_column_of_queues_supplies_a_center(tmp_path):
    queues = ["Sales"] * 8 + ["Help"] * 8
    text = table("queue,start,calls,volume_error", queues, TIMES * 2, CALLS + [7] * 8, "5%")
    (tmp_path / "calls.csv").write_text(text)
    (tmp_path / "center.toml").write_text(
        'forecast = "calls.csv"\n[queues.sales]\naht = 100\n[queues.help]\naht = 200\n'
        '[teams.all]\nagents = 20\nskills = ["sales", "help"]\n'
    )
    sales, support = ct.read_scenario(tmp_path / "center.toml").queues.values()
    assert (sales.calls.tolist(), set(support.calls), set(support.aht)) == (CALLS, {7}, {200})
    assert set(sales.volume_error) == {0.05}


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (PLAIN, "has no column of queues"),
        ("queue,start,calls\na,9:00,5\na,9:30,5\nb,9:30,5\nb,10:00,5\n", "other intervals"),
        (
            "queue,start,calls,lines\na,9:00,5,9\na,9:30,5,9\nb,9:00,5,8\nb,9:30,5,8\n",
            "different lines",
        ),
    ],
)
def test_a_table_that_cannot_supply_a_center(tmp_path, text, fault):
    (tmp_path / "calls.csv").write_text(text)
    (tmp_path / "center.toml").write_text(
        'forecast = "calls.csv"\naht = 100\n[teams.all]\nagents = 2\nskills = ["a", "b"]\n'
    )
    with pytest.raises(ct.InputError, match=fault):
        ct.read_scenario(tmp_path / "center.toml")
