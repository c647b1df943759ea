"""`stress`, against queueing results that are known without simulation."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import calltide as ct
from calltide.output import summary_lines
from calltide.simulation import assumptions
from calltide.simulation.day import lay_out
from calltide.simulation.draws import Streams
from calltide.simulation.replications import replicate
from calltide.validation.stress.paired import Ratio, paired_shift

DAY = ct.Scenario(600, [20, 30], [4, 6], aht=120, patience=90, balk=0.05)


def row(result, assumption):
    return result.assumptions.set_index("assumption").loc[assumption]


@pytest.mark.parametrize("spread", [0.3, 1.5])
@pytest.mark.parametrize(
    ("simulator", "field"),
    [(assumptions.lognormal_handle_times, "work"), (assumptions.weibull_patience, "patience")],
)
def test_reshaped_times_keep_their_mean_and_get_the_spread_asked_for(simulator, field, spread):
    day = lay_out(ct.Scenario(60, [300_000], 1, 1))
    times = getattr(simulator(spread).draw(day, Streams(1)), field)
    assert times.mean() == pytest.approx(1, rel=0.01)
    assert times.std() == pytest.approx(spread, rel=0.05)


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


def test_redials_follow_their_rate_equation_and_stop_at_closing():
    closed = ct.Scenario(100, [50], 0, aht=1, balk=1)
    offered = replicate(assumptions.redialling(0.5, 40), closed, 150, 1, 1).offered
    # Callers waiting to redial follow m' = 0.5 (λ + m / 40) - m / 40, and ring at the rate m / 40.
    expected = 50 + 0.5 * (100 - 80 * (1 - math.exp(-100 / 80)))
    assert offered.mean() == pytest.approx(expected, abs=4 * offered.std() / math.sqrt(150))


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
