"""Bring a model into line with days whose outcome is known, and measure what it still misses."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import stdtrit

from ...model.arrays import Floats
from .blind import KnownDay
from .models import HUNG_UP, IN_TIME, MEASURES, OFFERED, SERVED, WAITED, measured, predict

RANGE = 0.9  # the share of days that a range is meant to hold
FACTORS = 0.05, 3.0  # the least and the most by which the agents are multiplied
_SIMULATED_DAYS = 160  # for each factor that is tried
_MOST_CALLS = 1_000_000  # in those days, beyond two replications of each
_CLOSE = 0.001  # in service level
_PRIOR_CALLERS = 5  # who behave as the model says, so that a handful cannot set a scale


@dataclass(frozen=True)
class Calibration:
    """A factor on the agents, which sets the service level, and two on what follows from it."""

    agents: float = 1.0
    hang_ups: float = 1.0
    waits: float = 1.0

    def predict(self, model: str, day: KnownDay, replications: int) -> Floats:
        """As `models.predict`."""
        return self.scaled(predict(model, day, self.agents, replications))

    def scaled(self, sums: Floats) -> Floats:
        """Hang-ups and waits times their factors. Only callers who are late change sides."""
        sums = sums.copy()
        late = sums[..., SERVED] - sums[..., IN_TIME]
        more = np.minimum((self.hang_ups - 1) * sums[..., HUNG_UP], late)
        sums[..., HUNG_UP] += more
        sums[..., SERVED] -= more
        sums[..., WAITED] *= self.waits
        return sums


@dataclass(frozen=True, eq=False)
class Trials:
    """A model's predictions of some days, beside what happened on them."""

    model: str
    days: Sequence[KnownDay]
    actual: Floats  # by day and by `SUMS`

    def run(self, factor: float) -> Floats:
        """Indexed by day, by replication and by `SUMS`. Every factor meets the same callers."""
        count = min(_SIMULATED_DAYS / len(self.days), _MOST_CALLS / self.actual[:, OFFERED].sum())
        runs = (predict(self.model, day, factor, max(math.ceil(count), 2)) for day in self.days)
        return np.array([sums.sum(axis=1) for sums in runs])

    def calibrate(self) -> tuple[Calibration, Floats]:
        """The factors that give the days' true totals, and `run` under them."""
        run, actual = cache(lambda step: self.run(math.exp(step))), self.actual.sum(axis=0)

        def excess(step: float) -> float:
            gap = (run(step).mean(axis=1)[:, IN_TIME].sum() - actual[IN_TIME]) / actual[OFFERED]
            return float(gap) if abs(gap) > _CLOSE else 0.0

        step = _root(excess, *np.log(FACTORS))
        predicted = run(step).mean(axis=1).sum(axis=0)
        hang_ups = _scale(actual[HUNG_UP], predicted[HUNG_UP], _PRIOR_CALLERS)
        waits = _scale(actual[WAITED], predicted[WAITED], _PRIOR_CALLERS * 60)
        calibration = Calibration(math.exp(step), hang_ups, waits)
        return calibration, calibration.scaled(run(step))


@dataclass(frozen=True)
class Ranges:
    """For each measure, how many of a day's simulated standard deviations its range reaches.

    The simulation says which days are more at the mercy of chance. The misses on the other days set
    the width, so it includes all that the model cannot foresee.
    """

    reach: dict[str, float]

    @staticmethod
    def of(runs: Floats, actual: Floats, fitted: bool) -> "Ranges":
        """From `Trials.run` and what happened. `fitted` says that these days set the factors."""
        reach = {}
        for measure in MEASURES:
            middle, spread = _middle_and_spread(runs, measure)
            squares = (_steadied(measured(actual, measure), measure) - middle) ** 2
            used = np.isfinite(squares) & np.isfinite(spread)
            days, weights = int(used.sum()), actual[used, OFFERED]
            # The middle of a few replications is itself off by chance.
            chance = weights @ spread[used] ** 2
            missed = weights @ squares[used] / chance - 1 / runs.shape[1] if days else 0.0
            # One imagined day, on which the model is true, keeps a lucky few from being believed.
            freedom = max(days - fitted, 0) + 1
            variance = (days * max(missed, 0) + 1) / freedom * (1 + fitted / max(days, 1))
            reach[measure] = float(stdtrit(freedom, (1 + RANGE) / 2) * math.sqrt(variance))
        return Ranges(reach)

    def around(self, runs: Floats, measure: str) -> tuple[float, float]:
        """The range of a day, whose `runs` are indexed by replication and by `SUMS`."""
        middle, spread = _middle_and_spread(runs, measure)
        ends = np.maximum(middle + self.reach[measure] * spread * np.array([-1, 1]), 0)
        low, high = ends**2 if measure == "asa" else np.sin(np.minimum(ends, np.pi / 2)) ** 2
        return float(low), float(high)


def _steadied(values: Floats, measure: str) -> Floats:
    """A scale on which misses are about as likely either way, even near 0 and 100%."""
    return np.sqrt(values) if measure == "asa" else np.arcsin(np.sqrt(values.clip(0, 1)))


def _middle_and_spread(runs: Floats, measure: str) -> tuple[Floats, Floats]:
    """On the steadied scale. The spread is at least that of callers who fare independently."""
    mean = runs.mean(axis=-2)
    middle = _steadied(measured(mean, measure), measure)
    each = _steadied(measured(runs, measure), measure)
    variance = np.where(np.isnan(each), middle[..., None], each).var(axis=-1, ddof=1)
    return middle, np.sqrt(np.maximum(variance, 0.25 / mean[..., OFFERED]))


def _scale(actual: float, predicted: float, prior: float) -> float:
    return float((actual + prior) / (predicted + prior)) if 0 < predicted < math.inf else 1.0


def _root(rising: Callable[[float], float], least: float, most: float) -> float:
    """Where the function is 0, sought outwards from 0, or else the nearer end."""
    near, stride = 0.0, -math.copysign(0.04, rising(0.0))
    while rising(near) and least < near < most:
        far = min(max(near + stride, least), most)
        if rising(far) * rising(near) < 0:
            return float(brentq(rising, near, far, xtol=2e-4))
        near, stride = far, 2 * stride
    return near
