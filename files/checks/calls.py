"""What a call log says twice: spans beside durations, and what no agent or caller can do."""

from collections.abc import Iterable

import numpy as np

from ...model.arrays import Flags, Floats
from ..choices import UNITS
from ..columns.labels import Labels

SLACK = 2.0  # seconds by which the clocks behind two columns may disagree


def agree(one: Floats, other: Floats, where: Flags | bool = True) -> bool:
    """Whether two lengths of time are the same in nearly all the rows that have both."""
    gaps = np.abs(one - other)[~np.isnan(one + other) & where]
    return bool(gaps.size and np.mean(gaps <= SLACK) >= 0.9)


def exceeds(part: Floats, whole: Floats) -> Flags:
    """The rows in which a part outlasts its whole, if there are too many for mere slips."""
    longer: Flags = part > 1.05 * whole + SLACK
    return longer & bool(longer.sum() > max(0.2 * np.sum(~np.isnan(part + whole)), 1))


def unit_that_fits(bare: Floats, expected: Floats | None) -> float | None:
    """The unit in which the numbers come to what is expected of them."""
    if expected is None or not (both := (bare > 0) & (expected > SLACK)).any():
        return None
    misses = {u: np.median(np.abs(bare[both] * u / expected[both] - 1)) for u in UNITS.values()}
    return next((unit for unit, miss in misses.items() if miss < 0.25), None)


def is_apart(main: Floats, part: Floats, wholes: Iterable[Floats]) -> bool | None:
    """Whether `part` comes on top of `main`, or is in it already. None if the log cannot tell."""
    telling = part > SLACK
    for whole in wholes:
        if (added := agree(main + part, whole, telling)) != agree(main, whole, telling):
            return added
    too_long = np.nan_to_num(main)[telling] < part[telling] - 1
    return True if not telling.any() or too_long.mean() > 0.02 else None


def overlap(agents: Labels, begins: Floats, lengths: Floats) -> float:
    """The share of calls that are answered while their agent is on another. 0 if under three."""
    known = (agents != "") & (lengths > 0) & ~np.isnan(begins)
    codes: dict[str, int] = {}
    who = np.array([codes.setdefault(name, len(codes)) for name in agents[known]], int)
    order = np.lexsort((begins[known], who))
    begins, ends = begins[known][order], (begins + lengths)[known][order]
    clashes = np.sum((np.diff(who[order]) == 0) & (begins[1:] < ends[:-1] - 5 * SLACK))
    return float(clashes / len(who)) if clashes > 2 else 0.0
