import json
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from days import logged_days
from scipy import stats

import calltide as ct

EXAMPLE = Path(__file__).parents[2] / "examples" / "calls.csv"
TRUTH = ct.Scenario(
    interval="30min", calls=[40, 80, 110, 60], agents=[4, 9, 10, 6], aht=180, patience=120,
    balk=0.1, lines=14, initial=2,
)  # fmt: skip


def log(*calls):
    """Each call is its start, wait, talk time or None, and agent."""
    return pd.DataFrame(calls, columns=["start", "wait", "talk", "agent"])


@pytest.fixture(scope="module")
def recovered():
    return ct.fit(ct.simulate(TRUTH, 100, engine="simpy").call_log())


def test_a_simulated_log_gives_back_its_parameters(recovered):
    summary = recovered.summary
    for key, true in {"aht": 180, "patience": 120, "balk": 0.1, "daily_calls": 290}.items():
        assert summary[f"{key}_low"] < true < summary[f"{key}_high"]
        assert summary[f"{key}_high"] - summary[f"{key}_low"] < 0.2 * true
    day = recovered.scenario
    np.testing.assert_allclose(day.calls, TRUTH.calls, rtol=0.06)
    assert day.agents.tolist() == TRUTH.agents.tolist()
    assert (day.lines[0], day.initial, np.ptp(day.aht)) == (14, 2, 0)


def test_a_simulated_log_passes_every_check(recovered):
    assert {check.finding for check in recovered.checks.values()} == {"fits"}


def test_patience_counts_the_waits_of_answered_callers():
    fit = ct.fit(log(("09:00", 100, 60, "a"), ("09:05", 20, None, ""), ("09:10", 60, None, "")))
    assert fit.patience.value == (100 + 20 + 60) / 2
    # Two events in 180 s of waiting: the chi-squared form of Poisson's limits.
    assert fit.patience.low == pytest.approx(2 * 180 / stats.chi2.ppf(0.975, 6))
    assert fit.patience.high == pytest.approx(2 * 180 / stats.chi2.ppf(0.025, 4))
    assert fit.totals["service_level"] == 0


def test_patience_is_recovered_where_hang_ups_have_no_wait():
    calls = logged_days(6, lambda _: {f"a{n}": (180, "q") for n in range(8)}, {"q": 170})
    answered = calls["talk"].notna()
    fit = ct.fit(calls.assign(wait=calls["wait"].where(answered), answered=answered))
    assert fit.patience.value == pytest.approx(200, rel=0.12)
    assert fit.checks["patience"].finding == "unknown"
    assert "wait is not logged" in ct.describe(fit)


def test_with_no_hang_ups_patience_has_only_a_lower_limit(tmp_path):
    fit = ct.fit(log(("09:00", 100, 60, "a")))
    assert (fit.scenario.patience, fit.summary["patience"]) == (None, None)
    assert fit.summary["patience_low"] == pytest.approx(100 / -np.log(0.025))
    assert "Nobody hung up" in ct.write(fit, tmp_path / "fit.html")[0].read_text("utf-8")


def test_the_average_day_and_one_day():
    calls = pd.read_csv(EXAMPLE)
    by_hour = calls.groupby(["date", calls["time"].str[:2]]).size().unstack()
    average, tuesday = ct.fit(EXAMPLE, "1h"), ct.fit(EXAMPLE, "1h", "2026-03-17")
    np.testing.assert_allclose(average.scenario.calls, by_hour.mean())
    assert average.summary["offered"] == len(calls)
    assert tuesday.scenario.calls.tolist() == by_hour.loc["2026-03-17"].tolist()
    assert tuesday.intervals["start"][0] == "2026-03-17 09:00"
    assert ct.fit(EXAMPLE, weekdays="thu-mon").days == ["2026-03-16", "2026-03-19", "2026-03-20"]


def test_a_slow_hour_gets_its_own_handle_time():
    day = ct.Scenario(interval="1h", calls=[300, 300], agents=60, aht=[60, 240])
    fit = ct.fit(ct.simulate(day, 5, engine="simpy").call_log(), "1h")
    np.testing.assert_allclose(fit.scenario.aht, [60, 240], rtol=0.1)


def test_a_day_that_is_cut_off_is_pointed_out():
    calls = pd.read_csv(EXAMPLE)
    fit = ct.fit(calls[(calls["date"] < "2026-03-20") | (calls["time"] < "12")])
    assert any("only part of 2026-03-20" in note for note in fit.scenario.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"date": "2026-04-01"}, "from 2026-03-16 to 2026-03-20"),
        ({"weekdays": "sat,sun"}, "no calls on the days"),
        ({"weekdays": "t"}, "not a day of the week"),
        ({"staffing": "recorded"}, "needs recorded logins"),
        ({"interval": 0.01}, "longer --interval"),
        ({"interval": "2d"}, "at most a day"),
        ({"qeue": "a"}, "Did you mean 'queue'"),
    ],
)
def test_bad_choices_are_refused(options, message):
    with pytest.raises(ct.InputError, match=message):
        ct.fit(EXAMPLE, **options)


def test_the_command_writes_a_scenario_and_a_summary(run):
    assert run("fit", EXAMPLE, "--date", "2026-03-17", "--out", "day.toml").status == 0
    written = ct.Scenario(**tomllib.loads(Path("day.toml").read_text("utf-8")))
    assert written == ct.fit(EXAMPLE, date="2026-03-17").scenario
    assert "Staffing was inferred" in run("fit", EXAMPLE, "--out", "fit.json").out
    summary = json.loads(Path("fit.json").read_text())["summary"]
    calls = pd.read_csv(EXAMPLE)
    assert summary["abandoned"] == (calls["outcome"] == "abandoned").sum()
    assert summary["aht"] == pytest.approx(calls["handle_s"].mean())


def test_the_table_reads_back_as_the_same_forecast(tmp_path):
    fit = ct.fit(EXAMPLE)
    day = ct.read_scenario(ct.write(fit, tmp_path / "fit.csv")[0])
    np.testing.assert_allclose(day.calls, fit.scenario.calls)
    np.testing.assert_allclose(day.aht, fit.scenario.aht)
    assert day.agents.tolist() == fit.scenario.agents.tolist()


def test_the_command_never_writes_over_the_log(run):
    Path("log.csv").write_text("start,wait,talk\n09:00,5,60\n")
    assert run("fit", "log.csv", "--out", "log.csv").status == 2
    assert "such as wait=Delay" in run("fit", "log.csv", "--map", "wait").err


def test_the_page_draws_each_check_and_keeps_text_as_text(tmp_path):
    calls = pd.read_csv(EXAMPLE).assign(queue="<b>x</b>")
    page = ct.write(ct.fit(calls, queue="<b>x</b>"), tmp_path / "fit.html")[0].read_text("utf-8")
    assert "Kaplan-Meier" in page
    assert "&lt;b&gt;x" in page
    assert "<b>x" not in page


@pytest.mark.slow
def test_vanad_gives_its_known_totals_and_staffing_from_its_agents(real_data):
    fit = ct.fit(real_data / "vanad_2014-03.csv.gz", queue="all", weekdays="mon-fri")
    summary = fit.summary
    assert (summary["offered"], summary["abandoned"]) == (127_712, 6_753)
    assert (round(summary["service_level"], 3), round(summary["aht"])) == (0.594, 249)
    assert (fit.staffing, list(fit.agents)[1:3]) == ("calibrated", ["available", "present"])
    assert "Columns not used: consult, call_type." in ct.describe(fit)


def test_the_real_month_gives_its_known_totals(real_data):
    fit = ct.fit(real_data / "anonymous_bank_1999-02.tsv")
    summary = fit.summary
    assert (summary["offered"], summary["abandoned"]) == (31_125, 3_963)
    assert sorted(summary["dropped"].values()) == [278, 1_941]
    assert round(summary["service_level"], 3) == 0.521
    figures = [round(summary[key], 2) for key in ("aht", "aht_cv", "patience")]
    assert figures == [176.35, 1.23, 344.99]
