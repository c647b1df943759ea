"""The forward pass: from one boundary's distribution to the next, through the day."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...model.arrays import Flags, Floats, Ints
from ...model.errors import InputError
from ..chain.rows import MAX_STORED, Rows
from ..chain.rules import Day, rules_at
from ..chain.shift_end import take_off
from ..chain.window import placed, trimmed
from ..twins import ZERO, compiled, shared
from .advance import advance
from .burak import paper_step

_BATCH = 512  # intervals for each call of the kernel, between which Ctrl-C is heard


class Accuracy(NamedTuple):
    """How each interval is solved."""

    budget: float  # the error that an interval may add, besides rounding
    total: float | None = None  # the paper's ε_T; 0: its method with no detection; None: `advance`


@dataclass(frozen=True)
class Sweep:
    """The rows of a forward pass, and what each interval took."""

    rows: Rows
    errors: Floats  # added to the L1 bound
    estimates: Floats  # the paper's ε after each interval
    products: Ints
    solves: Ints
    detected: Flags


def sweep(
    day: Day,
    start_row: tuple[int, Floats],
    accuracy: Accuracy,
    intervals: range | None = None,
    kernel: str = "numba",
    on_progress: Callable[[float], None] = lambda _: None,
) -> Sweep:
    """Solve `intervals`, by default all, from the row at the boundary before them."""
    intervals = range(len(day.agents)) if intervals is None else intervals
    run = _compiled_batch if kernel == "numba" else _batch
    first, p = start_row
    stored = bytearray(p.tobytes())  # grows in place, where joining arrays would double the memory
    counts = np.zeros((5, len(intervals) + 1), np.int64)
    counts[:2, 0] = first, len(p)
    errors = np.zeros((2, len(intervals) + 1))
    size = _BATCH if accuracy.total is None else _BATCH // 16
    for done in range(0, len(intervals), size):
        batch = intervals[done : done + size]
        values = run(day, batch.start, batch.stop, first, p, *accuracy, done + 1, counts, errors)
        stored += values.data
        if len(stored) > 8 * MAX_STORED:
            raise InputError(
                f"The answer needs more than the limit of {MAX_STORED:,} probabilities. "
                "Split the period, or give a patience, which keeps queues short."
            )
        first, width = counts[:2, done + len(batch)].tolist()
        p = values[-width:]
        on_progress(len(batch))
    ends = np.concatenate(([0], np.cumsum(counts[1])))
    rows = Rows(counts[0], ends, np.frombuffer(stored))
    return Sweep(
        rows, errors[0, 1:], errors[1, 1:], counts[2, 1:], counts[3, 1:], counts[4, 1:] > 0
    )


@shared
def leaving_with_calls(day: Day, i: int) -> int:
    """How many agents go off duty as interval `i` begins, taking any call with them."""
    return int(max(day.agents[i - 1] - day.agents[i], 0)) if day.finish and i > 0 else 0


@shared
def open_interval(
    day: Day, i: int, first: int, p: Floats, tail: float
) -> tuple[int, Floats, float]:
    """The distribution just after the staffing change that begins interval `i`, and its error."""
    leaving = leaving_with_calls(day, i)
    if not leaving:
        return first, p, 0.0
    first, p, rounding = take_off(first, p, day.agents[i - 1], leaving)
    first, p, dropped = trimmed(first, p, tail, tail)
    return first, p, rounding + dropped


def _batch(
    day: Day, start: int, stop: int, first: int, p: Floats, budget: float, total: float | None,
    column: int, counts: Ints, errors: Floats,
) -> Floats:  # fmt: skip
    """The rows after intervals `start` to `stop`, end to end. Fills the logs from `column` on."""
    values, used, no_dwell = np.empty((stop - start) * (len(p) + 64)), 0, np.zeros(0)
    for i in range(start, stop):
        rules = rules_at(day, i)
        first, p, error = open_interval(day, i, first, p, budget / 64 if total is None else 0.0)
        if total is not None:
            spent = errors[1, column - 1]
            threshold = total - spent - budget * (len(day.agents) - i)  # eq. 20
            whole = placed(first, p, ZERO, first + len(p) - 1)
            step, estimate = paper_step(rules, whole, day.interval, budget, threshold)
            errors[1, column] = estimate if step.detected else spent + budget  # eqs. 18 and 19
        else:
            step = advance(rules, first, p, day.interval, budget * 15 / 16, first, no_dwell)
        first, p = step.first, step.p
        errors[0, column] = error + step.error
        for row, count in enumerate(
            (first, len(p), step.products, step.solves, int(step.detected))
        ):
            counts[row, column] = count
        column += 1
        if used + len(p) > len(values):
            values = _longer(values, used, math.ceil(used + 1.2 * len(p) * (stop - i)))
        for k in range(len(p)):
            values[used + k] = p[k]
        used += len(p)
    return values[:used]


@shared
def _longer(values: Floats, used: int, size: int) -> Floats:
    longer = np.empty(max(size, 2 * used))
    for k in range(used):
        longer[k] = values[k]
    return longer


_compiled_batch = compiled(_batch)
