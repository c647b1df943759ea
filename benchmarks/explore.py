"""How soon the what-if page is redrawn, from a key on a slider to the picture in a real browser."""

import itertools
import re
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from playwright.sync_api import Page, sync_playwright
from timing import best_time, print_table

import calltide as ct

CHANGES = 9
DAYS = {
    "Certain": {},
    "Errors of 5% and 4%": {"volume_error": 0.05, "period_error": 0.04},
    "30% redials": {"redial": 0.3},
}


def hundred_agents(**keys: float) -> ct.Scenario:
    """Twelve hours in half hours, with 100 agents at the peak."""
    load = 97 * (0.35 + 0.65 * np.sin(np.linspace(0.1, np.pi - 0.1, 24)))
    agents = np.ceil(load + 0.3 * np.sqrt(load)).astype(int)
    return ct.Scenario("30min", 6 * load, agents, "5min", "4min", start="08:00", **keys)


@contextmanager
def serving(day: ct.Scenario) -> Iterator[str]:
    with TemporaryDirectory() as folder:
        (file,) = ct.write(day, Path(folder, "day.toml"))
        command = [sys.executable, "-m", "calltide", "explore", str(file), "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                yield re.search(r"http://\S+/", server.stdout.readline())[0]
            finally:
                server.kill()


def change(page: Page) -> tuple[float, float]:
    """Seconds until the pictures are new, and until the tables of single days are too."""
    parts = ("[data-reading]", "[data-figures]")
    before = [page.locator(part).inner_text() for part in parts]
    slider = page.locator("[data-knob=volume]").get_by_role("slider")
    slider.focus()
    began, seconds = time.perf_counter(), []
    page.keyboard.press("ArrowRight")
    for part, text in zip(parts, before, strict=True):
        is_new = "([part, text]) => (document.querySelector(part)?.innerText ?? text) !== text"
        page.wait_for_function(is_new, arg=[part, text])
        seconds.append(time.perf_counter() - began)
    return seconds[0], seconds[1]


def row(page: Page, name: str) -> list[str]:
    with serving(day := hundred_agents(**DAYS[name])) as address:
        page.goto(address)
        page.locator("[data-single-days]").wait_for()
        picture, tables = map(
            statistics.median, zip(*(change(page) for _ in range(CHANGES)), strict=True)
        )
    more = itertools.count(1)
    plain = day.replace(volume_error=0, period_error=0, redial=0)
    baseline = best_time(lambda: _plotted(plain.replace(calls=day.calls + next(more))))
    return [name, f"{picture:.2f} s", f"{tables:.2f} s", f"{picture / baseline:.1f}×"]


def _plotted(day: ct.Scenario) -> None:
    with TemporaryDirectory() as folder:
        ct.plot(ct.solve(day)).savefig(Path(folder, "day.png"))


def main() -> None:
    chromium = shutil.which("chromium")
    if chromium is None:
        print("\nThe what-if page is left out, since there is no Chromium.")
        return
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.set_default_timeout(180_000)
        print_table(
            f"The what-if page on a 100-agent day: the median of {CHANGES} changes",
            ["Day", "Pictures", "Tables", "Pictures against a plain solve and plot"],
            (row(page, name) for name in DAYS),
        )


if __name__ == "__main__":
    main()
