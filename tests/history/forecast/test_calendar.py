"""Holidays, the days around them, the turn of the month and the seasons."""

import holidays
import numpy as np
import pandas as pd
import pytest
from histories import OFFICE, calls_of, drawn, history, miss, on, rates

import calltide as ct

PLAIN = rates(250)  # 2025-01-06 to 2025-09-12
KEPT = ["2025-05-26", "2025-07-04", "2025-09-01"]  # but not Columbus Day and its like
AFTER = ["2025-05-27", "2025-07-07", "2025-09-02"]


def scaled(table, dates, factor):
    return table.mask(on(table, dates), factor * table)


def test_a_holiday_is_closed_as_earlier_ones_were_and_the_next_day_is_busy():
    truth = scaled(scaled(PLAIN, KEPT, 0), AFTER, [1.2])
    truth = scaled(truth, AFTER[::2], 1.25 / 1.05)  # the week's first day, though a Tuesday
    coming = ct.forecast(history(drawn(truth, volume=0.03)), "2025-09-01", 2, "US")
    assert coming.days["calls"].tolist() == [0, pytest.approx(3000, rel=0.06)]
    assert coming.days["note"][0] == "Labor Day, closed"
    assert "after a day off" in coming.days["note"][1]


def test_a_quiet_holiday_has_hours_of_its_own():
    short = rates(250, calls=500, hours=dict.fromkeys(range(5), (10, 14)), week=(1,) * 7)
    truth = PLAIN.mask(on(PLAIN, KEPT), short)
    coming = ct.forecast(history(drawn(truth)), "2025-09-01", holidays="US")
    assert miss(coming, truth) < 0.2
    assert set(calls_of(coming)[lambda calls: calls > 0].index.hour) == {10, 11, 12, 13}


def test_a_holiday_that_is_worked_through_is_a_working_day():
    past = history(drawn(scaled(PLAIN, KEPT, 0)))
    assert miss(ct.forecast(past, "2025-06-19", holidays="US"), PLAIN) < 0.05


def test_a_first_holiday_is_open_with_a_wide_range_and_a_warning():
    coming = ct.forecast(history(drawn(PLAIN)["2025-03-01":]), "2025-05-26", holidays="US")
    assert coming.summary["volume_error"] > 0.2
    assert "Memorial Day, which the history does not have" in coming.warnings[0]


def test_the_eve_of_a_holiday_is_a_half_day_if_earlier_ones_were():
    hours = dict.fromkeys((6, 0, 1, 2, 3), (7, 22)) | {4: (7, 13)}
    week = (1, 1, 1, 1, 0.3, 0, 1.1)
    truth, friday = rates(250, hours=hours, week=week), rates(250, hours={2: (7, 13)}, calls=600)
    days_off = pd.to_datetime(["2025-03-13", "2025-05-15", "2025-08-14"])
    truth = scaled(truth, days_off, 0).mask(on(truth, days_off - pd.Timedelta(days=1)), friday)
    coming = ct.forecast(history(drawn(truth)), "2025-08-13", 2, list(days_off.date))
    assert miss(coming, truth) < 0.1


@pytest.mark.parametrize(
    "given", ["us", "US-NY", "United States", ",".join(KEPT), KEPT, holidays.country_holidays("US")]
)
def test_ways_to_name_the_holidays(given):
    past = history(drawn(scaled(PLAIN, KEPT, 0))["2025-05-01":])
    assert ct.forecast(past, "2025-09-01", holidays=given).summary["calls"] == 0


def test_an_eve_that_is_not_over_is_no_half_day():
    coming = ct.forecast(history(drawn(scaled(PLAIN, KEPT, 0))[:"2025-07-03 11:30"]), holidays=KEPT)
    assert coming.summary["calls"] == pytest.approx(
        PLAIN["2025-07-03 12:00":"2025-07-03"].sum(), 0.15
    )


def test_holidays_with_a_stray_call_do_not_change_their_weekday():
    truth = rates(250, hours=OFFICE | {5: (9, 14)})
    saturdays = pd.to_datetime(["2025-08-16", "2025-08-23"])
    counts = scaled(drawn(truth), saturdays, 0)
    counts[saturdays + pd.Timedelta(hours=10)] = 1
    assert miss(ct.forecast(history(counts), "2025-08-30", holidays=saturdays), truth) < 0.08


def test_the_end_of_the_year_is_in_doubt_and_does_not_lower_january():
    truth = rates(110, "2025-09-22")
    past = history(drawn(scaled(truth, pd.date_range("2025-12-24", "2025-12-31"), 0.7)))
    assert miss(ct.forecast(past, "2026-01-02", holidays="US"), truth) < 0.06
    coming = ct.forecast(past, "2025-12-24", holidays="US")
    assert coming.summary["volume_error"] > 0.15
    assert "24 December to New Year" in coming.warnings[0]
    assert ct.forecast(past, "2025-12-24", holidays="IL").summary["volume_error"] < 0.08


def test_the_turn_of_the_month():
    truth = PLAIN * np.where(PLAIN.index.day <= 3, 1.3, 1)
    past = history(drawn(truth, volume=0.03))
    coming = ct.forecast(past, "2025-09-02")
    assert miss(coming, truth) < 0.07
    assert "time of the month +" in coming.days["note"][0]
    assert miss(ct.forecast(past, "2025-09-09"), truth) < 0.05


def december_after(years):
    """The forecast in October of the first days of December, which are 40% up in every year."""
    plain = rates(365 * years + 365, interval="1h")
    truth = plain * np.where(plain.index.month == 12, 1.4, 1)
    day = ct.forecast(history(drawn(truth)), f"{2025 + years}-10-26", 38).days.iloc[-1]
    return day, truth[on(truth, [day["date"]])].sum()


def test_a_yearly_season_is_foreseen():
    day, truth = december_after(2)
    assert day["calls"] == pytest.approx(truth, rel=0.06)
    assert day["volume_error"] < 0.08
    assert "season +" in day["note"]


def test_a_season_that_came_only_once_is_in_doubt():
    day, truth = december_after(1)
    assert day["calls"] == pytest.approx(truth, rel=0.1)
    assert day["volume_error"] > 0.12
