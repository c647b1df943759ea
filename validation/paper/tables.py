"""The paper's tables and figures, recomputed."""

import math
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from ...analytic.chain.rules import day_of, rates, rules_at, stationary
from ...model.scenario import Scenario
from . import printed
from .printed import Size, Tail
from .runs import Run, automatic, forgetful, uniformized

AUTO_TOLERANCE = 1e-8
_FORGETFUL_TAIL_LINES = 1250


def recompute_size(size: Size) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row of Table 1, as a row for each setting; and those settings' curves for Figures 1-5."""
    day = size.day
    reference = uniformized(day, printed.REFERENCE_STEP_ERROR)
    rows, curves = [], []
    for (method, tolerance, run), printed_time in zip_longest(_runs(size), size.milliseconds):
        setting = {"lines": size.lines, "method": method, "tolerance": tolerance}
        rows.append(
            {
                "agents": size.agents,
                **setting,
                "printed_milliseconds": printed_time,
                "milliseconds": run.milliseconds,
                "products": int(run.products.sum()),
                "solves": run.solves,
                "detected": run.detected,
                **_errors(run, reference),
                "max_p_n": reference.fullest,
            }
        )
        curves.append(_curves(day, run, reference).assign(**setting))
    table = pd.DataFrame(rows)
    return table.assign(
        printed_per_n2=1000 * table["printed_milliseconds"] / size.lines**2,
        per_n2=1000 * table["milliseconds"] / size.lines**2,
        printed_time_share=table["printed_milliseconds"] / size.milliseconds[0],
        products_share=table["products"] / table["products"][0],
    ), pd.concat(curves, ignore_index=True)


def recompute_tail(tail: Tail) -> dict[str, Any]:
    """A cell of Table 2 or 3: exactly, by the paper's method, and as if the peak had no end."""
    day = tail.day
    exact = uniformized(day, printed.STEP_ERROR).fullest
    accuracy = printed.STEP_ERROR, printed.TAIL_TOLERANCE
    run = uniformized(day, *accuracy)
    forgetful_products = math.nan
    if tail.lines == _FORGETFUL_TAIL_LINES:
        forgetful_products = forgetful(day, *accuracy).products.sum()
    return tail._asdict() | {
        "exact": exact,
        "deviation": tail.printed / exact - 1 if exact else math.inf,
        "burak": run.fullest,
        "stationary": _full_at_the_peak(day),
        "milliseconds": run.milliseconds,
        "products": int(run.products.sum()),
        "forgetful_products": forgetful_products,
    }


def steadier_load(tails: pd.DataFrame) -> pd.DataFrame:
    """Table 3's times and products as shares of Table 2's, which no machine's speed affects."""
    work = ["printed_milliseconds", "products", "forgetful_products"]
    cells = tails.set_index(["table", "joining", "patience", "lines"])[work]
    return (cells.xs(3) / cells.xs(2)).add_suffix("_share").reset_index()


def _runs(size: Size) -> Iterator[tuple[str, float, Run]]:
    """Each method and tolerance, with its run. Table 1's own columns come first."""
    day, plain = size.day, printed.PLAIN_STEP_ERROR
    yield "uniformization", printed.STEPS * plain, uniformized(day, plain)
    for tolerance in printed.TOLERANCES:
        yield "burak", tolerance, uniformized(day, printed.STEP_ERROR, tolerance)
    yield "auto", AUTO_TOLERANCE, automatic(day, AUTO_TOLERANCE)
    if size.lines == printed.FIGURE_SIZE:
        for tolerance in printed.TOLERANCES:
            yield "forgetful", tolerance, forgetful(day, printed.STEP_ERROR, tolerance)


def _errors(run: Run, reference: Run) -> dict[str, float]:
    """The worst of the day, in each sense that "error" can have."""
    gaps = np.abs(run.probabilities - reference.probabilities)
    return {
        "state_error": gaps.max(),
        "relative_error": (gaps.max(axis=1) / reference.probabilities.max(axis=1)).max(),  # eq. 18
        "l1_error": gaps.sum(axis=1).max(),
        "error_bound": run.error_bound + reference.error_bound,
        "mean_error": np.abs(run.mean[1:] / reference.mean[1:] - 1).max(),
    }


def _curves(day: Scenario, run: Run, reference: Run) -> pd.DataFrame:
    """A row for each step. What describes an instant is taken at the step's end."""
    return pd.DataFrame(
        {
            "minute": np.arange(1, len(day) + 1) * day.interval / 60,
            "load": day.load / day.staffing,
            "products": run.products,
            "mean": run.mean[1:],
            "mean_error": run.mean[1:] / reference.mean[1:] - 1,
            "p_immediate": run.probabilities[1:, : day.staffing[0]].sum(axis=1),
        }
    )


def _full_at_the_peak(day: Scenario) -> float:
    rules = rules_at(day_of(day), 0)
    rules = rules._replace(arrival=printed.PEAK_LOAD * rules.agents * rules.service)
    return float(stationary(*rates(rules, 0, rules.lines))[-1])
