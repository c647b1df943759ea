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
        longest = self.quantile(0.99)
        longest = longest if longest > 1 else 20.0
        power = 10 ** math.floor(math.log10(longest / 20))
        step = next(size * power for size in (1, 2, 5, 10) if 20 * size * power >= longest)
        return self.at([round(step * n, 6) for n in range(math.ceil(longest / step) + 2)])

    def quantile(self, share: float) -> float:
        """The wait that this share of answered callers do not exceed."""
        from scipy.optimize import brentq  # slow to load, and `solve` alone does not need it

        if math.isnan(self.answered):
            return math.nan
        wanted = min(share, 1 - _RESOLUTION) * self.answered

        def excess(seconds: float) -> float:
            self._learn([seconds])
            return self.known[seconds][0] - wanted

        if excess(0.0) >= 0:
            return 0.0
        short = max(time for time in self.known if excess(time) < 0)
        long = min((time for time in self.known if time > short), default=2 * short + self.typical)
        while excess(long) < 0 and long < 1e6 * self.typical:
            short, long = long, 2 * long
        return float(brentq(excess, short, long, rtol=1e-7)) if excess(long) >= 0 else math.inf

    def _learn(self, seconds: Sequence[float]) -> None:
        if new := sorted(set(seconds) - self.known.keys()):
            callers = self.follow(np.array(new), False)
            sums = (callers.answered_within.sum(axis=1), callers.abandoned_within.sum(axis=1))
            self.known.update(zip(new, zip(*sums, strict=True), strict=True))
