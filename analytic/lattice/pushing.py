"""Uniformization on a list of moves: each tick pushes every state's amount along its edges."""

from typing import NamedTuple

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
        types = (np.int64, np.int64, np.uint32, np.float64, np.uint8)
        return cls(*(np.zeros(0, dtype) for dtype in types))


def run(
    now: Floats, edges: Edges, speeds: Floats, takes: Floats, weights: Floats, tick: int,
    credit: float, income: float, sums: Floats,
) -> tuple[int, int, float, float, float]:  # fmt: skip
    """From iterate number `tick` on, add each to `sums` with its two `weights`.

    An edge gives its target `rate × speeds[clock]`, and takes `rate × takes[clock]` from its source.
    The `credit` of mass that may be dropped grows by `income` with each tick.

    Returns why it stopped, the tick, the credit, the most that left a state, and the work done.
    """
    following, fastest, work = np.zeros(len(now)), 0.0, 0.0
    while tick < weights.shape[1]:
        lost, live, unexplored = _prune(now, edges.stops, credit)
        credit, work = credit - lost, work + live + len(now) / 8
        if unexplored:
            return AT_FRONTIER, tick, credit, fastest, work
        fastest, moved = push(now, edges, speeds, takes, 1.0, following)
        if fastest > 1:
            return TOO_SLOW, tick, credit, fastest, work
        if not moved:
            return AT_REST, tick, credit, fastest, work
        _step_on(now, following, weights[0, tick], weights[1, tick], sums)
        tick, credit = tick + 1, credit + income
    return DONE, tick, credit, fastest, work


def _prune(now: Floats, stops: Ints, credit: float) -> tuple[float, int, int]:
    """Drop at most `credit`. Also counts the states left, and the unexplored ones among them."""
    small = now * len(now) <= credit
    lost, now[small] = float(now[small].sum()), 0
    return lost, int((~small).sum()), int((stops[: len(now)][~small] == UNEXPLORED).sum())


@fast_form_of(_prune)
def _prune_loop(now: Floats, stops: Ints, credit: float) -> tuple[float, int, int]:
    lost, live, unexplored, least = 0.0, 0, 0, credit / len(now)
    for i in range(len(now)):
        amount = now[i]
        kept = amount > least
        lost += 0.0 if kept else amount
        now[i] = amount if kept else 0.0
        live += kept
        unexplored += kept & (stops[i] == UNEXPLORED)
    return lost, live, unexplored


def push(
    now: Floats, edges: Edges, speeds: Floats, takes: Floats, kept: float, following: Floats
) -> tuple[float, bool]:
    """Add one tick's outcome to `following`. Returns the most that left a state, and if any moved.

    With `kept` and `takes` at 0, that is the flow along the edges alone.
    """
    live = np.flatnonzero(now)
    counts = edges.stops[live] - edges.starts[live]
    sources = np.repeat(np.arange(len(live)), counts)
    chosen = np.arange(len(sources)) + (edges.stops[live] - counts.cumsum())[sources]
    rates, clocks = edges.rates[chosen], edges.clocks[chosen]
    given = rates * speeds[clocks]
    leaving = np.bincount(sources, rates * takes[clocks], len(live))
    following += np.bincount(
        edges.targets[chosen].astype(int), given * now[live][sources], len(now)
    )
    following[live] += now[live] * (kept - leaving)
    return float(leaving.max(initial=0)), bool(given.any())


@fast_form_of(push)
def _push_loop(
    now: Floats, edges: Edges, speeds: Floats, takes: Floats, kept: float, following: Floats
) -> tuple[float, bool]:
    starts, stops, targets, rates, clocks = edges
    fastest = given = 0.0
    for i in range(len(now)):
        amount, leaving = now[i], 0.0
        if amount > 0:
            for edge in range(np.uint64(starts[i]), np.uint64(stops[i])):
                rate, clock = rates[edge], clocks[edge]
                flow = amount * (rate * speeds[clock])
                following[targets[edge]] += flow
                leaving += rate * takes[clock]
                given += flow
            following[i] += amount * (kept - leaving)
            fastest = max(fastest, leaving)
    return fastest, given > 0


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


def flow(now: Floats, edges: Edges, speeds: Floats) -> Floats:
    """What the edges bring to each state in a second."""
    brought = np.zeros(len(now))
    push(now, edges, speeds, np.zeros(len(speeds)), 0.0, brought)
    return brought


compiled_run, compiled_flow = compiled(run), compiled(flow)
