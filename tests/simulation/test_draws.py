"""The chance in a day: streams, arrivals, and the faster way to NumPy's numbers."""

import numpy as np
import pytest
from scipy import stats

import calltide as ct
from calltide.simulation.day import lay_out
from calltide.simulation.draws import draw
from calltide.simulation.replications import COMPILED, replicate
from calltide.simulation.streams import philox
from calltide.simulation.streams.sources import SOURCES, Streams
from calltide.simulation.warming import Warming

DAY = ct.Scenario(300, [8, 14, 6], [4, 8, 3], aht=180, patience=120, balk=0.1)


@pytest.mark.parametrize("count", [0, 1, 5, 959, 960, 1024, 2500, 40_000])
def test_the_compiled_generator_gives_the_numbers_of_numpy(count):
    Warming.finish()
    assert philox.tables()
    streams = Streams(count)
    for streams.replication in (*range(6), 2**40):
        plain = streams.open("work").random(count)
        assert np.array_equal(streams.uniforms("work", count), plain)
        plain = streams.open("work").standard_exponential(count)
        assert np.array_equal(streams.exponentials("work", count), plain)
        random = streams.open("arrivals")
        plain = random.standard_exponential(random.poisson(count) + 1)
        assert np.array_equal(streams.spacings("arrivals", count), plain)


def test_a_generator_that_differs_from_numpy_is_not_used(monkeypatch):
    Warming.finish()
    expected = draw(lay_out(DAY), Streams(1))
    monkeypatch.setattr(philox, "fill", lambda out, *_: out.fill(0.5))
    monkeypatch.setattr(philox, "tables", philox.tables.__wrapped__)
    assert all(map(np.array_equal, draw(lay_out(DAY), Streams(1)), expected))


def test_changing_the_rules_leaves_the_callers_as_they_were():
    changed = DAY.replace(patience=30, balk=0.5, agents=2, aht=60, shift_end="requeue")
    first, second = (draw(lay_out(day), Streams(3)) for day in (DAY, changed))
    assert all(map(np.array_equal, first[:4], second[:4]))


def test_every_source_and_replication_has_a_stream_of_its_own():
    streams, samples = Streams(1), []
    for streams.replication in range(3):
        samples += [streams.open(source).random(4000) for source in SOURCES]
    assert len(np.unique(samples)) == np.size(samples)
    assert np.abs(np.corrcoef(samples) - np.eye(len(samples))).max() < 4.5 / np.sqrt(4000)


@pytest.mark.parametrize("calls", [[5, 0], [1, 0.001, 4], [0, 3, 0, 0, 2], [0, 0]])
def test_each_interval_gets_a_poisson_number_of_calls(calls):
    offered = replicate(COMPILED, ct.Scenario(60, calls, 1, 10), 3000, 1).offered
    for mean, counts in zip(calls, offered.T, strict=True):
        seen = np.bincount(counts).cumsum() / len(counts)
        distance = np.abs(seen - stats.poisson.cdf(np.arange(len(seen)), mean)).max()
        assert distance <= (0.036 if mean else 0)  # the Dvoretzky-Kiefer-Wolfowitz band at 0.1%


def test_arrivals_are_uniform_within_an_interval():
    arrival = draw(lay_out(ct.Scenario(60, [4000, 900], 1, 10)), Streams(1)).arrival
    assert stats.kstest(arrival % 60 / 60, "uniform").pvalue > 1e-3
