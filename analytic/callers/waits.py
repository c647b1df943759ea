"""The distribution of waiting time over a whole day, and its quantiles."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...model.arrays import Floats
from .following import Callers
from .table import frame

if TYPE_CHECKING:
    import pandas as pd

_RESOLUTION = 1e-9  # shares of callers nearer to 1 than this cannot be told from it
_PRECISION = 1e-6  # of a quantile, relative to itself


class Waits:
    """Evaluates the distribution on demand, and remembers each point."""

    def __init__(
        self, follow: Callable[[Floats, bool], Callers], totals: Mapping[str, float]
    ) -> None:
        self.follow = follow
        self.offered = totals["offered"] or math.nan
        self.answered = totals["answered"] or math.nan
        self.known = {0.0: (totals["p_immediate"] * self.offered, 0.0)}
        self.typical = totals["asa"] * self.answered / max(self.answered - self.known[0][0], 1e-300)

    def at(self, seconds: Sequence[float]) -> "pd.DataFrame":
        """The shares of callers who are answered, and who hang up, within each of these times."""
        self._learn(seconds)
        answered, abandoned = np.array([self.known[time] for time in seconds]).reshape(-1, 2).T
        return frame(
            {
                "seconds": seconds,
                "answered": answered / self.offered,
                "abandoned": abandoned / self.offered,
                "of_answered": np.minimum(answered / self.answered, 1),
            }
        )

    @cached_property
    def overview(self) -> "pd.DataFrame":
        """The distribution at round times, until nearly all who are answered have been."""
        longest = self.quantiles([0.99])[0]
        longest = longest if longest > 1 else 20.0
        power = 10 ** math.floor(math.log10(longest / 20))
        step = next(size * power for size in (1, 2, 5, 10) if 20 * size * power >= longest)
        return self.at([round(step * n, 6) for n in range(math.ceil(longest / step) + 2)])

    def quantiles(self, shares: Sequence[float]) -> list[float]:
        """For each share of answered callers, the wait that they do not exceed.

        A pass through the day is dear, so each serves all the shares that are still open.
        """
        found: dict[float, float] = {}
        guesses = dict.fromkeys(shares, math.nan)
        if math.isnan(self.answered):
            return [math.nan] * len(shares)
        while guesses:
            for share in list(guesses):
                guesses[share], is_final = self._guess(min(share, 1 - _RESOLUTION))
                if is_final:
                    found[share] = guesses.pop(share)
            self._learn(list(guesses.values()))
        return [found[share] for share in shares]

    def _guess(self, share: float) -> tuple[float, bool]:
        """The quantile by the points that are known, and whether they leave no doubt of it.

        The tail is nearly exponential, so time is interpolated against the tail's logarithm.
        """
        tails = {
            time: math.log(max(1 - answered / self.answered, _RESOLUTION / 8) / (1 - share))
            for time, (answered, _) in self.known.items()
        }
        if tails[0.0] <= 0:
            return 0.0, True
        long = min((time for time, tail in tails.items() if tail <= 0), default=math.inf)
        short = max(time for time in tails if time < long)
        if long == math.inf and short > 1e6 * self.typical:
            return math.inf, True
        if long - short <= _PRECISION * short or tails.get(long) == 0:
            return long, True
        nearest = sorted({tail: time for time, tail in tails.items()}.items(), key=_nearness)[:4]
        guess, rougher = _at_zero(nearest), _at_zero(nearest[:-1] or nearest)
        if len(nearest) == 1:
            guess = short + self.typical * tails[short]
        highest = min(long, 4 * short + self.typical * tails[0.0])
        if not short < guess <= highest or guess == long or len(tails) % 8 == 7:
            return (short + highest) / 2, False
        is_near = abs(guess - nearest[0][1]) <= 0.01 * guess and len(nearest) == 4
        return guess, is_near and abs(guess - rougher) <= _PRECISION * guess

    def note(self, seconds: Sequence[float], callers: Callers) -> None:
        """Remember the callers who were followed with these deadlines."""
        sums = (callers.answered_within.sum(axis=1), callers.abandoned_within.sum(axis=1))
        self.known = dict(zip(seconds, zip(*sums, strict=True), strict=True)) | self.known

    def _learn(self, seconds: Sequence[float]) -> None:
        if new := sorted(set(seconds) - self.known.keys()):
            self.note(new, self.follow(np.array(new), False))


def _nearness(point: tuple[float, float]) -> float:
    return abs(point[0])


def _at_zero(points: Sequence[tuple[float, float]]) -> float:
    """Lagrange's polynomial through the points, at 0."""
    return sum(
        y * math.prod(other / (other - x) for other, _ in points if other != x) for x, y in points
    )
