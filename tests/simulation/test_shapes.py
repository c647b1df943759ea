"""The ways to give a shape. What shapes do to a queue is in test_closed_forms.py."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import calltide as ct

DAY = ct.Scenario(3600, [2000], 500, aht=100, patience=60)  # nobody waits


def talks(shape, day=DAY):
    log = ct.simulate(day, 2, engine="compiled", handle_times=shape).call_log()
    return (log.end - log.answer).to_numpy()


@pytest.mark.parametrize(
    ("shape", "law"),
    [
        (
            "lognormal:1.2",
            stats.lognorm(np.log(1 + 1.2**2) ** 0.5, scale=100 / (1 + 1.2**2) ** 0.5),
        ),
        (" Gamma : 0.5", stats.gamma(4, scale=25)),
        ("weibull:1", stats.expon(scale=100)),
        (stats.uniform(1, 2), stats.uniform(50, 100)),
    ],
    ids=["lognormal", "gamma", "weibull", "scipy"],
)
def test_times_have_the_shape_and_the_scenarios_mean(shape, law):
    assert stats.kstest(talks(shape), law.cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    "sample",
    [[1, 3], pd.Series(pd.to_timedelta([1, 3], "min")), [timedelta(hours=1), timedelta(hours=3)]],
)
def test_a_sample_is_scaled_to_the_mean(sample):
    assert set(talks(sample).round(6)) == {50, 150}


def test_a_long_call_stays_long_in_another_shape():
    assert stats.spearmanr(talks(None), talks("lognormal:2")).statistic == pytest.approx(1)


def test_a_call_log_gives_its_own_shapes_and_is_never_written_over(run):
    log = Path("mine.csv")
    own = ct.simulate(ct.Scenario(3600, [900], 20, 100, 60), 1, handle_times=[1, 3]).call_log()
    own.to_csv(log, index=False)
    assert len(set(talks(log).round(2))) == 2
    ct.write(DAY, "day.toml")
    options = "--replications", 2, "--handle-times", log, "--patience-times", log
    done = run("simulate", "day.toml", *options)
    assert "Shape of handle times: as in mine.csv." in done.out
    assert "Shape of patience: as in mine.csv." in done.out
    assert "is an input" in run("simulate", "day.toml", *options, "--calls", log).err


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        ("lognormel:1", "Did you mean 'lognormal'"),
        ("lognormal", "written like lognormal:1.2"),
        ("gamma:nan", "from 0.01 to 10"),
        ("fixed:2", "takes no number"),
        ("missing.csv", "does not exist"),
        (180, "which is no shape"),
        (stats.norm(100, 10), "negative times"),
        (stats.pareto(0.5), "finite mean"),
        (stats.gamma, "one frozen distribution"),
        ([], "series of times"),
        ([1, np.nan], "position 2"),
        ([0, 0], "some times above 0"),
        ({"sales": "fixed"}, "has only one"),
    ],
)
def test_a_bad_shape_is_refused(shape, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.simulate(DAY, 1, handle_times=shape)


def test_a_shape_of_patience_needs_its_mean():
    with pytest.raises(ct.InputError, match="this day has no patience"):
        ct.simulate(DAY.replace(patience=None), 1, patience_times="fixed")
