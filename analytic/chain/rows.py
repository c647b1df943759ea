"""The distribution at each boundary of a day, each stored as its window only."""

from collections.abc import Iterator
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
