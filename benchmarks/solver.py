"""The solver against C, SciPy and its other methods; and what tables and uncertain days add."""

import ctypes
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from days import bank_days, staffed, wave
from released import current, released
from scipy import integrate, sparse
from scipy.sparse.linalg import expm_multiply
from timing import best_time, print_table

import calltide as ct
from calltide.analytic.chain.rules import day_of, rates, rules_at
from calltide.analytic.volume import factors
from calltide.validation.dense import largest_distance

TOLERANCE = 1e-8
SIZES = {54: 30, 1200: 1000, 3300: 3000}  # lines: agents
# Days with a very long queue or threshold: seconds, calls, agents, intervals and further keys.
EXTREMES = {
    "100 agents for 14 hours at twice their load, nobody hangs up": (300, 250, 100, 168, {}),
    "200 agents at twice their load, patience 1 h, threshold 30 min": (
        900, 1500, 200, 8, {"patience": 3600, "answer_within": 1800},
    ),
    "3,000 agents at load 1.3, patience 20 min, threshold 10 min": (
        1800, 30_000, 3000, 4, {"patience": 1200, "answer_within": 600},
    ),
}  # fmt: skip
TABLE_TIME = """
import math, time, calltide as ct
seconds, calls, agents, count, keys = {}
staffing = [int(agents * (1 + 0.1 * math.sin(i))) for i in range(count)]
ct.solve(ct.Scenario(seconds, [9], 1, 240)).intervals
exact = ct.solve(ct.Scenario(seconds, [calls] * count, staffing, 240, **keys))
began = time.perf_counter()
exact.intervals
print(time.perf_counter() - began)
"""


def load_baseline() -> ctypes.CDLL:
    """Compile baseline.c for this processor."""
    with tempfile.TemporaryDirectory() as folder:
        library, source = Path(folder, "baseline.so"), Path(__file__).with_name("baseline.c")
        flags = ["-O3", "-march=native", "-shared", "-fPIC"]
        subprocess.run(["cc", *flags, source, "-o", library, "-lm"], check=True)
        return ctypes.CDLL(str(library))


def in_c(library: ctypes.CDLL, day: ct.Scenario, lines: int) -> tuple[float, np.ndarray]:
    """The seconds that the C loop takes, and its rows."""
    rows = np.zeros((len(day) + 1, lines + 1))
    per_interval = [day.interval / day.aht[0], day.interval / day.patience_or_inf[0]]
    arguments = [
        ctypes.c_int64(len(day)), day.calls.ctypes, day.staffing.ctypes,
        *map(ctypes.c_double, [*per_interval, 1 - day.balk[0]]), ctypes.c_int64(lines),
        ctypes.c_double(TOLERANCE / len(day)), rows.ctypes,
    ]  # fmt: skip

    def once() -> float:
        rows[:] = 0
        rows[0, 0] = 1
        return best_time(lambda: library.solve(*arguments), 1)

    return min(once() for _ in range(200 if lines < 100 else 3)), rows


def by_scipy(day: ct.Scenario, step: Callable[..., np.ndarray]) -> np.ndarray:
    """The rows of a day with constant staffing, from a function that crosses one interval."""
    rows, rules = [np.eye(1, day.lines_or_unlimited[0] + 1)[0]], day_of(day)
    for i in range(len(day)):
        birth, death = rates(rules_at(rules, i), 0, len(rows[0]) - 1)
        rows.append(step(rows[-1], np.array([death, -birth - death, birth]) * day.interval))
    return np.array(rows)


def lsoda(p: np.ndarray, bands: np.ndarray) -> np.ndarray:
    """Banded LSODA, with the exact Jacobian."""
    generator = sparse.dia_array((bands, [1, 0, -1]), shape=(len(p), len(p))).tocsr()
    return integrate.odeint(
        lambda y, _: generator @ y, p, [0, 1], Dfun=lambda *_: bands, ml=1, mu=1,
        rtol=TOLERANCE / 10, atol=TOLERANCE / 10 / len(p), mxstep=100_000,
    )[-1]  # fmt: skip


def taylor(p: np.ndarray, bands: np.ndarray) -> np.ndarray:
    """`expm_multiply`."""
    return expm_multiply(sparse.dia_array((bands, [1, 0, -1]), shape=(len(p), len(p))).tocsr(), p)


def against_c() -> Iterator[list[str]]:
    """The whole warm solve, against the C loop alone."""
    library = load_baseline()
    days = {f"Paper, size {lines}": wave(agents, lines=lines) for lines, agents in SIZES.items()}
    for calls in bank_days()[:1]:
        days["Bank day × 10"] = staffed(10 * calls)
    for name, day in days.items():
        rows = ct.solve(day, TOLERANCE).probabilities
        ours = best_time(lambda day=day: ct.solve(day, TOLERANCE).probabilities, 100)
        theirs, reference = in_c(library, day, rows.shape[1] - 1)
        times = [f"{1000 * seconds:,.2f} ms" for seconds in (theirs, ours)]
        yield [name, *times, f"{theirs / ours:.1f}×", f"{largest_distance(rows, reference):.0e}"]


def against_others(day: ct.Scenario, slow_ones: bool) -> Iterator[list[str]]:
    """Other ways to the same rows."""
    ours = best_time(lambda: ct.solve(day, TOLERANCE).probabilities, 20)
    reference = ct.solve(day, 1e-10).probabilities
    ways = {
        "SciPy, banded LSODA": lambda: by_scipy(day, lsoda),
        **({"SciPy, expm_multiply": lambda: by_scipy(day, taylor)} if slow_ones else {}),
        "uniformization, NumPy": lambda: rows_of(day, TOLERANCE, "uniformization", "numpy"),
        "uniformization": lambda: rows_of(day, TOLERANCE, "uniformization"),
        "burak, tolerance 0.03": lambda: rows_of(day, 0.03, "burak"),
        "auto, NumPy": lambda: rows_of(day, TOLERANCE, "auto", "numpy"),
    }
    rows_of(wave(3, lines=5), 0.03, "burak")  # loads the kernel
    for name, way in ways.items():
        found: list[np.ndarray] = []
        seconds = best_time(lambda way=way, found=found: found.append(way()), 1)
        figures = (
            f"{seconds:.2f} s",
            f"{seconds / ours:,.0f}×",
            f"{largest_distance(*found, reference):.0e}",
        )
        yield [f"{day.lines_or_unlimited[0]}", name, *figures]


def rows_of(day: ct.Scenario, *settings: object) -> np.ndarray:
    """`solve` with these settings."""
    return ct.solve(day, *settings).probabilities


def table_costs() -> Iterator[list[str]]:
    """`intervals` against the solve before it."""
    days = {"Paper, 1,000 agents": wave(1000)}
    for calls in bank_days()[:1]:
        day = days["Bank day"] = staffed(calls)
        handle_times = 300 + 10 * np.sin(np.arange(len(day)))
        days["Bank day, a new handle time in each interval"] = day.replace(aht=handle_times)
    for name, day in days.items():
        solving = best_time(lambda day=day: ct.solve(day).probabilities, 30)
        table = min(best_time(lambda s=ct.solve(day): s.intervals, 1) for _ in range(30))  # noqa: B008
        yield [
            name,
            f"{1000 * solving:.1f} ms",
            f"{1000 * table:.1f} ms",
            f"{table / solving:.1f}×",
        ]


def uncertain_costs(calls: np.ndarray) -> Iterator[list[str]]:
    """An uncertain day against the same day certain, both at a tolerance of 1e-4."""
    day = staffed(calls)
    certain = best_time(lambda: rows_of(day, 1e-4), 30)
    for volume, period in ((0.05, 0), (0, 0.04), (0.05, 0.04)):
        uncertain = day.replace(volume_error=volume, period_error=period)
        anew = best_time(lambda day=uncertain: (factors.forget_rules(), rows_of(day, 1e-4)), 10)
        again = best_time(lambda day=uncertain: rows_of(day, 1e-4), 10)
        ratios = (f"{seconds / certain:.0f}×" for seconds in (anew, again))
        yield [f"{volume:.0%} and {period:.0%}", f"{1000 * anew:.0f} ms", *ratios]


def extreme_tables() -> Iterator[list[str]]:
    """The table's time on days when it is slowest, against the first release."""
    if old := released():
        installs = old, current()
        for name, day in EXTREMES.items():
            before, now = (float(one.python("-c", TABLE_TIME.format(day))) for one in installs)
            yield [name, f"{before:.1f} s", f"{now:.2f} s", f"{before / now:.1f}×"]


def main() -> None:
    """Print the tables."""
    headings = ["Day", "C baseline", "calltide", "Faster by", "L1 difference"]
    print_table("The solver against plain uniformization in C", headings, against_c())
    others = (
        row
        for lines in (1200, 3300)
        for row in against_others(wave(SIZES[lines], lines=lines), slow_ones=lines < 2000)
    )
    headings = ["Size", "Method", "Time", "Default solve is faster by", "L1 error"]
    print_table("Other methods on the paper's day", headings, others)
    print_table("The callers' table", ["Day", "Solve", "Table", "Ratio"], table_costs())
    if days := bank_days():
        headings = ["Errors of day and period", "Time", "Against certain", "With its rules known"]
        print_table("The bank's day, uncertain", headings, uncertain_costs(days[0]))
    else:
        print("\nSkipped: the rows of the bank's day, whose data is absent.")
    headings = ["Day", "First release", "calltide", "Faster by"]
    print_table("The table of extreme days", headings, extreme_tables())


if __name__ == "__main__":
    main()
