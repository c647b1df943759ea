"""The classic tests for steady state beside the paper's own, on a chain that is slow to settle."""

import math

import numpy as np
import pandas as pd

from ...analytic.chain.rules import Rules, rates, stationary
from ...analytic.solver import solve
from ...model.arrays import Floats
from ...model.scenario import Scenario

LINES = 200
HANDLE_TIMES = 50_000  # the length of the step
SPACING = 10  # m in eqs. 16 and 17
_THRESHOLDS = (1e-3, 1e-6)


def slow_chain() -> tuple[pd.DataFrame, pd.DataFrame]:
    """On M/M/1/200 at load 1, from empty: where each test stops, and the mean on the way."""
    exact = solve(Scenario(HANDLE_TIMES, [HANDLE_TIMES], agents=1, aht=1, lines=LINES))
    birth, death = rates(Rules(1.0, 1.0, 0.0, 1.0, 1, LINES), 0, LINES)
    steady, iterates = stationary(birth, death), _iterates(birth, death)
    change, iterates = np.abs(np.diff(iterates, axis=0)), iterates[1:]
    products, means = SPACING * np.arange(1, len(iterates) + 1), iterates @ np.arange(LINES + 1)
    tests = {
        16: change.max(axis=1),
        17: (change / np.maximum(iterates, 1e-300)).max(axis=1),
        18: np.abs(iterates - steady).max(axis=1) / steady.max(),
    }

    def stop(equation: int, threshold: float) -> dict[str, float]:
        passed = np.flatnonzero(tests[equation] < threshold)
        at = passed[0] if len(passed) else -1
        return {
            "equation": equation,
            "threshold": threshold,
            "stopped": bool(len(passed)),
            "products": products[at],
            "mean": means[at],
            "true_mean": exact.mean[-1],
            "l1_error": np.abs(iterates[at] - exact.probabilities[-1]).sum(),
        }

    stops = pd.DataFrame([stop(equation, limit) for equation in tests for limit in _THRESHOLDS])
    shown = np.unique(np.geomspace(1, len(products), 120).round().astype(int)) - 1
    return stops, pd.DataFrame({"products": products[shown], "mean": means[shown]})


def _iterates(birth: Floats, death: Floats) -> Floats:
    """Every SPACING-th Π of eq. 8, for as many products as the step needs on average."""
    rate = (birth + death).max()
    generator = np.diag(birth[:-1], 1) + np.diag(death[1:], -1) - np.diag(birth + death)
    leap = np.linalg.matrix_power(np.eye(len(birth)) + generator / rate, SPACING)
    iterates = np.zeros((math.ceil(rate * HANDLE_TIMES / SPACING) + 1, len(birth)))
    iterates[0, 0] = 1
    for i in range(1, len(iterates)):
        iterates[i] = iterates[i - 1] @ leap
    return iterates
