"""Scenarios in TOML, with their series inline or in a forecast table."""

from datetime import datetime, time
from pathlib import Path

import pytest
from forecasts import AHT, CALLS, TIMES, assert_is_the_forecast, table

import calltide as ct

DAY = 'interval = "30min"\ncalls = [40, 62]\naht = "3min"\n'
EXAMPLES = Path(__file__).parents[2] / "examples"


def test_every_key(read):
    day = read(
        DAY + 'name = "Söndag"\nstart = 08:00:00\nagents = [6, 9]\npatience = [240, "none"]\n'
        'balk = "3%"\nlines = 20\nshift_end = "requeue"\nanswer_within = 30\ninitial = 2\n',
        "day.toml",
    )
    assert day == ct.Scenario(
        1800, [40, 62], [6, 9], 180, [240, None], 0.03, 20,
        name="Söndag", start=time(8), shift_end="requeue", answer_within=30, initial=2,
    )  # fmt: skip


def test_keywords_override_the_file(read):
    day = read(DAY + "patience = 60\nbalk = 0.5", "day.toml", aht=90, patience=None, balk=None)
    assert (day.aht.tolist(), day.patience, day.balk.tolist()) == ([90, 90], None, [0.5, 0.5])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_saved_by_a_windows_editor(read, encoding):
    text = (DAY + 'name = "Café"\nstart = 2026-03-17T08:00:00').replace("\n", "\r\n")
    day = read(text.encode(encoding), "DAY.TOML")
    assert (day.name, day.start) == ("Café", datetime(2026, 3, 17, 8))


def test_the_forecast_lies_relative_to_the_toml(read, tmp_path):
    (tmp_path / "data").mkdir()
    forecast = tmp_path / "data" / "week.csv"
    forecast.write_text(table("Time,Mon,Tue,Xq", TIMES, 1, CALLS, AHT))
    text = 'forecast = "data/week.csv"\ncolumn = "Mon"\nagents = 9\nmap = { aht = "Xq" }'
    day = read(text, "day.toml", column="Tue")
    assert_is_the_forecast(day)
    assert set(day.agents) == {9}
    assert day.inputs == (tmp_path / "day.toml", forecast)


@pytest.mark.parametrize(
    ("text", "keywords", "phrase"),
    [
        (DAY + "patiense = 60", {}, "'patiense' is not a known key. Did you mean 'patience'?"),
        (DAY + "notes = 1", {}, "'notes' is not a known key"),
        (DAY + "patience = 4min", {}, "line 4"),
        (DAY + "agents = [6, 9, 13]", {}, "day.toml: agents has 3 values, but calls has 2"),
        (DAY + "agents = [6, nan]", {}, "agents in interval 2 is nan"),
        (DAY + 'forecast = "gone.csv"', {}, "gone.csv does not exist"),
        (DAY + "forecast = 3", {}, "must be a file's name"),
        (DAY, {"date": "2026-03-17"}, "nothing for --date to apply to"),
        ("calls = " + "[" * 5000, {}, "not valid TOML"),
        ("", {}, "interval is missing"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_refusals(refusal, text, keywords, phrase):
    assert phrase in refusal(text, file="day.toml", **keywords)


def test_a_bad_option_is_not_blamed_on_the_file(refusal):
    assert refusal(DAY, file="day.toml", aht="soon").startswith("aht is 'soon'")


def test_the_examples():
    forecast = ct.read_scenario(EXAMPLES / "forecast.csv")
    assert (len(forecast), forecast.calls.sum(), forecast.agents) == (20, 2000, None)
    assert len(ct.read_scenario(EXAMPLES / "day.toml").staffing) == 10


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("map" + ".a" * 2000 + " = 1", "too many dots, near line 4"),
        ("[map" + ' . "a"' * 40_000 + "]", "too many dots"),
        ("map = { a" + ".'b'" * 40_000 + " = 1 }", "too many dots"),
        ("agents = [" + "1," * 2_000_000 + "]", "above the limit of 110,000 in one list"),
        ("".join(f"k{i} = 1\n" for i in range(30_000)), "more keys and lists than the limit"),
    ],
    ids=["key", "table", "inline", "list", "keys"],
)
def test_past_a_limit_it_is_refused_unparsed(refusal, monkeypatch, text, phrase):
    monkeypatch.delattr("tomllib.loads")
    assert phrase in refusal(DAY + text, file="day.toml")


def test_dots_in_texts_and_comments_are_no_key(read):
    dots = "a.b.c.d.e.f.g.h.i.j.k"
    assert read(f"{DAY}# it's {dots}\nname = '{dots}'", "day.toml").name == dots


TEAMS = """
[teams.experts]
agents = [3, 4]
skills = ["sales", "help"]
cost = 1.5

[teams.juniors]
agents = 3
skills = ["help"]
"""
CENTER = f"""
interval = "30min"
patience = 300

[queues.sales]
calls = [20, 30]
aht = "4min"
patience = 120

[queues.help]
calls = [35, 40]
aht = 180
{TEAMS}"""


def test_a_center(read):
    center = read(CENTER, "center.toml")
    assert center == ct.Center(
        "30min",
        {
            "sales": {"calls": [20, 30], "aht": 240, "patience": 120},
            "help": {"calls": [35, 40], "aht": 180, "patience": 300},
        },
        {
            "experts": {"agents": [3, 4], "skills": ["sales", "help"], "cost": 1.5},
            "juniors": {"agents": 3, "skills": ["help"]},
        },
    )
    ct.write(center, center.inputs[0].with_name("again.toml"))
    assert ct.read_scenario(center.inputs[0].with_name("again.toml")) == center


def test_an_option_overrides_every_queue(read):
    center = read(CENTER, "center.toml", patience=60, volume_error="5%")
    assert [(q.patience[0], q.volume_error[0]) for q in center.queues.values()] == [(60, 0.05)] * 2


def test_agents_cannot_be_given_to_a_whole_center(refusal):
    assert "belongs to a team" in refusal(CENTER, file="center.toml", agents=5)


@pytest.mark.parametrize("queues", ["", "[queues.sales]\n[queues.help]\n"])
def test_a_table_with_a_queue_column_supplies_a_centers_calls(read, tmp_path, queues):
    (tmp_path / "calls.csv").write_text(
        "start,queue,calls,aht\n09:00,sales,20,240\n09:00,help,35,180\n"
        "09:30,sales,30,240\n09:30,help,40,180\n"
    )
    center = read(f'forecast = "calls.csv"\npatience = 90\n{queues}{TEAMS}', "center.toml")
    found = {name: (q.calls.tolist(), q.aht[0], q.patience[0]) for name, q in center.queues.items()}
    assert found == {"sales": ([20, 30], 240, 90), "help": ([35, 40], 180, 90)}
    assert center.clock.labels() == ["09:00", "09:30", "10:00"]
