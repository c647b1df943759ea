"""The simulator against Ciw, two cores against one, and the memory that a long call log takes."""

import functools
import runpy
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import ciw
import joblib
import numpy as np
from timing import print_table, times_in_turn

import calltide as ct

CIW_MODEL = Path(__file__).parents[1] / "examples" / "ciw_model.py"
Rival = tuple[str, int, str]  # an engine, its replications, and its target
LOG_ROWS = 10_000_000
READ_LOG = """
import resource, sys
import calltide as ct
from calltide.validation.agreement.log_tallies import tally_log
calls = tally_log(sys.argv[1], ct.read_scenario(sys.argv[2])).offered.sum()
unit = 1 if sys.platform == "darwin" else 1024
print(calls, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit)
"""


def hundred_agents() -> ct.Scenario:
    """Eight hours in which the load on 100 agents swings between 65% and 105%."""
    load = 85 + 20 * np.sin(np.linspace(0, 2 * np.pi, 16, endpoint=False))
    return ct.Scenario("30min", load * 1800 / 300, agents=100, aht=300, patience=240, balk=0.03)


def ten_queues() -> ct.Center:
    """The same swing for four hours, on 300 agents in 8 teams that each have three skills."""
    calls = 3 * hundred_agents().calls[::2] / 10
    names = [f"queue {number}" for number in range(10)]
    skills = [[names[(team * 10 // 8 + step) % 10] for step in range(3)] for team in range(8)]
    teams = {f"team {n}": {"agents": 37 + n % 2, "skills": own} for n, own in enumerate(skills)}
    queues = {name: {"calls": calls} for name in names}
    return ct.Center("30min", queues, teams, aht=300, patience=240)


def priority_queue_in_ciw(center: ct.Center) -> int:
    """Ciw has no skills, so all the agents serve every queue, in order of priority."""
    ciw.seed(1)
    ends, queues = (center.interval * np.arange(1, len(center) + 1)).tolist(), center.queues.items()

    def exponential(key: str) -> dict[str, list[object]]:
        return {name: [ciw.dists.Exponential(1 / getattr(own, key)[0])] for name, own in queues}

    network = ciw.create_network(
        arrival_distributions={
            name: [ciw.dists.PoissonIntervals(list(own.calls / center.interval), ends, ends[-1])]
            for name, own in queues
        },
        service_distributions=exponential("aht"),
        reneging_time_distributions=exponential("patience"),
        priority_classes={name: place for place, name in enumerate(center.queues)},
        number_of_servers=[int(center.staffing[:, 0].sum())],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(2 * ends[-1])
    return len(simulation.get_all_records())


def engines(
    day: ct.Scenario | ct.Center, in_ciw: Callable[[], object], rivals: list[Rival], rounds: int
) -> Iterator[tuple[str, ...]]:
    """calltide's time includes drawing and counting the calls; Ciw's, collecting its records."""
    runs = [in_ciw] + [
        functools.partial(ct.simulate, day, replications, engine=engine, workers=1)
        for engine, replications, _ in rivals
    ]
    baseline, *times = np.median(times_in_turn(runs, rounds, time.process_time), axis=0)
    yield "Ciw", f"{day.calls.sum() / baseline:,.0f}", "1.0×", ""
    for (engine, replications, target), seconds in zip(rivals, times, strict=True):
        each = seconds / replications
        yield engine, f"{day.calls.sum() / each:,.0f}", f"{baseline / each:,.1f}×", target


def count_on(workers: int) -> None:
    """Work that needs no coordination, to show what the machine itself gains from a second core."""
    joblib.Parallel(workers)(joblib.delayed(sum)(range(20_000_000)) for _ in range(8))


def cores(day: ct.Scenario) -> Iterator[tuple[str, ...]]:
    """The median of five pairs of runs. That leaves out the start of the processes."""
    runs = {
        "simpy": functools.partial(ct.simulate, day, 32, 1, "simpy"),
        "compiled": functools.partial(ct.simulate, day, 3000, 1, "compiled"),
        "plain counting, as a control": count_on,
    }
    for name, run in runs.items():
        times = times_in_turn([functools.partial(run, workers) for workers in (1, 2)], 5)
        yield name, f"{np.median([one / two for one, two in times]):.2f}×"


def long_log(day: ct.Scenario) -> Iterator[tuple[str, ...]]:
    """A fresh process counts a log that repeats one replication under many labels."""
    calls = ct.simulate(day, 1, engine="compiled").call_log().assign(replication="LABEL")
    heading, rows = calls.to_csv(index=False, lineterminator="\n").split("\n", 1)
    with tempfile.TemporaryDirectory() as folder:
        log, scenario = Path(folder, "calls.csv"), Path(folder, "day.toml")
        ct.write(day, scenario)
        with log.open("w") as file:
            file.write(heading + "\n")
            for label in range(LOG_ROWS // len(calls) + 1):
                file.write(rows.replace("LABEL", str(label)))
        began = time.perf_counter()
        printed = subprocess.check_output([sys.executable, "-c", READ_LOG, log, scenario])
        seconds, size = time.perf_counter() - began, log.stat().st_size
    counted, peak = map(int, printed.split())
    yield f"{counted:,}", f"{size / 1e9:.2f} GB", f"{seconds:.0f} s", f"{peak / 1e9:.2f} GB", "2 GB"


def main() -> None:
    day, center = hundred_agents(), ten_queues()
    headings = "Engine", "Calls a second", "Against Ciw", "Target"
    in_ciw = functools.partial(runpy.run_path(str(CIW_MODEL))["simulate"], day, seed=1)
    print_table(
        f"Simulating a 100-agent day of {day.calls.sum():,.0f} calls on one core",
        headings,
        engines(day, in_ciw, [("simpy", 3, "2.5×"), ("compiled", 1000, "1,000×")], 9),
    )
    in_ciw = functools.partial(priority_queue_in_ciw, center)
    print_table(
        f"10 queues and 300 agents in 8 teams, with {center.calls.sum():,.0f} calls, on one core",
        headings,
        engines(center, in_ciw, [("simpy", 2, ""), ("compiled", 400, "200×")], 3),
    )
    if joblib.cpu_count() > 1:
        print_table("Two cores against one", ("Engine", "Speed-up"), cores(day))
    print_table(
        "Checking and counting a call log",
        ("Rows", "File", "Time", "Peak memory", "Target"),
        long_log(day),
    )


if __name__ == "__main__":
    main()
