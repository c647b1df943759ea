"""`stress`, against queueing results that are known without simulation."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import calltide as ct
from calltide.output import summary_lines
from calltide.validation.stress.paired import Ratio, paired_shift

DAY = ct.Scenario(600, [20, 30], [4, 6], aht=120, patience=90, balk=0.05)


def row(result, assumption):
    return result.assumptions.set_index("assumption").loc[assumption]


def test_lognormal_handle_times_give_the_pollaczek_khinchine_wait():
    steady = ct.Scenario(20_000, [10_000], 1, aht=1)
    found = row(
        ct.stress(steady, handle_spread=0.5, volume_error=0, replications=30), "handle_time"
    )
    shift = (1 + 0.5**2) / 2 - 1  # at load 0.5, the wait is (1 + spread²) / 2 handle times
    assert found.asa_shift == pytest.approx(shift, abs=2 * (found.asa_shift_high - found.asa_shift))
    assert found.asa_shift_high - found.asa_shift_low < 0.05


def test_uncertain_volume_averages_erlang_b_over_the_days():
    loss = ct.Scenario(1000, [1000], 1, aht=1, balk=1)
    result = ct.stress(loss, volume_error="50%", redial=0, replications=2000)
    volume = stats.gamma(4, scale=1 / 4)
    served, _ = integrate.quad(lambda x: volume.pdf(x) * x / (1 + x), 0, np.inf)
    assert row(result, "volume").service_level == pytest.approx(served, abs=0.01)
    assert row(result, "volume").bad_day == pytest.approx(1 / (1 + volume.ppf(0.9)), abs=0.015)
    assert result.matters_most() == ["volume"]  # Erlang B does not depend on the spread


def test_redials_move_the_day_to_the_exact_answer_with_redials():
    found = row(ct.stress(DAY, redial="60%", redial_after=60, replications=3000), "redials")
    exact = ct.solve(DAY.replace(redial=0.6, redial_after=60)).totals["service_level"]
    width = found.service_level_shift_high - found.service_level_shift_low
    assert found.service_level == pytest.approx(exact, abs=width)
    assert found.service_level_shift < -5 * width


def test_any_shape_can_stand_in_for_the_spread():
    steady = ct.Scenario(20_000, [10_000], 1, aht=1)
    result = ct.stress(steady, handle_times="fixed", volume_error=0, replications=30)
    found = row(result, "handle_time")
    assert found.asa_shift == pytest.approx(-0.5, abs=0.03)  # Pollaczek and Khinchine
    assert "fixed" in found.description


def test_a_call_log_gives_its_own_shapes_and_is_never_written_over(run):
    ct.write(DAY, "day.toml")
    runs = ct.simulate(DAY, 60, engine="compiled", handle_times="fixed")
    runs.call_log().to_csv("calls.csv", index=False)
    from_log = ct.stress(DAY, handle_times="calls.csv", replications=50)
    named = ct.stress(DAY, handle_times="fixed", replications=50)
    assert row(from_log, "handle_time").asa == pytest.approx(row(named, "handle_time").asa, 1e-3)
    options = ["--patience-times", "calls.csv", "--replications", 5]
    assert "Patience is shaped as in calls.csv" in run("stress", "day.toml", *options).out
    assert run("stress", "day.toml", *options, "--out", "calls.csv").status == 2


def test_a_day_that_states_its_errors_and_redials_keeps_them_in_the_model():
    day = DAY.replace(volume_error="8%", redial="20%")
    result = ct.stress(day, replications=20)
    assert result.exact["service_level"] == pytest.approx(ct.solve(day).totals["service_level"])
    assert "16% in place of the stated 8%" in row(result, "volume").description
    assert "its own redials" in result.notes[0]
    more = ct.stress(day, redial="50%", replications=20)
    assert "in place of the stated 20%" in row(more, "redials").description


def test_a_center_is_stressed_as_a_whole(tmp_path):
    queues = {name: {"calls": [5000], "aht": 1} for name in "ab"}
    center = ct.Center(20_000, queues, {"one": {"agents": 1, "skills": ["a", "b"]}})
    result = ct.stress(center, handle_times="fixed", volume_error=0, replications=30)
    assert row(result, "handle_time").asa_shift == pytest.approx(-0.5, abs=0.03)
    assert "simulated too, not exact" in ct.describe(result)
    ct.write(result, tmp_path / "out.html")
    assert "Who serves whom" in (tmp_path / "out.html").read_text("utf-8")


def test_an_assumption_that_is_not_broken_moves_nothing():
    found = row(ct.stress(DAY, patience_spread=1, redial=0, replications=50), "patience")
    assert found.service_level == pytest.approx(ct.solve(DAY).totals["service_level"])
    assert found.abandon_share_shift_low == found.abandon_share_shift_high == 0


def test_paired_limits_cover_the_true_shift_19_times_in_20():
    random, covered = np.random.default_rng(1), []
    for _ in range(1000):
        offered = random.poisson(40, (12, 3))
        met = random.binomial(offered, random.uniform(0.5, 0.9, (12, 1)))
        _, low, high = paired_shift(Ratio(random.binomial(met, 0.9), offered), Ratio(met, offered))
        covered.append(low <= -0.07 <= high)
    assert np.mean(covered) == pytest.approx(0.95, abs=0.025)


@pytest.mark.parametrize(
    ("shifts", "leaders"),
    [([2, -9, 4], ["patience"]), ([8, -9, 4], ["patience", "handle_time"]), ([0.5, 0, 0], [])],
)
def test_what_matters_most_is_named_only_as_far_as_the_limits_allow(shifts, leaders):
    result = ct.stress(DAY, redial=0, replications=2)
    shifts = pd.Series(shifts) / 100
    table = result.assumptions.assign(
        service_level_shift=shifts,
        service_level_shift_low=shifts - 0.01,
        service_level_shift_high=shifts + 0.01,
    )
    assert replace(result, assumptions=table).matters_most() == leaders


@pytest.mark.parametrize("agents", [0, 40])
def test_assumptions_that_cannot_matter_are_left_alone(agents):
    result = ct.stress(ct.Scenario(60, [3, 0], agents, aht=10), replications=20)
    assert result.assumptions.assumption.tolist() == ["handle_time", "volume"]
    text = "\n".join(summary_lines(result))
    assert "because nobody hangs up" in text
    assert "nan" not in text
    assert result.summary["matters_most"] is None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"handle_spread": 0}, "at least 0.01"),
        ({"patience_spread": 11}, "limit of 10"),
        ({"volume_error": 10}, "10% or 0.1"),
        ({"redial": "100%"}, "limit of 90%"),
        ({"redial_after": "soon"}, "not a length of time"),
        ({"handle_spread": 2, "handle_times": "fixed"}, "Give one"),
        ({"replications": 1}, "at least 2"),
        ({"scenario": DAY.replace(calls=[0, 0])}, "nothing to stress"),
    ],
)
def test_bad_settings_are_refused(arguments, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.stress(**({"scenario": DAY} | arguments))


def test_the_command_writes_a_report_that_names_the_worst_assumption(run):
    ct.write(DAY, "day.toml")
    done = run("stress", "day.toml", "--volume-error", "80%", "--replications", 150, "--out", "out")
    report = json.loads(Path("out/report.json").read_text())
    assert done.status == 0
    assert "service level comes from forecast error" in done.out
    assert (report["summary"]["matters_most"], len(report["assumptions"])) == ("volume", 4)
    assert "Forecast error matters most" in Path("out/report.html").read_text("utf-8")
