"""`solve`: check the request, share out the error budget, and run the forward pass."""

import numpy as np

from ..model import values
from ..model.errors import InputError, shown
from ..model.progress import progress_bar
from ..model.scenario import Scenario, require_scenario
from ..model.values import Share
from .chain.rules import day_of
from .sizing import SMALLEST_BUDGET, check_size, rounded_up, sure_tolerance
from .solution import Solution
from .stepping.sweep import Accuracy, sweep

METHODS = ("auto", "uniformization", "burak")
KERNELS = ("numba", "numpy")
_QUICK = 5000  # intervals that need no progress bar
_PAPER_STEP = 1e-7  # the paper's ε_Δ


def solve(
    scenario: Scenario,
    tolerance: float = 1e-8,
    method: str = "auto",
    kernel: str = "numba",
    *,
    target: Share = 0.8,
    progress: bool = False,
) -> Solution:
    """The exact distribution of the number of calls in the system, through the day.

    Args:
        scenario: The day.
        tolerance: The most that any row of `probabilities` may differ from the truth, in L1.
        method: "auto" is the fastest that keeps the bound. "uniformization" keeps every state
            and detects no steady state. "burak" detects it as the paper does: `tolerance` is then
            its ε_T, which limits `error_estimate` but not `error_bound`.
        kernel: "numba" is compiled. "numpy" gives the same answers from plain array code.
        target: The service level that summaries and pages hold the day against.
        progress: Show a progress bar on standard error.
    """
    require_scenario(scenario)
    values.choice("method", method, METHODS)
    values.choice("kernel", kernel, KERNELS)
    goal = values.share("target", target)
    given, tolerance = tolerance, values.number("tolerance", tolerance, most=1)
    day, count, all_states = day_of(scenario), len(scenario), method != "auto"
    check_size(day, scenario.initial, all_states)
    if all_states or tolerance < SMALLEST_BUDGET * count:
        smallest = sure_tolerance(day, scenario.initial, all_states)
        if tolerance < (smallest / 4 if all_states else smallest):
            raise _too_fine(given, smallest)

    def attempt(budget: float) -> Solution:
        accuracy = Accuracy(budget, {"uniformization": 0.0, "burak": tolerance}.get(method))
        with progress_bar("Solving", count, progress and (all_states or count > _QUICK)) as advance:
            swept = sweep(day, (scenario.initial, np.ones(1)), accuracy, None, kernel, advance)
        return Solution(scenario, method, kernel, tolerance, goal, swept)

    # Half of the tolerance is kept for rounding. The paper's ε, a Poisson tail, counts twice in L1.
    budget = max(tolerance / count / (5 if all_states else 2), SMALLEST_BUDGET)
    if method == "burak":
        return attempt(min(budget, _PAPER_STEP))
    solution = attempt(budget)
    if solution.error_bound > tolerance and budget > SMALLEST_BUDGET:
        solution = attempt(SMALLEST_BUDGET)
    if solution.error_bound > tolerance:
        raise _too_fine(given, rounded_up(solution.error_bound))
    return solution


def _too_fine(tolerance: object, smallest: float) -> InputError:
    return InputError(
        f"tolerance is {shown(tolerance)}, which is finer than the computer's arithmetic allows. "
        f"The smallest that is sure to be met for this day is {smallest:g}."
    )
