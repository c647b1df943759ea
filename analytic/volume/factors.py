"""The factors that each stretch of an uncertain day is solved at, and what that costs in error."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats, Ints
from ...model.scenario import Scenario
from .quadrature import SMALLEST_ERROR, Rule, gamma_rule, rule_behind_noise

_ONE = np.ones(1)


class Stretch(NamedTuple):
    """Intervals that share one factor: a period, or as much of a day as has no `period_error`."""

    intervals: range
    opens_day: bool  # whether the day's factor is drawn anew here
    shares: Floats  # the chance of each value of the day's factor
    rule: Rule  # from each of those to the whole factor. Its error includes the day's rule's.


class Forgetting(NamedTuple):
    """Two copies of the chain, one empty, differ after t with chance `size` × exp(−`rate` × t)."""

    rate: float = 0.0
    size: float = 1.0


class _Noise(NamedTuple):
    """The factors of a day's periods."""

    lump: float  # the largest calls × period_error²
    shapes: Floats  # each period_error⁻², or 0 where there are no calls
    length: int  # no period but the first and last has fewer intervals


def smallest_error(scenario: Scenario) -> float:
    """The least error that `stretches_of` can keep to."""
    days, periods = _counts(scenario)
    return 8 * SMALLEST_ERROR * max(days, periods)


def stretches_of(
    scenario: Scenario, error: float, calls: Floats | None = None, chain: Forgetting | None = None
) -> list[Stretch]:
    """The day in stretches, whose rules' errors add up to at most `error`.

    `calls` are those that the factors multiply, if they are not the scenario's alone.
    """
    if not scenario.is_uncertain:
        return [Stretch(range(len(scenario)), True, _ONE, Rule.certain(_ONE))]
    calls = scenario.calls if calls is None else calls
    days, periods = _counts(scenario)
    for_days = error * (0.5 if periods else 1.0) if days else 0.0
    each_day, each_period = for_days / max(days, 1), (error - for_days) / max(periods, 1)
    noise = scenario.period_error
    numbers = np.where(noise > 0, scenario.period_numbers, -1)
    stretches = []
    for day in _runs(np.where(scenario.volume_error > 0, scenario.day_numbers, -1), 0):
        spans = list(_runs(numbers[day.start : day.stop], day.start))
        sums = [float(calls[span.start : span.stop].sum()) for span in spans]
        lump = max(total * noise[span[0]] ** 2 for span, total in zip(spans, sums, strict=True))
        with np.errstate(divide="ignore", over="ignore"):
            shapes = np.where(sums, noise[[span[0] for span in spans]] ** -2.0, 0)
        of_day = _day_rule(
            scenario.volume_error[day[0]], calls[day.start : day.stop], scenario.interval,
            _Noise(lump, shapes, min(map(len, spans[1:-1]), default=1)), chain or Forgetting(),
            each_day,
        )  # fmt: skip
        means, shares = of_day.factors, of_day.weights[0]
        for span, total in zip(spans, sums, strict=True):
            rule = _rule(noise[span[0]], _coarse(total), tuple(means), tuple(shares), each_period)
            if opens_day := span is spans[0]:
                rule = rule._replace(error=rule.error + of_day.error)
            stretches.append(Stretch(span, opens_day, shares, rule))
    return stretches


def passes(stretches: list[Stretch]) -> float:
    """How many certain days' work the mixture takes."""
    work = sum(len(s.intervals) * len(s.rule.factors) for s in stretches)
    work += sum(len(s.intervals) * int(np.count_nonzero(s.rule.weights)) for s in stretches[:-1])
    return float(work / stretches[-1].intervals.stop)


def highest_factors(stretches: list[Stretch]) -> Floats:
    """The largest factor that each interval is solved at."""
    return np.repeat([s.rule.factors[-1] for s in stretches], [len(s.intervals) for s in stretches])


def forget_rules() -> None:
    """Rules are remembered, since staffing solves the same calls many times."""
    _rule.cache_clear()
    _rule_behind_noise.cache_clear()


def _day_rule(
    deviation: float, calls: Floats, interval: float, noise: _Noise, chain: Forgetting, error: float
) -> Rule:
    """The rule for a day's factor."""
    if deviation == 0:
        return Rule.certain(_ONE)
    window, neglected, slack = len(calls), 0.0, error / 16
    # A row hardly depends on calls long before it, so only a window's count must be matched.
    # Under either law, starting empty at the window's edge moves a row by twice the chance that
    # the copies differ. The rule's mean factor is below 2.
    memory = math.log(6 * chain.size / slack) / chain.rate if chain.rate else math.inf
    if memory < (len(calls) - 1) * interval:
        window, neglected = math.ceil(memory / interval) + 1, slack
    felt, lump = _largest_sum(calls, window), noise.lump
    # With calls added until each period's calls × period_error² is `lump`, only the sum of the
    # periods' counts tells of the day's factor. It is a count with one gamma factor of this shape.
    shape = _largest_sum(noise.shapes, -((1 - window) // noise.length) + 1)
    if lump and shape * lump / (1 + lump) < felt and shape * lump < 10 * felt and error > 1e-9:
        rule = _rule_behind_noise(deviation, shape * lump, shape, error - neglected)
        return rule._replace(error=rule.error + neglected)
    if lump:  # the periods' factors add more than this with chance slack / 2, by Bernstein
        odds = math.log(2 / slack)
        felt, neglected = felt + math.sqrt(2 * lump * felt * odds) + lump * odds, neglected + slack
    rule = _rule(deviation, felt, (1.0,), (1.0,), error - neglected)
    return rule._replace(error=rule.error + neglected)


def _largest_sum(values: Floats, count: int) -> float:
    """Of so many values in a row."""
    if count >= len(values) or np.isinf(values).any():
        return float(values.sum())
    so_far = np.append(0, values.cumsum())
    return float((so_far[count:] - so_far[:-count]).max())


_rule_behind_noise = lru_cache(maxsize=16)(rule_behind_noise)


@lru_cache(maxsize=64)
def _rule(
    deviation: float, calls: float, means: tuple[float], shares: tuple[float], error: float
) -> Rule:
    return gamma_rule(deviation, calls, np.array(means), np.array(shares), error)


def _coarse(calls: float) -> float:
    """A rule for more calls also holds for fewer, so periods of like size can share one."""
    return 2 ** (math.ceil(2 * math.log2(calls)) / 2) if calls else 0.0


def _counts(scenario: Scenario) -> tuple[int, int]:
    """How many days, and how many periods, have a factor."""
    days = scenario.day_numbers[scenario.volume_error > 0]
    return len(set(days)), len(set(scenario.period_numbers[scenario.period_error > 0]))


def _runs(labels: Ints, start: int) -> Iterator[range]:
    edges = start + np.concatenate(([0], np.flatnonzero(np.diff(labels)) + 1, [len(labels)]))
    return map(range, edges[:-1].tolist(), edges[1:].tolist())
