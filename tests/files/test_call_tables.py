"""One set of calls, in the many shapes that phone systems export it."""

from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from calltide import InputError
from calltide.files.logs import read_call_log
from calltide.model.call_log import ABANDONED, ANSWERED, BLOCKED, DIVERTED

# Arrival, wait, and handle time or None for a hang-up. The last call crosses midnight.
CALLS = [
    (datetime(2026, 3, 16, 9, 0, 5), 0, 180),
    (datetime(2026, 3, 16, 9, 1, 0), 125, 60),
    (datetime(2026, 3, 16, 9, 2, 30), 45, None),
    (datetime(2026, 3, 17, 14, 10, 0), 12, 300),
    (datetime(2026, 3, 17, 23, 59, 50), 20, 100),
]


def later(moment, *seconds):
    return moment + timedelta(seconds=sum(part or 0 for part in seconds))


def colons(seconds):
    return f"00:{seconds // 60:02}:{seconds % 60:02}" if seconds else "00:00:00"


def unix(moment):
    return int((moment - datetime(1970, 1, 1)).total_seconds())


def serial(moment):
    return (moment - datetime(1899, 12, 30)) / timedelta(days=1)


def either(handle, answered, otherwise=""):
    return answered if handle else otherwise


SHAPES = {
    "arrival,wait,handle,outcome": lambda t, w, h: (
        t, w, h or "NaN", either(h, "answered", "abandoned"),
    ),
    "call_start,answered_at,ended_at": lambda t, w, h: (t, either(h, later(t, w)), later(t, w, h)),
    "Date,Time,Answer Time,End Time": lambda t, w, h: (
        f"{t:%m/%d/%Y}", f"{t:%I:%M:%S %p}", either(h, later(t, w).time(), "0:00:00"),
        later(t, w, h).time(),
    ),
    "Date,Start,Answer Time,Abandon Time,Talk Time": lambda t, w, h: (
        t.date(), t.time(), either(h, colons(w)), either(h, "", colons(w)), colons(h),
    ),
    "Timestamp,Queue Time (ms),Talk (ms),Hold (ms),ACW (ms),Abandoned": lambda t, w, h: (
        f"{t.isoformat()}Z", 1000 * w, either(h, 500 * (h or 0)), either(h, 300 * (h or 0)),
        either(h, 200 * (h or 0)), either(h, "No", "Yes"),
    ),
    "calldate,duration,billsec,disposition": lambda t, w, h: (
        t, w + (h or 0), h or 0, either(h, "ANSWERED", "NO ANSWER"),
    ),
    "start,holdtime,duration,answered": lambda t, w, h: (t, w, h or 0, either(h, 1, 0)),
    "start,wait_seconds,call_duration": lambda t, w, h: (t, w, w + (h or 0)),
    "enqueued,connected,disconnected": lambda t, w, h: (
        unix(t), either(h, unix(later(t, w)), 0), unix(later(t, w, h)),
    ),
    "offered,answered,end": lambda t, w, h: (
        serial(t), either(h, serial(later(t, w))), serial(later(t, w, h)),
    ),
    "date,arrival,queue_seconds,service_time": lambda t, w, h: (
        t.date(), unix(t) % 86400, w or "", h or "",
    ),
    "Datum;Uhrzeit;Wartezeit (min);Gesprächsdauer;Ergebnis": lambda t, w, h: (
        f"{t:%d.%m.%Y}", t.time(), f"{w / 60:.6f}".replace(".", ","), colons(h),
        either(h, "angenommen", "aufgelegt"),
    ),
    "Fecha y hora;Tiempo de espera;Tiempo de conversación;Estado": lambda t, w, h: (
        f"{t:%d/%m/%Y %H:%M:%S}", w, h or "-", either(h, "Atendida", "Abandonada"),
    ),
}  # fmt: skip


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="utf-8", **options):
        path = tmp_path / "log.csv"
        path.write_text(text, encoding)
        return read_call_log(path, **options)

    return read_text


def table(heading, shape=None):
    separator = ";" if ";" in heading else ","
    rows = [separator.join(map(str, (shape or SHAPES[heading])(*call))) for call in CALLS]
    return "\n".join([heading, *rows, ""])


def assert_the_calls(log):
    calls = log.calls
    assert log.days == (date(2026, 3, 16), date(2026, 3, 17))
    assert calls.day.tolist() == [0, 0, 0, 1, 1]
    assert calls.arrival.tolist() == [32405, 32460, 32550, 51000, 86390]
    np.testing.assert_allclose(calls.wait, [0, 125, 45, 12, 20], atol=1e-3)
    np.testing.assert_allclose(calls.handle, [180, 60, np.nan, 300, 100], atol=1e-3)
    assert calls.fate.tolist() == [ANSWERED, ANSWERED, ABANDONED, ANSWERED, ANSWERED]


@pytest.mark.parametrize("heading", SHAPES)
def test_every_shape_gives_the_same_calls(read, heading):
    assert_the_calls(read(table(heading), "cp1252"))


def test_a_dataframe_and_a_workbook_give_them_too(tmp_path):
    frame = pd.DataFrame(CALLS, columns=["Call start", "Wait", "Handle time"])
    assert_the_calls(read_call_log(frame))
    with pd.ExcelWriter(tmp_path / "log.xlsx") as book:
        pd.DataFrame({"About": ["Exported on Monday"]}).to_excel(book, sheet_name="Notes")
        frame.to_excel(book, sheet_name="Calls", startrow=2, startcol=1, index=False)
    assert_the_calls(read_call_log(tmp_path / "log.xlsx"))


def test_the_notes_name_the_columns_and_units(read):
    notes = " ".join(read(table(next(h for h in SHAPES if "(ms)" in h))).notes)
    assert "queued is 'Queue Time (ms)' (milliseconds)" in notes
    assert "Times are in UTC" in notes


def test_what_is_left_out_is_counted(read):
    good = [f"{n},2026-03-16 09:{n:02}:00,5,100,answered,in" for n in range(20)]
    odd = [
        good[0],
        "21,2026-03-16 10:00:00,0,100,answered,Outbound",
        "22,,0,100,answered,in",
        "23,2026-03-16 10:00:00,0,,IVR,in",
        "24,2026-03-16 10:00:00,0,90000,answered,in",
        "Total,,100,2000,,",
    ]
    log = read("\n".join(["Calls in March", "id,start,wait,talk,result,direction", *good, *odd]))
    assert len(log.calls) == 20
    assert list(log.dropped.values()) == [1] * 6
    assert "rows with no wait or impossible times, from line 27" in log.dropped


def test_unknown_names_and_outcomes_can_be_explained(read):
    text = "t0,x,y,status\n2026-03-16 09:00:00,5,100,Sale\n2026-03-16 09:05:00,30,,VM\n"
    columns = {"arrival": "t0", "wait": "X", "talk": "y"}
    with pytest.raises(InputError, match=r"line 1, .*--map arrival=NAME"):
        read(text)
    with pytest.raises(InputError, match=r"line 2, column 'status', holds 'Sale'.*--outcome"):
        read(text, map=columns)
    named = read(text, map=columns, outcomes={"sale": "answered", "VM": "diverted"})
    assert named.calls.fate.tolist() == [ANSWERED, DIVERTED]
    assert read(text, map=columns | {"outcome": "none"}).calls.fate[1] == ABANDONED


def test_a_busy_signal_is_a_blocked_call(read):
    log = read("start,wait,talk,status\n09:00:00,0,100,answered\n09:00:10,,,BUSY\n")
    assert log.calls.fate[1] == BLOCKED
    assert log.days == ("1",)


def test_durations_that_cannot_be_seconds_need_a_unit(read):
    text = table("start,wait,handle", lambda t, w, h: (t, w / 60, (h or 0) / 60))
    with pytest.raises(InputError, match="--unit min"):
        read(text)
    assert_the_calls(read(text, unit="min"))


def test_several_queues_need_a_choice(read):
    text = "start,wait,talk,queue,agent\n09:00,0,60,Sales,a\n09:05,0,90,Help,a\n09:06,0,50,HELP,b\n"
    with pytest.raises(InputError, match=r"2 queues: 'Help', 'Sales'.*--queue"):
        read(text)
    sales = read(text, queue="sales")
    assert (len(sales.calls), sales.dropped) == (1, {"calls of other queues": 2})
    assert (sales.elsewhere.end - sales.elsewhere.start).tolist() == [90]
    assert len(read(text, queue="all").calls) == 3


def test_a_wait_across_a_clock_change_keeps_its_length(read):
    text = "start,answer,end\n2026-03-29T00:59:50Z,2026-03-29T01:00:10Z,2026-03-29T01:02:10Z\n"
    calls = read(text, timezone="Europe/Berlin").calls
    assert (calls.arrival[0], calls.wait[0], calls.handle[0]) == (2 * 3600 - 10, 20, 120)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("start,wait,talk\n", {}, "has no calls"),
        ("start,calls,aht\n09:00,40,180\n", {}, "calltide solve"),
        ("start,wait,talk\n09:00,five,60\n", {}, "line 2, column 'wait', holds 'five'"),
        (
            "date,call time,wait,talk\n"
            + "".join(f"2026-03-16 09:0{n},0:03:00,5,60\n" for n in "123"),
            {},
            "whose time of day is not that in",
        ),
        ("date,wait,talk\n2026-03-16,5,60\n", {}, "no time of day"),
        ("start,answer,end\n" + "2026-03-16 09:00,2026-03-16 08:00,\n" * 3, {}, "impossible"),
        ("start,wait,talk\n09:00,5,60\n", {"map": {"wait": "wiat"}}, "Did you mean 'wait'"),
        ("start,wait,talk\n09:00,5,60\n", {"map": {"weight": "wait"}}, "role in --map"),
        ("start,wait,talk\n09:00,5,60\n", {"timezone": "Mars"}, "timezone is 'Mars'"),
        ("start,wait,talk\n09:00,5,60\n", {"queue": "Sales"}, "leave out --queue"),
    ],
)
def test_a_wrong_table_is_refused_with_the_way_out(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)
