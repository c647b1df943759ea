"""Replications on a Dask cluster that these tests start, on loopback."""

import os
import signal
import socket
import threading
import time

import pytest

import calltide as ct

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.slow

DAY = ct.Scenario(1800, [60, 90, 70], [7, 10, 8], aht=180, patience=240, balk=0.03)


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", scheduler_port=0,
        dashboard_address="127.0.0.1:0", worker_dashboard_address="127.0.0.1:0",
    )  # fmt: skip


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2) as started:
        yield started


def tasks_done(cluster):
    prefixes = list(cluster.scheduler.task_prefixes.values())
    return sum(prefix.state_counts["memory"] for prefix in prefixes)


@pytest.mark.parametrize(("engine", "replications"), [("simpy", 200), ("compiled", 2500)])
def test_a_cluster_gives_the_same_results(cluster, everything, assert_same, engine, replications):
    before, job = tasks_done(cluster), everything | {"replications": replications}
    there = ct.simulate(**job, engine=engine, scheduler=cluster.scheduler_address)
    assert tasks_done(cluster) > before + 1
    assert_same(there.tallies, ct.simulate(**job, engine="compiled", workers=1).tallies)


def test_a_worker_killed_part_way_changes_nothing(cluster, assert_same):
    before, done_when_killed = tasks_done(cluster), []

    def kill_a_worker():
        deadline = time.monotonic() + 120
        while tasks_done(cluster) < before + 3 and time.monotonic() < deadline:
            time.sleep(0.01)
        os.kill(cluster.workers[0].pid, signal.SIGKILL)
        done_when_killed.append(tasks_done(cluster))

    killer = threading.Thread(target=kill_a_worker)
    killer.start()
    runs = ct.simulate(DAY, 600, engine="simpy", scheduler=cluster.scheduler_address)
    killer.join()
    assert before < done_when_killed[0] < tasks_done(cluster)
    assert_same(runs.tallies, ct.simulate(DAY, 600, engine="compiled", workers=1).tallies)


def test_a_scheduler_with_no_workers_is_refused(monkeypatch):
    monkeypatch.setattr("calltide.simulation.parallel.cluster.TIMEOUT", 1)
    with local_cluster(0) as empty, pytest.raises(ct.InputError, match="has no workers"):
        ct.simulate(DAY, 5, scheduler=empty.scheduler_address)


def test_a_scheduler_that_does_not_answer_is_refused(monkeypatch):
    monkeypatch.setattr("calltide.simulation.parallel.cluster.TIMEOUT", 1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))  # holds the port, and accepts nothing on it
        with pytest.raises(ct.InputError, match="no Dask scheduler answers"):
            ct.simulate(DAY, 5, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
