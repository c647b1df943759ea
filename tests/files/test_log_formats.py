"""Asterisk's queue_log, the Anonymous Bank format and calltide's own log. All rows are made up."""

from datetime import date

import numpy as np
import pytest

from calltide import InputError
from calltide.files.logs import read_call_log
from calltide.model.call_log import ABANDONED, ANSWERED, BALKED, DIVERTED, NOBODY

NINE = 1773651600  # 2026-03-16 09:00 UTC
EVENTS = [
    (0, "NONE|NONE|NONE|QUEUESTART|"),
    (0, "MANAGER|help|SIP/1|ADDMEMBER|"),
    (10, "0.1|help|SIP/2|COMPLETECALLER|4|60|1"),  # began before the log did
    (20, "1.1|help|NONE|ENTERQUEUE||555|1"),
    (22, "1.1|help|SIP/2|RINGNOANSWER|2000"),
    (25, "1.1|help|SIP/1|CONNECT|5|1.9|3"),
    (30, "1.10|help|NONE|ENTERQUEUE||555|1"),
    (70, "1.10|help|NONE|ABANDON|1|1|40"),
    (80, "1.3|help|NONE|ENTERQUEUE||555|1"),
    (125, "1.1|help|SIP/1|COMPLETEAGENT|5|100|1"),
    (126, "1.3|help|SIP/1|CONNECT|46|1.8|1"),
    (130, "1.4|help|NONE|ENTERQUEUE||555|1"),
    (160, "1.4|help|NONE|EXITWITHKEY|9|1|1|30"),
    (176, "1.3|help|SIP/1|ATTENDEDTRANSFER|BRIDGE|abc|46|50|1"),
    (190, "1.3|help|SIP/1|COMPLETECALLER|46|64|1"),
    (200, "NONE|NONE|SIP/1|PAUSEALL|lunch"),
    (500, "NONE|NONE|SIP/1|UNPAUSEALL|"),
    (550, "NONE|help|SIP/2|REMOVEMEMBER|"),
    (590, "1.5|help|NONE|ENTERQUEUE||555|1"),
    (595, "1.5|help|SIP/1|CONNECT|5|1.7|3"),
    (600, "1.6|help|NONE|ENTERQUEUE||555|1"),  # still waiting when the log ends
]
QUEUE_LOG = [f"{NINE + seconds}|{event}" for seconds, event in EVENTS]

BANK = """\
vru+line call_id customer_id priority type date vru_entry vru_exit vru_time q_start q_exit q_time \
outcome ser_start ser_exit ser_time server
ZZ01 1 0 0 PS 990704 8:00:00 8:00:10 10 0:00:00 0:00:00 0 AGENT 8:00:10 8:02:10 120 A1
ZZ01 2 0 0 PS 990704 8:01:00 8:01:05 5 8:01:05 8:01:35 30 HANG 0:00:00 0:00:00 0 NO_SERVER
ZZ01 3 0 0 PS 990704 8:03:00 8:03:05 5 0:00:00 0:00:00 0 HANG 0:00:00 0:00:00 0 NO_SERVER
ZZ01 4 0 0 PS 990704 8:04:00 8:04:05 5 8:04:05 8:04:15 10 PHANTOM 8:04:15 8:04:20 5 NO_SERVER
ZZ02 5 0 0 PS 990703 23:59:55 0:00:04 9 0:00:04 0:00:24 20 AGENT 0:00:24 0:01:24 60 NO_SERVER
"""


@pytest.fixture
def read(tmp_path):
    def read_lines(lines, **options):
        path = tmp_path / "log"
        path.write_text("\n".join(lines) + "\n")
        return read_call_log(path, **options)

    return read_lines


def in_a_database(lines):
    rows = [[*line.split("|"), *[""] * 5][:10] for line in lines]
    body = [
        ",".join([str(n), str(np.datetime64(int(row[0]), "s")), *row[1:]])
        for n, row in enumerate(rows)
    ]
    return ["id,time,callid,queuename,agent,event,data1,data2,data3,data4,data5", *body]


@pytest.mark.parametrize(
    "lines",
    [QUEUE_LOG, QUEUE_LOG[::-1], QUEUE_LOG[:10] + QUEUE_LOG[5:], in_a_database(QUEUE_LOG)],
    ids=["plain", "newest first", "overlapping", "database"],
)
def test_asterisk_events_become_calls_and_logins(read, lines):
    log = read(lines)
    calls, duty = log.calls, log.duty
    assert log.days == (date(2026, 3, 16),)
    assert (calls.arrival - 9 * 3600).tolist() == [-54, 20, 30, 80, 130, 590]
    assert calls.wait.tolist() == [4, 5, 40, 46, 30, 5]
    np.testing.assert_array_equal(calls.handle, [60, 100, np.nan, 50, np.nan, np.nan])
    assert calls.fate.tolist() == [ANSWERED, ANSWERED, ABANDONED, ANSWERED, DIVERTED, ANSWERED]
    assert log.dropped["calls whose wait begins or ends outside the log"] == 1
    spells = sorted(zip(duty.start - 9 * 3600, duty.end - 9 * 3600, strict=True))
    assert spells == [(0, 200), (0, 550), (500, 600)]


def test_asterisk_times_move_to_the_local_zone(read):
    assert read(QUEUE_LOG, timezone="America/New_York").calls.arrival[1] == 5 * 3600 + 20


def test_a_call_that_overflows_is_one_call_in_each_queue(read):
    lines = [
        f"{NINE}|7.1|a|NONE|ENTERQUEUE||555|1",
        f"{NINE + 30}|7.1|a|NONE|EXITWITHTIMEOUT|1",
        f"{NINE + 30}|7.1|b|NONE|ENTERQUEUE||555|1",
        f"{NINE + 35}|7.1|b|SIP/1|CONNECT|5|7.2",
    ]
    assert [read(lines, queue=name).calls.wait.tolist() for name in "ab"] == [[30], [5]]


def test_a_queue_log_without_calls_is_refused(read):
    with pytest.raises(InputError, match="has no calls"):
        read(QUEUE_LOG[:2])


@pytest.mark.parametrize(
    "tabs", [[16] * 6, [0] * 6, [16, 16, 0, 16, 0, 16], [16, 5, 16, 9, 16, 1], [0, 16, 16, 0, 0, 0]]
)
@pytest.mark.parametrize("first", [0, 1], ids=["heading", "no heading"])
def test_the_bank_format_with_any_mix_of_tabs_and_spaces(read, tabs, first):
    lines = [line.replace(" ", "\t", n) for line, n in zip(BANK.splitlines(), tabs, strict=True)]
    log = read(lines[first:])
    calls = log.calls
    assert log.days == (date(1999, 7, 3), date(1999, 7, 4))
    assert calls.day.tolist() == [1, 1, 0]
    assert calls.arrival.tolist() == [28810, 28865, 86399]
    assert calls.wait.tolist() == [0, 30, 20]
    np.testing.assert_array_equal(calls.handle, [120, np.nan, 60])
    assert calls.agent.tolist() == [0, NOBODY, NOBODY]
    assert log.dropped == {"hang-ups in the voice menu": 1, "phantom calls": 1}
    assert "Mandelbaum" in " ".join(log.notes)


def test_a_broken_bank_row_is_named(read):
    with pytest.raises(InputError, match="line 3, has 16 values"):
        read(BANK.replace("8:01:35 ", "").splitlines())


def test_each_replication_is_a_day(read):
    log = read(
        [
            "replication,arrival,answer,end,outcome,released",
            "a,-1,0,50,answered,",
            "a,10,50,250,answered,100",
            "b,5,,5,balked,",
            "b,7,,37,abandoned,",
        ]
    )
    calls = log.calls
    assert (log.simulated, log.days) == (True, ("a", "b"))
    assert calls.wait.tolist() == [1, 40, 0, 30]
    assert (calls.handle[1], calls.busy[1]) == (200, 50)
    assert calls.fate.tolist() == [ANSWERED, ANSWERED, BALKED, ABANDONED]
