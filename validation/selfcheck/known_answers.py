"""The solver against answers that do not come from it."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg, stats

from ...analytic.centers.solver import solve_center
from ...analytic.solver import KERNELS, METHODS, solve
from ...model.arrays import Floats
from ...model.center import Center
from ...model.scenario import Scenario
from ..dense import dense_probabilities, largest_distance

_REFERENCE_ERROR = 1e-11  # of SciPy's own routines


class _Check(NamedTuple):
    kind: str
    check: str
    expected: float
    computed: float
    tolerance: float


def known_answers() -> pd.DataFrame:
    """A row for each check, and whether it `passed`."""
    checks = pd.DataFrame(
        [*_closed_forms(), *_further_rules(), *_published(), *_matrix_exponentials()]
    )
    return checks.assign(
        passed=(checks["computed"] - checks["expected"]).abs() <= checks["tolerance"]
    )


def _settled(calls_per_hour: float, **rules: Any) -> dict[str, float]:
    """The last of some long, equal intervals, as shares of its callers where that applies."""
    hours = 5000
    exact = solve(Scenario(f"{hours}h", [calls_per_hour * hours] * 2, **rules))
    last = exact.intervals.drop(columns="start").iloc[-1]
    shares = {name: last[name] / last["offered"] for name in ("abandoned", "balked", "blocked")}
    measures = {str(name): value for name, value in last.items()}
    return (
        measures | shares | {"waits": 1 - last["p_immediate"], "empty": exact.probabilities[-1, 0]}
    )


def _closed_forms() -> Iterator[_Check]:
    kind = "Closed form"
    for size in (10, 1000):
        calls, agents = size * np.array([3, 8, 0, 5, 1]), size * np.array([2, 1, 0, 3, 1])
        exact = solve(Scenario(600, calls, agents, 240, patience=240, shift_end="requeue"))
        poisson = stats.poisson.pmf(np.arange(6 * size + 50), _means_apart(exact.scenario))
        distance = largest_distance(exact.probabilities, poisson)
        name = f"Poisson when patience equals handle time, {3 * size:,} agents: distance"
        yield _Check(kind, name, 0, distance, exact.error_bound + _REFERENCE_ERROR)

    lost = 1.0
    for agent in range(1, 21):
        lost = 18 * lost / (agent + 18 * lost)
    name = "Erlang B, 18 erlangs on 20 agents: share lost"
    yield _Check(kind, name, lost, _settled(360, agents=20, aht=180, balk=1)["balked"], 1e-8)
    waits, erlang_c = 20 * lost / (20 - 18 * (1 - lost)), _settled(360, agents=20, aht=180)
    for name, measure, value in (
        ("service level", "service_level", 1 - waits * math.exp(-2 * 20 / 180)),
        ("speed of answer", "asa", waits * 180 / 2),
    ):
        name = f"Erlang C, 18 erlangs on 20 agents: {name}"
        yield _Check(kind, name, value, erlang_c[measure], 1e-7 * value)


def _further_rules() -> Iterator[_Check]:
    """When patience equals handle time, or nobody is answered, no call affects another."""
    kind, counts = "Closed form", np.arange(400)
    day = Scenario(600, [30, 80, 0, 50], [9, 12, 12, 20], 240, patience=240)

    exact = solve(day.replace(volume_error=0.2), 1e-6)
    means = _means_apart(day)
    mixture = stats.nbinom.pmf(counts, 25, 25 / (25 + means))
    name = "Negative binomial when the volume is uncertain: distance"
    distance = largest_distance(exact.probabilities, mixture)
    yield _Check(kind, name, 0, distance, exact.error_bound + _REFERENCE_ERROR)

    unanswered = day.replace(agents=0, redial=0.4, redial_after=120)
    exact, name = solve(unanswered), "Poisson when callers redial and nobody answers: distance"
    poisson = stats.poisson.pmf(counts, _means_apart(unanswered))
    distance = largest_distance(exact.probabilities, poisson)
    yield _Check(kind, name, 0, distance, exact.error_bound + _REFERENCE_ERROR)

    # Cobham's waits under priority. Two agents at a load of 0.8 keep 8 callers in 35 waiting.
    queues = {name: {"calls": [30] * 3, "aht": 60} for name in ("first", "second")}
    center = Center(4500, queues, {"all": {"agents": 2, "skills": list(queues)}})
    waits = 8 / 35 * 60 / 2 / np.array([0.8, 0.8 * 0.6])
    for (name, queue), wait in zip(solve_center(center).queues.items(), waits, strict=True):
        found = queue.intervals["asa"].iloc[1]  # the last interval's queue empties at closing
        yield _Check(kind, f"Cobham, priority: mean wait in the {name} queue", wait, found, 1e-5)


def _means_apart(day: Scenario) -> Floats:
    """The mean calls in the system at each boundary, as a column, if each stays a handle time."""
    leaves, rings = 1 / day.aht[0], 1 / day.redial_after
    states = [np.array([0.0, 0.0, 1.0])]  # in the system, pausing, and a constant
    for calls in day.calls:
        flows = [
            [-leaves, rings, calls / day.interval], [day.redial * leaves, -rings, 0], [0, 0, 0],
        ]  # fmt: skip
        states.append(linalg.expm(day.interval * np.array(flows)) @ states[-1])
    return np.array(states)[:, :1]


def _published() -> Iterator[_Check]:
    """Each tolerance is one unit in the last digit that the source prints."""
    kind = "Published"
    day = _settled(200, agents=14, aht=180)
    yield _Check(kind, "pyworkforce: service level", 0.88835002, day["service_level"], 1e-8)
    yield _Check(kind, "pyworkforce: share who wait", 0.17413193, day["waits"], 1e-8)
    for agents, share in enumerate((0.17955929, 0.12735028, 0.08627226, 0.05563469), 9):
        found = _settled(120, agents=agents, aht=280, patience=100)["abandoned"]
        yield _Check(kind, f"erlangR: share who hang up, {agents} agents", share, found, 1e-8)
    wait = _settled(210, agents=13, aht=180)["asa"]
    yield _Check(kind, "Herzog's queue calculator: mean wait", 26.56, wait, 0.01)
    day = _settled(180, agents=2, aht=30, lines=5)
    yield _Check(kind, "Octave queueing: chance of an empty system", 0.179334, day["empty"], 1e-6)
    yield _Check(kind, "Octave queueing: share blocked", 0.085113, day["blocked"], 1e-6)
    yield _Check(kind, "Octave queueing: mean in system", 2.00595, day["mean_in_system"], 1e-5)


def _matrix_exponentials() -> Iterator[_Check]:
    day = Scenario(
        interval="10min", calls=[20, 45, 0, 60, 25, 25], agents=[5, 12, 0, 14, 6, 6],
        aht=[150, 180, 180, 210, 170, 170], patience=[90, 120, None, 200, 60, 60], balk=0.1,
        lines=[30, 25, 25, 40, 8, 8], initial=12,
    )  # fmt: skip
    for shift_end in ("finish", "requeue"):
        day = day.replace(shift_end=shift_end)
        reference = dense_probabilities(day, 41)
        for method in METHODS:
            solutions = [solve(day, 1e-8, method, kernel) for kernel in KERNELS]
            worst = max(solutions, key=lambda s: largest_distance(s.probabilities, reference))
            distance = largest_distance(worst.probabilities, reference)
            name = f"Every rule, {shift_end}, method {method}, both kernels: distance"
            yield _Check(
                "Matrix exponential", name, 0, distance, worst.error_bound + _REFERENCE_ERROR
            )
