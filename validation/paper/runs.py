"""The ways in which the paper's days are solved, each with the work that it took."""

import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from ...analytic.chain.rules import day_of
from ...analytic.solver import solve
from ...analytic.stepping.sweep import Accuracy, Sweep, sweep
from ...model.arrays import Floats, Ints
from ...model.scenario import Scenario

_Outcome = TypeVar("_Outcome")

_EMPTY = (0, np.ones(1))
_SHORTEST_TIMING = 0.05  # seconds; some systems count processor time in ticks of 16 ms


class Run(NamedTuple):
    """One day, solved one way."""

    probabilities: Floats  # a column for every state, from 0 to n
    products: Ints  # in each step
    solves: int
    detected: int
    error_bound: float
    milliseconds: float

    @property
    def mean(self) -> Floats:
        """Eq. 21."""
        return self.probabilities @ np.arange(self.probabilities.shape[1])

    @property
    def fullest(self) -> float:
        """max p_n."""
        return float(self.probabilities[:, -1].max())


def uniformized(day: Scenario, step_error: float, tolerance: float = 0.0) -> Run:
    """The paper's method, over every state. `tolerance` is ε_T; at 0 nothing is detected."""
    rates, accuracy = day_of(day), Accuracy(step_error, tolerance)
    return _joined(day, *_timed(lambda: [sweep(rates, _EMPTY, accuracy)]))


def forgetful(day: Scenario, step_error: float, tolerance: float) -> Run:
    """Detection with ε_m left out of eq. 20: each step is solved as if its start had no error."""
    rates, accuracy = day_of(day), Accuracy(step_error, tolerance)

    def step_by_step() -> list[Sweep]:
        steps = [sweep(rates, _EMPTY, accuracy, range(1))]
        for i in range(1, len(day)):
            steps.append(sweep(rates, steps[-1].rows[-1], accuracy, range(i, i + 1)))
        return steps

    return _joined(day, *_timed(step_by_step))


def automatic(day: Scenario, tolerance: float) -> Run:
    """What `solve` does by default."""
    solution, milliseconds = _timed(lambda: solve(day, tolerance))
    steps = solution.steps
    return Run(
        solution.probabilities, steps["products"].to_numpy(), int(steps["solves"].sum()),
        int(steps["detected"].sum()), solution.error_bound, milliseconds,
    )  # fmt: skip


def _timed(work: Callable[[], _Outcome]) -> tuple[_Outcome, float]:
    """Milliseconds of processor time, as in the paper. Other threads' work does not count."""
    start, repeats = time.thread_time(), 1
    outcome = work()
    while (seconds := time.thread_time() - start) < _SHORTEST_TIMING:
        work()
        repeats += 1
    return outcome, 1000 * seconds / repeats


def _joined(day: Scenario, parts: list[Sweep], milliseconds: float) -> Run:
    states = int(day.lines_or_unlimited.max()) + 1
    rows = [part.rows.as_matrix(states, "numba") for part in parts]
    return Run(
        probabilities=np.vstack([rows[0][:1], *(matrix[1:] for matrix in rows)]),
        products=np.concatenate([part.products for part in parts]),
        solves=0,
        detected=sum(int(part.detected.sum()) for part in parts),
        error_bound=min(sum(float(part.errors.sum()) for part in parts), 2.0),
        milliseconds=milliseconds,
    )
