"""`redial` and `redial_after` from a log that says who called, and which calls were first tries.

A caller's next call is a race between two causes. Anyone may ring again with new business, at a
rate that follows the center's volume and the time since the last call. The calls that follow an
answer measure that rate. After a failed try there may also be a redial, as the model has it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize

from ..model.arrays import Flags, Floats, Ints
from ..model.call_log import ABANDONED, ANSWERED, BALKED, BLOCKED, NOBODY, CallLog
from ..model.scenario import REDIAL_AFTER

_PAUSES = np.array([0, 120, 600, 1800, 3600, 7200, 4 * 3600.0])  # new business has a rate in each
_CLOSED = 3 * 3600  # a silence this long is a closing, after which nobody redials
_STEP = 1800  # volume is counted in stretches this long
_SWITCHBOARD = 20  # answered calls a day: a number with more stands for many callers
_ROUNDING = 2  # seconds by which a call may seem to begin before the last one ended
_BOUNDS = ((0.0, 0.99), (np.log(2), np.log(_PAUSES[-1])))  # of redial, and of log redial_after
_EVIDENCE = 4.0  # the gain in log likelihood that shows redials; chance gives it 1 time in 100
_LIMIT = 1.92  # the loss at a 95% limit


@dataclass(frozen=True, eq=False, repr=False)
class Redials:
    """Estimates with 95% limits. With no sign of redials, `redial` is 0."""

    redial: float
    redial_low: float
    redial_high: float
    redial_after: float
    redial_after_low: float
    redial_after_high: float
    failed_tries: int  # those that the estimates rest on
    first_try: Floats  # for each call of the log, the chance that it was not a redial

    @property
    def is_found(self) -> bool:
        """Whether callers ring again sooner after a failed try than chance explains."""
        return self.redial > 0

    @property
    def share(self) -> float:
        """The share of the log's calls that were redials."""
        return float(1 - self.first_try.mean())


def estimate_redials(log: CallLog) -> Redials | None:
    """None if the log has no failed try, or no answered call, by a known caller."""
    if (log.calls.caller == NOBODY).all():
        return None
    times, known = _timeline(log), _single_callers(log)
    tries = _Tries.of(log, times, known)
    if tries.failed.all() or not tries.failed.any():
        return None
    first_try = np.ones(len(times))
    for _ in range(2):  # new business follows the volume of first tries, which the first pass finds
        race = _Race.of(tries, times, first_try)
        loss, best = min((race.fit(race.start(0.3, pause)) for pause in (60, 1200)), key=_loss)
        none, without = race.fit(race.start(0.0, REDIAL_AFTER), fixed=(0, 1))
        count = int(tries.failed.sum())
        if none - loss < _EVIDENCE:
            high = race.limit(without, none, 0, 1, also_fixed=(1,))
            return Redials(0.0, 0.0, high, REDIAL_AFTER, np.nan, np.nan, count, np.ones(len(times)))
        first_try = np.ones(len(times))
        first_try[tries.following[tries.failed & (tries.following >= 0)]] -= race.redialled(best)
        first_try = _for_the_unknown(first_try, times, known)
    chances = [race.limit(best, loss, 0, side) for side in (0, 1)]
    pauses = np.exp([best[1], *(race.limit(best, loss, 1, side) for side in (0, 1))]).tolist()
    return Redials(
        float(best[0]), chances[0], chances[1], pauses[0], pauses[1], pauses[2], count, first_try
    )


def _loss(fitted: tuple[float, Floats]) -> float:
    return fitted[0]


def _timeline(log: CallLog) -> Floats:
    """Arrivals on one axis. Days with no dates do not follow each other, so they are set apart."""
    if log.dates:
        return log.arrivals
    return np.asarray(log.calls.arrival + log.calls.day * (np.ptp(log.calls.arrival) + 2 * _CLOSED))


def _single_callers(log: CallLog) -> Flags:
    """The calls whose code stands for one caller, unlike a switchboard's or a withheld number's."""
    calls = log.calls
    _, callers = np.unique(calls.caller, return_inverse=True)
    visits = np.unique(callers * len(log.days) + calls.day) // len(log.days)
    a_day = np.bincount(callers, calls.fate == ANSWERED) / np.bincount(visits)
    return np.asarray((calls.caller != NOBODY) & (a_day[callers] <= _SWITCHBOARD))


def _for_the_unknown(first_try: Floats, times: Floats, known: Flags) -> Floats:
    """Callers who cannot be followed are taken to redial like the others of the same time."""
    _, stretch = np.unique(times // _STEP, return_inverse=True)
    usual = first_try[known].mean()
    share = (np.bincount(stretch, first_try * known) + usual) / (np.bincount(stretch, known) + 1)
    return np.where(known, first_try, share[stretch])


@dataclass(frozen=True, eq=False)
class _Tries:
    """Each call that was answered or failed, and how long its caller then stayed away."""

    failed: Flags
    end: Floats
    pause: Floats  # until the next call, or for as long as one could have been seen
    following: Ints  # the next call's position in the log, or -1

    @staticmethod
    def of(log: CallLog, times: Floats, known: Flags) -> "_Tries":
        calls = log.calls
        order = np.flatnonzero(known)[np.lexsort((times[known], calls.caller[known]))]
        following = np.full(len(calls), -1)
        same = np.diff(calls.caller[order]) == 0
        following[order[:-1][same]] = order[1:][same]
        end = times + np.nan_to_num(calls.wait) + np.nan_to_num(calls.handle)
        watched = np.minimum(_closings(times) - end, _PAUSES[-1])
        pause = np.where(following >= 0, times[following] - end, np.inf)
        failed = np.isin(calls.fate, (ABANDONED, BALKED, BLOCKED))
        used = known & (failed | (calls.fate == ANSWERED)) & (watched > 0) & (pause >= -_ROUNDING)
        following[pause >= watched] = -1
        return _Tries(failed[used], end[used], np.clip(pause, 0, watched)[used], following[used])


def _closings(times: Floats) -> Floats:
    """For each call, when the center next closed: about one gap after its last arrival."""
    ordered = np.sort(times)
    lasts = np.flatnonzero(np.diff(ordered, append=np.inf) > _CLOSED)
    earlier = np.maximum(lasts - 5, np.append(0, lasts[:-1] + 1))
    gap = (ordered[lasts] - ordered[earlier]) / np.maximum(lasts - earlier, 1)
    return np.asarray((ordered[lasts] + gap)[np.searchsorted(ordered[lasts], times)])


@dataclass(frozen=True, eq=False)
class _Race:
    """The likelihood. A point is redial, log redial_after, and the log of each rate of chance."""

    exposure: Floats  # for each range of pauses: the center's calls while callers were watched
    after_answers: Floats  # and how many answered callers rang again
    pause: Floats  # for each failed try that another call followed
    band: Ints  # its range of pauses
    volume: Floats  # the center's calls a second at that moment
    silences: Floats  # the lengths for which other failed tries were watched in vain
    silent: Ints  # and how many for each

    @staticmethod
    def of(tries: _Tries, times: Floats, first_try: Floats) -> "_Race":
        stretches, which = np.unique(times // _STEP, return_inverse=True)
        counts = np.bincount(which, first_try) + 1e-6
        edges = _STEP * np.column_stack((stretches, stretches + 1)).ravel()
        passed = np.column_stack((counts.cumsum() - counts, counts.cumsum())).ravel()
        reached = [
            np.interp(tries.end + np.minimum(tries.pause, p), edges, passed).sum() for p in _PAUSES
        ]
        band = np.searchsorted(_PAUSES, tries.pause, side="right") - 1
        rang, bands = tries.following >= 0, len(_PAUSES) - 1
        again = rang & tries.failed
        silences, silent = np.unique(tries.pause[tries.failed & ~rang].round(), return_counts=True)
        return _Race(
            np.maximum(np.diff(reached), 1e-9),
            np.bincount(band[rang & ~tries.failed], minlength=bands).astype(float),
            tries.pause[again], band[again], counts[which[tries.following[again]]] / _STEP,
            silences, silent,
        )  # fmt: skip

    def start(self, redial: float, pause: float) -> Floats:
        rates = np.log((self.after_answers + 0.5) / self.exposure)
        return np.array([redial, np.log(pause), *rates])

    def _causes(self, point: Floats) -> tuple[Floats, Floats, Floats]:
        """For each call after a failed try: e^(-pause / redial_after), and both causes' rates."""
        pending = np.exp(-self.pause / np.exp(point[1]))
        return pending, np.exp(point[2:])[self.band] * self.volume, pending / np.exp(point[1])

    def redialled(self, point: Floats) -> Floats:
        """The chance that each call after a failed try was a redial."""
        p, (pending, chance, again) = point[0], self._causes(point)
        return np.asarray(p * again / (p * again + chance * (1 - p + p * pending)))

    def loss(self, point: Floats) -> tuple[float, Floats]:
        """Minus the log likelihood, and its gradient."""
        p, mean, rates = point[0], np.exp(point[1]), np.exp(point[2:])
        pending, chance, again = self._causes(point)
        by_chance = chance * (1 - p + p * pending)
        density = by_chance + p * again
        late = np.exp(-self.silences / mean)
        stays = 1 - p + p * late
        value = np.log(density).sum() + self.silent @ np.log(stays)
        value += self.after_answers @ point[2:] - self.exposure @ rates
        by_p = ((chance * (pending - 1) + again) / density).sum() + self.silent @ (
            (late - 1) / stays
        )
        by_mean = (((chance * pending + again) * self.pause / mean - again) / density).sum()
        by_mean += self.silent @ (late * self.silences / mean / stays)
        by_rates = np.bincount(self.band, by_chance / density, len(rates)) + self.after_answers
        return -float(value), -np.array([by_p, p * by_mean, *(by_rates - self.exposure * rates)])

    def fit(self, start: Floats, fixed: tuple[int, ...] = ()) -> tuple[float, Floats]:
        """The least loss, and where it is, with some entries held at their start."""
        rates = self.start(0, 1)[2:]
        bounds = [*_BOUNDS, *zip(rates - 12, rates + 15, strict=True)]
        for place in fixed:
            bounds[place] = (start[place], start[place])
        found = minimize(
            self.loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-11}
        )
        return float(found.fun), found.x

    def limit(
        self, best: Floats, least: float, place: int, side: int, also_fixed: tuple[int, ...] = ()
    ) -> float:
        """The lower (`side` 0) or upper 95% limit of one entry, from its profile likelihood."""

        def excess(value: float) -> float:
            start = np.where(np.arange(len(best)) == place, value, best)
            lost = self.fit(start, (place, *also_fixed))[0] - least
            return float(np.sqrt(max(lost, 0)) - np.sqrt(_LIMIT))  # nearly straight, so few steps

        edge = float(_BOUNDS[place][side])
        return edge if excess(edge) <= 0 else float(brentq(excess, best[place], edge, xtol=2e-4))
