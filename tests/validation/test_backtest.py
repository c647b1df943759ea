import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from days import logged_days

import calltide as ct

PREDICTIONS = "^(calltide|erlang_a|erlang_c)_|^agents$|^present$|_factor$"
DAY = "2026-03-04"


def team(day):
    """Five to seven agents, of whom the first two are quick."""
    return {f"a{n}": (100 if n < 2 else 220, "q") for n in range(5 + day % 3)}


@pytest.fixture(scope="module")
def calls():
    return logged_days(5, team, {"q": 100}, hours=2, wrap_up=0.25)


@pytest.fixture(scope="module")
def test(calls):
    return ct.backtest(calls, "1h")


def scrambled(calls):
    """The same arrivals and the same work by each agent, with other callers answered on `DAY`."""
    random, calls = np.random.default_rng(1), calls.copy()
    day = calls[calls["start"].dt.strftime("%F") == DAY]
    served = day.dropna().assign(answer=day["start"] + pd.to_timedelta(day["wait"], "s"))
    calls.loc[day.index, ["talk", "agent"]] = None
    calls.loc[day.index, "wait"] = random.integers(1, 400, len(day))
    waiting = day["start"]
    for call in served.sort_values("answer").itertuples():
        row = random.choice(waiting.index[waiting <= call.answer])
        wait = (call.answer - waiting[row]).total_seconds()
        calls.loc[row, ["wait", "talk", "agent"]] = wait, call.talk, call.agent
        waiting = waiting.drop(row)
    return calls


def test_what_happened_is_counted_from_the_log(test, calls):
    answered, date = calls["talk"].notna(), calls["start"].dt.date
    in_time = answered & (calls["wait"] <= 20)
    assert test.days["abandoned"].tolist() == (~answered).groupby(date).sum().tolist()
    np.testing.assert_allclose(test.days["service_level"], in_time.groupby(date).mean())
    np.testing.assert_allclose(test.days["asa"], calls[answered].groupby(date)["wait"].mean())


def test_scrambling_a_days_waits_and_outcomes_leaves_its_prediction(test, calls):
    other = ct.backtest(scrambled(calls), "1h")
    own = test.days["day"] == DAY
    assert abs(test.days["service_level"] - other.days["service_level"])[own].item() > 0.1
    for table in ("days", "intervals"):
        before, after = (getattr(each, table).set_index("day") for each in (test, other))
        pd.testing.assert_frame_equal(
            *(frame.loc[[DAY]].filter(regex=PREDICTIONS) for frame in (before, after)), rtol=1e-9
        )
    # The other days do learn from it.
    assert (test.days["calltide_asa"] != other.days["calltide_asa"])[~own].all()


def test_without_names_nothing_but_its_arrivals_reaches_a_day(calls):
    calls = calls[calls["start"] < "2026-03-05"].drop(columns="agent")
    own = calls["start"] > DAY
    changed = calls.assign(wait=calls["wait"].mask(own, 0), talk=calls["talk"].mask(own, 30))
    before, after = (ct.backtest(log, "1h") for log in (calls, changed))
    pd.testing.assert_frame_equal(*(t.days[2:].filter(regex=PREDICTIONS) for t in (before, after)))
    assert before.availability is None
    assert "names no agents" in ct.describe(before)


def test_wrap_up_that_no_log_shows_is_found(test):
    # 1 / 1.25, and a little more: at a small center, many slow agents beat a few quick ones.
    assert 0.77 < test.availability < 0.92
    predicted = test.abandons("calltide")
    assert predicted["present"] < 0.75 * test.summary["abandoned"] < predicted["calibrated"]


@pytest.mark.parametrize("model", ["calltide", "erlang_a", "erlang_c"])
def test_every_model_is_calibrated(test, model):
    assert abs(test.score(model, "service_level")["bias"]) < 0.03


def test_scores_follow_from_the_days(test):
    days, score = test.days, test.score("erlang_a", "abandon_rate")
    misses = (days["erlang_a_abandoned"] - days["abandoned"]) / days["offered"].sum()
    assert score["bias"] == pytest.approx(misses.sum())
    assert score["day_error"] == pytest.approx(misses.abs().sum())
    assert score["bias_low"] < score["bias"] < score["bias_high"]
    low, high = days["calltide_service_level_low"], days["calltide_service_level_high"]
    assert days["calltide_service_level"].between(low, high).all()
    inside = days["service_level"].between(low, high)
    assert test.score("calltide", "service_level")["coverage"] == inside.mean()


def test_erlang_c_is_the_textbook_formula():
    starts = [f"2026-03-{day} 09:{minute}0" for day in (16, 17) for minute in range(3)]
    test = ct.backtest(pd.DataFrame({"start": starts, "wait": 0, "talk": 300}), staffing="peak")
    # One agent, busy half the time.
    assert test.score("erlang_c", "asa")["predicted"] == pytest.approx(300)
    level = 1 - 0.5 * np.exp(-0.5 * 20 / 300)
    assert test.score("erlang_c", "service_level")["bias"] == pytest.approx(level - 1)
    assert "not blind" in ct.describe(test)


def test_a_days_own_arrivals_and_the_logs_own_shapes_are_replayed():
    """Calls of exactly 100 s come every 120 s, so one agent keeps nobody waiting."""
    starts = pd.date_range("2026-03-16 09:00", periods=40, freq="120s")
    log = pd.DataFrame(
        {"start": starts.append(starts + pd.Timedelta("1D")), "wait": 0, "talk": 100}
    )
    test = ct.backtest(log, staffing="peak")
    assert test.score("calltide", "service_level")["predicted"] == 1
    assert test.score("erlang_a", "service_level")["predicted"] < 0.5


def test_one_day_is_too_few(calls):
    with pytest.raises(ct.InputError, match="at least two"):
        ct.backtest(calls[calls["start"] < "2026-03-03"])


def test_too_many_intervals_are_refused(calls):
    with pytest.raises(ct.InputError, match="longer --interval"):
        ct.backtest(calls, "2s")


def test_the_command_puts_the_verdict_first(run, calls):
    calls[calls["start"] < "2026-03-04"].to_csv("log.csv", index=False)
    outcome = run("backtest", "log.csv", "--interval", "1h", "--out", "report")
    assert outcome.status == 0
    assert outcome.out.startswith("At this center, expect calltide to be within")
    assert "only 2 days" in outcome.out
    report = json.loads(Path("report/report.json").read_text())
    assert (len(report["days"]), len(report["scores"])) == (2, 6 * 3 * 3)
    assert "What most limits it" in Path("report/report.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("staffing", [None, "queue"])
def test_where_the_model_is_true_the_bias_is_zero_and_the_ranges_hold(staffing):
    """With "queue" nothing is calibrated, so a chance that was counted twice would show."""
    day = ct.Scenario("10min", [20, 40, 30] * 2, [7, 13, 10] * 2, aht=180, patience=150, balk=0.05)
    test = ct.backtest(ct.simulate(day, 120).call_log(), "10min", staffing=staffing)
    for measure in ("service_level", "abandon_rate", "asa"):
        score = test.score("calltide", measure)
        assert score["bias_low"] < 0 < score["bias_high"]
        assert 0.82 < score["coverage"] < 0.97
    assert test.main_limit == "chance"
    assert test.days["hang_up_factor"].mean() == pytest.approx(1, abs=0.06)
    agents = test.intervals.groupby("start")["agents"].mean()
    np.testing.assert_allclose(agents, day.agents, rtol=0.03)


@pytest.mark.slow
def test_the_speed_of_the_agents_who_are_there_is_used():
    def staff(day):
        return {f"{day % 2}-{n}": (130 if day % 2 else 200, "q") for n in range(6)}

    test = ct.backtest(logged_days(8, staff, {"q": 110}, hours=4), "1h")
    for column in ("service_level", "calltide_service_level"):
        assert test.days[column][1::2].min() > test.days[column][::2].max() + 0.15


@pytest.mark.slow
def test_a_handle_time_that_no_other_day_foretells_is_named_as_the_limit():
    means = [150, 210, 205, 145, 215, 150, 205, 155, 150, 210]

    def staff(day):
        return {f"a{n}": (means[day], "q") for n in range(10)}

    assert ct.backtest(logged_days(10, staff, {"q": 190}), "1h").main_limit == "handle_time"


@pytest.mark.slow
def test_the_banks_month_meets_the_targets(real_data):
    test = ct.backtest(real_data / "anonymous_bank_1999-02.tsv", weekdays="sun-thu")
    level = test.score("calltide", "service_level")
    assert abs(level["bias"]) < 0.03
    assert abs(test.score("calltide", "abandon_rate")["bias"]) < 0.01
    assert level["day_error"] < 0.07
    assert level["coverage"] >= 0.75
