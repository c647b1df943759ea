"""A result depends on the scenario and the seed, and not on where it is played."""

import os
import signal
from dataclasses import replace
from pathlib import Path

import joblib
import pytest

import calltide as ct
from calltide.simulation import replications
from calltide.simulation.engines import routing
from calltide.simulation.parallel import workers
from calltide.simulation.replications import ENGINES, SIMPY, replicate

DAY = ct.Scenario(300, [8, 14, 6], [4, 8, 3], aht=180, patience=120)


@pytest.fixture
def eager(monkeypatch):
    """Even a short job is cut into batches and sent to two workers."""
    monkeypatch.setattr(joblib, "cpu_count", lambda: 2)
    monkeypatch.setattr(replications, "_BATCH_SECONDS", 1e-3)
    for name in ("_PROCESS_START", "_WORTH_THREADS", "_SECONDS_A_THREAD"):
        monkeypatch.setattr(workers, name, 1e-9)


@pytest.mark.parametrize(
    ("engine", "cores"),
    [("compiled", 2), ("simpy", 1), pytest.param("simpy", 2, marks=pytest.mark.slow)],
    ids=["threads", "batches", "processes"],
)
def test_engines_and_workers_change_nothing(request, everything, assert_same, engine, cores):
    alone = ct.simulate(replications=40, engine="compiled", workers=1, **everything)
    request.getfixturevalue("eager")
    shared = ct.simulate(replications=40, engine=engine, workers=cores, **everything)
    assert_same(shared.tallies, alone.tallies)
    assert shared.call_log().equals(alone.call_log())


@pytest.mark.parametrize(
    ("compiled", "each", "count", "most", "expected"),
    [
        (True, 3e-3, 10, None, None),
        (True, 3e-3, 1000, None, ("threading", 16)),
        (True, 3e-3, 1000, 3, ("threading", 3)),
        (True, 3e-3, 1000, 1, None),
        (True, 4.5e-4, 1000, None, ("threading", 4)),
        (True, 4.5e-4, 100_000, None, ("loky", 16)),
        (True, 6e-5, 100_000, None, ("loky", 16)),
        (False, 0.01, 100, None, None),
        (False, 0.01, 1000, None, ("loky", 16)),
        (False, 10, 3, None, ("loky", 3)),
    ],
)
def test_a_long_job_takes_all_cores_unasked(monkeypatch, compiled, each, count, most, expected):
    monkeypatch.setattr(joblib, "cpu_count", lambda: 16)
    monkeypatch.setattr(workers, "_on_cores", lambda *choice: choice)
    assert workers.choose_backend(compiled, each, count, most, None) == expected


def mortal(folder, lives):
    """SimPy, in worker processes that are killed as they begin their first `lives` days."""
    parent = os.getpid()

    def play(day, draws):
        assert os.getpid() != parent
        if len(list(Path(folder).glob("*.died"))) < lives:
            Path(folder, f"{os.getpid()}.died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return routing.play(day, draws)

    return replace(SIMPY, play=play)


@pytest.mark.slow
def test_the_replications_of_a_killed_worker_are_run_again(eager, assert_same, tmp_path):
    tallies = replicate(mortal(tmp_path, 1), DAY, 12, 1)
    assert list(tmp_path.glob("*.died"))
    assert_same(tallies, replicate(SIMPY, DAY, 12, 1, workers=1))


@pytest.mark.slow
def test_workers_that_keep_being_killed_give_status_4_and_a_line(eager, run, tmp_path, monkeypatch):
    ct.write(DAY, "day.toml")
    monkeypatch.setitem(ENGINES, "simpy", mortal(tmp_path, 1000))
    done = run("simulate", "day.toml", "--engine", "simpy", "--replications", 12, "--out", "r.json")
    (line,) = (line for line in done.err.splitlines() if not line.startswith("Simulating"))
    assert (done.status, done.out) == (4, "")
    assert "killed 3 times" in line
    assert not Path("r.json").exists()
