"""Validation looks at the minutes after each change, and its figures show them."""

import numpy as np
import pytest

import calltide as ct
from calltide.reports import style
from calltide.reports.trust.validation_charts import moments_chart
from calltide.validation.selfcheck.days import HOURLY_DAY

# With patience equal to the handle time, the mean is 10 × (1 − exp(−t / 3 min)).
FILLING = ct.Scenario("1h", [200], 12, aht="3min", patience="3min", start="09:00")


def test_the_first_minutes_and_the_end_are_compared():
    moments = ct.validate(FILLING, margin=0.1).moments
    assert moments["when"].tolist() == ["09:01", "09:02", "09:04", "09:08", "09:16", "10:00"]
    filled = 10 * -np.expm1(-moments["seconds"].to_numpy() / 180)
    assert moments["mean"].to_numpy() == pytest.approx(filled)
    assert moments["simulated_mean"].to_numpy() == pytest.approx(filled, abs=0.35)


@pytest.mark.parametrize(("every", "count"), [("10min", 6), ("1h", 1)])
def test_every_sets_the_moments(every, count):
    check = ct.validate(FILLING, every=every, margin=0.2)
    assert (check.verdict, len(check.moments)) == ("agree", count)


def test_the_result_keeps_a_row_for_each_boundary():
    check = ct.validate(HOURLY_DAY, replications=10)
    assert check.states.shape == (10, 4)
    assert check.exact.mean == pytest.approx(ct.solve(HOURLY_DAY).mean)


def test_late_agents_change_the_calls_present_only_in_the_first_minutes():
    late = next(fault for fault in ct.FAULTS if fault.needs == "added agents")
    seen = ct.validate(HOURLY_DAY, against=late, margin=0.1).findings["seconds"].dropna()
    assert len(seen) > 0
    assert seen.between(3600 + 60, 3600 + 16 * 60).all()


def test_the_figure_draws_the_true_curve():
    axes = ct.plot(ct.validate(FILLING, replications=10)).axes[0]
    hours, mean = next(line for line in axes.lines if line.get_label() == "Exact mean").get_data()
    assert len(hours) == 61
    assert mean == pytest.approx(10 * -np.expm1(-hours * 20))


@pytest.mark.parametrize("every", [None, "30min", "1h"])
def test_no_moment_is_drawn_twice(every):
    chart = moments_chart(ct.validate(FILLING, every=every, replications=10).evidence.first)
    panels = style.make_figure(chart.draw, chart.height).axes
    times = [axes.get_title(loc="left").split()[-1] for axes in panels]
    assert len(set(times)) == len(times) > 0
