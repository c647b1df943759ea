"""What no call in a simulator's log can do."""

import numpy as np
import pandas as pd

from ...model.arrays import Floats, Ints
from ...model.call_log import ANSWERED, BALKED
from ...model.errors import InputError, shown
from ..cells.grid import Grid

ROUNDING = 0.0011  # seconds by which two times may be out of order, once rounded to milliseconds


def check_calls(
    log: Grid, cells: pd.DataFrame, outcome: Ints, times: list[Floats], closing: float
) -> list[Floats]:
    """Refuse the first impossible row. Times that rounding has put out of order are mended."""
    (arrival, answer, end, released), answered = times, outcome == ANSWERED
    rules = {
        "arrival is blank. Give the seconds from the start of the day.": np.isnan(arrival),
        "end is blank. Let the simulator run on until every caller has left.": np.isnan(end),
        f"arrival is {{arrival}}, after the day's end at {closing:,g} seconds. Times are seconds "
        "from the start of the scenario, and nobody arrives later.": arrival > closing + ROUNDING,
        "end is {end}, before the arrival at {arrival}. Give the time at which the caller left, "
        "not the length of the call.": end < arrival - ROUNDING,
        "outcome is {outcome}, but answer is blank. Give the time of the first answer.":
            answered & np.isnan(answer),
        "outcome is {outcome}, but answer is {answer}. Leave answer blank, or, if an agent ever "
        "took the call, make the outcome answered.": ~answered & ~np.isnan(answer),
        "answer is {answer}, outside the call, from {arrival} to {end}. Give its time, not the "
        "length of the wait.": (answer < arrival - ROUNDING) | (answer > end + ROUNDING),
        "outcome is {outcome}, but end is {end} and arrival is {arrival}. Such a caller leaves at "
        "once. One who waited has abandoned.": (outcome >= BALKED) & (end > arrival + ROUNDING),
        "outcome is {outcome}, but released is {released}. Only an answered call is released "
        "before its end, so leave it blank.": ~answered & (released < end - ROUNDING),
        "released is {released}, but must lie between the answer and the end at {end}, or be "
        "blank.": (released < answer - ROUNDING) | (released > end + ROUNDING),
    }  # fmt: skip
    for row, rule in np.argwhere(np.transpose(list(rules.values())))[:1]:
        held = {str(name): shown(column.iloc[row]) for name, column in cells.items()}
        raise InputError(f"{log.place(cells.index[row])}: {list(rules)[rule].format(**held)}")
    end = np.maximum(end, arrival)
    answer = np.clip(answer, arrival, end)
    return [arrival, answer, end, np.clip(released, answer, end)]
