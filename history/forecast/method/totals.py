"""Days' totals, as a Gaussian process in their logs.

The sizes of the effects are those that make the history likeliest. One Cholesky factor then gives
the forecast of any day from any earlier one, which is how past accuracy is measured.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky, lapack, solve_triangular

from ....model.arrays import Floats, Ints
from .effects import Effect

_LEARNED_FROM = 800  # the latest days, for the sizes of the effects: a season must come twice
_DOUBT = 2.0  # in the log of an effect's variance, about its first guess
_SPIKE, _SHIFT = 3.5, 4.0  # deviations that mark one odd day, or a lasting change of level
_LASTING = 3  # days


@dataclass(frozen=True, eq=False)
class Observed:
    """The logs of the history's totals, and what is known of the days that follow them."""

    logs: Floats
    chance: Floats  # the variance of each log that Poisson chance and gaps explain
    weekdays: Ints  # of these days and of those to come
    effects: list[Effect]

    def covariance(self, variances: Floats, days: slice = slice(None)) -> Floats:
        """Of the rates' logs. The overall level and each weekday's are left free."""
        weekdays = self.weekdays[days]
        total = 1.0 + (weekdays[:, None] == weekdays)
        for variance, effect in zip(variances, self.effects, strict=True):
            total += variance * effect.covariance[days, days]
        return np.asarray(total)


@dataclass(frozen=True, eq=False)
class Totals:
    """Row s has every day's forecast from the first s days of the history."""

    logs: Floats
    variances: Floats  # of the log of the rate, as the model has it
    odd_days: list[int]
    shifts: list[int]
    parts: dict[str, Floats]  # what each effect adds to the log of each day, given all the history


def fit_totals(observed: Observed, learned_until: int) -> Totals:
    """Forecasts with the effects' sizes learned from the days before `learned_until`."""
    past, middle = len(observed.logs), observed.logs[:learned_until].mean()
    logs, window = (
        observed.logs - middle,
        slice(max(learned_until - _LEARNED_FROM, 0), learned_until),
    )
    guesses = np.array([effect.size**2 for effect in observed.effects])
    noise = np.diag(observed.chance)
    # A peak that comes every year must not be written off as a shock before seasons are sized.
    generous = guesses * [25 if effect.name == "season" else 1 for effect in observed.effects]
    early = _find_shocks(
        observed.covariance(generous, window) + noise[window, window], logs[window]
    )
    unexplained = noise[window, window] + early.covariance(window.stop - window.start)
    variances = _likeliest(observed, guesses, logs[window], window, unexplained)

    covariance = observed.covariance(variances)
    shocks = _find_shocks(covariance[:past, :past] + noise, logs)
    covariance += _Shocks({}, shocks.shifts).covariance(len(covariance))
    own = covariance[:past, :past] + noise + _Shocks(shocks.odd_days, {}).covariance(past)
    factor = cholesky(own, lower=True)
    news = solve_triangular(factor, logs, lower=True)
    bearing = solve_triangular(factor, covariance[:past], lower=True)
    nothing = np.zeros((1, len(covariance)))
    means = middle + np.vstack((nothing, np.cumsum(bearing * news[:, None], axis=0)))
    left = np.diag(covariance) - np.vstack((nothing, np.cumsum(bearing**2, axis=0)))

    weights = solve_triangular(factor, news, lower=True, trans="T")
    parts: dict[str, Floats] = {}
    for variance, effect in zip(variances, observed.effects, strict=True):
        part = variance * effect.covariance[:, :past] @ weights
        parts[effect.name] = parts.get(effect.name, 0) + part
    return Totals(
        means, np.maximum(left, 1e-10), sorted(shocks.odd_days), sorted(shocks.shifts), parts
    )


def _inverse(matrix: Floats) -> Floats:
    lower, _ = lapack.dpotri(cholesky(matrix, lower=True), lower=True)
    return np.asarray(lower + np.tril(lower, -1).T)


def _likeliest(
    observed: Observed, guesses: Floats, logs: Floats, window: slice, noise: Floats
) -> Floats:
    """The effects' variances, by Newton steps on their logs with the average information."""
    blocks = [np.ascontiguousarray(e.covariance[window, window]) for e in observed.effects]
    offsets = np.zeros(len(guesses))
    for turn in range(12):
        variances = guesses * np.exp(offsets)
        precision = _inverse(observed.covariance(variances, window) + noise)
        weights = precision @ logs
        pulls = variances[:, None] * np.array([block @ weights for block in blocks])
        traces = variances * np.array([np.vdot(precision, block) for block in blocks])
        slope = (pulls @ weights - traces) / 2 - offsets / _DOUBT**2
        # The last term is the curvature that taking logs adds, where a variance is on its way down.
        curvature = pulls @ precision @ pulls.T / 2 + np.diag(
            1 / _DOUBT**2 + np.maximum(traces - pulls @ weights, 0) / 2
        )
        step = np.linalg.solve(curvature, slope)
        offsets += step / max(np.abs(step).max() / (1.5 if turn < 6 else 0.5), 1)
        if slope @ step < 0.02:
            break
    return np.asarray(guesses * np.exp(offsets))


@dataclass(frozen=True)
class _Shocks:
    """The variance that is allowed for on each odd day, and from each shift on."""

    odd_days: dict[int, float]
    shifts: dict[int, float]

    def covariance(self, count: int) -> Floats:
        total = np.zeros((count, count))
        for day, variance in self.odd_days.items():
            total[day, day] += variance
        for day, variance in self.shifts.items():
            total[day:, day:] += variance
        return total


def _find_shocks(covariance: Floats, logs: Floats) -> _Shocks:
    """Odd days and lasting shifts of the level, the plainest first."""
    precision, count, found = _inverse(covariance), len(logs), _Shocks({}, {})
    surprise = np.abs(precision @ logs) / np.sqrt(np.diag(precision))
    scale = max(float(np.median(surprise)) / 0.6745, 1.0)
    tails = np.cumsum(np.cumsum(precision[::-1, ::-1], axis=0), axis=1).diagonal()[::-1].copy()
    for _ in range(count // 8):
        weights = precision @ logs
        spike = np.abs(weights) / np.sqrt(np.diag(precision)) / _SPIKE
        shift = np.abs(_from_each_on(weights)) / np.sqrt(np.maximum(tails, 1e-9)) / _SHIFT
        spike[list(found.odd_days)] = shift[list(found.shifts)] = 0
        shift[:_LASTING] = shift[count - _LASTING + 1 :] = 0
        if max(spike.max(), shift.max()) < scale:
            break
        is_spike = spike.max() >= shift.max()
        day = int((spike if is_spike else shift).argmax())
        where = np.arange(count) == day if is_spike else np.arange(count) >= day
        reach = precision @ where
        variance = (2 * (weights @ where) / (reach @ where)) ** 2
        (found.odd_days if is_spike else found.shifts)[day] = variance
        share = 1 / (1 / variance + reach @ where)
        precision -= np.outer(share * reach, reach)
        tails -= share * _from_each_on(reach) ** 2
    return found


def _from_each_on(amounts: Floats) -> Floats:
    return np.cumsum(amounts[::-1])[::-1]
