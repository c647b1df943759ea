"""A numba value that holds a block of numbers in vector registers.

Left to itself, the compiler does not vectorize a recurrence across the poles. With this type the
recurrence reads like scalar code, and runs several times faster. Arithmetic mixes lanes and floats.
Python runs the forms here, and compiled code those of `lane_code`.
"""

from typing import Any

import numpy as np

from ...model.arrays import Floats
from ...model.compiling import before_compiling

BLOCK = 8


def load(array: Floats, index: int) -> Any:
    """The block that starts there. Compiled code checks no bounds."""
    return array[index : index + BLOCK].copy()


def store(array: Floats, index: int, lanes: Any) -> None:
    """The reverse of `load`."""
    array[index : index + BLOCK] = lanes


def total(lanes: Any) -> float:
    """The sum over the lanes."""
    return float(lanes.sum())


def magnitude(lanes: Any) -> Any:
    """The absolute value of each lane."""
    return np.abs(lanes)


def _declare() -> None:
    from .lane_code import declare

    declare()


before_compiling(_declare)
