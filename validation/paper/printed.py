"""The days of the paper's section 4, and the figures printed for them."""

from typing import NamedTuple

import numpy as np

from ...model.scenario import Scenario

STEPS = 288
PLAIN_STEP_ERROR = 1e-5  # Table 1's ε_Δ without detection; the text misprints it as 1.5e-5
STEP_ERROR = 1e-7  # ε_Δ with detection
REFERENCE_STEP_ERROR = 1e-13
TOLERANCES = (5e-3, 1.5e-2, 3e-2, 5e-2)  # ε_T in Table 1
TAIL_TOLERANCE = 3e-2  # ε_T in Tables 2 and 3
FULL_AT_MOST = 1e-5  # what the text promises of p_n for the sizes of Table 1
FIGURE_SIZE = 1200
PEAK_LOAD = 1.05
SWINGS = {2: 0.2, 3: 0.05}  # of the load, in each table


def paper_day(
    agents: int,
    lines: int | None = None,
    *,
    joining: float = 0.97,
    patience: float = 4,
    swing: float = SWINGS[2],
    days: float = 1,
) -> Scenario:
    """A load that follows a sine up to 1.05, averaged over each 5 minutes. Patience is in minutes.

    The paper never states the handle time. 5 minutes reproduces its Tables 2 and 3.
    """
    phase = np.arange(round(STEPS * days) + 1) * 3 * np.pi / STEPS
    load = PEAK_LOAD - swing - swing * np.diff(np.cos(phase)) / np.diff(phase)
    balk = round(1 - joining, 12)
    return Scenario("5min", agents * load, agents, "5min", 60 * patience, balk, lines)


class Size(NamedTuple):
    """A row of Table 1."""

    agents: int
    lines: int
    milliseconds: tuple[float, ...]  # without detection, then at each of TOLERANCES

    @property
    def day(self) -> Scenario:
        return paper_day(self.agents, self.lines)


class Tail(NamedTuple):
    """A cell of Table 2 or 3. All have 1,000 agents."""

    table: int
    joining: float  # γ
    patience: float  # 1/η, in minutes
    lines: int
    printed: float  # max p_n
    printed_milliseconds: float

    @property
    def day(self) -> Scenario:
        swing = SWINGS[self.table]
        return paper_day(
            1000, self.lines, joining=self.joining, patience=self.patience, swing=swing
        )


SIZES = (
    Size(30, 54, (4.25, 4.27, 3.25, 2.13, 2.48)),
    Size(100, 150, (15.8, 15.3, 11.5, 4.46, 3.73)),
    Size(300, 390, (90.1, 86.2, 62.0, 43.6, 15.3)),
    Size(1000, 1200, (709, 715, 534, 468, 378)),
    Size(3000, 3300, (5996, 5547, 4350, 4053, 3915)),
)
TAILS = (
    Tail(2, 0.97, 8, 1250, 6.6e-9, 479),
    Tail(2, 0.97, 8, 1300, 5.8e-12, 530),
    Tail(2, 0.97, 8, 1400, 9.2e-20, 607),
    Tail(2, 0.99, 8, 1250, 3.8e-7, 661),
    Tail(2, 0.99, 8, 1300, 9.3e-10, 715),
    Tail(2, 0.99, 8, 1400, 1.1e-16, 827),
    Tail(2, 0.997, 12, 1250, 1.8e-4, 686),
    Tail(2, 0.997, 12, 1300, 7.7e-6, 760),
    Tail(2, 0.997, 12, 1400, 8.7e-10, 813),
    Tail(3, 0.97, 8, 1250, 6.6e-9, 34.6),
    Tail(3, 0.97, 8, 1300, 5.8e-12, 34.4),
    Tail(3, 0.97, 8, 1400, 9.2e-20, 38.0),
    Tail(3, 0.99, 8, 1250, 3.8e-7, 93.6),
    Tail(3, 0.99, 8, 1300, 9.3e-10, 98.8),
    Tail(3, 0.99, 8, 1400, 1.1e-16, 110),
    Tail(3, 0.997, 12, 1250, 1.8e-4, 320),
    Tail(3, 0.997, 12, 1300, 7.7e-6, 349),
    Tail(3, 0.997, 12, 1400, 8.7e-10, 380),
)
