"""`solve`: check the request, share out the error budget, and run the forward pass."""

import math
from collections.abc import Callable
from contextlib import nullcontext

from threadpoolctl import threadpool_limits

from ..model import values
from ..model.errors import InputError, shown
from ..model.progress import progress_bar
from ..model.scenario import Scenario, require_scenario
from ..model.values import Duration, Share
from .chain.rules import Day, day_of
from .passage import Chain, Passage
from .redials.sizing import check_redials
from .sizing import SMALLEST_BUDGET, check_size, is_small, rounded_up, steps_in, sure_tolerance
from .solution import Solution
from .volume.factors import Forgetting, highest_factors, passes, smallest_error, stretches_of
from .volume.mixed import Mixed, mix

METHODS = ("auto", "uniformization", "burak")
KERNELS = ("numba", "numpy")
TOLERANCE, UNCERTAIN_TOLERANCE = 1e-8, 1e-4
_QUICK = 5000  # steps that need no progress bar
_PAPER_STEP = 1e-7  # the paper's ε_Δ
FOR_FACTORS = 0.7  # the share of an uncertain day's tolerance that goes to the quadrature


def solve(
    scenario: Scenario,
    tolerance: float | None = None,
    method: str = "auto",
    kernel: str = "numba",
    *,
    every: Duration | None = None,
    target: Share = 0.8,
    progress: bool = False,
) -> Solution:
    """The exact day of one queue. `calltide.solve` describes the arguments."""
    require_scenario(scenario)
    given = tolerance
    tolerance, goal, steps = request(scenario, tolerance, method, kernel, every, target)
    _check_method(scenario, method)
    day = day_of(scenario)
    if kernel == "auto":
        kernel = "numpy" if method == "auto" and is_small(scenario, day, steps) else "numba"
    if scenario.redial:
        from .redials.chain import RedialChain

        chain: Chain = RedialChain(scenario, day, kernel, None)  # it always uniformizes
    else:
        chain = Chain(
            scenario, day, kernel, {"uniformization": 0.0, "burak": tolerance}.get(method)
        )
    prepare = _uncertain if scenario.is_uncertain else _certain
    run, allowed, work = prepare(chain, tolerance, steps, given or tolerance)
    if scenario.redial or chain.total is not None:
        work = math.inf

    def attempt(budget: float) -> Solution:
        with (
            progress_bar("Solving", len(scenario), progress and work > _QUICK) as advance,
            # Redials make many small matrix products, between which idle threads would spin.
            threadpool_limits(1) if scenario.redial else nullcontext(),
        ):
            solved = run(budget * steps, advance)
        apart = None if every is None else scenario.interval / steps
        return Solution(scenario, method, kernel, tolerance, goal, solved, apart)

    # Half is kept for rounding. The paper's ε, a Poisson tail, counts twice in L1.
    budget = allowed / (len(scenario) * steps) / (2 if method == "auto" else 5)
    budget = max(budget, SMALLEST_BUDGET)
    if method == "burak":
        return attempt(min(budget, _PAPER_STEP))
    solution = attempt(budget)
    if solution.error_bound > tolerance and budget > SMALLEST_BUDGET:
        solution = attempt(SMALLEST_BUDGET)
    if solution.error_bound > tolerance:
        smallest = rounded_up(solution.error_bound * (1 + 9 * scenario.is_uncertain))
        raise too_fine(given or tolerance, smallest)
    return solution


def request(
    scenario: Scenario, tolerance: float | None, method: str, kernel: str, every: Duration | None,
    target: Share,
) -> tuple[float, float, int]:  # fmt: skip
    """Check the arguments of `solve`. Returns the tolerance, the target and an interval's rows."""
    values.choice("method", method, METHODS)
    values.choice("kernel", kernel, (*KERNELS, "auto"))
    if tolerance is None:
        tolerance = UNCERTAIN_TOLERANCE if scenario.is_uncertain else TOLERANCE
    checked = values.number("tolerance", tolerance, most=1)
    return checked, values.share("target", target), steps_in(scenario, every)


# A way to solve the day within a budget for each interval; the tolerance that is left for one pass
# through the day; and the work, in steps.
_Prepared = tuple[Callable[[float, Callable[[float], None]], Passage | Mixed], float, float]


def _certain(chain: Chain, tolerance: float, steps: int, given: object) -> _Prepared:
    scenario, all_states = chain.scenario, chain.total is not None
    if scenario.redial:
        check_redials(scenario, chain.day, steps)
    check_size(chain.day, scenario.initial, all_states, steps)
    if all_states or tolerance < SMALLEST_BUDGET * len(scenario) * steps:
        smallest = sure_tolerance(chain.day, scenario.initial, all_states, steps)
        if tolerance < (smallest / 4 if all_states else smallest):
            raise too_fine(given, smallest)

    def run(budget: float, on_progress: Callable[[float], None]) -> Passage:
        return chain.cross(range(len(scenario)), 1.0, chain.opening, budget, steps, on_progress)

    return run, tolerance, len(scenario) * steps


def _uncertain(chain: Chain, tolerance: float, steps: int, given: object) -> _Prepared:
    scenario, day, all_states = chain.scenario, chain.day, chain.total is not None
    least = smallest_error(scenario) / FOR_FACTORS
    error = FOR_FACTORS * max(tolerance, least)
    stretches = stretches_of(scenario, min(error, 0.5), chain=_forgetting(scenario, day))
    highest, work = highest_factors(stretches), passes(stretches)
    busiest = day._replace(arrival=day.arrival * highest)
    if scenario.redial:
        check_redials(scenario, day, steps, work, highest)
    check_size(busiest, scenario.initial, all_states, steps, work)
    share = (1 - FOR_FACTORS) / 2
    if all_states or tolerance < max(least, SMALLEST_BUDGET * len(scenario) * steps / share):
        sure = sure_tolerance(busiest, scenario.initial, all_states, steps) / share
        if tolerance < max(least, sure):
            raise too_fine(given, rounded_up(max(least, sure)))

    def run(budget: float, on_progress: Callable[[float], None]) -> Mixed:
        return mix(chain, stretches, budget, steps, on_progress)

    return run, tolerance * share, len(scenario) * work / 20


def _forgetting(scenario: Scenario, day: Day) -> Forgetting:
    """Each call by which two coupled copies differ leaves at rate μ, or at rate η if it waits."""
    rate = float(min(day.service.min(), day.abandonment.min()))
    if scenario.redial or not rate:
        return Forgetting()
    return Forgetting(rate, scenario.initial + day.arrival.max() / rate + 1)


def _check_method(scenario: Scenario, method: str) -> None:
    if method == "burak" and scenario.redial:
        raise InputError(
            'method is "burak", the paper\'s, in which nobody rings again. Use method "auto", '
            "or set redial to 0."
        )
    if method == "burak" and scenario.is_uncertain:
        raise InputError(
            'method is "burak", the paper\'s, which takes the calls as certain. Use method "auto", '
            "or set volume_error and period_error to 0."
        )


def too_fine(tolerance: object, smallest: float) -> InputError:
    """The refusal of a tolerance below `smallest`."""
    return InputError(
        f"tolerance is {shown(tolerance)}, which is finer than the computer's arithmetic allows. "
        f"The smallest that is sure to be met for this day is {smallest:g}."
    )
