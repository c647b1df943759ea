"""The open days to come, each with the errors that past forecasts of the same reach have had."""

from dataclasses import dataclass

import numpy as np

from ....model.arrays import Floats, Ints
from ..errors import by_period, measure_errors, period_misses
from .effects import YEAR
from .model import Model

_REACHES = (1, 2, 4, 8, 16, 32, 64)  # open days ahead at which errors are measured
_BENEFIT = 2  # days: the weight of the model's own opinion of its error


@dataclass(frozen=True, eq=False)
class Outlook:
    """A row for each open day after the history."""

    calls: Floats
    volume_error: Floats
    period_error: Floats  # for each interval


def look_ahead(model: Model) -> Outlook:
    """Calls and errors."""
    variances = _volume_variances(model)
    totals = np.exp(model.totals.logs[model.past, model.past :] + np.log1p(variances) / 2)
    families = model.family[model.past :]
    periods = period_variances(model, *model.past_forecasts(1))
    later = np.maximum(periods, period_variances(model, *model.past_forecasts(2)))[families]
    later[:1] = periods[families[:1]]
    return Outlook(
        totals[:, None] * model.shapes.next_day[model.past :],
        np.sqrt(np.minimum(variances, 1)),
        np.sqrt(np.minimum(later, 1)),
    )


def _volume_variances(model: Model) -> Floats:
    """The model says which days are harder to forecast. The past's misses set the scale."""
    believed = np.expm1(model.totals.variances[model.past, model.past :])
    reaches = [ahead for ahead in _REACHES if ahead < max(2 * len(believed), 2)]
    scales = [1.0]
    for ahead in reaches:
        days, expected = model.past_forecasts(ahead)
        if len(days) < 2:
            scales.append(scales[-1])
            continue
        measured = measure_errors(model.ordinary[days], expected, model.days.per_period).volume
        claims = np.expm1(model.totals.variances[days - ahead + 1, days])
        claimed = np.minimum(claims, 4 * np.median(claims)).mean()
        # Forecasts that reach far share their misses, and chance hides those of small days.
        clear = claimed / (claimed + 1 / expected.sum(axis=1))
        worth = (clear**2).sum() / ahead
        scales.append((worth * measured**2 / claimed + _BENEFIT * scales[-1]) / (worth + _BENEFIT))
    variances = believed * np.interp(np.arange(len(believed)) + 1, reaches, scales[1:])
    # Far forecasts are few and may have been lucky, so half of the model's growth always stays.
    variances = np.maximum(variances, scales[1] * np.sqrt(believed * believed.min()))
    # No day is surer than an ordinary one before it.
    ordinary = (~model.is_special & (model.family == 0))[model.past :]
    least = np.maximum.accumulate(variances * ordinary)
    return np.asarray(np.maximum(variances, least) + _once(model))


def _once(model: Model) -> Floats:
    """A season that the history shows only once may not come again: a variance for that."""
    season = model.totals.parts.get("season", np.zeros(len(model.rows)))
    change = season[model.past :] - season[model.past - 1]
    return np.where(model.rows[model.past :] - model.rows[0] < 2 * YEAR, (change / 2) ** 2, 0)


def period_variances(model: Model, days: Ints, expected: Floats) -> Floats:
    """For each family and interval. Where the past says little, the whole history's value holds."""
    per_period, columns = model.days.per_period, expected.shape[1]
    misses = period_misses(*by_period(model.ordinary[days], expected, per_period))
    overall = misses.variance()
    near = model.days.kernel(60)[::per_period, ::per_period]
    members = model.family[days] == np.arange(model.family.max() + 1)[:, None]
    variances = np.full((len(members), len(near)), overall)
    prior = 4 / max(overall, 1e-9) ** 2  # a period's variance is the overall one, give or take 70%
    for _ in range(3):
        own = variances[model.family[days]]
        weights = misses.weights(own)
        excess = members @ (weights * (misses.capped(own) - misses.chance)) @ near
        reach = members @ (weights * misses.reach) @ near
        variances = np.maximum((excess + prior * overall) / (reach + prior), overall / 9)
    return np.repeat(variances, per_period, axis=1)[:, :columns]
