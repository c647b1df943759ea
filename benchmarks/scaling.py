"""How the solver's time and memory grow."""

import resource
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from days import wave
from timing import best_time, print_table

import calltide as ct


def measure(agents: int, days: float) -> tuple[float, float, float]:
    """Seconds, the process's peak memory in MB, and the error bound."""
    day = wave(agents, days)
    bound = ct.solve(day).error_bound
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return best_time(lambda: ct.solve(day), 5 if days < 100 else 2), memory, bound


def growth(sizes: list[tuple[int, float]]) -> Iterator[list[str]]:
    """Each size in a process of its own, so that each has its own peak."""
    before = np.nan
    for agents, days in sizes:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            seconds, memory, bound = pool.submit(measure, agents, days).result()
        ratio = "" if np.isnan(before) else f"{seconds / before:.1f}×"
        figures = f"{1000 * seconds:,.1f} ms", ratio, f"{memory:,.0f} MB", f"{bound:.0e}"
        yield [f"{agents:,}", f"{round(288 * days):,}", *figures]
        before = seconds


def main() -> None:
    """Print both tables."""
    headings = ["Agents", "Intervals", "Time", "Against the row above", "Peak memory", "Bound"]
    print_table("More agents", headings, growth([(agents, 1) for agents in (30, 300, 3000, 30000)]))
    print_table("More intervals", headings, growth([(1000, days) for days in (3.65, 36.5, 365)]))


if __name__ == "__main__":
    main()
