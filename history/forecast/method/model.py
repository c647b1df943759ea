"""Totals and shapes together: the calls expected on the days to come, and on the history's own."""

from dataclasses import dataclass

import numpy as np

from ....model.arrays import Flags, Floats, Ints
from ..past.cleaning import Cleaned
from ..past.days import Days, shares
from ..past.hours import Hours
from ..past.schedule import Schedule
from .effects import effects
from .shapes import Shapes, find_shapes
from .totals import Observed, Totals, fit_totals

_TESTED = 120  # at most this many of the latest days are forecast from the ones before
_SPECIAL = ("holiday", "eve", "after", "year end")
_SHAPED = 260  # shapes rest on this many


@dataclass(frozen=True, eq=False)
class Model:
    """Arrays have an entry for each open day: `past` of the history, and then those to come."""

    days: Days
    rows: Ints  # positions in the schedule
    past: int
    family: Ints
    is_holiday: Flags
    is_special: Flags  # a holiday, or next to one or to an unusual closure
    tested: Ints  # the days on which accuracy is measured
    calls: Floats  # of the past days, and NaN where they are not known
    ordinary: Floats  # and NaN in spikes and slumps too
    shapes: Shapes
    totals: Totals
    blind: Totals  # its effects are sized on the days before the tested ones

    def past_forecasts(self, ahead: int) -> tuple[Ints, Floats]:
        """The tested days, and what was expected of each `ahead` open days before it."""
        days = self.tested[self.rows[np.maximum(self.tested - ahead, 0)] >= self.rows[0] + 4]
        origins = days - ahead + 1
        logs = self.blind.logs[origins, days] + self.blind.variances[origins, days] / 2
        shapes = self.shapes.next_day if ahead == 1 else self.shapes.settled
        return days, np.exp(logs)[:, None] * shapes[days]


def fit_model(
    days: Days, schedule: Schedule, hours: Hours, cleaned: Cleaned, until: int, end: int
) -> Model:
    """Learn from the rows before `until`, and look ahead to the first open day from `end - 1`."""
    usual = hours.usual[schedule.kind[:until]]
    ordinary = cleaned.ordinary[:until]
    earlier = np.flatnonzero(ordinary.any(axis=1))
    later = until + np.flatnonzero(schedule.is_open[until:])
    rows = np.append(earlier, later[: np.searchsorted(later, end - 1) + 1])
    past, kinds = len(earlier), schedule.kind[rows]
    family, is_holiday = hours.family[kinds], schedule.holiday[rows] >= 0

    # A day with gaps counts by the part that is there, and counts for less.
    covered = (shares(usual) * ordinary).sum(axis=1)[earlier]
    due = (usual * ordinary).sum(axis=1)[earlier]
    seen = (days.calls[:until] * ordinary).sum(axis=1)[earlier]
    observed = Observed(
        logs=np.log((seen + 0.5) / (due + 0.5) * due / covered),
        chance=1 / (due + 0.5) + 0.005 * (1 - np.minimum(covered, 1)) / covered,
        weekdays=schedule.level[rows],
        effects=effects(schedule, rows, past, family > 0),
    )
    around = [e.covariance.diagonal() for e in observed.effects if e.name in _SPECIAL]
    is_special = np.sum([np.zeros(len(rows)), *around], axis=0) > 0
    first = max(int(np.searchsorted(earlier, earlier[0] + 7)), past // 3, past - _TESTED)
    met_before = [day for day in range(first, past) if kinds[day] in kinds[:day]]
    tested = np.array([day for day in met_before if not is_holiday[day]], int)

    skipped = max(past - _SHAPED, 0)
    shapes = find_shapes(days, hours, rows[skipped:], kinds[skipped:], ordinary[earlier[skipped:]])
    older = ((skipped, 0), (0, 0))
    return Model(
        days, rows, past, family, is_holiday, is_special, tested,
        calls=np.where(cleaned.known, days.calls, np.nan)[earlier],
        ordinary=np.where(cleaned.ordinary, days.calls, np.nan)[earlier],
        shapes=Shapes(np.pad(shapes.next_day, older), np.pad(shapes.settled, older)),
        totals=fit_totals(observed, past),
        blind=fit_totals(observed, first),
    )  # fmt: skip
