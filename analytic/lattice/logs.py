"""A forward pass of these chains, in the form that a `Solution` holds."""

from collections.abc import Sequence

import numpy as np

from ...model.arrays import Floats
from ..chain.rows import Rows
from ..stepping.sweep import Sweep


def sweep_of(rows: Sequence[tuple[int, Floats]], errors: Floats, products: Floats) -> Sweep:
    """From the laws of k, and each interval's error and ticks, which go to its first step."""
    logs, nothing = np.zeros((2, len(rows) - 1)), np.zeros(len(rows) - 1, np.int64)
    logs[:, :: (len(rows) - 1) // len(errors)] = errors, products
    return Sweep(
        Rows.of(rows),
        logs[0],
        np.zeros(len(nothing)),
        logs[1].astype(np.int64),
        nothing,
        nothing > 0,
    )
