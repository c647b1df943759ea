"""Each check objects to the fault that it is for, and to no other."""

import numpy as np
import pandas as pd
import pytest

import calltide as ct

DAYS, CALLS = 8, 400


def made_up(fault):
    """Whole seconds, as phone systems log them."""
    random = np.random.default_rng(1)
    volumes = random.uniform(0.6, 1.4, DAYS) if fault == "volume" else np.ones(DAYS)
    day = np.repeat(np.arange(DAYS), random.poisson(CALLS * volumes))
    size = len(day)
    arrival = random.uniform(0, 7200, size)
    if fault == "arrivals":
        arrival[1::2] = arrival[:-1:2] + 1
    talk = (
        random.lognormal(5, 0.5, size) if fault == "handle_time" else random.exponential(180, size)
    )
    patience = 100 * random.weibull(2.5 if fault == "patience" else 1, size)
    offered_wait = random.exponential(60, size)
    return pd.DataFrame(
        {
            "day": day,
            "arrival": arrival.astype(int),
            "wait": np.minimum(patience, offered_wait).round(),
            "talk": np.where(patience < offered_wait, np.nan, talk.round()),
            "abandoned": patience < offered_wait,
        }
    )


@pytest.mark.parametrize("fault", [None, "arrivals", "volume", "handle_time", "patience"])
def test_a_planted_fault_is_found(fault):
    checks = ct.fit(made_up(fault)).checks
    assert [name for name, c in checks.items() if c.finding == "differs"] == [fault] * bool(fault)


def test_the_patience_curve_is_the_true_one_despite_censoring():
    curve = ct.fit(made_up("patience")).checks["patience"].curve
    np.testing.assert_allclose(curve["seen"], np.exp(-((curve["time"] / 100) ** 2.5)), atol=0.04)


def test_a_few_calls_prove_nothing():
    assert {c.finding for c in ct.fit(made_up(None).head(20)).checks.values()} == {"unknown"}
