"""The rows and callers of an uncertain day of one queue, summed over its parts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields

import numpy as np

from ...model.arrays import Floats
from ..callers.following import Callers
from ..chain.rows import Rows
from ..passage import Chain, Passage
from ..sizing import SMALLEST_BUDGET
from ..stepping.sweep import Sweep
from .factors import Stretch
from .mixture import Part, State, leeways, one_by_one, split

_MOST_KEPT = 20_000_000  # probabilities; past this, the parts are solved again for their callers


@dataclass(frozen=True)
class Mixed:
    """As a `Passage` of the whole day."""

    swept: Sweep
    _chain: Chain
    _budget: float
    _parts: list[list[Part]]
    _kept: list[list[Passage]]  # those of the first stretches
    _further: dict[str, Floats] = field(default_factory=dict)

    @property
    def breadth(self) -> int:
        """The most parts that an interval has."""
        return max(map(len, self._parts))

    @property
    def further(self) -> dict[str, Floats]:
        """The amounts that `callers` lacks, known once it has followed them to the end."""
        return self._further

    def callers(self, deadlines: Floats, to_the_end: bool = True) -> Callers:
        """A waiting caller is not held up by later ones, so each part's are followed to the end."""
        stretches, further = [], []
        for place, parts in enumerate(self._parts):
            weights = np.array([part.weight for part in parts])
            # The rule's mean factor is 1 to within its error. This makes the outcomes add up.
            weights_of_calls = weights / (weights @ [part.factor for part in parts])
            kept = self._kept[place : place + 1]
            passages = kept[0] if kept else list(_solved(self._chain, parts, self._budget, 1))
            each = [vars(passage.callers(deadlines, to_the_end)) for passage in passages]
            stretches.append(_weighted(each, weights_of_calls))
            if to_the_end:
                further.append(_weighted([one.further for one in passages], weights_of_calls))
        self._further.update(_joined(further) if further else {})
        return Callers(**_joined(stretches))


def mix(
    chain: Chain,
    stretches: list[Stretch],
    budget: float,
    steps: int,
    on_progress: Callable[[float], None],
) -> Mixed:
    """Solve the day in two passes, in each of which an interval may add `budget` of error."""

    def cross(intervals: range, factor: float, start: State, leeway: float) -> tuple[State, float]:
        passage = chain.cross(intervals, factor, start, _within_reason(budget * leeway))
        return passage.end, float(passage.swept.errors.sum())

    mixture = split(stretches, chain.opening, one_by_one(cross), lambda done: on_progress(done / 2))
    sweeps, kept, stored = [], [], 0
    for parts in mixture.parts:
        passages = list(_solved(chain, parts, budget, steps))
        each = [passage.swept for passage in passages]
        sweeps.append(_blended(each, np.array([part.weight for part in parts])))
        stored += sum(passage.stored for passage in passages)
        if stored <= _MOST_KEPT:
            kept.append(passages)
        on_progress(len(parts[0].intervals) / 2)
    logs = _joined([{f.name: getattr(s, f.name) for f in fields(s)[1:]} for s in sweeps])
    logs["errors"][::steps] += mixture.errors
    rows = Rows.joined([swept.rows for swept in sweeps])
    return Mixed(Sweep(rows, **logs), chain, budget, mixture.parts, kept)


def _solved(chain: Chain, parts: list[Part], budget: float, steps: int) -> Iterator[Passage]:
    for part, leeway in zip(parts, leeways(np.array([p.weight for p in parts])), strict=True):
        allowed = _within_reason(budget * leeway / steps) * steps
        yield chain.cross(part.intervals, part.factor, part.start, allowed, steps)


def _within_reason(budget: float) -> float:
    return float(min(max(budget, SMALLEST_BUDGET), 1e-3))


def _blended(sweeps: list[Sweep], weights: Floats) -> Sweep:
    errors = weights @ [swept.errors for swept in sweeps]
    return Sweep(
        Rows.blended([swept.rows for swept in sweeps], weights),
        errors,
        np.zeros(len(errors)),
        np.sum([swept.products for swept in sweeps], axis=0),
        np.sum([swept.solves for swept in sweeps], axis=0),
        np.all([swept.detected for swept in sweeps], axis=0),
    )


def _weighted(each: list[dict[str, Floats]], weights: Floats) -> dict[str, Floats]:
    return {name: np.tensordot(weights, [one[name] for one in each], 1) for name in each[0]}


def _joined(each: list[dict[str, Floats]]) -> dict[str, Floats]:
    return {name: np.concatenate([one[name] for one in each], axis=-1) for name in each[0]}
