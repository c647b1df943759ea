"""The days that the solver is timed on."""

from pathlib import Path

import numpy as np
import pandas as pd

import calltide as ct
from calltide.validation.paper.printed import paper_day

BANK_CALLS = Path(__file__).parents[2] / "shared" / "data" / "bank_calls_2003.csv"


def wave(agents: int, days: float = 1, lines: int | None = None) -> ct.Scenario:
    """The paper's day: a load that swings from 0.65 to 1.05, in 5-minute intervals."""
    return paper_day(agents, lines, days=days)


def bank_days() -> list[np.ndarray]:
    """Calls in each 5 minutes from 07:00 to 21:00, for each day. Empty without the data."""
    if not BANK_CALLS.exists():
        return []
    return list(pd.read_csv(BANK_CALLS)["Calls"].to_numpy(float).reshape(-1, 169)[:, :168])


def staffed(calls: np.ndarray) -> ct.Scenario:
    """Agents set each half hour to load + 0.3 √load, with a handle time of one interval."""
    load = calls.reshape(-1, 6).mean(axis=1)
    agents = np.ceil(load + 0.3 * np.sqrt(load)).astype(int).repeat(6)
    return ct.Scenario("5min", calls, agents, "5min", "4min", 0.03, start="07:00")
