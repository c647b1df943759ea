"""What calltide writes: safe to open, and readable again as a scenario."""

import csv
import io
import json
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

import calltide as ct
from calltide.files.writing import exports
from calltide.model.result import Result

AUTUMN = ["01:30", "02:00", "02:30", "02:00"]
DAYS = {
    "plain": {"start": "08:00"},
    "no start": {},
    "dated, over midnight": {"start": "2026-03-17 23:00"},
    "over midnight": {"start": "23:00"},
    "several days": {"start": "20:00", "interval": "9h"},
    "whole days": {"start": "2026-03-17", "interval": "1d"},
    "half days": {"start": "06:00", "interval": "12h"},
    "split seconds": {"start": "08:00", "interval": 0.25},
    "clocks go back": {"start": [f"2026-06-01 {time}" for time in AUTUMN]},
    "clocks go forward": {"start": ["01:00", "01:30", "03:00", "03:30"]},
    "every rule": {
        "start": "08:00", "patience": [2.5, None, 60, 60], "balk": [0, 0.125, 1, 0.001],
        "lines": [9, None, 0, 4], "shift_end": "requeue", "answer_within": 12.5,
        "count_abandons": "met", "short_abandons": 5, "initial": 3,
    },
}  # fmt: skip


def scenario(name):
    keys = {"interval": 1800, "calls": [4, 1.234, 0, 1 / 3], "agents": [2, 0, 1, 3]}
    return ct.Scenario(**keys | {"aht": [3.25, 1.125, 2, 0.1]} | DAYS[name])


@dataclass(frozen=True, eq=False, repr=False)
class Given(Result):
    rows: pd.DataFrame

    @property
    def table(self):
        return self.rows

    @property
    def summary(self):
        return {"name": "=1+1", "asa": np.nan, "offered": np.float64(3)}


@pytest.mark.parametrize("name", DAYS)
def test_toml_gives_back_the_scenario(read, name):
    day = scenario(name).replace(name='A "day"', notes=["Two\nlines = 3"])
    assert read(exports.toml_bytes(day), "day.toml") == day


@pytest.mark.parametrize("name", DAYS)
@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_table_of_results_gives_back_the_day(tmp_path, name, extension):
    day = scenario(name).replace(lines=5)
    ct.write(
        ct.simulate(day, replications=2, engine="simpy", workers=1), tmp_path / f"a.{extension}"
    )
    again = ct.read_scenario(tmp_path / f"a.{extension}")
    assert again.clock.labels() == day.clock.labels()
    assert (again.aht.tolist(), again.agents.tolist()) == (day.aht.tolist(), day.agents.tolist())


def test_the_exact_table_gives_back_the_calls(tmp_path):
    day = scenario("plain")
    ct.write(ct.solve(day, kernel="numpy"), tmp_path / "day.csv")
    assert ct.read_scenario(tmp_path / "day.csv").calls == pytest.approx(day.calls)


@pytest.mark.parametrize("name", [name for name in DAYS if name != "no start"])
@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_plans_table_gives_back_the_whole_scenario(read, name, extension):
    day = scenario(name)
    keys = day.to_dict()
    blanked = {
        key: [None if value == "none" else value for value in keys[key]] if key in keys else None
        for key in ("patience", "lines")
    }
    rows = pd.DataFrame(
        {"start": day.clock.labels()[:-1], "calls": day.calls, "agents": day.agents, "aht": day.aht}
        | blanked
        | {key: keys[key] for key in ("balk", "shift_end", "answer_within", "count_abandons")}
        | {"short_abandons": day.short_abandons, "initial": day.initial}
        | {"interval_seconds": day.interval, "rostered": 7, "offered": 9.5, "answered": 8}
    )
    content = exports.csv_bytes(rows) if extension == "csv" else exports.xlsx_bytes(Given(rows))
    assert read(content, f"plan.{extension}") == day


TEXTS = ["=SUM(A1)", "+1", "-2", "@cmd", " =x", "plain"]


def test_csv_keeps_precision_and_defuses_formulas():
    rows = pd.DataFrame({"=name": TEXTS, "value": [0.1 + 0.2, -1, np.nan, 0, 0, 0]})
    names, *cells = csv.reader(io.StringIO(exports.csv_bytes(rows).decode()))
    assert names == ["'=name", "value"]
    assert [row[0] for row in cells] == ["'=SUM(A1)", "'+1", "'-2", "'@cmd", "' =x", "plain"]
    assert [row[1] for row in cells[:3]] == ["0.30000000000000004", "-1.0", ""]


def test_a_workbook_holds_text_as_text():
    rows = pd.DataFrame({"name": [*TEXTS, "bell\a"], "value": np.nan})
    book = load_workbook(io.BytesIO(exports.xlsx_bytes(Given(rows))))
    assert book.sheetnames == ["intervals", "summary"]
    assert [cell.value for cell in book["intervals"]["A"]] == ["name", *TEXTS, "bell "]
    assert "f" not in {cell.data_type for sheet in book for row in sheet.rows for cell in row}


def test_json_has_null_for_what_is_not_a_number():
    document = json.loads(exports.json_bytes(Given(pd.DataFrame({"asa": [1.5, np.inf]}))))
    assert document["summary"] == {"name": "=1+1", "asa": None, "offered": 3}
    assert document["intervals"] == [{"asa": 1.5}, {"asa": None}]


@pytest.mark.parametrize("odd", ["\udce9", "\uffff"], ids=["stray byte", "U+FFFF"])
def test_what_no_format_can_hold_is_replaced(read, odd):
    given = Given(pd.DataFrame({f"a{odd}": [f"b{odd}"]}))
    assert exports.csv_bytes(given.rows).decode() == "a\ufffd\nb\ufffd\n"
    assert json.loads(exports.json_bytes(given))["intervals"] == [{"a\ufffd": "b\ufffd"}]
    sheet = load_workbook(io.BytesIO(exports.xlsx_bytes(given)))["intervals"]
    assert [cell.value for cell in sheet["A"]] == ["a\ufffd", "b\ufffd"]
    day = scenario("plain").replace(name=f"c{odd}", notes=[odd])
    assert read(exports.toml_bytes(day), "day.toml").name == "c\ufffd"
