"""`calltide forecast`: files in and out, refusals, and the page."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from histories import drawn, history, miss, rates

import calltide as ct

EXAMPLE = Path(__file__).parents[3] / "examples" / "history.csv"
TRUTH = rates(35, calls=300)
PAST = drawn(TRUTH)[:"2025-02-02"]


@pytest.mark.parametrize("name", ["week.csv", "week.xlsx"])
def test_the_file_reads_back_as_a_scenario_with_its_errors(run, name):
    outcome = run("forecast", EXAMPLE, "--holidays", "US", "--days", 8, "--out", name)
    assert outcome.status == 0
    assert "Closed for a holiday: 2026-05-25" in outcome.out
    read, made = ct.read_scenario(name), ct.forecast(EXAMPLE, days=8, holidays="US").scenario
    assert read.clock.labels() == made.clock.labels()
    for key in ("calls", "aht", "volume_error", "period_error"):
        np.testing.assert_allclose(getattr(read, key), getattr(made, key))
    assert 0 < read.volume_error[0] < read.volume_error[-1]


def test_a_data_frame_is_a_history():
    table = pd.DataFrame({"start": PAST.index, "calls": PAST.to_numpy()})
    assert (
        ct.forecast(table).intervals["calls"].equals(ct.forecast(history(PAST)).intervals["calls"])
    )


def test_a_log_gives_first_tries_and_shows_no_callers_number(run):
    rng = np.random.default_rng(1)
    first = PAST.index.repeat(PAST.astype(int))
    first += pd.to_timedelta(rng.integers(0, 1800, len(first)), unit="s")
    numbers, fails = 5550100000 + np.arange(len(first)), rng.random(len(first)) < 0.3
    again = fails & (rng.random(len(first)) < 0.6) & (first.hour < 17)
    later = first[again] + pd.to_timedelta(30 + rng.exponential(120, again.sum()).round(), unit="s")
    failed = np.append(fails, np.zeros(again.sum(), bool))
    log = {
        "arrival": first.append(later),
        "caller": np.append(numbers, numbers[again]),
        "wait": 30,
        "handle time": np.where(failed, np.nan, 200),
        "outcome": np.where(failed, "abandoned", "answered"),
    }
    pd.DataFrame(log).to_csv("log.csv", index=False)
    for name in ("day.csv", "day.json", "day.html"):
        outcome = run("forecast", "log.csv", "--out", name)
        assert "a forecast of first tries" in outcome.out, outcome.err
        assert not re.search(r"\b55501\d{5}\b", outcome.out + Path(name).read_text("utf-8"))
    assert miss(ct.forecast("log.csv"), TRUTH) < 0.1
    day = ct.read_scenario("day.csv")
    assert day.aht == pytest.approx(200)
    assert day.redial_after == pytest.approx(120, rel=0.1)


def test_a_warning_goes_to_standard_error_and_into_the_file(run):
    outcome = run("forecast", EXAMPLE, "--day", "2026-03-23", "--out", "day.json")
    assert "only 10 days" in outcome.err
    assert (
        "only 10 days" in json.loads(Path("day.json").read_text("utf-8"))["summary"]["warnings"][0]
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--day", "soon"), "not a date"),
        (("--day", "2026-03-16"), "needs two weeks"),
        (("--day", "2020-01-01"), "no calls before 2020-01-01"),
        (("--day", "2030-01-01"), "The limit is 400"),
        (("--day", "2026-06-05 21:00"), "after closing"),
        (("--days", "0"), "1 or more"),
        (("--holidays", "Atlantis"), "not a country"),
        (("--holidays", "DE-XX"), "not a region"),
        (("--holidays", "2026-13-45"), "neither a country nor a date"),
        (("--interval", "45min"), "counts calls per 30 min"),
        (("--interval", "7h"), "divides a day"),
    ],
)
def test_refusals_name_the_cause(run, options, cause):
    outcome = run("forecast", EXAMPLE, *options)
    assert outcome.status == 2
    assert cause in outcome.err


def test_without_handle_times_a_scenario_asks_for_them():
    with pytest.raises(ct.InputError, match="aht is missing"):
        ct.forecast(history(PAST)).to_scenario()


@pytest.mark.parametrize("day", ["2025-01-20 12:00", "2025-02-08"])
def test_the_page_of_half_a_day_or_a_closed_one_has_no_holes(day, tmp_path):
    coming = ct.forecast(history(PAST), day)
    page = ct.write(coming, tmp_path / "day.html")[0].read_text("utf-8")
    assert "The same day last week" in page
    assert not re.search(r"\b(nan|inf)\b", re.sub(r'"data:[^"]*"', "", page) + ct.describe(coming))
    assert len(ct.plot(coming).axes) == 2
