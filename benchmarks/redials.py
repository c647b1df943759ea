"""The chain of calls and redials against SciPy's `expm_multiply`, and small centers."""

import time
from collections.abc import Iterator

import numpy as np
from days import bank_days, staffed
from scipy import sparse
from scipy.sparse.linalg import expm_multiply
from timing import print_table

import calltide as ct
from calltide.validation.dense import largest_distance

TOLERANCE = 1e-6
# 100 agents at load 1.05 for 12 hours.
DAY = ct.Scenario("30min", [630] * 24, 100, "5min", "4min", redial=0.3, redial_after="5min")


def cpu_seconds(function, repeats: int = 1) -> tuple[float, object]:
    """The shortest of some runs, and what the last one gave."""
    times = []
    for _ in range(repeats):
        began, result = time.process_time(), function()
        times.append(time.process_time() - began)
    return min(times), result


def by_scipy(day: ct.Scenario, calls: int, ringing: int) -> np.ndarray:
    """The rows of a day of constant rules, on a box of so many values of k and of r."""
    r, k = np.divmod(np.arange(calls * ringing), calls)
    busy = np.minimum(k, day.staffing[0])
    hanging_up = (k - busy) / day.patience[0]
    moves = {
        1: day.calls[0] / day.interval * (k < calls - 1),
        -1: busy / day.aht[0] + (1 - day.redial) * hanging_up,
        calls - 1: day.redial * hanging_up * (r < ringing - 1),
        1 - calls: r / day.redial_after * (k < calls - 1),
    }
    diagonals = [*moves.values(), -sum(moves.values())]
    inflows = sparse.dia_matrix((diagonals, [*(-step for step in moves), 0]), (len(k), len(k)))
    start, seconds = 1.0 * (k + r == 0), len(day) * day.interval
    rows = expm_multiply(inflows.tocsr(), start, 0, seconds, len(day) + 1)
    return rows.reshape(-1, ringing, calls).sum(axis=1)


def against_scipy() -> Iterator[list[str]]:
    """SciPy is given about the smallest box that meets the tolerance, which it could not know."""
    truth = ct.solve(DAY, 1e-10).probabilities
    ours, rows = cpu_seconds(lambda: ct.solve(DAY, TOLERANCE).probabilities, 5)
    yield ["calltide", f"{ours:.3f}", "1", f"{largest_distance(rows, truth):.1e}"]
    for box in ((170, 25), (250, 60)):
        seconds, rows = cpu_seconds(lambda box=box: by_scipy(DAY, *box))
        name = "`expm_multiply`, {} × {} states".format(*box)
        yield [
            name,
            f"{seconds:.2f}",
            f"{seconds / ours:.1f}",
            f"{largest_distance(rows, truth):.1e}",
        ]


def bank() -> Iterator[list[str]]:
    """The first day of the bank's calls, and its busiest."""
    days = bank_days()
    for name, calls in (("first", days[0]), ("busiest", max(days, key=np.sum))):
        day = staffed(calls).replace(redial=0.3)
        rows, exact = cpu_seconds(lambda day=day: ct.solve(day))
        table, _ = cpu_seconds(lambda exact=exact: exact.intervals)
        yield [name, f"{calls.sum():,.0f}", f"{rows:.2f}", f"{rows + table:.2f}"]


def centers() -> Iterator[list[str]]:
    """One hour of two queues at load 0.9."""
    for agents, skills in ((3, "a b ab"), (10, "a b ab"), (30, "ab"), (10, "a ab ba")):
        teams = {own: {"agents": agents, "skills": list(own)} for own in skills.split()}
        load = 0.45 * agents * len(teams)
        queues = {
            name: {"calls": [load * 3600 / aht], "aht": aht, "patience": patience}
            for name, aht, patience in (("a", 240, 120), ("b", 180, 300))
        }
        center = ct.Center("1h", queues, teams)
        seconds, exact = cpu_seconds(lambda center=center: ct.solve(center))
        yield [
            skills.replace(" ", ", "),
            agents * len(teams),
            f"{exact.states:,}",
            f"{seconds:.1f}",
        ]


if __name__ == "__main__":
    _ = ct.solve(DAY.replace(calls=DAY.calls / 50, agents=[3, 2] * 12)).intervals  # compiles
    ct.solve(ct.Center(60, {"a": {"calls": [1]}}, {"t": {"agents": 1, "skills": "a"}}, aht=60))
    headings = ["Method", "CPU seconds", "Ratio", "Largest error"]
    print_table("Redials: 12 hours, 100 agents, load 1.05", headings, against_scipy())
    if bank_days():
        headings = ["Day", "Calls", "CPU seconds for the rows", "With the table"]
        print_table("The bank's day with 30% redials", headings, bank())
    else:
        print("\nThe bank's calls are not here, so its day is skipped.")
    print_table("Centers", ["Teams' skills", "Agents", "States", "CPU seconds"], centers())
