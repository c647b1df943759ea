import numpy as np
from scipy import stats

from calltide.history.shapes import handle_times, patience_times
from calltide.model.call_log import ABANDONED, ANSWERED, Calls


def calls(patience, offered_wait):
    hung_up, zeros = patience < offered_wait, np.zeros(len(patience), int)
    handle = np.where(hung_up, np.nan, 60.0)
    fate = np.where(hung_up, ABANDONED, ANSWERED)
    return Calls(zeros, zeros, np.minimum(patience, offered_wait), handle, handle, fate, zeros)


def test_patience_is_the_true_one_despite_censoring():
    random, true = np.random.default_rng(1), stats.weibull_min(0.6, scale=200)
    sample = patience_times(calls(true.rvs(20_000, random), random.exponential(80, 20_000)))
    times = np.array([5, 20, 60, 200])
    np.testing.assert_allclose((sample > times[:, None]).mean(axis=1), true.sf(times), atol=0.015)


def test_exponential_patience_keeps_its_mean_though_no_wait_is_that_long():
    random = np.random.default_rng(1)
    log = calls(random.exponential(600, 40_000), random.uniform(0, 120, 40_000))
    assert abs(patience_times(log).mean() / 600 - 1) < 0.1


def test_a_few_calls_give_no_shape():
    log = calls(np.arange(20.0), np.full(20, 10.0))
    assert (handle_times(log), patience_times(log)) == (None, None)
