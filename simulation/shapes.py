"""Shapes of handle time and patience other than the model's exponential.

A shape turns the usual exponential draws into times at the same quantiles, so a long call stays
long, and two shapes on one seed can be compared replication by replication.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import special

from ..model.arrays import Floats
from ..model.center import Center
from ..model.errors import InputError, refuse_unknown, shown, suggestion
from ..model.scenario import Scenario
from ..model.series import is_series

SPREADS = 0.01, 10.0  # the least and the most standard deviation, in means, of a named shape
_SHORTEST = 1e-9  # in means: no call is over at the instant that it begins
_EXAMPLES = "lognormal:1.2, gamma:0.5, weibull:1.5, fixed or exponential"


@dataclass(frozen=True)
class Shape:
    """A distribution of times. The simulator scales it to the scenario's mean.

    Attributes:
        name: What a summary calls it.
        mean: Its own mean, before scaling.
        times: Gives its times for standard exponential draws. It may also draw for itself.
        inputs: The files that it came from.
    """

    name: str
    mean: float
    times: Callable[[Floats, np.random.Generator], Floats]
    inputs: tuple[Path, ...] = ()

    def reshape(self, exponentials: Floats, random: np.random.Generator) -> Floats:
        """Times of this shape, with a mean of 1."""
        return np.maximum(self.times(exponentials, random) / self.mean, _SHORTEST)


Shapes = Shape | tuple[Shape, ...] | None  # a tuple has one for each queue of a center


def shapes_for(scenario: Scenario | Center, key: str, given: object) -> Shapes:
    """One shape for all calls, or from a mapping, one for each of a center's queues."""
    if not isinstance(given, Mapping):
        return None if given is None else shape(key, given)
    if not isinstance(scenario, Center):
        raise InputError(f"{key} names queues, but this day has only one. Give a single shape.")
    refuse_unknown(given, scenario.queues, "a queue", f"In {key}, ")
    return tuple(shape(key, given.get(name, "exponential")) for name in scenario.queues)


def shape(key: str, given: object) -> Shape:
    """The shape of a name such as "lognormal:1.2", a frozen SciPy distribution, or a sample."""
    if isinstance(given, Shape):
        return given
    if isinstance(given, str):
        return _named(key, given)
    if hasattr(given, "rvs"):
        return _from_scipy(key, given)
    if not is_series(given):
        raise InputError(
            f"{key} is {shown(given)}, which is no shape. Give a frozen SciPy distribution, a "
            f"sample of times, or a name such as {_EXAMPLES}."
        )
    times = np.sort(_sample(key, given))
    return Shape(f"as in a sample of {len(times):,}", times.mean(), partial(_sampled, times))


def is_name(text: str) -> bool:
    """Whether the text begins as the name of a shape does."""
    return text.partition(":")[0].strip().lower() in NAMES


def _named(key: str, text: str) -> Shape:
    name, _, number = (part.strip() for part in text.lower().partition(":"))
    if name not in NAMES:
        raise InputError(
            f"{key} is {shown(text)}, which is no shape and no file. {suggestion(name, NAMES)}"
        )
    if name in _PLAIN:
        if number:
            raise InputError(f"{key} is {shown(text)}, but {name} takes no number. Leave it out.")
        return Shape(name, 1.0, _PLAIN[name])
    try:
        spread = float(number)
    except ValueError:
        spread = math.nan
    if not SPREADS[0] <= spread <= SPREADS[1]:
        raise InputError(
            f"{key} is {shown(text)}, but must be written like {name}:1.2. The number is the "
            f"standard deviation divided by the mean, from {SPREADS[0]:g} to {SPREADS[1]:g}."
        )
    parameter, times = _FAMILIES[name]
    return Shape(f"{name}:{spread:g}", 1.0, partial(times, parameter(spread**2)))


def _from_scipy(key: str, distribution: Any) -> Shape:
    try:
        least, mean = float(distribution.support()[0]), float(distribution.mean())
    except (TypeError, AttributeError):
        raise InputError(
            f"{key} must be one frozen distribution, with its parameters given, "
            "such as scipy.stats.lognorm(0.9)."
        ) from None
    name = getattr(getattr(distribution, "dist", None), "name", None) or "distribution"
    if least < 0:
        raise InputError(
            f"{key} is SciPy's {name}, which can give negative times. "
            "Use one that starts at 0 or above, such as lognorm, gamma or truncnorm."
        )
    if not 0 < mean < math.inf:
        raise InputError(
            f"{key} is SciPy's {name} with a mean of {mean:g}, which cannot be scaled to the "
            "scenario's. Give parameters with a finite mean above 0."
        )
    return Shape(f"SciPy's {name}", mean, partial(_drawn, distribution))


def _sample(key: str, given: Any) -> Floats:
    try:
        times = np.asarray(given)
        if times.dtype.kind == "O" and all(hasattr(time, "total_seconds") for time in given):
            times = np.array([time.total_seconds() for time in given])
        times = times / np.timedelta64(1, "s") if times.dtype.kind == "m" else times.astype(float)
    except (TypeError, ValueError):
        times = np.zeros((0, 0))
    if times.ndim != 1 or not len(times):
        raise InputError(f"{key} is {shown(given)}, but a sample must be a series of times.")
    for place in np.flatnonzero(~(np.isfinite(times) & (times >= 0)))[:1]:
        raise InputError(
            f"{key} holds {times[place]:g} at position {place + 1}, but every time in a sample "
            "must be 0 or more. Leave out those that are missing."
        )
    if not 0 < times.mean() < math.inf:
        raise InputError(f"{key} has a mean of {times.mean():g}. Give some times above 0.")
    return times


def _exponential(draws: Floats, _: object) -> Floats:
    return draws


def _fixed(draws: Floats, _: object) -> Floats:
    return np.ones_like(draws)


def _lognormal(variance: float, draws: Floats, _: object) -> Floats:
    return np.asarray(np.exp(-math.sqrt(variance) * special.ndtri_exp(-draws) - variance / 2))


def _gamma(variance: float, draws: Floats, _: object) -> Floats:
    return np.asarray(special.gammainccinv(1 / variance, np.exp(-draws)) * variance)


def _weibull(power: float, draws: Floats, _: object) -> Floats:
    return draws**power / math.gamma(1 + power)


def _weibull_power(variance: float) -> float:
    from scipy import optimize

    def excess(power: float) -> float:
        return math.lgamma(1 + 2 * power) - 2 * math.lgamma(1 + power) - math.log1p(variance)

    return float(optimize.brentq(excess, 0, 20))


def _sampled(times: Floats, draws: Floats, _: object) -> Floats:
    return times.take((-np.expm1(-draws) * len(times)).astype(int), mode="clip")


def _drawn(distribution: Any, draws: Floats, random: np.random.Generator) -> Floats:
    """Not by quantile, which SciPy finds for some distributions only by a slow search."""
    return np.asarray(distribution.rvs(size=len(draws), random_state=random), float)


_PLAIN = {"exponential": _exponential, "fixed": _fixed}
_FAMILIES: dict[str, tuple[Callable[[float], float], Callable[..., Floats]]] = {
    "lognormal": (math.log1p, _lognormal),
    "gamma": (float, _gamma),
    "weibull": (_weibull_power, _weibull),
}
NAMES = (*_FAMILIES, *_PLAIN)
