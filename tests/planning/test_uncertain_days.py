"""Plans for days with errors or redials, judged from outside by `solve` and `simulate`."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import calltide as ct
from calltide.planning.confidence.trials import design_for
from calltide.planning.judging.sampling import Sampler


def day_of(calls, **keys):
    return ct.Scenario("30min", calls, aht="4min", patience="3min", start="08:00", **keys)


DAY = day_of([60, 130, 90])
UNSURE = DAY.replace(volume_error=0.12)
CERTAIN_LINE = "takes the calls as certain"


@pytest.fixture(scope="module")
def sure_plan():
    return ct.staff(UNSURE, confidence="90%", workers=1)


def levels(day, agents):
    return ct.solve(day.replace(agents=agents)).intervals["service_level"].to_numpy()


def days_on_target(day, count=4000):
    """With plain replications, and a seed that the plan has not seen."""
    runs = ct.simulate(day, count, seed=77, engine="compiled", workers=1)
    return np.mean(runs.days["service_level"] >= 0.8)


@pytest.mark.parametrize(
    "keys",
    [
        {"volume_error": 0.15},
        {"volume_error": 0.05, "period_error": 0.15},
        {"redial": 0.7, "redial_after": "2min", "patience": "40s"},
        {"redial": 0.5, "balk": 0.3, "volume_error": 0.1, "calls": [8, 15, 10]},
    ],
    ids=str,
)
def test_each_block_meets_its_target_on_average_with_nobody_to_spare(keys):
    day = DAY.replace(**keys)
    agents = ct.staff(day).agents
    assert levels(day, agents).min() >= 0.8
    assert all(levels(day, agents - one).min() < 0.8 for one in np.eye(len(day), dtype=int))


@pytest.mark.parametrize("keys", [{"volume_error": 0.25}, {"redial": 0.9, "patience": "20s"}])
def test_a_plan_that_ignores_errors_or_redials_falls_short(keys):
    day = DAY.replace(**keys)
    naive = ct.staff(day.replace(volume_error=0, redial=0)).agents
    assert levels(day, naive).min() < 0.8
    assert ct.staff(day).agents.sum() > naive.sum()


def test_the_expected_service_level_is_the_gamma_mixture_of_certain_days():
    plan = ct.staff(day_of([90], volume_error=0.2))
    factors = stats.gamma(25, scale=1 / 25).ppf((np.arange(60) + 0.5) / 60)
    each = [levels(day_of([90 * factor]), plan.agents)[0] for factor in factors]
    assert plan.summary["service_level"] == pytest.approx(np.average(each, 0, factors), abs=3e-3)


@pytest.mark.slow
def test_redials_too_large_to_solve_are_confirmed_by_simulation(monkeypatch):
    monkeypatch.setattr("calltide.planning.judging.judge._SLOW_SOLVE", 0)
    day = DAY.replace(redial=0.7, patience="40s")
    plan = ct.staff(day, workers=1)
    assert "fresh simulated days confirm" in ct.describe(plan)
    assert levels(day, plan.agents).min() >= 0.8
    assert levels(day, plan.agents - 2).max() < 0.8


def test_a_closed_night_stays_closed_in_spite_of_redials():
    plan = ct.staff(day_of([60, 60, 0, 0, 0, 0, 0, 0], redial=0.3))
    assert not plan.agents[4:].any()


def test_a_confidence_holds_on_fresh_days_and_is_not_overpaid(sure_plan):
    assert 0.89 <= days_on_target(sure_plan.scenario) <= 0.95
    assert days_on_target(sure_plan.scenario.replace(agents=sure_plan.agents - 1)) < 0.89
    assert levels(UNSURE, sure_plan.agents).min() >= 0.8


def test_a_confidence_builds_on_the_plan_without_one(sure_plan):
    usual = replace(sure_plan, performance=sure_plan.base, assurance=None)
    assert usual.scenario == ct.staff(UNSURE).scenario
    assert days_on_target(usual.scenario) == pytest.approx(usual.summary["day_chance"], abs=0.03)


def test_each_step_of_confidence_costs_more(sure_plan):
    steps = sure_plan.steps
    assert steps["confidence"].tolist()[-3:] == [0.9, 0.95, 0.99]
    assert steps["scheduled_hours"].is_monotonic_increasing
    assert steps.loc[steps["this_plan"], "scheduled_hours"].item() == sure_plan.agents.sum() / 2


def test_the_page_shows_single_days_and_their_price(sure_plan, tmp_path):
    page = ct.write(sure_plan, tmp_path / "plan.html")[0].read_text("utf-8")
    assert "What confidence costs" in page
    assert "On 9 days in 10" in page
    assert CERTAIN_LINE not in page


@pytest.mark.slow
def test_thin_slices_of_the_days_factor_leave_the_chance_unbiased(sure_plan):
    day = sure_plan.scenario
    sliced = design_for(day, 0.99).run(day, 0.8, Sampler(5, 1), "test")
    assert np.ptp(sliced.weights) > 0
    assert sliced.chance() == pytest.approx(days_on_target(day), abs=0.02)


@pytest.mark.slow
def test_each_of_several_days_gets_the_confidence():
    day = ct.Scenario(
        "12h", [400, 900, 1500, 300], aht=240, patience=180, start="2026-03-16 00:00",
        volume_error=[0.05, 0.05, 0.2, 0.2],
    )  # fmt: skip
    staffed = ct.staff(day, confidence=0.9, workers=1).scenario
    each = ct.simulate(staffed, 1500, seed=77, engine="compiled", workers=1).single_days.levels
    assert np.mean(each >= 0.8, axis=0).min() >= 0.88


@pytest.mark.slow
def test_shifts_take_a_confidence():
    shifts = [ct.Shift("Early", "08:00", "09:00"), ct.Shift("Late", "08:30", "09:30")]
    plan = ct.staff(UNSURE, shifts=shifts, confidence=0.95, workers=1)
    early, late = plan.shifts["people"]
    assert plan.agents.tolist() == [early, early + late, late]
    assert days_on_target(plan.scenario) >= 0.94


def test_a_certain_forecast_is_named_as_such_in_one_line():
    (line,) = (text for text in ct.describe(ct.staff(DAY)).splitlines() if CERTAIN_LINE in text)
    assert "calltide forecast" in line
    assert "--volume-error" in line


@pytest.mark.parametrize("extension", ["csv", "toml"])
def test_the_plans_file_keeps_errors_and_redials(extension, tmp_path):
    plan = ct.staff(day_of([8, 12], volume_error=0.1, redial=0.3, redial_after=90))
    assert ct.read_scenario(ct.write(plan, tmp_path / f"plan.{extension}")[0]) == plan.scenario


@pytest.mark.slow
def test_a_confidence_that_the_lines_forbid_is_refused():
    with pytest.raises(ct.TargetError, match=r"confidence of 99% cannot be met.*Add lines"):
        ct.staff(DAY.replace(volume_error=0.3, lines=19), confidence=0.99, workers=1)


@pytest.mark.parametrize(
    "options",
    [{"confidence": "100%"}, {"confidence": 90}, {"confidence": 0.9, "service_level": None}],
)
def test_a_confidence_that_means_nothing_is_refused(options):
    with pytest.raises(ct.InputError, match="confidence is"):
        ct.staff(UNSURE, asa=30, **options)
