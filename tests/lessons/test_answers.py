"""The lessons' answers are true: each figure is recomputed, and must stand in the text."""

import ast
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import poisson

import calltide as ct

pytest.importorskip("marimo")

from calltide.lessons import lesson1_chain as chain
from calltide.lessons import lesson2_lag as lag
from calltide.lessons import lesson3_uniformization as ticks
from calltide.lessons import lesson4_detection as detection
from calltide.lessons import lesson5_trust as trust
from calltide.lessons import lesson6_staffing as staffing
from calltide.lessons import lesson7_redials as echo
from calltide.lessons import lesson8_skills as skills


def says(lesson, *phrases):
    nodes = ast.walk(ast.parse(Path(lesson.__file__).read_text("utf-8")))
    text = " ".join(str(node.value) for node in nodes if isinstance(node, ast.Constant))
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_seven_and_eight_tie_for_the_peak():
    p = ct.solve(chain.morning()).probabilities[-1]
    assert p[[7, 8]] == pytest.approx([p.max()] * 2)


def test_nearly_every_day_leaves_the_band():
    low, high = ct.solve(chain.morning()).quantiles([0.05, 0.95]).T
    states = ct.simulate(chain.morning(), 500, engine="compiled").states
    outside = (states < low) | (states > high)
    assert outside.mean() < 0.1
    assert outside.any(axis=1).mean() > 0.95


@pytest.mark.parametrize("agents", [4, 9, 16])
def test_agents_do_not_matter_when_patience_equals_handle_time(agents):
    p = ct.solve(chain.morning(agents=agents, patience=4, balk=0)).probabilities[-1]
    assert p == pytest.approx(poisson.pmf(np.arange(len(p)), 8), abs=1e-8)


def test_patience_only_lengthens_an_overloaded_queue():
    short, long = (ct.solve(chain.morning(240, 8, p, 0)).intervals.iloc[-1] for p in (1, 10))
    assert [row.answered / row.offered for row in (short, long)] == pytest.approx([0.5] * 2, 0.03)
    says(chain, f"from {short.mean_queue:.0f} callers to {long.mean_queue:.0f}")


def erlang_a_errors(aht, patience):
    """When the longest queue starts, and Erlang A's error in each interval, in points."""
    table = ct.compare(lag.noon_rush(aht, patience)).intervals
    errors = 100 * (table["erlang_a_service_level"] - table["service_level"])
    return table["start"][table["mean_queue"].argmax()], errors


def test_the_lag_grows_with_the_stay():
    (soon, small), (late, large) = erlang_a_errors(2, 2), erlang_a_errors(20, 20)
    says(
        lag,
        f"starts at {soon}, and Erlang A is within {np.ceil(small.abs().max()):.0f} points",
        f"starts at {late}, and Erlang A is up to {large.abs().max():.0f} points off",
    )
    (_, small), (late, large) = erlang_a_errors(10, 1), erlang_a_errors(10, 60)
    says(
        lag,
        f"patience, Erlang A is within {np.ceil(small.abs().max()):.0f} points",
        f"starts at {late}, and Erlang A is up to {large.max():.0f} points too high",
    )


def test_erlang_errors_cancel_over_the_day():
    comparison, (_, errors) = ct.compare(lag.noon_rush()), erlang_a_errors(10, 10)
    table, whole_day = comparison.intervals, comparison.summary
    assert whole_day["erlang_a"]["service_level"] == pytest.approx(whole_day["service_level"], 0.01)
    says(
        lag,
        f"{-errors[:48].min():.0f} points too low before noon and {errors[48:].max():.0f} too high",
        f"For {5 * table['erlang_c_unstable'].sum()} minutes",
        f"{table['service_level'].min():.0%} are still answered",
    )


def error_of_the_sum(minutes, count, clock):
    return np.abs(ticks.uniformize(minutes, count, clock)[1] - ticks.truth(minutes)).sum()


@pytest.mark.parametrize(("minutes", "clock"), [(5, 4), (20, 4), (5, 8)])
def test_the_ticks_that_bring_the_error_below_a_millionth(minutes, clock):
    needed = int(poisson.isf(1e-6, minutes * clock))
    assert error_of_the_sum(minutes, needed, clock) < 1e-6
    assert error_of_the_sum(minutes, needed - 1, clock) > 1e-6
    says(ticks, f"**{needed}**")


def test_the_error_is_the_weight_left_out():
    assert (ticks.UP + ticks.DOWN).max() == (ticks.UP + ticks.DOWN)[8] == 4
    assert error_of_the_sum(5, 20, 4) == pytest.approx(poisson.sf(20, 20), abs=1e-10)
    assert poisson.cdf(40, 80) < 1e-6
    says(ticks, f"On {poisson.sf(20, 20):.0%} of days")


def test_detection_fires_where_the_load_turns():
    hours = detection.HOURS[detection.both_ways(20, 1)[1].steps["detected"]]
    assert {int(hour // 6) for hour in hours} == {0, 1}
    assert np.abs(hours % 6 - 3).max() < 1.5


def test_a_loose_tolerance_gives_the_steady_state_and_its_lag():
    plain, quick = detection.both_ways(5, 5)
    assert quick.steps["detected"].mean() > 0.95
    too_high = quick.mean[1:] > plain.mean[1:]
    assert too_high[(detection.HOURS > 10)].all()
    assert not too_high[np.abs(detection.HOURS - 6) < 2].any()


def naive_stop(load, threshold):
    iterates, steady = detection.slow_chain(load)
    naive, safe = detection.stops(iterates, steady, threshold)
    assert np.abs(iterates[safe] - steady).sum() < threshold
    return iterates[naive] @ detection.K, np.abs(iterates[naive] - steady).sum() / threshold


def test_the_naive_test_fails_at_full_load():
    light, full = naive_stop(0.5, 0.01)[0], naive_stop(1.0, 0.01)[0]
    assert light == pytest.approx(1, abs=0.05)  # M/M/1: load / (1 − load)
    says(detection, f"with a mean of {light:.1f}.", f"**{full:.1f}**")
    assert [naive_stop(1.0, limit)[1] for limit in (1e-4, 1e-6)] == pytest.approx([200] * 2, 0.1)


@pytest.mark.parametrize(
    ("fault", "size", "too_few", "enough"),
    [
        ("Calls last longer", 4, 20, 500),
        ("Calls last longer", 1, 200, 5000),
        ("More calls", 4, 10, 100),
        ("More patience", 4, 200, 5000),
    ],
)
def test_the_replications_that_catch_a_fault(fault, size, too_few, enough):
    assert trust.trial(fault, size, too_few).verdict == "inconclusive"
    assert trust.trial(fault, size, enough).verdict == "disagree"


def test_a_tiny_fault_still_agrees():
    assert trust.trial("Calls last longer", 0.1, 5000).verdict == "agree"


def test_one_seed_in_three_leaves_the_pointwise_band():
    states = ct.simulate(trust.DAY, 6000, engine="compiled").states[:, 1:]
    errors = states.reshape(300, 20, -1).mean(axis=1) - ct.solve(trust.DAY).mean[1:]
    leaves = (np.abs(errors) > 2 * states.std(axis=0) / np.sqrt(20)).any(axis=1)
    assert leaves.mean() == pytest.approx(1 / 3, abs=0.09)


def test_the_optimisers_plan_and_what_changes_to_it_do():
    plan = ct.staff(staffing.DAY, staffing.TARGET)
    best, spare = plan.agents.tolist(), plan.agents / staffing.DAY.load - 1
    assert spare.argmax() == 7
    says(
        staffing,
        f"{', '.join(map(str, best))}, or **{sum(best)}**",
        f"needs {spare[7]:.0%} more agents than its workload, and the peak at 11:00 only "
        f"{spare[2]:.0%}",
    )
    assert "you match it" in staffing.reading(best, staffing.service_levels(best), sum(best))
    thin_at_noon = staffing.service_levels([*best[:3], 12, *best[4:]])
    assert staffing.HOURS[thin_at_noon < 0.8].tolist() == [12, 13]

    thin = staffing.service_levels([*best[:-1], 4])
    assert np.average(thin, weights=staffing.DAY.calls) > 0.8
    says(staffing, f"only {thin[-1]:.0%} of that hour")

    erlang_c = plan.blocks["erlang_c_agents"].tolist()
    assert staffing.service_levels(erlang_c).min() > 0.88
    says(staffing, ", ".join(map(str, erlang_c)), f"**{sum(erlang_c)}**")


def test_a_short_pause_gives_a_loud_short_echo():
    soon, late = (echo.afternoon(pause=pause)["service_level"][echo.AFTER] for pause in (5, 60))
    says(
        echo,
        f"only {soon.iloc[0]:.0%} are answered in time from 12:30, and all is normal from "
        f"{echo.recovered(pause=5)}",
        f"never falls below {np.floor(100 * late.min()):.0f}%, but it lasts until "
        f"{echo.recovered(pause=60)}",
    )


def test_redials_swell_the_log_and_save_callers():
    table, plain = echo.afternoon(), echo.afternoon(redial=0)
    logged = table["offered"][echo.AFTER][:6].sum()
    levels = [np.average(t["service_level"], weights=t["offered"]) for t in (table, plain)]
    usual = echo.afternoon(away=0)["redials"].sum()
    few, many = (echo.afternoon(away=away)["redials"].sum() - usual for away in (8, 16))
    says(
        echo,
        f"shows {logged:.0f} calls, and only 300 are first tries. That is **{logged / 300 - 1:.0%}",
        f"{table['lost'].sum():.0f} callers give up for good, and without them "
        f"{plain['lost'].sum():.0f}",
        "{:.0%} with redials and {:.0%} without".format(*levels),
        f"{few:.0f} and not {many:.0f}",
    )


def test_the_first_agents_trained_give_most():
    assert skills.gain(8) < 0.9 < skills.gain(10)
    says(
        skills,
        f"Two give {skills.gain(2):.0%} of the gain and **four** give {skills.gain(4):.0%}",
        f"add only {1 - skills.gain(10):.0%}",
        f"fall from {skills.two_queues(0):.0%} to {skills.two_queues(0, tilt=30):.0%}",
        f"only from {skills.two_queues(4):.0%} to {skills.two_queues(4, tilt=30):.0%}",
        f"from {skills.two_queues(0, 5.5):.0%} to {skills.two_queues(12, 5.5):.0%}",
    )
    assert skills.two_queues(12, tilt=30) == pytest.approx(skills.two_queues(12), abs=0.002)


def test_a_ring_beats_pairs():
    one, pairs, ring, every = map(skills.six_queues, skills.DESIGNS)
    assert ring - one > every - ring
    says(
        skills,
        f"Pairs reach {pairs:.0%} and the ring **{ring:.0%}**",
        f"One skill gives {one:.0%}, and all six {every:.0%}",
    )
