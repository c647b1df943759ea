"""A log ten times as long costs about ten times as much, and a file past a limit next to nothing.

    python benchmarks/logs.py

The month is VANAD's March 2014. Where that is absent, one in the same format is made up.
"""

import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
from days import BANK_CALLS
from timing import print_table

import calltide as ct

TIMES = 10
REAL_MONTH = BANK_CALLS.with_name("vanad_2014-03.csv.gz")
MOMENTS = ["date_received", "answered", "consult", "transfer", "hangup"]


def made_up_month(count: int = 130_000) -> pd.DataFrame:
    """A call every 20 s, taken by 40 agents in turn. One in twenty hangs up."""
    random, numbers = np.random.default_rng(1), np.arange(count)
    came = pd.Series(np.datetime64("2014-03-01T00:00:00") + 20 * numbers)
    left = came + pd.to_timedelta(random.integers(1, 60, count), "s")
    answered = left.where(random.random(count) > 0.05)
    ended = (answered + pd.to_timedelta(random.integers(30, 500, count), "s")).fillna(left)
    calls = {"date_received": came, "answered": answered, "hangup": ended}
    return pd.DataFrame(calls | {"agent_number": numbers % 40, "queue_name": numbers % 7})


def write_months(month: pd.DataFrame, count: int, path: Path) -> Path:
    """The month again and again, each time five weeks later."""
    for n in range(count):
        later = {name: month[name] + pd.Timedelta(weeks=5 * n) for name in month.filter(MOMENTS)}
        month.assign(**later).to_csv(path, mode="a", header=not n, index=False, na_rep="NULL")
    return path


def write_workbook(path: Path, rows: bytes) -> Path:
    """A workbook whose sheet has this XML for its rows."""
    ct.write(ct.demo_day(), plain := path.with_name(f"plain-{path.name}"))
    with zipfile.ZipFile(plain) as book, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as copy:
        sheet = b"<worksheet><sheetData>%s</sheetData></worksheet>" % rows
        for name in book.namelist():
            copy.writestr(name, sheet if name.endswith("sheet1.xml") else book.read(name))
    return path


def past_the_limits(folder: Path) -> Iterator[tuple[str, Path]]:
    cell = b"<c><v>1</v></c>"
    one_row, rows = b"<row>%s</row>" % (cell * 12_000_000), b"<row>%s</row>" % (cell * 12) * 990_000
    yield "One row of 12 million cells", write_workbook(folder / "wide.xlsx", one_row)
    yield "A workbook that unpacks to 190 MB", write_workbook(folder / "long.xlsx", rows)
    starts = np.datetime64("2000-01-01T00:00") + 5 * np.arange(1_990_000)
    (folder / "long.csv").write_text("start,calls\n" + ",9\n".join(starts.astype(str)) + ",9\n")
    yield "1,990,000 intervals", folder / "long.csv"


def cost(job: str, path: Path) -> list[float]:
    """Processor seconds and megabytes, in a process of its own and beyond its start-up."""
    printed = subprocess.check_output([sys.executable, __file__, job, path])
    return [float(figure) for figure in printed.split()]


def measure(job: str, path: str) -> None:
    def peak() -> float:
        """The kernel's figure for this process alone, where it keeps one."""
        with suppress(OSError):
            return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e3
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6

    ct.fit(made_up_month(2000), queue="all")
    began, before = time.process_time(), peak()
    if job == "fit":
        ct.fit(path, queue="all")
    else:
        with suppress(ct.InputError):
            sys.exit(f"{path} was not refused: {ct.read_scenario(path, aht=180)}")
    print(time.process_time() - began, peak() - before)


def main() -> None:
    real = REAL_MONTH.exists()
    month = pd.read_csv(REAL_MONTH, parse_dates=MOMENTS) if real else made_up_month()
    with tempfile.TemporaryDirectory() as name:
        short, long = (write_months(month, n, Path(name, f"{n}.csv")) for n in (1, TIMES))
        # In turn, since a shared machine's speed drifts.
        base, many = np.median([[cost("fit", p) for p in (short, long)] for _ in range(3)], axis=0)
        costs = {f"`fit` on {TIMES} months": many}
        costs |= {f"{what}, refused": cost("refuse", p) for what, p in past_the_limits(Path(name))}
        print_table(
            f"Against `fit` on one {'real' if real else 'made-up'} month of {len(month):,} calls, "
            f"which took {base[0]:.1f} s and {base[1]:.0f} MB",
            ("Job", "Ratio of processor time", "Ratio of memory"),
            ((what, *(f"{r:.2f}" for r in spent / base)) for what, spent in costs.items()),
        )


if __name__ == "__main__":
    measure(*sys.argv[1:]) if sys.argv[1:] else main()
