"""`solve`, for one queue or a center."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any, overload

from .analytic import solver
from .analytic.solution import Solution
from .model.center import Center
from .model.scenario import Scenario
from .model.single_days import SingleDays
from .model.values import Duration, Share

if TYPE_CHECKING:
    from .analytic.centers.solution import CenterSolution

_CALLS = 5_000_000  # simulated for the range of a single day, within the limits below
_FEWEST_DAYS, _MOST_DAYS = 200, 2000


@overload
def solve(scenario: Scenario, *settings: Any, **options: Any) -> Solution: ...
@overload
def solve(scenario: Center, *settings: Any, **options: Any) -> "CenterSolution": ...
def solve(
    scenario: Scenario | Center,
    tolerance: float | None = None,
    method: str = "auto",
    kernel: str = "numba",
    *,
    every: Duration | None = None,
    target: Share = 0.8,
    progress: bool = False,
) -> "Solution | CenterSolution":
    """The exact distribution of the number of calls in the system, through the day.

    Args:
        scenario: The day, or a small center. One that is too large to solve is refused at once.
        tolerance: The most that any row of `probabilities` may differ from the truth, in L1.
            By default 1e-8, or 1e-4 if the calls are uncertain.
        method: "auto" is the fastest that keeps the bound. "uniformization" keeps every state
            and detects no steady state. "burak" detects it as the paper does: `tolerance` is then
            its ε_T, which limits `error_estimate` but not `error_bound`.
        kernel: "numba" is compiled. "numpy" gives the same answers from plain array code.
            "auto" takes that for a small day, which then waits for no compiler.
        every: A time that divides the interval. There is then a row at each such step.
        target: The service level that summaries and pages hold the day against.
        progress: Show a progress bar on standard error.
    """
    options: dict[str, Any] = {"every": every, "target": target, "progress": progress}
    if isinstance(scenario, Center):
        from .analytic.centers.solver import solve_center

        center = solve_center(scenario, tolerance, method, kernel, **options)
        return replace(center, _simulate_days=_single_days)
    exact = solver.solve(scenario, tolerance, method, kernel, **options)
    return replace(exact, _simulate_days=_single_days) if scenario.is_uncertain else exact


def _single_days(scenario: Scenario | Center, target: float) -> SingleDays:
    """The solver gives expectations. The spread between days comes from the simulator."""
    from .simulation.simulate import simulate

    days = int((scenario.shared if isinstance(scenario, Center) else scenario).day_numbers[-1]) + 1
    wanted = min(max(_CALLS * days / (scenario.calls.sum() + 1), _FEWEST_DAYS), _MOST_DAYS)
    count = max(math.ceil(wanted / days), 2)
    return simulate(scenario, count, seed=1, workers=1, target=target).single_days
