"""Which intervals share a factor, and the keys of uncertain volume and redials."""

import pytest

import calltide as ct


def day(interval="30min", count=4, **keys):
    return ct.Scenario(interval, [10] * count, 2, 180, **keys)


@pytest.mark.parametrize(
    ("interval", "period", "numbers"),
    [
        ("10min", None, [0, 0, 0, 1]),
        ("20min", None, [0, 0, 1, 1]),
        ("1h", None, [0, 1, 2, 3]),
        ("30min", "1h", [0, 0, 1, 1]),
        ("30min", 3600, [0, 0, 1, 1]),
        ("30min", 2, [0, 0, 1, 1]),
    ],
)
def test_periods(interval, period, numbers):
    assert day(interval, period=period).period_numbers.tolist() == numbers


@pytest.mark.parametrize(
    ("interval", "start", "numbers"),
    [
        ("12h", None, [0, 0, 1, 1]),
        ("1h", "22:00", [0] * 4),
        ("1h", "2026-03-17 22:00", [0, 0, 1, 1]),
    ],
)
def test_days(interval, start, numbers):
    assert day(interval, start=start).day_numbers.tolist() == numbers


def test_a_period_ends_with_its_day():
    assert day("10min", start="2026-03-17 23:50").period_numbers.tolist() == [0, 1, 1, 2]


@pytest.mark.parametrize(
    ("keys", "phrase"),
    [
        ({"volume_error": [0.1, 0.1, 0.2, 0.2]}, "in interval 3, within a day"),
        ({"period_error": [0.1, 0.2, 0.2, 0.2], "period": "1h"}, "within a period"),
        ({"period": "45min"}, "whole number of intervals of 30 min, such as 1 h"),
        ({"volume_error": 5}, "Write it like 5%"),
        ({"redial": 1}, "must be below 100%"),
        ({"redial_after": 0}, "too short"),
    ],
)
def test_refusals(keys, phrase):
    with pytest.raises(ct.InputError, match=phrase):
        day(**keys)


def test_the_keys_survive_a_copy():
    first = day(volume_error="5%", period_error=[0.1, 0.1, 0.2, 0.2], period="1h", redial="30%")
    assert ct.Scenario(**first.to_dict()) == first.replace() == first != day()
    assert day().replace(interval="1h").period == 3600
