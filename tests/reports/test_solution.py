"""The sentences that sum up an exact day."""

import re
import subprocess
import sys

import numpy as np
import pytest

import calltide as ct


# One agent at load ρ, in the steady state: P(wait > t) = ρ exp(−(1 − ρ) t / aht).
@pytest.mark.parametrize(
    ("load", "sentence"),
    [
        (0.005, "99% of all answers come at once."),
        (0.05, "90% of all answers come at once, and 99% within 169 s."),
        (0.3, "50% of all answers come at once, 90% within 157 s, and 99% within 486 s."),
    ],
)
def test_waits_are_told_without_repeating_at_once(load, sentence, tmp_path):
    day = ct.Scenario(interval=500_000, calls=[5000 * load], agents=1, aht=100)
    ct.write(ct.solve(day), tmp_path / "day.html")
    assert sentence in (tmp_path / "day.html").read_text(encoding="utf-8")


def page_of(result, folder):
    return ct.write(result, folder / "day.html")[0].read_text(encoding="utf-8")


def test_callers_left_at_closing_are_not_said_to_hang_up(tmp_path):
    exact = ct.solve(ct.Scenario("30min", [80, 20], [40, 0], 180))
    text = ct.describe(exact)
    assert re.search(r"Left waiting at closing +20.0%", text)
    assert "20.0 callers are left waiting at closing" in text
    assert not re.search("hangs up|hung up", text + page_of(exact, tmp_path), re.IGNORECASE)


def test_an_uncertain_day_says_and_draws_what_a_single_day_may_be(tmp_path):
    day = ct.Scenario("30min", [60, 90], [9, 12], 180, 240, volume_error=0.1, period_error=0.05)
    exact = ct.solve(day)
    text = ct.describe(exact)
    assert "Forecast error: 10.0% on a day's calls, and 5.0% on each 30 min." in text
    found = re.search(r"between (\d+)% and (\d+)%. It reaches 80% on (\d+)% of days", text)
    levels = ct.simulate(day, 2000, seed=7).days["service_level"]
    simulated = [*levels.quantile([0.05, 0.95]), (levels >= 0.8).mean()]
    assert [int(figure) / 100 for figure in found.groups()] == pytest.approx(simulated, abs=0.04)
    assert ct.plot(exact).axes[-1].get_xlabel() == "Service level of a whole day"
    assert "A single day" in page_of(exact, tmp_path)


def test_redials_and_lost_callers_are_shown(tmp_path):
    # With no agent, every try fails. A caller makes two on average, and is then lost.
    day = ct.Scenario("1h", [20], 0, 180, balk=1, redial=0.5, redial_after=1)
    text = ct.describe(exact := ct.solve(day))
    assert "50% of unanswered callers ring again" in text
    assert re.search(r"Redials +50.0%\n  Callers lost +100.0%", text)
    assert ">Lost<" in page_of(exact, tmp_path)


def test_the_figure_follows_the_center_as_it_fills():
    # With agents to spare, the mean is load × (1 − exp(−t / aht)).
    above = ct.plot(ct.solve(ct.Scenario("1h", [100, 100], 60, 180))).axes[0]
    hours, mean = above.lines[0].get_data()
    assert 0 < np.diff(hours).min() <= np.diff(hours).max() < 1 / 60
    np.testing.assert_allclose(mean, 5 * -np.expm1(-20 * hours), atol=0.02)


def test_a_summary_needs_neither_pandas_nor_matplotlib():
    code = (
        "import sys, calltide as ct; ct.describe(ct.solve(ct.Scenario(900, [9], 3, 180)));"
        "assert not {'pandas', 'matplotlib', 'jinja2'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
