"""One run of the grid: some seconds of constant rules."""

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats
from ..chain.rules import Rules, death_rate
from ..lattice.ticks import at_moments, pruning_error, rounded_rate
from .grid import DONE, LANES, TOO_SLOW, compiled_run, moves_of, run, spans_of

Grid = tuple[tuple[int, int], Floats]  # the lowest r and k, and the chances from there


class Redialling(NamedTuple):
    """The two keys of redials."""

    chance: float
    rate: float  # at which each caller in r rings


class Piece(NamedTuple):
    """What a run found. Its sums are over the states k from `first` up."""

    end: Grid
    error: float
    events: float  # the mean count of ticks
    weights: Floats  # a row for each moment that was asked for
    first: int
    laws: Floats  # of k, at each tick
    ringing: Floats  # the same, weighted by r


def fastest_rate(rules: Rules, redialling: Redialling, start: Grid) -> float:
    """No state of this grid is left sooner."""
    (lowest, first), p = start
    highs = first + spans_of(p)[:, 1]
    busy = np.minimum(highs, rules.agents)
    rates = busy * rules.service + (highs - busy) * rules.abandonment
    return rules.arrival + float((rates + (lowest + np.arange(len(p))) * redialling.rate).max())


def run_piece(
    rules: Rules, redialling: Redialling, start: Grid, moments: Floats, budget: float, kernel: str
) -> Piece:
    """Move `start` on to the last of `moments`, adding at most `budget` of error besides rounding.

    The clock's rate and the grid's size are guesses. If either falls short, the run begins again.
    """
    (lowest, first), p = start
    seconds, last = float(moments[-1]), first + p.shape[1]
    growth = max(rules.arrival - death_rate(rules, first + p.shape[1] // 2), 0) * seconds
    rate = fastest_rate(rules, redialling, start)
    rise = death_rate(rules, last + int(growth / 2) + 3) - death_rate(rules, last)
    rate = 1.02 * rate + min(rise, rules.arrival) + 1 / seconds
    margin = 12 + int(math.sqrt(rate * seconds) + growth)
    while True:
        rate = rounded_rate(rate)
        weights, truncation = at_moments((rate * moments).tolist(), budget / 16)
        # Two spare states below zero, which nothing reaches, save the loops a special case.
        top, left = min(margin // 2, lowest) + 2, min(margin, first) + 2
        now = np.pad(p, ((top, margin // 2), (left, margin + LANES)))
        end, sums = np.zeros(now.shape), np.zeros((weights.shape[1], 2, now.shape[1]))
        moves = moves_of(rules, *redialling, first - left + np.arange(now.shape[1]), rate)
        outcome, dropped = (compiled_run if kernel == "numba" else run)(
            now, spans_of(now), lowest - top, moves, weights[-1], budget * 0.4, end, sums
        )
        if outcome == DONE:
            break
        rate, margin = (rate * 1.12, margin) if outcome == TOO_SLOW else (rate, 2 * margin)
    after, columns = cropped(((lowest - top, first - left), end)), _used(sums[:, 0].sum(axis=0))
    return Piece(
        after, truncation + pruning_error(dropped, len(sums)), rate * seconds, weights,
        first - left + columns.start, sums[:, 0, columns], sums[:, 1, columns],
    )  # fmt: skip


def cropped(grid: Grid) -> Grid:
    """Without its empty edges, and adding up to 1."""
    (lowest, first), p = grid
    rows, columns = _used(p.sum(axis=1)), _used(p.sum(axis=0))
    return (lowest + rows.start, first + columns.start), p[rows, columns] / p.sum()


def _used(sums: Floats) -> slice:
    places = np.flatnonzero(sums)
    return slice(int(places[0]), int(places[-1]) + 1)
