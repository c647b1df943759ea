"""The calls that came in the past, interval by interval: what a forecast is made from."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats


@dataclass(frozen=True, eq=False)
class History:
    """Arrays with an entry for each interval that the source has, in order. Gaps stay gaps."""

    name: str
    interval: float
    starts: NDArray[np.datetime64]  # by the wall clock, so an hour repeats when the clocks go back
    calls: Floats
    aht: Floats  # NaN where the source has none
    notes: tuple[str, ...] = ()
    inputs: tuple[Path, ...] = ()
