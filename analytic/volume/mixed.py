"""The rows and callers of an uncertain day of one queue, summed over its parts."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from ...model.arrays import Floats
from ..callers.following import Callers
from ..chain.rows import Rows
from ..passage import Chain, Passage
from ..stepping.sweep import Sweep
from .branching import branch, can_branch
from .factors import Stretch
from .mixture import State, carry, leeways, opened, parts_of, within_reason

_MOST_KEPT = 20_000_000  # probabilities; past this, the parts are solved again for their callers


@dataclass
class _Parts:
    """Solves the parts of each stretch on demand, and keeps as many as there is room for."""

    chain: Chain
    budget: float
    starts: list[tuple[Stretch, list[State]]] = field(default_factory=list)
    kept: dict[int, list[Passage]] = field(default_factory=dict)
    stored: int = 0

    def solved(self, place: int, steps: int = 1) -> tuple[list[Passage], Floats]:
        """The parts of one stretch, and their weights."""
        stretch, states = self.starts[place]
        weights = stretch.shares @ stretch.rule.weights
        if place in self.kept:
            return self.kept[place], weights
        budgets = within_reason(self.budget * leeways(weights) / steps) * steps
        passages = [
            self.chain.cross(part.intervals, part.factor, part.start, budget, steps)
            for part, budget in zip(parts_of(stretch, states), budgets.tolist(), strict=True)
        ]
        self.stored += sum(passage.stored for passage in passages)
        if self.stored <= _MOST_KEPT:
            self.kept[place] = passages
        return passages, weights

    def swept(self, place: int, steps: int) -> Sweep:
        """The mixture's rows in one stretch."""
        passages, weights = self.solved(place, steps)
        return _blended([passage.swept for passage in passages], weights)


@dataclass(frozen=True)
class Mixed:
    """As a `Passage` of the whole day."""

    swept: Sweep
    _parts: _Parts
    _further: dict[str, Floats] = field(default_factory=dict)

    @property
    def breadth(self) -> int:
        """The most parts that an interval has."""
        return max(len(stretch.rule.factors) for stretch, _ in self._parts.starts)

    @property
    def further(self) -> dict[str, Floats]:
        """The amounts that `callers` lacks, known once it has followed them to the end."""
        return self._further

    def in_steps(self, steps: int) -> "Mixed":
        """The same day with so many rows for each interval, from the starts that are known."""
        parts = _Parts(self._parts.chain, self._parts.budget, self._parts.starts)
        swept = _end_to_end([parts.swept(place, steps) for place in range(len(parts.starts))])
        swept.errors[0] += self.swept.errors.sum()
        return Mixed(swept, parts)

    def callers(self, deadlines: Floats, to_the_end: bool = True) -> Callers:
        """A waiting caller is not held up by later ones, so each part's are followed to the end."""
        stretches, further = [], []
        for place, (stretch, _) in enumerate(self._parts.starts):
            passages, weights = self._parts.solved(place)
            # The rule's mean factor is 1 to within its error. This makes the outcomes add up.
            weights_of_calls = weights / (weights @ stretch.rule.factors)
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
    """Solve the day in at most two passes, in each of which an interval may add `budget` of error.

    One carries the states from stretch to stretch. Unless it also gives the rows, the parts do.
    """

    def cross(intervals: range, factor: float, start: State, allowed: float) -> tuple[State, float]:
        passage = chain.cross(intervals, factor, start, allowed)
        return passage.end, float(passage.swept.errors.sum())

    is_plain = not chain.scenario.redial and chain.total is None and chain.kernel == "numba"
    parts, sweeps = _Parts(chain, budget), []
    states, shares, inherited = [chain.opening], np.ones(1), 0.0
    with ThreadPoolExecutor() as pool:
        for place, stretch in enumerate(stretches):
            states, error = opened(stretch, states, shares), 0.0
            swept: Sweep | None = None
            parts.starts.append((stretch, states))
            is_last = stretch is stretches[-1]
            if is_plain and can_branch(stretch) and not (is_last and steps > 1):
                states, error, whole = branch(chain.day, stretch, states, budget, pool)
                if steps == 1:
                    swept = whole
                else:
                    error += float(whole.errors.sum())
            elif not is_last:
                states, error = carry(cross, stretch, states, budget)
            swept = swept or parts.swept(place, steps)
            swept.errors[0] += inherited + stretch.rule.error
            shares, inherited = stretch.shares, error
            sweeps.append(swept)
            on_progress(len(stretch.intervals))
    return Mixed(_end_to_end(sweeps), parts)


def _end_to_end(sweeps: list[Sweep]) -> Sweep:
    logs = _joined([{f.name: getattr(s, f.name) for f in fields(s)[1:]} for s in sweeps])
    return Sweep(Rows.joined([swept.rows for swept in sweeps]), **logs)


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


def _joined(each: list[dict[str, Any]]) -> dict[str, Any]:
    return {name: np.concatenate([one[name] for one in each], axis=-1) for name in each[0]}
