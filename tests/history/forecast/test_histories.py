"""Histories as they are. Each is drawn from known rates, which the forecast must find again."""

import numpy as np
import pandas as pd
import pytest
from histories import OFFICE, calls_of, drawn, history, miss, on, rates

import calltide as ct

TRUTH = rates(77)  # from Monday 2025-01-06
MONDAY = "2025-03-17"
PAST = drawn(TRUTH)[:"2025-03-16"]
ALWAYS = dict.fromkeys(range(7), (0, 24))


def week_from(counts, **options):
    return ct.forecast(history(counts), MONDAY, 7, **options)


def noted(coming, words):
    return next(note for note in coming.notes if words in note)


@pytest.mark.parametrize("past", [PAST, PAST[PAST > 0]], ids=["as zeros", "left out"])
def test_closed_nights_and_weekends_get_no_calls(past):
    coming = week_from(past)
    calls = calls_of(coming)
    assert miss(coming, TRUTH) < 0.035
    assert (calls > 0).equals(TRUTH[calls.index] > 0)
    assert coming.days["note"].tolist()[5:] == ["closed", "closed"]


def test_by_default_it_is_the_next_open_day():
    assert ct.forecast(history(PAST[:"2025-03-14"])).summary["first_day"] == MONDAY


def test_a_closed_day_is_said_to_be_so():
    coming = ct.forecast(history(PAST), "2025-03-22")
    assert coming.summary["calls"] == 0
    assert "closed on days like Saturday" in coming.warnings[0]


def test_nothing_from_the_day_itself_or_later_is_used():
    later = drawn(TRUTH)
    later[MONDAY:] *= 9
    pd.testing.assert_frame_equal(week_from(later).intervals, week_from(PAST).intervals)


def test_missing_days_and_a_missing_week_are_not_quiet_ones():
    gone = ["2025-01-21", "2025-03-13", *pd.date_range("2025-03-03", "2025-03-09")]
    coming = week_from(PAST[~on(PAST, gone)])
    assert miss(coming, TRUTH) < 0.04
    assert "7 days" in noted(coming, "Closed or missing")


@pytest.mark.parametrize(
    ("factor", "words"), [(0, "Stretches with no calls"), (0.1, "slumps"), (6, "Spikes")]
)
def test_an_outage_or_a_spike_on_the_last_day_is_left_out(factor, words):
    counts = PAST.copy()
    counts["2025-03-14 10:00":"2025-03-14 12:30"] *= factor
    coming, plain = week_from(counts.round()), week_from(PAST)
    assert miss(coming, calls_of(plain)) < 0.01
    assert coming.summary["volume_error"] < plain.summary["volume_error"] + 0.015
    assert coming.summary["period_error"] < plain.summary["period_error"] + 0.015
    assert "2025-03-14" in noted(coming, words)


def test_one_freak_day_counts_for_little():
    coming = week_from(PAST.mask(on(PAST, ["2025-03-10"]), 3 * PAST))
    assert miss(coming, TRUTH) < 0.04
    assert "2025-03-10" in noted(coming, "Unusual totals")


def test_a_lasting_change_of_level_is_followed():
    truth = TRUTH.mask(TRUTH.index >= "2025-03-05", 1.6 * TRUTH)
    coming = week_from(drawn(truth))
    assert miss(coming, truth) < 0.06
    assert "2025-03-05" in noted(coming, "level changed")


def test_steady_growth_is_followed():
    truth = TRUTH * 1.006 ** (np.arange(len(TRUTH)) / 48)
    assert miss(week_from(drawn(truth, volume=0.03)), truth) < 0.04


def test_opening_hours_differ_by_weekday():
    truth = rates(77, hours=OFFICE | {3: (8, 21), 4: (8, 14), 5: (19, 24)})
    coming = week_from(drawn(truth))
    calls = calls_of(coming)
    assert miss(coming, truth) < 0.04
    assert (calls > 0).equals(truth[calls.index] > 0)


@pytest.mark.parametrize("hours", [(8, 16), (8, 20)])
def test_opening_hours_that_have_changed_are_the_latest(hours):
    changed = rates(77, hours=dict.fromkeys(range(5), hours))
    truth = TRUTH.mask(TRUTH.index >= "2025-02-24", changed)
    coming = week_from(drawn(truth))
    assert miss(coming, truth) < 0.07
    assert calls_of(coming)[lambda calls: calls > 0].index.hour.max() == hours[1] - 1


def test_a_stray_call_at_night_or_on_a_sunday_opens_nothing():
    counts = PAST.copy()
    counts[pd.to_datetime(["2025-03-09 11:00", "2025-03-11 03:00"])] = 1
    calls = calls_of(week_from(counts))
    assert calls[TRUTH[calls.index] == 0].sum() < 1


@pytest.mark.parametrize(("calls", "most"), [(15, 0.25), (100, 0.11), (100_000, 0.025)])
def test_centers_of_any_size(calls, most):
    truth = rates(77, calls=calls, hours=ALWAYS)
    assert miss(week_from(drawn(truth)), truth) < most


@pytest.mark.parametrize(
    ("first", "change", "rows"),
    [("2025-01-19", "2025-03-30", 46), ("2025-08-17", "2025-10-26", 50)],
)
def test_clock_changes_in_the_history_and_in_the_days_to_come(first, change, rows):
    truth = rates(84, first, hours=ALWAYS)
    moments = pd.date_range(first, periods=77 * 48, freq="30min", tz="Europe/Berlin")
    past = history(drawn(truth)[moments.tz_localize(None)])
    coming = ct.forecast(past, change, timezone="Europe/Berlin")
    assert len(coming.intervals) == len(coming.to_scenario(aht=180)) == rows

    after = ct.forecast(past, pd.Timestamp(change) + pd.Timedelta(days=7))
    night = calls_of(after).between_time("02:00", "02:30")
    assert night.sum() == pytest.approx(truth[night.index].sum(), rel=0.3)
    assert miss(after, truth) < 0.09


def test_two_weeks_give_a_plain_forecast_with_a_warning():
    coming = week_from(PAST["2025-03-03":])
    assert miss(coming, TRUTH) < 0.08
    assert "only 10 days" in coming.warnings[0]
    assert 0.03 < coming.summary["volume_error"] < 0.15
    assert not week_from(PAST["2025-02-17":]).warnings


@pytest.mark.parametrize("first", ["2025-03-06", "2025-03-10", "2025-03-14"])
def test_less_is_refused(first):
    with pytest.raises(ct.InputError, match="needs two weeks"):
        week_from(PAST[first:])


@pytest.mark.parametrize("way", ["stops", "is filled with zeros", "is asked from noon"])
def test_a_busy_morning_raises_the_rest_of_the_day(way):
    counts = pd.concat([drawn(TRUTH, volume=0.1)[:"2025-03-16"], (1.2 * TRUTH[MONDAY]).round()])
    if way == "stops":
        coming = ct.forecast(history(counts[: f"{MONDAY} 11:30"]))
    elif way == "is filled with zeros":  # its last interval may be incomplete, and is forecast too
        coming = ct.forecast(history(counts.mask(counts.index > f"{MONDAY} 12:00", 0)))
    else:
        coming = ct.forecast(history(counts), f"{MONDAY} 12:00")
    assert coming.is_begun
    assert coming.intervals["start"].iloc[0] == f"{MONDAY} 12:00"
    rest = 1.2 * TRUTH[f"{MONDAY} 12:00" : MONDAY].sum()
    assert coming.summary["calls"] == pytest.approx(rest, rel=0.04)
    assert coming.summary["volume_error"] < 0.06


def test_a_history_that_begins_within_a_day():
    assert miss(week_from(PAST["2025-02-24 14:00":]), TRUTH) < 0.06


def test_handle_time_by_hour_and_at_its_latest_level():
    def true_aht(starts):
        return np.where(starts.hour < 13, 200, 260) * np.where(starts >= "2025-02-03", 1.2, 1)

    rng, calls = np.random.default_rng(1), PAST.clip(lower=1)
    aht = pd.Series(true_aht(PAST.index) * rng.gamma(calls, 1 / calls), PAST.index).where(PAST > 0)
    aht["2025-03-14 09:00"] = 40_000  # a line was left open
    table = ct.forecast(history(PAST, aht), MONDAY).intervals.query("calls > 0")
    starts = pd.DatetimeIndex(table["start"])
    settled = (starts.hour < 12) | (starts.hour > 13)
    np.testing.assert_allclose(table["aht"][settled], true_aht(starts)[settled], rtol=0.05)


def test_longer_intervals_than_the_history_has():
    truth = rates(77, interval="5min")
    coming = week_from(drawn(truth), interval="1h")
    assert miss(coming, truth.resample("1h").sum()) < 0.035
