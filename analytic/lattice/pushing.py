"""Uniformization on a list of moves: each tick pushes every state's amount along its edges."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.arrays import Floats, Ints
from ..twins import compiled, fast_form_of

UNEXPLORED = -1
DONE, TOO_SLOW, AT_FRONTIER, AT_REST = range(4)


class Edges(NamedTuple):
    """The moves from state i are those from `starts[i]` up to `stops[i]`."""

    starts: Ints
    stops: Ints
    targets: NDArray[np.uint32]
    rates: Floats
    clocks: NDArray[np.uint8]

    @classmethod
    def none(cls) -> "Edges":
        """Of a graph with no states."""
        types: tuple[Any, ...] = (np.int64, np.int64, np.uint32, np.float64, np.uint8)
        return cls(*(np.zeros(0, dtype) for dtype in types))


def run(
    now: Floats, edges: Edges, speeds: Floats, takes: Floats, weights: Floats, tick: int,
    credit: float, income: float, sums: Floats,
) -> tuple[int, int, float, float, float]:  # fmt: skip
    """From iterate number `tick` on, add each to `sums` with its two `weights`.

    An edge gives `rate × speeds[clock]` to its target, and takes `rate × takes[clock]` from its
    source. The `credit` of mass that may be dropped grows by `income` with each tick.

    Returns why it stopped, the tick, the credit, the most that left a state, and the work done.
    """
    following, fastest, work = np.zeros(len(now)), 0.0, 0.0
    chances, stay = np.empty(len(edges.rates)), np.full(len(now), math.inf)
    while tick < weights.shape[1]:
        least = credit / len(now)
        moving, unexplored = _survey(now, edges, least)
        if unexplored:
            return AT_FRONTIER, tick, credit, fastest, work
        credit, work = credit - _prune(now, least), work + moving + len(now) / 8
        if not moving:
            return AT_REST, tick, credit, fastest, work
        fastest = _push(now, edges, speeds, takes, chances, stay, following)
        if fastest > 1:
            return TOO_SLOW, tick, credit, fastest, work
        _step_on(now, following, weights[0, tick], weights[1, tick], sums)
        tick, credit = tick + 1, credit + income
    return DONE, tick, credit, fastest, work


def flow(now: Floats, edges: Edges, speeds: Floats) -> Floats:
    """What the edges bring to each state in a second."""
    live, sources, chosen = _edges_from(now, edges)
    given = edges.rates[chosen] * speeds[edges.clocks[chosen]] * now[live][sources]
    return np.bincount(edges.targets[chosen].astype(int), given, len(now)).astype(float)


@fast_form_of(flow)
def _flow_loop(now: Floats, edges: Edges, speeds: Floats) -> Floats:
    brought = np.zeros(len(now))
    for i in range(len(now)):
        if now[i] > 0:
            for edge in range(edges.starts[i], edges.stops[i]):
                brought[edges.targets[edge]] += (
                    now[i] * edges.rates[edge] * speeds[edges.clocks[edge]]
                )
    return brought


def _edges_from(now: Floats, edges: Edges) -> tuple[Ints, Ints, Ints]:
    """The states that hold anything; and for each of their edges, which of them, and its place."""
    live = np.flatnonzero(now)
    counts = edges.stops[live] - edges.starts[live]
    sources = np.repeat(np.arange(len(live)), counts)
    return live, sources, np.arange(len(sources)) + (edges.stops[live] - counts.cumsum())[sources]


def _survey(now: Floats, edges: Edges, least: float) -> tuple[int, int]:
    """Of the states that hold more than `least`: how many have moves, and are unexplored."""
    kept = np.flatnonzero(now > least)
    stops = edges.stops[kept]
    return int((stops > edges.starts[kept]).sum()), int((stops == UNEXPLORED).sum())


@fast_form_of(_survey)
def _survey_loop(now: Floats, edges: Edges, least: float) -> tuple[int, int]:
    starts, stops, moving, unexplored = edges.starts, edges.stops, 0, 0
    for i in range(len(now)):
        moving += (now[i] > least) & (stops[i] > starts[i])
        unexplored += (now[i] > least) & (stops[i] == UNEXPLORED)
    return moving, unexplored


def _prune(now: Floats, least: float) -> float:
    small = now <= least
    lost, now[small] = float(now[small].sum()), 0
    return lost


@fast_form_of(_prune)
def _prune_loop(now: Floats, least: float) -> float:
    lost = 0.0
    for i in range(len(now)):
        kept = now[i] if now[i] > least else 0.0
        lost += now[i] - kept
        now[i] = kept
    return lost


def _push(
    now: Floats, edges: Edges, speeds: Floats, takes: Floats, chances: Floats, stay: Floats,
    following: Floats,
) -> float:  # fmt: skip
    """Add one tick's outcome to `following`, and return the largest chance of leaving a state."""
    live, sources, chosen = _edges_from(now, edges)
    leaving = np.bincount(sources, edges.rates[chosen] * takes[edges.clocks[chosen]], len(live))
    following += flow(now, edges, speeds)
    following[live] += now[live] * (1 - leaving)
    return float(leaving.max())


@fast_form_of(_push)
def _push_loop(
    now: Floats, edges: Edges, speeds: Floats, takes: Floats, chances: Floats, stay: Floats,
    following: Floats,
) -> float:  # fmt: skip
    """A state's `chances` and `stay` are worked out, and checked, when it first holds anything."""
    starts, stops, targets, rates, clocks = edges
    fastest = 0.0
    for i in range(np.uint64(len(now))):
        amount = now[i]
        if amount > 0:
            own = range(np.uint64(starts[i]), np.uint64(stops[i]))
            if stay[i] > 1:
                leaving = 0.0
                for edge in own:
                    chances[edge] = rates[edge] * speeds[clocks[edge]]
                    leaving += rates[edge] * takes[clocks[edge]]
                stay[i], fastest = 1 - leaving, max(fastest, leaving)
            for edge in own:
                following[targets[edge]] += amount * chances[edge]
            following[i] += amount * stay[i]
    return fastest


def _step_on(now: Floats, following: Floats, at_end: float, so_far: float, sums: Floats) -> None:
    sums += np.outer([at_end, so_far], now)
    now[:], following[:] = following, 0


@fast_form_of(_step_on)
def _step_on_loop(
    now: Floats, following: Floats, at_end: float, so_far: float, sums: Floats
) -> None:
    if at_end > 0:
        for i in range(len(now)):
            sums[0, i] += at_end * now[i]
    for i in range(len(now)):
        sums[1, i] += so_far * now[i]
        now[i], following[i] = following[i], 0.0


def _flow(now: Floats, edges: Edges, speeds: Floats) -> Floats:
    return flow(now, edges, speeds)


compiled_run, compiled_flow = compiled(run), compiled(_flow)
