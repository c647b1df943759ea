"""A result's parts, against its own call log."""

import numpy as np
import pandas as pd
import pytest

import calltide as ct

DAY = ct.Scenario(600, [20, 30], [4, 5], aht=120, patience=90)


def totals_of(log):
    """What `days` should say of these calls."""
    wait, again = log.answer - log.arrival, log.duplicated(["replication", "caller"])
    calls = log.assign(hung=log.outcome == "abandoned", met=wait <= 20, wait=wait, again=again)
    return calls[log.arrival >= 0].groupby("replication").agg(
        offered=("arrival", "size"), abandoned=("hung", "sum"), service_level=("met", "mean"),
        asa=("wait", "mean"), redials=("again", "sum"), lost=("lost", "sum"),
    )  # fmt: skip


def test_days_and_states_are_those_of_the_call_log(everything):
    whole = ct.simulate(replications=30, engine="compiled", **everything)
    for runs in (whole, *getattr(whole, "queues", {}).values()):
        log = runs.call_log()
        pd.testing.assert_frame_equal(runs.days, totals_of(log), check_dtype=False)
        came, left = log.arrival.to_numpy(), log.released.fillna(log.end).to_numpy()
        present = pd.DataFrame((came[:, None] < runs.times) & (runs.times <= left[:, None]))
        assert np.array_equal(runs.states, present.groupby(log.replication.to_numpy()).sum())
        assert np.array_equal(runs.states[:, ::5], runs.tallies.states)
        assert runs.single_days.chance("50%") == (runs.days.service_level >= 0.5).mean()


def test_a_scenario_of_several_days_has_a_service_level_for_each():
    day = ct.Scenario("12h", [300, 300, 900, 900], 3, 180, 60, start="2026-03-02 00:00")
    runs = ct.simulate(day, 30, engine="compiled")
    quiet, busy = runs.single_days.levels.T
    assert (len(runs.days), len(runs.single_days)) == (30, 60)
    assert busy.max() < runs.days.service_level.min() < runs.days.service_level.max() < quiet.min()


def test_every_changes_no_other_figure():
    plain, fine = (ct.simulate(DAY, 20, every=every) for every in (None, "2min"))
    assert fine.intervals.equals(plain.intervals)
    assert fine.moments.time.tolist()[:3] == ["00:00", "00:02", "00:04"]


@pytest.mark.parametrize(("every", "cause"), [("7min", "must divide"), (0.001, "above the limit")])
def test_a_step_that_does_not_fit_is_refused(every, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.simulate(DAY.replace(interval=3600), 5, every=every)
