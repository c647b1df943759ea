"""The distribution at each boundary of a day, each stored as its window only."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats, Ints
from ...model.errors import InputError
from ..twins import ZERO, compiled
from .window import add_to

MAX_STORED = 500_000_000  # probabilities: 4 GB


@dataclass(frozen=True)
class Rows:
    """Row i is `values[ends[i] : ends[i + 1]]`, from state `firsts[i]` up."""

    firsts: Ints
    ends: Ints
    values: Floats

    def __len__(self) -> int:
        return len(self.firsts)

    def __getitem__(self, i: int) -> tuple[int, Floats]:
        i = range(len(self))[i]
        return int(self.firsts[i]), self.values[self.ends[i] : self.ends[i + 1]]

    def __iter__(self) -> Iterator[tuple[int, Floats]]:
        return (self[i] for i in range(len(self)))

    @classmethod
    def of(cls, rows: Sequence[tuple[int, Floats]]) -> "Rows":
        """From each row's lowest state and its chances."""
        firsts, chances = zip(*rows, strict=True)
        return cls(np.array(firsts), np.cumsum([0, *map(len, chances)]), np.concatenate(chances))

    @classmethod
    def joined(cls, pieces: Sequence["Rows"]) -> "Rows":
        """Pieces of a day, each of which begins with the row that the one before it ends with."""
        firsts = [pieces[0].firsts[:1], *(piece.firsts[1:] for piece in pieces)]
        widths = [pieces[0].ends[:2], *(np.diff(piece.ends[1:]) for piece in pieces)]
        values = [pieces[0][0][1], *(piece.values[piece.ends[1] :] for piece in pieces)]
        return cls(np.concatenate(firsts), np.concatenate(widths).cumsum(), np.concatenate(values))

    @classmethod
    def blended(cls, each: Sequence["Rows"], weights: Floats) -> "Rows":
        """The weighted sum of several, row by row."""
        firsts = np.array([rows.firsts for rows in each])
        widths = np.diff([rows.ends for rows in each])
        lows = firsts.min(axis=0)
        ends = np.append(0, ((firsts + widths).max(axis=0) - lows).cumsum())
        values = np.zeros(ends[-1])
        for rows, weight, width in zip(each, weights, widths, strict=True):
            shifts = np.repeat(ends[:-1] + rows.firsts - lows - rows.ends[:-1], width)
            values[shifts + np.arange(len(shifts))] += weight * rows.values
        return cls(lows, ends, values)

    def thinned(self, step: int) -> "Rows":
        """The first row, and every `step`th after it."""
        return self if step == 1 else Rows.of([self[i] for i in range(0, len(self), step)])

    def as_matrix(self, fewest_states: int, kernel: str) -> Floats:
        """The rows, padded with zeros to one length."""
        states = max(int((self.firsts + self.ends[1:] - self.ends[:-1]).max()), fewest_states)
        if len(self) * states > MAX_STORED:
            raise InputError(
                f"probabilities would hold {len(self):,} rows of {states:,} states, above the "
                f"limit of {MAX_STORED:,} values. Use row(i), mean or quantiles(...) instead."
            )
        matrix = np.zeros((len(self), states))
        spread = _compiled_spread if kernel == "numba" else _spread
        spread(self.firsts, self.ends, self.values, matrix)
        return matrix


def _spread(firsts: Ints, ends: Ints, values: Floats, matrix: Floats) -> None:
    for i in range(len(firsts)):
        add_to(ZERO, matrix[i], firsts[i], values[ends[i] : ends[i + 1]], 1.0)


_compiled_spread = compiled(_spread)
