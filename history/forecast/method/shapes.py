"""How a day's calls spread over its intervals. Each day's shape comes from earlier days alone.

A shape starts flat, and is pulled step by step towards what earlier days show: those of its family
from coarse to fine, then those of its own kind, then the misses of the last few days. Each step
goes as far as has paid, so a small center gets smooth shapes and a large one detailed ones.
"""

from dataclasses import dataclass

import numpy as np

from ....model.arrays import Flags, Floats, Ints
from ..past.days import Days, shares
from ..past.hours import Hours

_FAMILY = (42, (180, 60, 20, 7, 0))  # half-life in days, and the minutes that each step smooths
_KIND = (84, (120, 40, 10, 0))
_LATELY = ((10, 40), (1.5, 60))  # a half-life and minutes for each step
_DOUBT = 4.0  # a step goes half way, give or take a half, until the past says otherwise


@dataclass(frozen=True, eq=False)
class Shapes:
    """A row of shares for each day, which sums to 1."""

    next_day: Floats  # as seen from the day before, or from the history's end
    settled: Floats  # as seen from far back, without the last few days' misses


def find_shapes(days: Days, hours: Hours, rows: Ints, kinds: Ints, ordinary: Flags) -> Shapes:
    """The shapes of the days `rows`, of which the first `len(ordinary)` are in the history."""
    past = len(ordinary)
    calls, families = days.calls[rows[:past]] * ordinary, hours.family[kinds]
    ages = np.minimum(rows, rows[past - 1] + 1)[:, None] - rows[:past]
    steps = _Steps(calls, ordinary, families, shares(hours.is_open[kinds].astype(float)))

    def weights(groups: Ints, half_life: float) -> Floats:
        alike = (groups[:, None] == groups[:past]) & (ages > 0)
        return np.where(alike, 0.5 ** (np.maximum(ages, 0) / half_life), 0.0)

    sizes = _sizes(calls, hours.usual[kinds[:past]], ordinary) * ordinary
    for groups, (half_life, widths) in ((families, _FAMILY), (kinds, _KIND)):
        recent = weights(groups, half_life)
        seen, exposure = recent @ calls, recent @ sizes
        for minutes in widths:
            steps.pull(seen, exposure * steps.shape, days.kernel(minutes), bold=True)
    settled = steps.shape
    for memory, minutes in _LATELY:
        recent = weights(families, memory)
        expected = recent @ steps.expected(settled)
        # What the slower step has already taken up is not taken up again.
        taken = steps.shape / np.maximum(settled, 1e-300)
        steps.pull(recent @ calls, expected * taken, days.kernel(minutes), bold=False)

    # The further ahead, the less the last few days matter.
    fresh = 0.5 ** (np.maximum(np.arange(len(rows)) - past, 0) / 5)[:, None]
    return Shapes(fresh * steps.shape + (1 - fresh) * settled, settled)


def _sizes(calls: Floats, shape: Floats, ordinary: Flags) -> Floats:
    """What each day's total would have been, had all of it been ordinary."""
    covered = (shares(shape) * ordinary).sum(axis=1, keepdims=True)
    return np.asarray(calls.sum(axis=1, keepdims=True) / np.maximum(covered, 1e-9))


@dataclass
class _Steps:
    calls: Floats
    ordinary: Flags
    families: Ints
    shape: Floats

    def expected(self, shape: Floats) -> Floats:
        """Each past day's real total, spread by its shape."""
        past = shape[: len(self.calls)]
        return _sizes(self.calls, past, self.ordinary) * past * self.ordinary

    def pull(self, seen: Floats, expected: Floats, kernel: Floats, *, bold: bool) -> None:
        """Move towards `seen`. A `bold` step goes all the way where the gap is beyond doubt."""
        is_open = self.shape > 0
        seen, expected = (seen * is_open) @ kernel + 0.5, (expected * is_open) @ kernel + 0.5
        target = shares(self.shape * seen / expected)
        gain = np.broadcast_to(self._gains(target, expected.max(axis=1) > 1), target.shape)
        if bold:
            surprise = 4 * (np.sqrt(seen) - np.sqrt(expected)) ** 2
            beyond = np.abs(np.log(seen / expected)) > np.log(1.5)
            gain = np.maximum(gain, beyond * (1 - 9 / np.maximum(surprise, 9)))
        self.shape = shares(self.shape + gain * (target - self.shape))

    def _gains(self, target: Floats, informed: Flags) -> Floats:
        """For each family, the part of the step that would have served its past days best."""
        now, past = self.expected(self.shape), len(self.calls)
        step = self.expected(target) - now
        # Later days had more to go on, as the days to come will.
        age = np.linspace(0, 1, past + 1)[1:, None] * informed[:past, None]
        weights = age * step / (1 + now + step / 2)
        paid, moved = (
            np.bincount(self.families[:past], (weights * part).sum(axis=1), self.families.max() + 1)
            for part in (self.calls - now, step)
        )
        return np.asarray(
            np.clip((paid + _DOUBT / 2) / (moved + _DOUBT), 0, 1)[self.families, None]
        )
