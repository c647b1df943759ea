"""A chain too irregular for a grid. Its states are listed as probability reaches them."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Flags, Floats, Ints
from .pushing import UNEXPLORED, Edges

_BATCH = 1500  # states that take about as long to explore as none
_LAYERS = 4  # the most steps that are explored ahead of need


class Law(NamedTuple):
    """Amounts on some states, each known by one whole number."""

    keys: Ints
    amounts: Floats

    def where(self, chosen: Flags) -> "Law":
        """The part on the chosen states."""
        return Law(self.keys[chosen], self.amounts[chosen])

    def times(self, weight: float | Floats) -> "Law":
        """With every amount multiplied."""
        return Law(self.keys, self.amounts * weight)


def added(laws: Iterable[Law]) -> Law:
    """The sum, with each state once."""
    keys, amounts = map(np.concatenate, zip(*laws, strict=True))
    distinct, places = np.unique(keys[amounts > 0], return_inverse=True)
    return Law(distinct, np.bincount(places, amounts[amounts > 0], len(distinct)).astype(float))


class Move(NamedTuple):
    """One kind of event, from several states. Each run says how fast each `clock` goes."""

    clock: int
    sources: Ints  # places among the states that were asked about
    rates: Floats
    targets: Ints  # keys


class Graph:
    """The states found so far, and the moves from those that have been explored.

    A vector has an entry for each state in the order found. One that is short lacks only zeros.
    """

    def __init__(self, moves: Callable[[Ints], list[Move]], fits: Callable[[Ints], Flags]) -> None:
        """`fits` says from which states every move leads to a state that has a key."""
        self._moves, self._fits = moves, fits
        self.size = self._edge_count = 0
        self._keys, self._sorted, self._places = np.zeros((3, 0), np.int64)
        self.edges = Edges.none()

    @property
    def keys(self) -> Ints:
        """Of all states, in the order found."""
        return self._keys[: self.size]

    def vector(self, law: Law) -> Floats:
        """The law as a vector."""
        places = self._find(law.keys)
        return np.bincount(places, law.amounts, self.size).astype(float)

    def law(self, vector: Floats) -> Law:
        """The vector as a law, which outlives this graph."""
        places = np.flatnonzero(vector)
        return Law(self._keys[places], vector[places])

    def explore(self, wanted: Flags) -> bool:
        """List the moves from the wanted states, and from a few beyond them.

        Returns False if some of those moves lead to a state that has no key.
        """
        places = np.flatnonzero(wanted & (self.edges.stops[: len(wanted)] == UNEXPLORED))
        if not self._fits(self._keys[places]).all():
            return False
        for _ in range(_LAYERS):
            known = self.size
            self._list_moves(places[np.argsort(self._keys[places])])
            places = known + np.flatnonzero(self._fits(self.keys[known:]))
            if not 0 < len(places) < _BATCH:
                break
        return True

    def _list_moves(self, places: Ints) -> None:
        moves, first = self._moves(self._keys[places]), self._edge_count
        counts = np.zeros(len(places), np.int64)
        for move in moves:
            counts[move.sources] += 1
        stops = first + counts.cumsum()
        self._edge_count = int(stops[-1])
        found = self._find(np.concatenate([self.keys[:0], *(move.targets for move in moves)]))
        lists = (_with_room(column, self._edge_count, 0) for column in self.edges[2:])
        self.edges = edges = Edges(*self.edges[:2], *lists)
        edges.starts[places], edges.stops[places] = stops - counts, stops
        free, done = stops - counts, 0
        for clock, sources, rates, _ in moves:
            at = free[sources]
            edges.targets[at], edges.rates[at] = found[done : done + len(at)], rates
            edges.clocks[at] = clock
            free[sources] += 1
            done += len(at)

    def _find(self, keys: Ints) -> Ints:
        """The places of these states. Those that are new are added."""
        distinct, back = np.unique(keys, return_inverse=True)
        at = np.searchsorted(self._sorted, distinct)
        new = at == self.size
        new[~new] = self._sorted[at[~new]] != distinct[~new]
        places, size = np.empty(len(distinct), np.int64), self.size + int(new.sum())
        places[~new], places[new] = self._places[at[~new]], np.arange(self.size, size)
        if size > self.size:
            self._sorted = np.insert(self._sorted, at[new], distinct[new])
            self._places = np.insert(self._places, at[new], places[new])
            self._keys = _with_room(self._keys, size, 0)
            self._keys[self.size : size] = distinct[new]
            starts, stops = (_with_room(column, size, UNEXPLORED) for column in self.edges[:2])
            self.edges, self.size = self.edges._replace(starts=starts, stops=stops), size
        return np.asarray(places[back])


def _with_room(array: Any, size: int, filler: int) -> Any:
    if len(array) >= size:
        return array
    return np.concatenate((array, np.full(size + size // 3 - len(array), filler, array.dtype)))
